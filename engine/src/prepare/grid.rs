//! Evens out a measurement grid: thins it where it is crowded and finds its holes.

use crate::direction::{Direction, dot};
use crate::thinning::thinned;

/// Closer than this, two measurements are of the same direction.
pub(super) const SAME_DEGREES: f32 = 0.1;
/// Denser grids are thinned: this many directions are already about 3° apart.
pub(crate) const MAX_DIRECTIONS: usize = 4000;
/// A ring counts as horizontal within this elevation.
const RING_DEGREES: f32 = 3.0;

/// An even choice of at most [`MAX_DIRECTIONS`].
pub(super) fn thin(directions: &[Direction]) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..directions.len()).collect();
    let mut degrees = 1.5;
    while kept.len() > MAX_DIRECTIONS {
        kept = thinned(directions, degrees);
        degrees *= 1.15;
    }
    kept
}

pub(crate) fn is_horizontal(directions: &[Direction]) -> bool {
    directions.iter().all(|direction| direction.elevation_degrees().abs() < RING_DEGREES)
}

fn degrees_to_nearest(directions: impl Iterator<Item = Direction>, to: Direction) -> f32 {
    let closeness = directions.map(|direction| dot(direction.0, to.0)).fold(-1.0, f32::max);
    closeness.min(1.0).acos().to_degrees()
}

/// A direction further than this from every measurement lies in a hole.
pub(crate) fn hole_degrees(directions: &[Direction]) -> f32 {
    let gap = |index: usize| {
        let others = directions[..index].iter().chain(&directions[index + 1..]);
        degrees_to_nearest(others.copied(), directions[index])
    };
    let mut gaps: Vec<f32> =
        (0..directions.len()).step_by(directions.len() / 64 + 1).map(gap).collect();
    gaps.sort_by(f32::total_cmp);
    (1.2 * gaps[gaps.len() / 2]).clamp(18.0, 58.0)
}

/// Directions to add so that the triangles enclose the head. No direction is more than 28° from
/// a cube's 26 faces, edges and corners, so afterwards none is 90° or more from a vertex.
pub(super) fn fillers(measured: &[Direction]) -> Vec<Direction> {
    let (hole, horizontal) = (hole_degrees(measured), is_horizontal(measured));
    let mut cube: Vec<[i32; 3]> = (0..27).map(|i| [i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1]).collect();
    cube.retain(|&[x, y, z]| !horizontal || z == 0 || (x, y) == (0, 0));
    cube.sort_by_key(|&[x, y, z]| (x.abs() + y.abs() + z.abs(), -z.abs()));
    let mut added: Vec<Direction> = Vec::new();
    for candidate in cube.into_iter().filter_map(|at| Direction::from_vector(at.map(|x| x as f32)))
    {
        if degrees_to_nearest(measured.iter().chain(&added).copied(), candidate) > hole {
            added.push(candidate);
        }
    }
    added
}

/// How much each measurement counts towards a direction in a hole: the rim dominates. Sums to 1.
pub(crate) fn filler_weights(measured: &[Direction], filler: Direction) -> Vec<f64> {
    let nearness = |direction: &Direction| f64::from(direction.degrees_to(filler)).powi(-8);
    let sum: f64 = measured.iter().map(nearness).sum();
    measured.iter().map(|direction| nearness(direction) / sum).collect()
}
