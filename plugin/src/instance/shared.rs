//! An instance's parts, joined.

use super::centre::Centre;
use super::editor_memory::EditorMemory;
use super::headphones::Headphones;
use super::history::History;
use super::host_state::HostState;
use super::readings::Readings;
use super::registry::Registry;
use super::speakers::Speakers;
use super::state::Saved;
use crate::controls::{Controls, Output};
use crate::heads::loader::HeadLoader;
use crate::heads::saved::{Fields, SavedHead};
use crate::heads::status::Message;
use crate::roster::{ProjectId, Purpose, TrackId};
use crate::settings::Settings;
use crate::signals::Signals;
use crate::tracking::Feed;
use auricle_engine::{Renderer, Rotation, Scene};
use nice_plug::prelude::{Param, ParamPtr, Params};
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

/// What the threads of one plugin instance have in common.
pub struct Instance {
    id: TrackId,
    controls: Controls,
    params: OnceLock<Vec<ParamPtr>>,
    registry: Arc<Registry<Self>>,
    project: Project,
    audio: Readings,
    editor: EditorMemory,
    host: HostState,
    tracker: Arc<Feed>,
    signals: Arc<Signals>,
    settings: Settings,
}

/// What a project stores, beside the parameters.
struct Project {
    heads: HeadLoader,
    headphones: Headphones,
    centre: Centre,
}

#[cfg(test)]
impl Default for Instance {
    fn default() -> Self {
        Self::new(Settings::default(), Arc::default())
    }
}

impl Instance {
    #[cfg(test)]
    pub fn new(settings: Settings, registry: Arc<Registry<Self>>) -> Self {
        Self::with_output(settings, registry, Output::Binaural)
    }

    /// With the user's default head, until a project gives it another.
    pub fn with_output(settings: Settings, registry: Arc<Registry<Self>>, output: Output) -> Self {
        let id = registry.roster().add();
        let signals = Arc::new(Signals::default());
        let stored = settings.default_head();
        let default = stored.clone().unwrap_or_default();
        let controls = Controls::new(&signals, default.size_percent, output);
        let heads = HeadLoader::new(signals.clone());
        if default.head.is_some() {
            heads.restore(SavedHead::Readable { head: default.head, loading: None }, &controls);
        }
        if let Err(why) = stored {
            heads.say(Message::Problem("No default head", why));
        }
        Self {
            id,
            params: OnceLock::new(),
            registry,
            controls,
            project: Project {
                heads,
                headphones: Headphones::default(),
                centre: Centre::default(),
            },
            audio: Readings::default(),
            editor: EditorMemory::default(),
            host: HostState::default(),
            tracker: Arc::new(Feed::new(signals.clone())),
            signals,
            settings,
        }
    }

    pub fn id(&self) -> TrackId {
        self.id
    }

    pub fn controls(&self) -> &Controls {
        &self.controls
    }

    pub fn signals(&self) -> &Signals {
        &self.signals
    }

    /// What the user keeps outside any project.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn heads(&self) -> &HeadLoader {
        &self.project.heads
    }

    pub fn headphones(&self) -> &Headphones {
        &self.project.headphones
    }

    pub fn centre(&self) -> &Centre {
        &self.project.centre
    }

    pub fn registry(&self) -> &Registry<Self> {
        &self.registry
    }

    /// In an order that all instances share. They live as long as the `Arc`.
    pub fn params(self: &Arc<Self>) -> &[ParamPtr] {
        self.params
            .get_or_init(|| self.param_map().into_iter().map(|(_, param, _)| param).collect())
    }

    /// Takes the host's word for which project this is in.
    pub fn name_project(&self, project: ProjectId) {
        self.registry.roster().name_project(self.id, project);
    }

    /// Whether it seems to serve the listener, and not to place one of the song's tracks.
    pub fn is_monitoring(&self) -> bool {
        self.controls.binaural_input.value()
            || self.headphones().correction().is_some()
            || self.host.track().is_master
            || self.speakers().channels > 2 && self.field_order() == 0
    }

    /// Whether it seems to be there for listening to the field that other tracks make.
    pub fn monitors_a_field(&self) -> bool {
        let has_only_ears = self.host.wiring().outputs() <= 2;
        self.speakers().ambisonic_order() > 0
            && self.controls.output.value() == Output::Binaural
            && (has_only_ears
                || self.host.track().is_master
                || self.controls.binaural_input.value()
                || self.controls.head_tracking.value()
                || self.headphones().correction().is_some())
    }

    /// The order of the ambiX that goes out, or 0 for two ears.
    pub fn field_order(&self) -> u8 {
        super::speakers::field_order(&self.controls, self.host.wiring())
    }

    /// Whether the input is wide only because the output has to be.
    pub fn is_stereo_on_wide_bus(&self) -> bool {
        super::speakers::is_stereo_on_wide_bus(&self.controls, self.host.wiring())
    }

    pub fn tracker(&self) -> &Arc<Feed> {
        &self.tracker
    }

    pub fn audio(&self) -> &Readings {
        &self.audio
    }

    pub fn editor(&self) -> &EditorMemory {
        &self.editor
    }

    pub fn host(&self) -> &HostState {
        &self.host
    }

    /// The parameters and the head tracker together. Safe on the audio thread.
    pub fn scene(&self) -> Scene {
        let mut scene = self.controls.scene();
        scene.head_rotation = self.head_rotation(self.controls.turn().map(|angle| angle.value()));
        scene.ambisonic_order = self.speakers().ambisonic_order();
        scene
    }

    /// The scene where Motion has taken it.
    pub fn present_scene(&self) -> Scene {
        self.scene().after(self.audio.motion_periods())
    }

    /// The turn of the scene for these values of Yaw, Pitch and Roll. Safe on the audio thread.
    pub fn head_rotation(&self, angles: [f32; 3]) -> Rotation {
        if angles == self.centre().heard() && !self.controls.head_tracking.value() {
            return Rotation::IDENTITY;
        }
        let signs = self.controls.flips().map(|flip| if flip.value() { -1.0 } else { 1.0 });
        let rotation = |[yaw, pitch, roll]: [f32; 3]| {
            let rotation =
                Rotation::from_degrees(signs[0] * yaw, signs[1] * pitch, signs[2] * roll);
            if self.controls.invert.value() { rotation.inverse() } else { rotation }
        };
        let turned = |now, centre| rotation(now) * rotation(centre).inverse();
        let by_hand = turned(angles, self.centre().heard());
        // A bounce depends on the project alone.
        let is_tracked = self.controls.head_tracking.value() && !self.host.is_offline();
        match self.tracker.pose().filter(|_| is_tracked) {
            Some([now, centre]) => turned(now, centre) * by_hand,
            None => by_hand,
        }
    }

    /// The most frames of sound that can follow the input in `scene`, whichever head plays.
    pub fn tail_frames(&self, sample_rate: f64, scene: &Scene) -> u32 {
        Renderer::longest_tail_frames(sample_rate, scene) as u32
            + (self.heads().room_seconds() * sample_rate) as u32
            + self.headphones().tail_frames()
    }

    /// Where each input channel stands. Safe on the audio thread.
    pub fn speakers(&self) -> Speakers<'_> {
        Speakers::new(&self.controls, self.host.wiring())
    }

    /// Takes note of whether the host exports. Safe on the audio thread.
    #[inline]
    pub fn set_offline(&self, is_offline: bool) {
        if self.host.is_offline() != is_offline {
            self.host.set_offline(is_offline);
            self.signals.scene_changed.store(true, Ordering::Release);
        }
    }

    /// Makes the host mark the project as changed.
    pub fn mark_changed(&self) {
        let revision = &self.controls.set_revision;
        let next = revision.preview_normalized((revision.value() + 1) % 1000);
        // SAFETY: the parameter is this instance's own.
        unsafe { self.host.outbox().whole_gesture(revision.as_ptr(), next) };
        self.host.outbox().mark_changed();
    }

    /// Makes the head's present orientation the front: for good, or until playback next
    /// begins. Safe on the audio thread.
    pub fn recentre(&self, is_for_good: bool) {
        let angles = self.controls.turn().map(|angle| angle.value());
        if is_for_good {
            self.centre().set(angles)
        } else {
            self.centre().set_for_now(angles)
        }
        self.signals.recentre_tracker.store(true, Ordering::Release);
        self.signals.tracker.wake();
    }
}

// SAFETY: the pointers are those of `controls`, which lives, unmoved, as long as the `Arc` that
// the host holds.
unsafe impl Params for Instance {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.controls.param_map()
    }

    fn serialize_fields(&self) -> Fields {
        let claim = self.registry.roster().claim(self.id);
        Saved {
            head: self.heads().save(),
            centre: self.centre().saved(),
            claim: claim.filter(|_| self.host.purpose() != Purpose::Preset),
            preset: self.editor.history().preset.clone(),
            window_size: self.editor.window_size(),
            zoom: self.editor.zoom(),
            correction: self.headphones().save(),
        }
        .to_fields()
    }

    /// Runs on the host's thread, after the parameters are restored. No activation need follow,
    /// so the model is made ready here.
    fn deserialize_fields(&self, fields: &Fields) {
        let saved = Saved::from_fields(fields);
        self.signals.recentre.store(false, Ordering::Relaxed);
        self.centre().set(saved.centre);
        self.registry.restore(self.id, saved.claim, self.host.purpose());
        self.editor.set_window_size(saved.window_size);
        if self.editor.zoom() != saved.zoom {
            self.editor.set_zoom(saved.zoom);
            saved.window_size.into_iter().for_each(|size| self.host.outbox().ask_for_size(size));
        }
        *self.editor.history() = History { preset: saved.preset, ..History::default() };
        let corrected = self.headphones().restore(saved.correction, &self.signals);
        self.heads().restore(saved.head, &self.controls);
        if let Err(error) = corrected {
            self.heads().say(Message::Problem("Not restored", error.to_string()));
        }
        self.signals.restored.store(true, Ordering::Release);
    }
}
