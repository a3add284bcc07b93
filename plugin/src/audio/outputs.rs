//! The two ears and the field. One of them plays, or for a moment both.

use super::field::Field;
use super::renderers::{Renderers, pieces};
use crate::controls::MAX_CHANNELS;
use crate::instance::Instance;
use auricle_engine::{Renderer, Scene};

const PIECE: usize = 128;

pub struct Outputs {
    ears: Renderers,
    /// Only a wide bus has one.
    field: Option<Field>,
    /// The field's share of the signal, while both play.
    scratch: Vec<[f32; PIECE]>,
}

impl Outputs {
    /// Allocates.
    pub fn new(ears: Renderers, field: Option<Field>) -> Self {
        let channels = if field.is_some() { MAX_CHANNELS } else { 0 };
        Self { ears, field, scratch: vec![[0.0; PIECE]; channels] }
    }

    #[inline]
    fn playing_field(&self) -> Option<&Field> {
        self.field.as_ref().filter(|field| field.is_playing())
    }

    fn are_ears_playing(&self) -> bool {
        !self.field.as_ref().is_some_and(Field::has_all_input) || !self.ears.is_quiet()
    }

    /// One that has stood idle starts afresh, where the other's motion has got to.
    pub fn set_order(&mut self, instance: &Instance, order: u8, is_bypassed: bool) {
        if self.field.is_none() {
            return;
        }
        let (periods, is_silent) = (self.motion_periods(), self.is_silent());
        if order == 0 && !self.are_ears_playing() {
            self.ears.reset(instance);
            self.ears.for_each(|renderer| renderer.seek_motion(periods));
        }
        for field in self.field.iter_mut() {
            if order > 0 && !field.is_playing() {
                field.renderer.reset();
                field.renderer.seek_motion(periods);
            }
            field.set_order(order, is_bypassed);
            if is_silent {
                field.skip_fades();
            }
        }
    }

    #[inline]
    pub fn for_each(&mut self, work: impl Fn(&mut Renderer)) {
        self.ears.for_each(&work);
        self.field.iter_mut().for_each(|field| work(&mut field.renderer));
    }

    #[inline]
    pub fn set_scene(&mut self, scene: &Scene) {
        self.ears.set_scene(scene);
        self.field.iter_mut().for_each(|field| field.renderer.set_scene(scene));
    }

    #[inline]
    pub fn turn_scene(&mut self, scene: &Scene) {
        self.for_each(|renderer| {
            renderer.turn_scene(scene.azimuth_degrees, scene.elevation_degrees)
        });
    }

    /// The binaural renderer, if there is no other.
    #[inline]
    pub fn only(&mut self) -> Option<&mut Renderer> {
        self.ears.only().filter(|_| self.field.is_none())
    }

    pub fn motion_periods(&self) -> f64 {
        let of_field = self.playing_field().map(|field| field.renderer.motion_periods());
        of_field.unwrap_or_else(|| self.ears.motion_periods())
    }

    pub fn is_at_rest(&self) -> bool {
        self.playing_field().is_none_or(|field| field.is_at_rest() && field.renderer.is_at_rest())
            && (!self.are_ears_playing() || self.ears.is_at_rest())
    }

    #[inline]
    pub fn is_silent(&self) -> bool {
        self.ears.is_silent() && self.field.iter().all(|field| field.renderer.is_silent())
    }

    /// Forgets all sound.
    pub fn reset(&mut self, instance: &Instance) {
        self.ears.reset(instance);
        self.field.iter_mut().for_each(|field| field.renderer.reset());
    }

    /// As [`Renderers::accept`].
    #[inline]
    pub fn accept(&mut self, instance: &Instance) -> bool {
        self.ears.accept(instance)
    }

    #[inline]
    pub fn process(&mut self, instance: &Instance, scene: &Scene, buffers: &mut [&mut [f32]]) {
        match self.playing_field() {
            None => self.ears.process(instance, scene, buffers),
            Some(_) if self.are_ears_playing() => self.play_both(instance, scene, buffers),
            Some(_) => self.field.iter_mut().for_each(|field| field.process(buffers)),
        }
    }

    #[cold]
    fn play_both(&mut self, instance: &Instance, scene: &Scene, buffers: &mut [&mut [f32]]) {
        let frames = buffers.first().map_or(0, |buffer| buffer.len());
        let (Some(field), count) = (&mut self.field, buffers.len().min(MAX_CHANNELS)) else {
            return;
        };
        for start in (0..frames).step_by(PIECE) {
            let length = PIECE.min(frames - start);
            let mut rows = self.scratch.iter_mut().map(|row| &mut row[..length]);
            let mut own: [_; MAX_CHANNELS] =
                std::array::from_fn(|_| rows.next().unwrap_or_default());
            let mut ears = pieces(buffers, start..start + length);
            field.take_share(&mut ears[..count], &mut own);
            field.process(&mut own[..count]);
            self.ears.process(instance, scene, &mut ears[..count]);
            for (sums, own) in ears.iter_mut().zip(&own) {
                sums.iter_mut().zip(own.iter()).for_each(|(sum, own)| *sum += own);
            }
        }
    }
}
