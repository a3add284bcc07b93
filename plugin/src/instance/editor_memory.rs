//! What the editor keeps while it has no window.

use super::history::History;
use atomic_float::AtomicF32;
use crossbeam::atomic::AtomicCell;
use parking_lot::{Mutex, MutexGuard};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static ALL_VIEWERS: AtomicUsize = AtomicUsize::new(0);

/// Every editor shows every track's level.
#[inline]
pub fn is_any_editor_open() -> bool {
    ALL_VIEWERS.load(Relaxed) > 0
}

pub struct EditorMemory {
    /// The windows that show it: its own, and others' in which it is selected.
    viewers: AtomicUsize,
    window_size: AtomicCell<Option<[u16; 2]>>,
    zoom: AtomicF32,
    hosts_scale: AtomicCell<Option<f32>>,
    history: Mutex<History>,
}

impl Default for EditorMemory {
    fn default() -> Self {
        Self {
            viewers: 0.into(),
            window_size: AtomicCell::new(None),
            zoom: AtomicF32::new(1.0),
            hosts_scale: AtomicCell::new(None),
            history: Mutex::default(),
        }
    }
}

impl EditorMemory {
    /// The audio thread measures peaks only while someone looks.
    pub fn is_open(&self) -> bool {
        self.viewers.load(Relaxed) > 0
    }

    pub fn add_viewer(&self) {
        [&self.viewers, &ALL_VIEWERS].iter().for_each(|count| _ = count.fetch_add(1, Relaxed));
    }

    pub fn remove_viewer(&self) {
        [&self.viewers, &ALL_VIEWERS].iter().for_each(|count| _ = count.fetch_sub(1, Relaxed));
    }

    /// In points. `None` until the user has resized the window.
    pub fn window_size(&self) -> Option<[u16; 2]> {
        self.window_size.load()
    }

    pub fn set_window_size(&self, points: impl Into<Option<[u16; 2]>>) {
        self.window_size.store(points.into());
    }

    /// The user's own magnification.
    pub fn zoom(&self) -> f32 {
        self.zoom.load(Relaxed)
    }

    pub fn set_zoom(&self, zoom: f32) {
        self.zoom.store(zoom, Relaxed);
    }

    /// The window's scale, if the host has ever given one. Some give it only the first time.
    pub fn hosts_scale(&self) -> Option<f32> {
        self.hosts_scale.load()
    }

    pub fn set_hosts_scale(&self, scale: f32) {
        self.hosts_scale.store(Some(scale));
    }

    /// Not for the audio thread.
    pub fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock()
    }
}
