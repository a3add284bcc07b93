//! Progress and cancellation, shared between a worker and whoever watches it.

use crate::error::Cause;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// How far a piece of work has come, and a way to stop it from another thread.
#[derive(Debug, Default)]
pub struct Progress {
    fraction_bits: AtomicU32,
    cancelled: AtomicBool,
    watcher: Option<fn(f32)>,
}

impl Progress {
    /// One that tells `watcher` of each step, for where no other thread can look.
    #[doc(hidden)]
    pub fn watched_by(watcher: fn(f32)) -> Self {
        Self { watcher: Some(watcher), ..Self::default() }
    }

    /// From 0 to 1. It never goes back.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.fraction_bits.load(Relaxed))
    }

    /// Makes the work end soon with [`Cause::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Records progress, and fails if the work should stop.
    pub(crate) fn reach(&self, fraction: f32) -> Result<(), Cause> {
        // Non-negative floats order like their bits.
        self.fraction_bits.fetch_max(fraction.clamp(0.0, 1.0).to_bits(), Relaxed);
        self.watcher.inspect(|tell| tell(self.fraction()));
        if self.is_cancelled() { Err(Cause::Cancelled) } else { Ok(()) }
    }
}
