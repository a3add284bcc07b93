//! The geometry of a source's six first-order echoes, by image sources.

use super::settings::Values;
use crate::direction::{Direction, Vector, dot};
use crate::dsp::kernel::WallGains;
use crate::dsp::timing::Timing;
use crate::render::params::{Images, Pose, SOUND_METRES_PER_SECOND};
use crate::render::setup::longest_echo;
use crate::scene::WALLS;

/// The share of the pressure that a wall returns at full Amount.
const WALL_GAIN: f32 = 0.9;
/// A source that would be outside the room is brought in to this share of the way to the wall.
const INSIDE: f32 = 0.9;

/// Sets `images` for a source in `direction` within the room, whose direct sound has this pose.
pub(super) fn place_images(
    images: &mut Images,
    direction: Direction,
    metres: f32,
    direct: &Pose,
    values: &Values,
    timing: Timing,
) {
    let room_metres = values.acoustics.room_metres;
    let nearness = WALLS.iter().map(|&(axis, wall)| direction.0[axis] / wall).fold(0.0, f32::max);
    let metres = metres.min(INSIDE * room_metres / nearness);
    // Each step is taken for all echoes at once, so that their roots and divisions overlap.
    let source = direction.0.map(|part| part * metres);
    let mut places: [Vector; 6] = [source; 6];
    for (place, (axis, wall)) in places.iter_mut().zip(WALLS) {
        place[axis] = 2.0 * wall * room_metres - place[axis];
    }
    let paths = places.map(|place| dot(place, place).sqrt());
    let gains = paths.map(|path| direct.gain * WALL_GAIN * metres / path);
    let longest = longest_echo(timing);
    images.delays = paths.map(|path| {
        let frames = (path - metres) / SOUND_METRES_PER_SECOND * timing.sample_rate as f32;
        ((frames + 0.5) as u32 as usize).min(longest)
    });
    images.wall_gains =
        pan_to_walls(source, &places, gains.map(|gain| gain * values.shared_walls.end));
    if !values.shared_walls.is(1.0) {
        images.poses = std::array::from_fn(|echo| {
            let direction =
                values.head.apply(Direction(places[echo].map(|part| part / paths[echo])));
            Pose { direction, gain: gains[echo], near_metres: 1.0, spread: 0.0, ..*direct }
        });
    }
}

/// Pans each echo between the three walls around it.
fn pan_to_walls(source: Vector, places: &[Vector; 6], gains: [f32; 6]) -> WallGains {
    let length = |[x, y, z]: Vector| x.abs() + y.abs() + z.abs();
    let towards = |place: Vector, wall: usize| {
        let (axis, share) = WALLS[wall];
        let metres = place[axis] * share.signum();
        if metres > 0.0 { metres } else { 0.0 }
    };
    WallGains {
        levels: std::array::from_fn(|echo| gains[echo] / length(places[echo])),
        own: std::array::from_fn(|wall| towards(places[wall], wall)),
        beside: std::array::from_fn(|wall| towards(source, wall)),
    }
}
