//! Where a source's decorrelated copy is heard, and how loudly.

use crate::direction::Direction;
use crate::model::Model;
use crate::render::params::Pose;
use std::f32::consts::FRAC_PI_2;

/// A source in the median plane has its copy in the same place, which keeps its colour. One at the
/// side has it further over the head as it grows, and at last in that plane. It is made as loud
/// there. `triangle` is where the last look-up ended.
pub(super) fn copy_of(model: &Model, pose: &Pose, triangle: &mut usize) -> Pose {
    let [x, y, z] = pose.direction.0;
    let sidewards = y / (y * y + z * z).sqrt().max(1e-6);
    let (sin, cos) = (FRAC_PI_2 * pose.share_of_circle() * sidewards).sin_cos();
    let direction = Direction([x, y * cos - z * sin, y * sin + z * cos]);
    let [own, moved] = [pose.direction, direction].map(|direction| {
        let corners = model.set.blend(pose.in_model(direction), triangle).corners();
        corners.map(|(vertex, weight)| weight * model.colours().treble_powers[vertex]).sum::<f32>()
    });
    Pose {
        direction,
        gain: pose.gain * (own / moved.max(f32::MIN_POSITIVE)).sqrt().min(2.0),
        ..*pose
    }
}
