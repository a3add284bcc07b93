//! Keeps a source that comes close from startling.

use crate::model::Model;
use crate::render::near_field::near_ear;
use crate::render::params::Pose;

/// Over a source in front at one metre. The rest of 6 dB is left for the error of the estimate.
const MOST_DB: f32 = 5.3;
/// What an ambisonic field may hold already, for a sound from the side.
const FIELD_DB: f32 = 3.0;

fn db(power: f32) -> f32 {
    10.0 * power.log10()
}

/// The gain that makes a rise from `far_db` approach [`MOST_DB`] instead of passing it.
fn limiting_gain(far_db: f32, rise_db: f32, share: f32) -> f32 {
    if rise_db <= 0.0 || share == 0.0 {
        return 1.0;
    }
    let room_db = (MOST_DB - far_db).max(1e-3);
    10f32.powf(share * (room_db * (rise_db / room_db).tanh() - rise_db) / 20.0)
}

/// For what has no direction, and gains `level` by its distance.
pub(super) fn gain_for_field(level: f32, share: f32) -> f32 {
    limiting_gain(FIELD_DB, db(level * level), share)
}

/// For a source in an ambiX field, which gains `level` by its distance. A usual head will hear it
/// more loudly from the side, and more quietly from behind.
pub(super) fn gain_for_any_head(pose: &Pose, level: f32, share: f32) -> f32 {
    let [front, left, _] = pose.direction.0;
    limiting_gain(1.5 * left * left + 2.5 * front.min(0.0), db(level * level), share)
}

/// For a source in this pose, which gains `level` by its distance. `triangle` is where the last
/// look-up ended.
pub(super) fn gain_for_source(
    model: &Model,
    pose: &Pose,
    level: f32,
    share: f32,
    triangle: &mut usize,
) -> f32 {
    let mut powers =
        |direction| model.ear_powers(&model.set.blend(pose.in_model(direction), triangle));
    let far: f32 = powers(pose.direction).iter().sum();
    let mut near = 0.0;
    for ear in 0..2 {
        let (seen, gain) = near_ear(pose.direction, pose.near_metres, ear);
        near += (level * gain).powi(2) * powers(seen)[ear];
    }
    limiting_gain(db(far), db(near / far), share)
}
