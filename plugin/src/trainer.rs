//! An instance's own background thread. nice-plug's shared worker would make one instance wait
//! for another, and exits if an instance goes while its task is queued.

use crate::handover::take;
use crate::shared::Shared;
use crate::tracker::{self, Address};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::thread::JoinHandle;
use std::time::Duration;

/// How often a port that is in use is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Trainer {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Trainer {
    /// If no thread can be had, the plugin still plays and restores, but loads nothing new.
    pub fn start(shared: Arc<Shared>) -> Self {
        let theirs = shared.clone();
        let thread = std::thread::Builder::new()
            .name("auricle-trainer".into())
            .spawn(move || run(&theirs))
            .ok();
        if let Some(thread) = &thread {
            shared.signals.trainer.get_or_init(|| thread.thread().clone());
        }
        Self { shared, thread }
    }
}

fn run(shared: &Shared) {
    let Shared { controls, session, feed, signals, .. } = shared;
    loop {
        take(&signals.trainer_called);
        if session.is_closed() {
            break;
        }
        session.handover.free_retired();
        let address = Address {
            port: controls.osc_port.value() as u16,
            network: controls.osc_network.value(),
        };
        let connected = tracker::connect(feed, controls.head_tracking.value().then_some(address));
        if take(&signals.recentre_tracker) {
            tracker::recentre(feed);
        }
        if session.is_urgent() || shared.editor_is_open.load(Relaxed) {
            session.settle(controls);
        }
        session.verify_file();
        // Joining a training thread may have used up the unpark, so the flag decides.
        if !signals.trainer_called.load(Acquire) {
            if connected { std::thread::park() } else { std::thread::park_timeout(RETRY) }
        }
    }
    tracker::connect(feed, None);
}

impl Drop for Trainer {
    fn drop(&mut self) {
        self.shared.session.close();
        if let Some(thread) = self.thread.take() {
            // A panic there has been reported already, and must not spread to the host.
            let _ = thread.join();
        }
    }
}
