//! Flags by which one thread tells another that there is something to look at.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Thread;
use std::time::Duration;

#[derive(Default)]
pub struct Signals {
    /// Set after a parameter or the tracker has changed, so that a still block reads none.
    pub scene_changed: AtomicBool,
    /// The same for Azimuth and Elevation alone, which are automated most and cost least to follow.
    pub turned: AtomicBool,
    pub tail_changed: AtomicBool,
    /// Set by the Recentre parameter for the audio thread, which passes it on to the tracker's.
    pub recentre: AtomicBool,
    pub recentre_tracker: AtomicBool,
    /// Set when a project has been restored, which the audio thread takes as a new beginning.
    pub restored: AtomicBool,
    pub trainer: Wakeup,
    pub tracker: Wakeup,
}

/// Wakes a background thread that sleeps until it has work.
#[derive(Default)]
pub struct Wakeup {
    is_called: AtomicBool,
    thread: OnceLock<Thread>,
}

impl Wakeup {
    /// Never blocks: at most it makes the one system call that wakes a thread.
    pub fn wake(&self) {
        self.is_called.store(true, Ordering::SeqCst);
        if let Some(thread) = self.thread.get() {
            thread.unpark();
        }
    }

    /// Says which thread sleeps here.
    pub fn register(&self, thread: &Thread) {
        self.thread.get_or_init(|| thread.clone());
        self.wake();
    }

    /// For that thread. Returns at once if it has been called since the last time.
    pub fn sleep(&self, at_most: Option<Duration>) {
        // Joining another thread may have used up the unpark, so the flag decides.
        if !self.is_called.load(Ordering::SeqCst) {
            at_most.map_or_else(std::thread::park, std::thread::park_timeout);
        }
        self.is_called.swap(false, Ordering::SeqCst);
    }
}

/// Whether `flag` was set, clearing it. The load spares an idle block the cost of an exchange.
pub fn take(flag: &AtomicBool) -> bool {
    flag.load(Ordering::Relaxed) && flag.swap(false, Ordering::Acquire)
}
