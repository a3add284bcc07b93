//! The audio thread: follows the parameters, and crossfades to each new renderer.

use crate::handover::take;
use crate::params::MAX_CHANNELS;
use crate::shared::Shared;
use auricle_engine::{Renderer, Scene};
use std::sync::atomic::Ordering::Relaxed;

const FADE_SECONDS: f32 = 0.04;
const PIECE: usize = 128;

/// The input is crossfaded, not the output: the new renderer's empty delay lines then fill
/// smoothly, and the old one's echoes ring out.
struct Outgoing {
    renderer: Box<Renderer>,
    frames_done: usize,
}

pub struct Player {
    current: Box<Renderer>,
    outgoing: Option<Outgoing>,
    channels: usize,
    fade_frames: usize,
    /// Whether the current renderer has yet to be told the scene.
    untold: bool,
    scene: Scene,
    /// The outgoing renderer's share of the signal.
    scratch: Box<[[f32; PIECE]; MAX_CHANNELS]>,
}

impl Player {
    pub fn new(renderer: Box<Renderer>, sample_rate: f32, channels: usize) -> Self {
        Self {
            current: renderer,
            outgoing: None,
            channels,
            fade_frames: (FADE_SECONDS * sample_rate) as usize,
            untold: true,
            scene: Scene::default(),
            scratch: Box::new([[0.0; PIECE]; MAX_CHANNELS]),
        }
    }

    /// Hosts ask once, so this allows for the largest room whether it is on or not.
    pub fn tail_frames(&self) -> u32 {
        self.current.tail_frames(true) as u32
    }

    pub fn reset(&mut self, shared: &Shared) {
        self.retire_outgoing(shared);
        self.current.reset();
    }

    fn retire_outgoing(&mut self, shared: &Shared) {
        if let Some(outgoing) = self.outgoing.take() {
            shared.session.handover.retire(outgoing.renderer, &shared.signals);
        }
    }

    pub fn process(&mut self, shared: &Shared, buffers: &mut [&mut [f32]]) {
        if self.outgoing.is_none()
            && let Some(renderer) = shared.session.handover.accept()
        {
            let renderer = std::mem::replace(&mut self.current, renderer);
            // With nothing sounding there is nothing to fade: a restored project is exact at once.
            let is_silent = renderer.is_silent();
            (self.outgoing, self.untold) = (Some(Outgoing { renderer, frames_done: 0 }), true);
            if is_silent {
                self.retire_outgoing(shared);
            }
        }
        let changed = take(&shared.signals.scene_changed) | std::mem::take(&mut self.untold);
        if take(&shared.signals.turned) | changed {
            self.follow(shared, changed);
        }
        if self.outgoing.is_some() {
            self.crossfade(shared, buffers);
        } else {
            self.current.process(buffers);
        }
        if shared.editor_is_open.load(Relaxed) {
            for (meter, buffer) in shared.peaks.iter().zip(buffers) {
                // Magnitudes order like their bits, which also vectorises.
                meter.fetch_max(
                    buffer.iter().map(|sample| sample.abs().to_bits()).max().unwrap_or(0),
                    Relaxed,
                );
            }
        }
    }

    /// Reads Azimuth and Elevation, or with `everything` all parameters and the tracker.
    fn follow(&mut self, shared: &Shared, everything: bool) {
        if everything {
            if take(&shared.signals.recentre) {
                shared.recentre();
            }
            self.scene = shared.scene();
        }
        self.scene.azimuth_degrees = shared.controls.azimuth.value();
        self.scene.elevation_degrees = shared.controls.elevation.value();
        let outgoing = self.outgoing.as_mut().map(|outgoing| &mut outgoing.renderer);
        for renderer in outgoing.into_iter().chain([&mut self.current]) {
            renderer.set_scene(&self.scene);
            for channel in 0..if everything { self.channels } else { 0 } {
                renderer.set_source(channel, shared.controls.source(channel, self.channels));
            }
        }
    }

    #[cold]
    fn crossfade(&mut self, shared: &Shared, buffers: &mut [&mut [f32]]) {
        let Some(Outgoing { renderer, frames_done }) = &mut self.outgoing else { return };
        let (frames, count) = (
            buffers.iter().map(|buffer| buffer.len()).min().unwrap_or(0),
            buffers.len().min(MAX_CHANNELS),
        );
        for start in (0..frames).step_by(PIECE) {
            let length = PIECE.min(frames - start);
            let mut old = self.scratch.each_mut().map(|channel| &mut channel[..length]);
            let mut pieces = buffers.iter_mut().map(|buffer| &mut buffer[start..start + length]);
            let mut new: [&mut [f32]; MAX_CHANNELS] =
                std::array::from_fn(|_| pieces.next().unwrap_or_default());
            let shares: [f32; PIECE] = std::array::from_fn(|frame| {
                let x = ((*frames_done + frame) as f32 / self.fade_frames as f32).min(1.0);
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
        if *frames_done >= self.fade_frames && renderer.is_silent() {
            self.retire_outgoing(shared);
        }
    }
}
