//! All that passes to and from the audio thread. Nothing here locks, allocates or frees.

use auricle_engine::Renderer;
use crossbeam::atomic::AtomicCell;
use crossbeam::queue::ArrayQueue;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Thread;

#[derive(Default)]
pub struct Signals {
    /// Set after a parameter or the tracker has changed, so that a still block reads none.
    pub scene_changed: AtomicBool,
    /// The same for Azimuth and Elevation alone, which are automated most and cost least to follow.
    pub turned: AtomicBool,
    /// Set by the Recentre parameter for the audio thread, which passes it on to the trainer.
    pub recentre: AtomicBool,
    pub recentre_tracker: AtomicBool,
    pub trainer_called: AtomicBool,
    pub trainer: OnceLock<Thread>,
}

impl Signals {
    /// Never blocks: at most it makes the one system call that wakes a thread.
    pub fn wake_trainer(&self) {
        self.trainer_called.store(true, Ordering::Release);
        if let Some(trainer) = self.trainer.get() {
            trainer.unpark();
        }
    }
}

/// Whether `flag` was set, clearing it. The load spares an idle block the cost of an exchange.
pub fn take(flag: &AtomicBool) -> bool {
    flag.load(Ordering::Relaxed) && flag.swap(false, Ordering::Acquire)
}

const _: () = assert!(AtomicCell::<Option<Box<Renderer>>>::is_lock_free());

/// New renderers go in by one exchange, the latest winning; old ones come back to be freed.
pub struct Handover {
    incoming: AtomicCell<Option<Box<Renderer>>>,
    has_incoming: AtomicBool,
    retired: ArrayQueue<Box<Renderer>>,
}

impl Default for Handover {
    fn default() -> Self {
        // The queue is emptied before each offer, so it never holds more than three.
        Self {
            incoming: AtomicCell::new(None),
            has_incoming: false.into(),
            retired: ArrayQueue::new(8),
        }
    }
}

impl Handover {
    /// Not for the audio thread. `None` withdraws an offer.
    pub fn offer(&self, renderer: Option<Box<Renderer>>) {
        self.free_retired();
        drop(self.incoming.swap(renderer));
        self.has_incoming.store(true, Ordering::Release);
    }

    /// Not for the audio thread.
    pub fn free_retired(&self) {
        while self.retired.pop().is_some() {}
    }

    pub fn accept(&self) -> Option<Box<Renderer>> {
        if take(&self.has_incoming) { self.incoming.swap(None) } else { None }
    }

    pub fn retire(&self, renderer: Box<Renderer>, signals: &Signals) {
        // Were the queue ever full, a leak would do less harm than a free on this thread.
        std::mem::forget(self.retired.push(renderer));
        signals.wake_trainer();
    }
}
