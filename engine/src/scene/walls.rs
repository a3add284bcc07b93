//! The shape of the room.

/// The front, back, left and right walls, the ceiling and the floor: an axis, and the wall's place
/// along it as a share of the room's length. The listener sits off centre, so that no two echoes
/// coincide.
pub(crate) const WALLS: [(usize, f32); 6] =
    [(0, 0.56), (0, -0.44), (1, 0.37), (1, -0.43), (2, 0.32), (2, -0.23)];
