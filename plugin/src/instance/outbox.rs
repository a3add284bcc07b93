//! What the instance has to tell the host. Any thread may add to it; the format's front delivers
//! it on the thread that its host expects.

use crate::signals::take;
use crossbeam::atomic::AtomicCell;
use crossbeam::queue::ArrayQueue;
use nice_plug::prelude::ParamPtr;
use parking_lot::Mutex;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// Several seconds of dragging. If the host takes nothing for longer, the oldest edits go.
const CAPACITY: usize = 1024;

/// A step of a gesture, as hosts need them to record and undo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    /// The normalised value.
    Set(f32),
    End,
}

type Doorbell = Box<dyn Fn() + Send>;
type Delivery = Box<dyn Fn() + Send + Sync>;

pub struct Outbox {
    edits: ArrayQueue<(ParamPtr, Edit)>,
    project_changed: AtomicBool,
    /// In points.
    window_size: AtomicCell<Option<[u16; 2]>>,
    doorbell: Mutex<Option<Doorbell>>,
    delivery: OnceLock<Delivery>,
}

impl Default for Outbox {
    fn default() -> Self {
        Self {
            edits: ArrayQueue::new(CAPACITY),
            project_changed: false.into(),
            window_size: AtomicCell::new(None),
            doorbell: Mutex::default(),
            delivery: OnceLock::new(),
        }
    }
}

impl Outbox {
    /// Sets what is called after each addition. Once this returns, the earlier one never is.
    pub fn set_doorbell(&self, doorbell: Option<Doorbell>) {
        *self.doorbell.lock() = doorbell;
    }

    /// For a format with no doorbell, in which any instance's turn on the main thread must do.
    pub fn set_delivery(&self, delivery: Delivery) {
        self.delivery.get_or_init(|| delivery);
    }

    /// For the host's main thread.
    pub fn deliver(&self) {
        self.delivery.get().into_iter().for_each(|deliver| deliver());
    }

    /// Also wakes a plugin that its host has let sleep.
    pub fn ring(&self) {
        self.doorbell.lock().iter().for_each(|ring| ring());
    }

    /// A new value takes effect at once. Waiting for the host to send it back would freeze the
    /// editor whenever no audio runs. Not for the audio thread.
    ///
    /// # Safety
    ///
    /// `param` must belong to the instance that owns this outbox.
    pub unsafe fn edit(&self, param: ParamPtr, edit: Edit) {
        if let Edit::Set(normalized) = edit {
            // SAFETY: the parameter is alive, and its value is atomic.
            unsafe { param._internal_set_normalized_value(normalized) };
        }
        self.edits.force_push((param, edit));
        self.ring();
    }

    /// # Safety
    ///
    /// As for [`Self::edit`].
    pub unsafe fn whole_gesture(&self, param: ParamPtr, normalized: f32) {
        for edit in [Edit::Begin, Edit::Set(normalized), Edit::End] {
            // SAFETY: the caller's promise.
            unsafe { self.edit(param, edit) };
        }
    }

    pub fn mark_changed(&self) {
        self.project_changed.store(true, Ordering::Release);
        self.ring();
    }

    pub fn ask_for_size(&self, points: [u16; 2]) {
        self.window_size.store(Some(points));
        self.ring();
    }

    pub fn take_wanted_size(&self) -> Option<[u16; 2]> {
        self.window_size.take()
    }

    /// Safe on the audio thread, and cheaper than finding that there is no next one.
    #[inline]
    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    /// Safe on the audio thread.
    pub fn next_edit(&self) -> Option<(ParamPtr, Edit)> {
        self.edits.pop()
    }

    pub fn take_project_changed(&self) -> bool {
        take(&self.project_changed)
    }
}
