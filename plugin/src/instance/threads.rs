//! An instance's own background threads. nice-plug's shared worker would make one instance wait
//! for another, and exits if an instance goes while its task is queued.

use super::shared::Instance;
use crate::signals::{Wakeup, take};
use crate::tracking::{self, Address};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

/// How often a port that is in use is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Threads {
    instance: Arc<Instance>,
    running: [Option<JoinHandle<()>>; 2],
}

impl Threads {
    /// If no thread can be had, the plugin still plays and restores, but loads nothing new.
    pub fn start(instance: Arc<Instance>) -> Self {
        instance.registry().enter(instance.id(), &instance);
        let spawn = |name: &str, run: fn(&Instance), wakeup: &Wakeup| {
            let theirs = instance.clone();
            let thread = std::thread::Builder::new().name(name.into()).spawn(move || run(&theirs));
            thread.inspect(|thread| wakeup.register(thread.thread())).ok()
        };
        let running = [
            spawn("auricle-trainer", train, &instance.signals().trainer),
            spawn("auricle-tracker", track, &instance.signals().tracker),
        ];
        Self { instance, running }
    }
}

fn train(instance: &Instance) {
    let heads = instance.heads();
    while !heads.is_closed() {
        heads.handover().free_retired();
        instance.headphones().handover().free_retired();
        instance.audio().audition().handover().free_retired();
        if heads.is_urgent() || instance.editor().is_open() {
            heads.settle(instance.controls());
        }
        if heads.take_news() {
            instance.mark_changed();
        }
        heads.verify_file();
        instance.signals().trainer.sleep(None);
    }
}

fn track(instance: &Instance) {
    let controls = instance.controls();
    while !instance.heads().is_closed() {
        let address = Address {
            port: controls.osc_port.value() as u16,
            network: controls.osc_network.value(),
        };
        let wanted = controls.head_tracking.value().then_some(address);
        let is_connected = tracking::connect(instance.tracker(), wanted);
        if take(&instance.signals().recentre_tracker) {
            tracking::recentre(instance.tracker());
        }
        instance.signals().tracker.sleep((!is_connected).then_some(RETRY));
    }
    tracking::connect(instance.tracker(), None);
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.instance.registry().leave(self.instance.id());
        self.instance.heads().close();
        self.instance.signals().tracker.wake();
        for thread in self.running.iter_mut().filter_map(Option::take) {
            // A panic there has been reported already, and must not spread to the host.
            let _ = thread.join();
        }
    }
}
