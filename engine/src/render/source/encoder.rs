//! One arrival in an ambiX field: a gain for each channel.

use super::voice::Arrival;
use crate::direction::Direction;
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::kernel;
use crate::dsp::signal::Signal;
use crate::dsp::wide_bus::WideBus;
use crate::harmonics::{self, HARMONICS, STAGGER};
use crate::render::buses::FirstArrival;
use crate::render::params::Pose;
use crate::render::setup::Setup;

/// One step of [`STAGGER`], for the copy of a source with a size.
const STAGGER_SECONDS: f64 = 0.0008;

pub(super) struct Encoder {
    channels: usize,
    /// For the copy of a source with a size.
    stagger_frames: Option<usize>,
    /// At the start and end of the segment.
    gains: [[f32; HARMONICS]; 2],
    is_moving: bool,
}

/// How far back an encoder reads such a copy.
pub(super) fn history(setup: &Setup) -> usize {
    HARMONICS * stagger_frames(setup)
}

fn stagger_frames(setup: &Setup) -> usize {
    (STAGGER_SECONDS * setup.timing.sample_rate) as usize
}

/// How much louder a usual head hears this direction than a diffuse field. A source is trimmed by
/// that as it grows, so that it stays as loud.
fn over_diffuse_db(Direction([front, left, _]): Direction) -> f32 {
    1.3 * front + 1.8 * left * left - 0.4
}

impl Encoder {
    pub fn new(setup: &Setup, arrival: Arrival) -> Self {
        Self {
            channels: setup.field_channels(),
            stagger_frames: (arrival == Arrival::Copy).then(|| stagger_frames(setup)),
            gains: Default::default(),
            is_moving: false,
        }
    }

    /// As a source grows, each order above the first channel keeps less of its direction. Its copy
    /// gives the rest of that order's energy, as a diffuse field.
    fn gains_for(&self, pose: &Pose) -> [f32; HARMONICS] {
        let mut gains = harmonics::at(pose.direction).map(|gain| gain * pose.gain);
        if pose.spread > 0.0 || self.stagger_frames.is_some() {
            let kept = harmonics::cap_gains(std::f32::consts::PI * pose.share_of_circle());
            let trim =
                10f32.powf((1.0 - kept[1] * kept[1]) * over_diffuse_db(pose.direction) / 20.0);
            for (channel, gain) in gains.iter_mut().enumerate() {
                let kept = kept[channel.isqrt()];
                *gain = trim
                    * match self.stagger_frames {
                        None => *gain * kept,
                        // The copy has that gain already.
                        Some(_) => {
                            let rest = (1.0 - kept * kept).max(0.0).sqrt() / pose.spread.max(1e-3);
                            pose.gain * rest * harmonics::diffuse_gain(channel)
                        }
                    };
            }
        }
        gains
    }

    /// Begins a segment that ends at a new pose, or at the same.
    pub fn update(&mut self, pose: Option<&Pose>, step: Step) {
        self.is_moving = pose.is_some() && !step.is_jump();
        if let Some(pose) = pose {
            self.gains = [self.gains[1], self.gains_for(pose)];
        }
    }

    /// In place of [`Self::process`], for a direct sound.
    pub fn hand_over(&self, chunk: &Chunk, input: Signal, first: &mut FirstArrival) {
        kernel::scale(chunk, input, Slope::ONE, first.sound.output());
        first.gains = [self.gains[usize::from(!self.is_moving)], self.gains[1]];
        first.is_waiting = true;
    }

    pub fn process(&self, chunk: &Chunk, input: Signal, field: &mut WideBus) {
        let (from, to) =
            (&self.gains[usize::from(!self.is_moving)], &self.gains[1][..self.channels]);
        let Some(stagger) = self.stagger_frames else {
            return kernel::scale_to_channels(chunk, input, [from, to], field);
        };
        for (channel, output) in field.inputs().enumerate() {
            let gain = chunk.fade.between(from[channel], to[channel]);
            kernel::scale(chunk, input.delayed(STAGGER[channel] * stagger), gain, output);
        }
    }
}
