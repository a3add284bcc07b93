//! What distance does to a source. The head's own responses count as those at one metre.

use super::settings::Values;
use crate::direction::Direction;
use crate::dsp::clock::Step;
use crate::dsp::ramp::Ramp;
use crate::dsp::smoother::{CLOSE, Smoother};
use crate::render::params::{Pose, PropagationParams};
use crate::scene::Scene;

/// +12 dB at the centre of the head, reached at 0.25 m. The near ear gains more.
const MAX_LEVEL: f32 = 4.0;

/// The scene has one, and so has each source with a distance of its own.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct DistanceControl {
    /// Distance glides by ratio, as level does in dB.
    log_metres: Smoother,
    path: DopplerPath,
    air: Ramp,
    pub metres: f32,
    /// The gain that Distance Level gives back.
    pub make_up: f32,
    /// That times the scene's gain.
    pub gain: f32,
    /// Of a source in front, with a gain of 1.
    pub pose: Pose,
}

impl DistanceControl {
    /// Returns whether that is new.
    pub fn set(&mut self, metres: f32) -> bool {
        let log_metres = metres.ln();
        let is_new = self.log_metres.target() != log_metres;
        self.log_metres.set_target(log_metres);
        is_new
    }

    /// Goes on by a segment, in which the scene's `values` may have moved the pose. Returns
    /// whether that has changed.
    pub fn step(
        &mut self,
        step: Step,
        values: &Values,
        values_moved: bool,
        frame_seconds: f64,
    ) -> bool {
        let has_moved = self.log_metres.step(step, CLOSE) | values_moved;
        if has_moved {
            self.metres = self.log_metres.value().exp();
            let level = self.metres.recip().min(MAX_LEVEL);
            self.make_up = values.acoustics.make_up(level, values.distance_level);
            self.gain = values.gain * self.make_up;
            self.pose = Pose {
                direction: Direction::FRONT,
                gain: self.gain * level,
                // A host's rounding of 1 m must not switch on the work of the near field.
                near_metres: if self.metres < 0.9999 { self.metres } else { 1.0 },
                head_size: values.head_size,
                side: values.side,
            };
        }
        let beyond = (self.metres - 1.0001).max(0.0) / (Scene::DISTANCE_METRES.end() - 1.0);
        self.air.move_to(values.air * beyond, step);
        match step {
            Step::Glide { frames, .. } if values.doppler.start > 0.0 => {
                self.path.step(self.metres, frames as f64 * frame_seconds)
            }
            Step::Glide { .. } if values.doppler.end == 0.0 => self.path.hold(),
            _ => self.path.jump(self.metres),
        }
        has_moved
    }

    pub fn is_path_moving(&self) -> bool {
        self.path.metres[0] != self.path.metres[1]
    }

    pub fn propagation(&self, values: &Values) -> PropagationParams {
        PropagationParams { air: self.air, doppler: values.doppler, path_metres: self.path.metres }
    }
}

/// The length of the path that Doppler delays by. It trails Distance, smoothly and never faster
/// than [`Self::FASTEST`], so that what is pitched up past the Nyquist frequency folds back above
/// 20 kHz.
#[derive(Clone, Copy, Default, PartialEq)]
struct DopplerPath {
    /// At the start and end of the segment.
    metres: [f64; 2],
    /// After the speed limit, and after the first of two poles.
    limited: f64,
    smoothed: f64,
}

impl DopplerPath {
    /// In metres a second.
    const FASTEST: f64 = 50.0;
    const POLE_SECONDS: f64 = 0.015;

    fn jump(&mut self, metres: f32) {
        let metres = f64::from(metres);
        *self = Self { metres: [metres; 2], limited: metres, smoothed: metres };
    }

    /// What is still on its way keeps its delay.
    fn hold(&mut self) {
        self.metres[0] = self.metres[1];
    }

    /// Goes on by a segment of `seconds`.
    fn step(&mut self, metres: f32, seconds: f64) {
        let wanted = f64::from(metres);
        let before = self.metres[1];
        let reach = Self::FASTEST * seconds;
        let pace = seconds / (seconds + Self::POLE_SECONDS);
        self.limited += (wanted - self.limited).clamp(-reach, reach);
        self.smoothed += pace * (self.limited - self.smoothed);
        self.metres = [before, before + pace * (self.smoothed - before)];
        if [self.limited, self.smoothed, before].iter().all(|metres| (metres - wanted).abs() < 1e-6)
        {
            *self = Self { metres: [before, wanted], limited: wanted, smoothed: wanted };
        }
    }
}
