//! What distance does to a source. The head's own responses count as those at one metre.

use super::near_limit;
use super::path::DopplerPath;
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
    /// What that follows.
    log_path_metres: Smoother,
    air: Ramp,
    pub metres: f32,
    /// The gain that Distance Level gives back.
    pub make_up: f32,
    /// What the direct sound gains at the head's centre, with that included.
    pub level: f32,
    /// The near limit's gain for what has no direction.
    pub field_limit: f32,
    /// `make_up` times the scene's gain.
    pub gain: f32,
    /// Of a source in front, with a gain of 1.
    pub pose: Pose,
}

impl DistanceControl {
    /// Returns whether that is new.
    pub fn set(&mut self, [metres, path_metres]: [f32; 2]) -> bool {
        let [log_metres, log_path_metres] = [metres, path_metres].map(f32::ln);
        let is_new = self.log_metres.target() != log_metres
            || self.log_path_metres.target() != log_path_metres;
        self.log_path_metres.set_target(log_path_metres);
        self.log_metres.set_target(log_metres);
        is_new
    }

    /// Has the next step end at the distance itself. The path for Doppler still glides.
    pub fn arrive(&mut self) {
        self.log_metres.step(Step::Jump, CLOSE);
    }

    pub fn skip_glide(&mut self) {
        self.log_metres.step(Step::Jump, CLOSE);
        self.log_path_metres.step(Step::Jump, CLOSE);
        self.path.jump(self.log_path_metres.value().exp());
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
            self.level = level * self.make_up;
            self.field_limit = near_limit::gain_for_field(self.level, values.near_limit);
            self.gain = values.gain * self.make_up;
            self.pose = Pose {
                direction: Direction::FRONT,
                gain: self.gain * level,
                // A host's rounding of 1 m must not switch on the work of the near field.
                near_metres: if self.metres < 0.9999 { self.metres } else { 1.0 },
                head_size: values.head_size,
                side: values.side,
                spread: 0.0,
                late_samples: 0.0,
            };
        }
        let beyond = (self.metres - 1.0001).max(0.0) / (Scene::DISTANCE_METRES.end() - 1.0);
        self.air.move_to(values.air * beyond, step);
        self.log_path_metres.step(step, CLOSE);
        let path_metres = self.log_path_metres.value().exp();
        match step {
            Step::Glide { frames, .. } if values.doppler.start > 0.0 => {
                self.path.step(path_metres, frames as f64 * frame_seconds)
            }
            Step::Glide { .. } if values.doppler.end == 0.0 => self.path.hold(),
            _ => self.path.jump(path_metres),
        }
        has_moved
    }

    pub fn is_path_moving(&self) -> bool {
        self.path.metres[0] != self.path.metres[1]
            || self.log_path_metres.value() != self.log_path_metres.target()
    }

    pub fn propagation(&self, values: &Values) -> PropagationParams {
        PropagationParams { air: self.air, doppler: values.doppler, path_metres: self.path.metres }
    }
}
