//! Where a source's decorrelated copy is heard, and how loudly.

use crate::direction::Direction;
use crate::model::Model;
use crate::render::params::Pose;
use crate::scene::{Source, bounded};

/// [`Pose::spread`] for a source of this size.
pub(super) fn gain(degrees: f32) -> f32 {
    let free = 1.0 - bounded(degrees, Source::SPREAD_DEGREES) / 360.0;
    (0.5 * (1.0 - free * free)).sqrt()
}

/// A source in the median plane has its copy in the same place, which keeps its colour. One at the
/// side has it further over the head as it grows, and at last on the other side. It is made as loud
/// there. `triangle` is where the last look-up ended.
pub(super) fn copy_of(model: &Model, pose: &Pose, triangle: &mut usize) -> Pose {
    let [x, y, z] = pose.direction.0;
    let (sin, cos) = (pose.half_spread_radians() * y / (y * y + z * z).sqrt().max(1e-6)).sin_cos();
    let direction = Direction([x, y * cos - z * sin, y * sin + z * cos]);
    let [own, moved] = [pose.direction, direction].map(|direction| {
        model.ear_powers(&model.set.blend(pose.in_model(direction), triangle)).iter().sum::<f32>()
    });
    Pose { direction, gain: pose.gain * (own / moved.max(1e-9)).sqrt().min(2.0), ..*pose }
}
