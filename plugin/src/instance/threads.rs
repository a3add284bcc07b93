//! An instance's own background thread. nice-plug's shared worker would make one instance wait
//! for another, and exits if an instance goes while its task is queued.

use super::{Instance, neighbours};
use crate::controls::signals::take;
use crate::tracking::{self, Address};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::thread::JoinHandle;
use std::time::Duration;

/// How often a port that is in use is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Worker {
    instance: Arc<Instance>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    /// If no thread can be had, the plugin still plays and restores, but loads nothing new.
    pub fn start(instance: Arc<Instance>) -> Self {
        neighbours::join(&instance);
        let theirs = instance.clone();
        let thread = std::thread::Builder::new()
            .name("auricle-trainer".into())
            .spawn(move || run(&theirs))
            .ok();
        if let Some(thread) = &thread {
            instance.signals.worker.get_or_init(|| thread.thread().clone());
        }
        Self { instance, thread }
    }
}

fn run(instance: &Instance) {
    let Instance { controls, session, feed, signals, .. } = instance;
    loop {
        take(&signals.worker_called);
        if session.is_closed() {
            break;
        }
        session.handover.free_retired();
        instance.headphones.handover.free_retired();
        instance.audition.handover.free_retired();
        let address = Address {
            port: controls.osc_port.value() as u16,
            network: controls.osc_network.value(),
        };
        let connected = tracking::connect(feed, controls.head_tracking.value().then_some(address));
        if take(&signals.recentre_tracker) {
            tracking::recentre(feed);
        }
        if session.is_urgent() || instance.editor_is_open.load(Relaxed) {
            session.settle(controls);
        }
        if session.take_news() {
            instance.mark_changed();
        }
        session.verify_file();
        // Joining a training thread may have used up the unpark, so the flag decides.
        if !signals.worker_called.load(Acquire) {
            if connected { std::thread::park() } else { std::thread::park_timeout(RETRY) }
        }
    }
    tracking::connect(feed, None);
}

impl Drop for Worker {
    fn drop(&mut self) {
        neighbours::leave(&self.instance);
        self.instance.session.close();
        if let Some(thread) = self.thread.take() {
            // A panic there has been reported already, and must not spread to the host.
            let _ = thread.join();
        }
    }
}
