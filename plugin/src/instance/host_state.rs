//! What the host has told an instance, and what that has to tell the host.

use super::outbox::Outbox;
use super::wiring::Wiring;
use crate::roster::Purpose;
use crossbeam::atomic::AtomicCell;
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// As far as the host says.
#[derive(Clone, Default)]
pub struct TrackInfo {
    pub name: Option<String>,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
    pub is_master: bool,
}

#[derive(Default)]
pub struct HostState {
    wiring: Wiring,
    outbox: Outbox,
    track: Mutex<TrackInfo>,
    is_offline: AtomicBool,
    purpose: AtomicCell<Purpose>,
    /// `None` unless the host says.
    writes_automation: AtomicCell<Option<bool>>,
}

impl HostState {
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

    /// Of the state that is being saved or restored.
    pub(super) fn purpose(&self) -> Purpose {
        self.purpose.load()
    }

    /// `transfer` saves or restores the state.
    pub fn with_purpose<T>(&self, purpose: Purpose, transfer: impl FnOnce() -> T) -> T {
        self.purpose.store(purpose);
        let result = transfer();
        self.purpose.store(Purpose::Unsaid);
        result
    }

    pub fn may_write_automation(&self) -> bool {
        self.writes_automation.load() != Some(false)
    }

    pub fn set_writes_automation(&self, writes: bool) {
        self.writes_automation.store(Some(writes));
    }

    pub fn track(&self) -> TrackInfo {
        self.track.lock().clone()
    }

    pub fn set_track(&self, track: TrackInfo) {
        *self.track.lock() = track;
    }
}
