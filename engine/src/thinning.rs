//! Picks directions that keep apart, in linear time.

use crate::direction::Direction;
use std::collections::HashMap;

/// Indices of directions that keep `degrees` from each other, earlier ones winning.
pub(crate) fn thinned(directions: &[Direction], degrees: f32) -> Vec<usize> {
    let own = |(index, stand_in): (usize, usize)| (index == stand_in).then_some(index);
    stand_ins(directions, degrees).into_iter().enumerate().filter_map(own).collect()
}

/// For each direction, the one within `degrees` that [`thinned`] keeps in its place.
pub(crate) fn stand_ins(directions: &[Direction], degrees: f32) -> Vec<usize> {
    let chord = 2.0 * (0.5 * degrees).to_radians().sin();
    let mut cells: HashMap<[i32; 3], Vec<usize>> = HashMap::new();
    let stand_in = |(index, direction): (usize, &Direction)| {
        let cell = direction.0.map(|part| (part / chord).floor() as i32);
        let around =
            (0..27).map(|i| [cell[0] + i % 3 - 1, cell[1] + i / 3 % 3 - 1, cell[2] + i / 9 - 1]);
        let mut near = around.filter_map(|cell| cells.get(&cell)).flatten().copied();
        near.find(|&other| directions[other].degrees_to(*direction) < degrees).unwrap_or_else(
            || {
                cells.entry(cell).or_default().push(index);
                index
            },
        )
    };
    directions.iter().enumerate().map(stand_in).collect()
}
