//! Flags by which one thread tells another that there is something to look at.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Thread;

#[derive(Default)]
pub struct Signals {
    /// Set after a parameter or the tracker has changed, so that a still block reads none.
    pub scene_changed: AtomicBool,
    /// The same for Azimuth and Elevation alone, which are automated most and cost least to follow.
    pub turned: AtomicBool,
    pub tail_changed: AtomicBool,
    /// Set by the Recentre parameter for the audio thread, which passes it on to the worker.
    pub recentre: AtomicBool,
    pub recentre_tracker: AtomicBool,
    pub worker_called: AtomicBool,
    pub worker: OnceLock<Thread>,
}

impl Signals {
    /// Never blocks: at most it makes the one system call that wakes a thread.
    pub fn wake_worker(&self) {
        self.worker_called.store(true, Ordering::Release);
        if let Some(worker) = self.worker.get() {
            worker.unpark();
        }
    }
}

/// Whether `flag` was set, clearing it. The load spares an idle block the cost of an exchange.
pub fn take(flag: &AtomicBool) -> bool {
    flag.load(Ordering::Relaxed) && flag.swap(false, Ordering::Acquire)
}
