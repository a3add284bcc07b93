//! What the head does to a source that is nearer than one metre, where it was measured.

use crate::direction::{Direction, Vector, dot};

const HEAD_RADIUS_METRES: f32 = 0.0875;

/// The low-frequency pressure on a rigid sphere, relative to that at its centre with the sphere
/// gone: the sum of `(2n+1)/(n+1) · μⁿ · Pₙ(cos θ)` for μ = radius/distance, in closed form.
/// Its change with distance is nearly the same at all frequencies, so one gain serves.
fn sphere_gain(metres: f32, cosine: f32) -> f32 {
    let mu = HEAD_RADIUS_METRES / metres;
    let path = (1.0 - 2.0 * mu * cosine + mu * mu).sqrt();
    2.0 / path - ((1.0 + path + mu) / (1.0 + path - mu)).ln() / mu
}

/// For a source nearer than one metre: the direction whose measurement reaches an ear from the
/// same angle as the source does, and the gain of that ear.
pub(super) fn near_ear(direction: Direction, metres: f32, ear: usize) -> (Direction, f32) {
    let side = if ear == 0 { 1.0 } else { -1.0 };
    let position: Vector = [0.0, side * HEAD_RADIUS_METRES, 0.0];
    let towards = std::array::from_fn(|i| metres * direction.0[i] - position[i]);
    let ray = Direction::from_vector(towards).unwrap_or(direction).0;
    // Where the ray from the ear meets the sphere of one metre.
    let along = dot(position, ray);
    let reach = (along * along + 1.0 - dot(position, position)).sqrt() - along;
    let seen = Direction(std::array::from_fn(|i| position[i] + reach * ray[i]));
    (seen, sphere_gain(metres, side * direction.0[1]) / sphere_gain(1.0, side * seen.0[1]))
}
