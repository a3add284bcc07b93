//! Renderers and the like on their way to and from the audio thread, which neither locks nor frees here.

use crate::signals::{Signals, take};
use crossbeam::atomic::AtomicCell;
use crossbeam::queue::ArrayQueue;
use std::sync::atomic::{AtomicBool, Ordering};

const _: () = assert!(AtomicCell::<Option<Box<u8>>>::is_lock_free());

/// New ones go in by one exchange, the latest winning; old ones come back to be freed.
pub struct Handover<T> {
    incoming: AtomicCell<Option<Box<T>>>,
    has_incoming: AtomicBool,
    retired: ArrayQueue<Box<T>>,
}

impl<T> Default for Handover<T> {
    fn default() -> Self {
        // The queue is emptied before each offer, so it never holds more than three.
        Self {
            incoming: AtomicCell::new(None),
            has_incoming: false.into(),
            retired: ArrayQueue::new(8),
        }
    }
}

impl<T> Handover<T> {
    /// Not for the audio thread. `None` withdraws an offer.
    pub fn offer(&self, item: Option<Box<T>>) {
        self.free_retired();
        let is_offer = item.is_some();
        drop(self.incoming.swap(item));
        self.has_incoming.store(is_offer, Ordering::Release);
    }

    /// Not for the audio thread.
    pub fn free_retired(&self) {
        while self.retired.pop().is_some() {}
    }

    pub fn is_waiting(&self) -> bool {
        self.has_incoming.load(Ordering::Relaxed)
    }

    pub fn accept(&self) -> Option<Box<T>> {
        if take(&self.has_incoming) { self.incoming.swap(None) } else { None }
    }

    pub fn retire(&self, item: Box<T>, signals: &Signals) {
        // Were the queue ever full, a leak would do less harm than a free on this thread.
        std::mem::forget(self.retired.push(item));
        signals.trainer.wake();
    }
}
