//! The Yaw, Pitch and Roll that count as straight ahead. Safe on the audio thread.

use crate::tracking::Angles;

/// Automation must not change the project, or each bounce would start where the last one ended.
/// So what it sets is heard only until playback next begins.
#[derive(Default)]
pub struct Centre {
    saved: Angles,
    heard: Angles,
}

impl Centre {
    pub fn saved(&self) -> [f32; 3] {
        self.saved.load()
    }

    pub fn heard(&self) -> [f32; 3] {
        self.heard.load()
    }

    pub fn set(&self, angles: [f32; 3]) {
        self.saved.store(angles);
        self.heard.store(angles);
    }

    pub fn set_for_now(&self, angles: [f32; 3]) {
        self.heard.store(angles);
    }

    pub fn return_to_saved(&self) {
        self.heard.store(self.saved());
    }
}
