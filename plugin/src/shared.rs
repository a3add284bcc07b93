//! What the threads of one instance have in common.

use crate::handover::Signals;
use crate::params::Controls;
use crate::session::Session;
use crate::state::{Fields, Saved};
use crate::tracker::{Angles, Feed};
use auricle_engine::{Rotation, Scene};
use crossbeam::atomic::AtomicCell;
use nice_plug::prelude::{ParamPtr, Params};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

pub struct Shared {
    pub controls: Controls,
    pub signals: Arc<Signals>,
    pub session: Session,
    pub feed: Arc<Feed>,
    /// The Yaw, Pitch and Roll parameters when Recentre was last pressed.
    pub centre: Angles,
    /// In points. `None` until the user has resized the window.
    pub window_size: AtomicCell<Option<[u16; 2]>>,
    /// The audio thread measures peaks only while someone looks.
    pub editor_is_open: AtomicBool,
    /// The bits of each ear's greatest magnitude since the editor last took it.
    pub peaks: [AtomicU32; 2],
}

impl Default for Shared {
    fn default() -> Self {
        let signals = Arc::new(Signals::default());
        Self {
            controls: Controls::new(&signals),
            session: Session::new(signals.clone()),
            feed: Arc::new(Feed::new(signals.clone())),
            signals,
            centre: Angles::default(),
            window_size: AtomicCell::new(None),
            editor_is_open: false.into(),
            peaks: Default::default(),
        }
    }
}

impl Shared {
    /// The parameters and the head tracker together. Safe on the audio thread.
    pub fn scene(&self) -> Scene {
        let signs = self.controls.flips().map(|flip| if flip.value() { -1.0 } else { 1.0 });
        let rotation = |angles: [f32; 3]| match angles {
            [0.0, 0.0, 0.0] => Rotation::IDENTITY,
            [yaw, pitch, roll] => {
                Rotation::from_degrees(signs[0] * yaw, signs[1] * pitch, signs[2] * roll)
            }
        };
        let turned = |now, centre: &Angles| rotation(now) * rotation(centre.load()).inverse();
        let mut scene = self.controls.scene();
        scene.head_rotation = turned(self.controls.turn().map(|angle| angle.value()), &self.centre);
        if self.controls.head_tracking.value() {
            scene.head_rotation =
                turned(self.feed.angles.load(), &self.feed.centre) * scene.head_rotation;
        }
        scene
    }

    /// Makes the head's present orientation the front. Safe on the audio thread.
    pub fn recentre(&self) {
        self.centre.store(self.controls.turn().map(|angle| angle.value()));
        self.signals.recentre_tracker.store(true, Ordering::Release);
        self.signals.wake_trainer();
    }
}

// SAFETY: the pointers are those of `controls`, which lives, unmoved, as long as the `Arc` that
// the host holds.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.controls.param_map()
    }

    fn serialize_fields(&self) -> Fields {
        Saved {
            set: self.session.save(),
            centre: self.centre.load(),
            window_size: self.window_size.load(),
        }
        .to_fields()
    }

    /// Runs on the host's thread, after the parameters are restored. No activation need follow,
    /// so the model is made ready here.
    fn deserialize_fields(&self, fields: &Fields) {
        let saved = Saved::from_fields(fields);
        self.signals.recentre.store(false, Ordering::Relaxed);
        self.centre.store(saved.centre);
        self.window_size.store(saved.window_size);
        self.session.restore(saved.set, &self.controls);
        self.signals.scene_changed.store(true, Ordering::Release);
    }
}
