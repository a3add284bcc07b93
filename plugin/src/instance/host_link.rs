//! What the host has told an instance, and what that has to tell the host.

use super::outbox::Outbox;
use super::wiring::Wiring;
use parking_lot::Mutex;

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
}

impl HostLink {
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    pub fn outbox(&self) -> &Outbox {
        &self.outbox
    }

    pub fn track(&self) -> TrackInfo {
        self.track.lock().clone()
    }

    pub fn set_track(&self, track: TrackInfo) {
        *self.track.lock() = track;
    }
}
