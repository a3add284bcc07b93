//! The renderer that plays, and the crossfade from the one before it.

use crate::controls::MAX_CHANNELS;
use crate::instance::Instance;
use auricle_engine::{Renderer, Scene};
use std::ops::Range;

const FADE_SECONDS: f32 = 0.04;
/// Long enough for a gain to glide to nothing.
const HUSH_SECONDS: f32 = 0.1;
const PIECE: usize = 128;

/// The input is crossfaded, not the output: the new renderer's empty delay lines then fill
/// smoothly, and the old one's echoes ring out.
struct Outgoing {
    renderer: Box<Renderer>,
    frames_done: usize,
    /// Frames since it was told to fall silent, because its reverberation keeps another waiting.
    hushed_frames: Option<usize>,
}

impl Outgoing {
    fn set_scene(&mut self, mut scene: Scene) {
        scene.gain *= f32::from(self.hushed_frames.is_none());
        self.renderer.set_scene(&scene);
    }
}

pub struct Renderers {
    current: Box<Renderer>,
    outgoing: Option<Outgoing>,
    sample_rate: f32,
    /// The outgoing renderer's share of the signal.
    scratch: Box<[[f32; PIECE]; MAX_CHANNELS]>,
}

impl Renderers {
    /// Allocates.
    pub fn new(current: Box<Renderer>, sample_rate: f32) -> Self {
        Self {
            current,
            outgoing: None,
            sample_rate,
            scratch: Box::new([[0.0; PIECE]; MAX_CHANNELS]),
        }
    }

    #[inline]
    pub fn for_each(&mut self, work: impl Fn(&mut Renderer)) {
        work(&mut self.current);
        self.outgoing.iter_mut().for_each(|old| work(&mut old.renderer));
    }

    #[inline]
    pub fn set_scene(&mut self, scene: &Scene) {
        self.current.set_scene(scene);
        self.outgoing.iter_mut().for_each(|old| old.set_scene(*scene));
    }

    /// The renderer, unless two play.
    #[inline]
    pub fn only(&mut self) -> Option<&mut Renderer> {
        self.outgoing.is_none().then_some(&mut self.current)
    }

    pub fn motion_periods(&self) -> f64 {
        self.current.motion_periods()
    }

    pub fn is_at_rest(&self) -> bool {
        self.current.is_at_rest() && self.outgoing.is_none()
    }

    #[inline]
    pub fn is_silent(&self) -> bool {
        self.current.is_silent() && self.outgoing.iter().all(|old| old.renderer.is_silent())
    }

    /// Whether it is silent, and has no renderer yet to retire.
    pub fn is_quiet(&self) -> bool {
        self.current.is_silent() && self.outgoing.is_none()
    }

    /// Forgets all sound.
    pub fn reset(&mut self, instance: &Instance) {
        self.retire_outgoing(instance);
        self.current.reset();
    }

    fn retire_outgoing(&mut self, instance: &Instance) {
        if let Some(outgoing) = self.outgoing.take() {
            instance.heads().handover().retire(outgoing.renderer, instance.signals());
        }
    }

    /// Returns whether there was a new one. It has yet to be told the scene.
    #[inline]
    pub fn accept(&mut self, instance: &Instance) -> bool {
        if self.outgoing.is_some() {
            return false;
        }
        let Some(mut renderer) = instance.heads().handover().accept() else { return false };
        renderer.seek_motion(self.current.motion_periods());
        let renderer = std::mem::replace(&mut self.current, renderer);
        let is_silent = renderer.is_silent();
        self.outgoing = Some(Outgoing { renderer, frames_done: 0, hushed_frames: None });
        if is_silent {
            self.retire_outgoing(instance);
        }
        true
    }

    #[inline]
    pub fn process(&mut self, instance: &Instance, scene: &Scene, buffers: &mut [&mut [f32]]) {
        if self.outgoing.is_some() {
            self.crossfade(instance, scene, buffers);
        } else {
            self.current.process(buffers);
        }
    }

    #[cold]
    fn crossfade(&mut self, instance: &Instance, scene: &Scene, buffers: &mut [&mut [f32]]) {
        let frames = buffers.first().map_or(0, |buffer| buffer.len());
        let Some(outgoing) = &mut self.outgoing else { return };
        if instance.heads().handover().is_waiting()
            && outgoing.frames_done as f32 >= FADE_SECONDS * self.sample_rate
        {
            outgoing.hushed_frames.get_or_insert(0);
            outgoing.set_scene(*scene);
        }
        let Outgoing { renderer, frames_done, hushed_frames } = outgoing;
        hushed_frames.iter_mut().for_each(|hushed| *hushed += frames);
        let (fade_frames, count) =
            (FADE_SECONDS * self.sample_rate, buffers.len().min(MAX_CHANNELS));
        for start in (0..frames).step_by(PIECE) {
            let length = PIECE.min(frames - start);
            let mut old = self.scratch.each_mut().map(|channel| &mut channel[..length]);
            let mut new = pieces(buffers, start..start + length);
            let shares: [f32; PIECE] = std::array::from_fn(|frame| {
                let x = ((*frames_done + frame) as f32 / fade_frames).min(1.0);
                x * x * (3.0 - 2.0 * x)
            });
            for (new, old) in new.iter_mut().zip(&mut old) {
                for ((new, old), share) in new.iter_mut().zip(old.iter_mut()).zip(shares) {
                    (*new, *old) = (*new * share, *new * (1.0 - share));
                }
            }
            renderer.process(&mut old[..count]);
            self.current.process(&mut new[..count]);
            for (new, old) in new.iter_mut().zip(&old) {
                new.iter_mut().zip(old.iter()).for_each(|(new, old)| *new += old);
            }
            *frames_done += length;
        }
        let is_hushed =
            hushed_frames.is_some_and(|frames| frames as f32 > HUSH_SECONDS * self.sample_rate);
        if *frames_done as f32 >= fade_frames && (is_hushed || renderer.is_silent()) {
            self.retire_outgoing(instance);
        }
    }
}

/// The same frames of each buffer, and then empty slices.
pub fn pieces<'a>(
    buffers: &'a mut [&mut [f32]],
    frames: Range<usize>,
) -> [&'a mut [f32]; MAX_CHANNELS] {
    let mut pieces = buffers.iter_mut().map(|buffer| &mut buffer[frames.clone()]);
    std::array::from_fn(|_| pieces.next().unwrap_or_default())
}
