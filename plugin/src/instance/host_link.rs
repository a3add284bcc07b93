//! What the host has told an instance, and what that has to tell the host.

use super::outbox::Outbox;
use super::wiring::Wiring;
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// As far as the host says.
#[derive(Clone, Default)]
pub struct TrackInfo {
    pub name: Option<String>,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
}

#[derive(Default)]
pub struct HostLink {
    wiring: Wiring,
    outbox: Outbox,
    track: Mutex<TrackInfo>,
    is_offline: AtomicBool,
}

impl HostLink {
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    pub fn outbox(&self) -> &Outbox {
        &self.outbox
    }

    /// Whether the host says that it is exporting.
    #[inline]
    pub fn is_offline(&self) -> bool {
        self.is_offline.load(Relaxed)
    }

    pub(super) fn set_offline(&self, is_offline: bool) {
        self.is_offline.store(is_offline, Relaxed);
    }

    pub fn track(&self) -> TrackInfo {
        self.track.lock().clone()
    }

    pub fn set_track(&self, track: TrackInfo) {
        *self.track.lock() = track;
    }
}
