//! Chooses which of a measured room's tails a source is heard with.

use crate::direction::{Direction, Rotation, dot};
use crate::model::PlayedRoom;
use crate::prepare::room::FACING_WEIGHT;
use crate::render::params::Pose;

/// A source keeps its tail until another is nearer by this chord, about 3°. Otherwise a tracker's
/// jitter between two would keep both playing.
const HYSTERESIS: f32 = 0.05;

/// It grows as the angle does, and is quicker to find.
fn chord(a: Direction, b: Direction) -> f32 {
    (2.0 - 2.0 * dot(a.0, b.0)).max(0.0).sqrt()
}

/// A turn of the head is no move of the source: the tail stays that of its place `in_room`. Only a
/// room that was measured with a turning head has a tail for that same place as the head now hears it.
/// `held` is the one that it has had.
pub(super) fn choose(
    room: &PlayedRoom,
    held: Option<usize>,
    in_room: Direction,
    head: Rotation,
    pose: &Pose,
) -> usize {
    let (direction, facing) = if room.has_turning_head {
        (pose.direction, head.inverse().apply(Direction::FRONT))
    } else {
        (in_room, Direction::FRONT)
    };
    let direction = pose.in_model(direction);
    let misses = room.places.iter().enumerate().map(|(index, [seen, faced])| {
        let favour = if held == Some(index) { HYSTERESIS } else { 0.0 };
        (index, chord(*seen, direction) + FACING_WEIGHT * chord(*faced, facing) - favour)
    });
    misses.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
