//! What the host has told an instance, and what that has to tell the host.

use super::outbox::Outbox;
use super::wiring::Wiring;
use parking_lot::Mutex;

#[derive(Default)]
pub struct HostLink {
    wiring: Wiring,
    outbox: Outbox,
    track_name: Mutex<String>,
}

impl HostLink {
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    pub fn outbox(&self) -> &Outbox {
        &self.outbox
    }

    /// Empty where the host does not say.
    pub fn track_name(&self) -> String {
        self.track_name.lock().clone()
    }

    pub fn set_track_name(&self, name: String) {
        *self.track_name.lock() = name;
    }
}
