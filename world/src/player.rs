//! One head's renderer, and its part in a change of head.

use crate::geometry::{Emitter, Listener};
use crate::settings::Settings;
use arrayvec::ArrayVec;
use auricle_engine::{Error, Model, Renderer};
use std::sync::Arc;

pub const MOST_SOURCES: usize = 1024;
/// Long enough for a gain to glide to nothing.
const GLIDE_SECONDS: f64 = 0.15;
static SILENCE: [f32; Player::MOST_FRAMES] = [0.0; _];

/// To change heads, one player [leaves](Self::leave) as the next [enters](Self::enter), and both
/// are heard meanwhile. Their sources' gains cross over, so the old room rings out.
/// Only [`Self::new`] allocates.
pub struct Player {
    renderer: Renderer,
    emitters: Vec<Emitter>,
    listener: Listener,
    settings: Settings,
    /// A factor on every source's gain.
    presence: f32,
    /// Once it leaves, for how many more frames it listens to its inputs.
    frames_left: Option<usize>,
    glide_frames: usize,
}

impl Player {
    /// For one call of [`Self::render`].
    pub const MOST_FRAMES: usize = 512;

    /// With at most [`MOST_SOURCES`].
    pub fn new(model: Arc<Model>, sample_rate: f64, sources: usize) -> Result<Self, Error> {
        let sources = sources.min(MOST_SOURCES);
        let mut player = Self {
            renderer: Renderer::with_measured_room(model, sample_rate, sources)?,
            emitters: vec![Emitter::default(); sources],
            listener: Listener::default(),
            settings: Settings::default(),
            presence: 1.0,
            frames_left: None,
            glide_frames: (GLIDE_SECONDS * sample_rate) as usize,
        };
        player.tell_scene();
        player.tell_sources();
        Ok(player)
    }

    fn tell_scene(&mut self) {
        let mut scene = self.settings.scene();
        scene.head_rotation = self.listener.rotation;
        self.renderer.set_scene(&scene);
    }

    fn tell_source(&mut self, index: usize) {
        let mut source = self.emitters[index].heard_by(&self.listener);
        source.gain *= self.presence;
        self.renderer.set_source(index, source);
    }

    fn tell_sources(&mut self) {
        (0..self.emitters.len()).for_each(|index| self.tell_source(index));
    }

    pub fn set_emitter(&mut self, index: usize, emitter: Emitter) {
        if let Some(own) = self.emitters.get_mut(index).filter(|own| **own != emitter) {
            *own = emitter;
            self.tell_source(index);
        }
    }

    pub fn set_listener(&mut self, listener: Listener) {
        let last = std::mem::replace(&mut self.listener, listener);
        if last.rotation != listener.rotation {
            self.tell_scene();
        }
        if !last.stands_with(&listener) {
            self.tell_sources();
        }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        if std::mem::replace(&mut self.settings, settings) != settings {
            self.tell_scene();
        }
    }

    /// Takes over all places and settings.
    pub fn follow(&mut self, other: &Self) {
        self.set_listener(other.listener);
        self.set_settings(other.settings);
        (0..).zip(&other.emitters).for_each(|(index, emitter)| self.set_emitter(index, *emitter));
    }

    /// For a new one that has been given its places: its sources glide up from nothing.
    pub fn enter(&mut self) {
        self.presence = 0.0;
        self.tell_sources();
        let (mut left, mut right) = ([0.0; Self::MOST_FRAMES], [0.0; Self::MOST_FRAMES]);
        self.render(|_| None, [&mut left, &mut right]);
        self.presence = 1.0;
        self.tell_sources();
    }

    pub fn leave(&mut self) {
        (self.presence, self.frames_left) = (0.0, Some(self.glide_frames));
        self.tell_sources();
    }

    pub fn is_silent(&self) -> bool {
        self.renderer.is_silent()
    }

    /// Whether it has left, and rung out.
    pub fn is_gone(&self) -> bool {
        self.frames_left == Some(0) && self.is_silent()
    }

    /// `input` gives each source's samples, or `None` for silence.
    pub fn render<'a>(
        &mut self,
        input: impl Fn(usize) -> Option<&'a [f32]>,
        mut ears: [&mut [f32]; 2],
    ) {
        let is_listening = self.frames_left != Some(0);
        let heard = |index| input(index).filter(|_| is_listening).unwrap_or(&SILENCE);
        let mut inputs = ArrayVec::<&[f32], MOST_SOURCES>::new();
        inputs.extend((0..self.emitters.len()).map(heard));
        self.renderer.process_into(&inputs, &mut ears);
        self.frames_left = self.frames_left.map(|frames| frames.saturating_sub(ears[0].len()));
    }
}
