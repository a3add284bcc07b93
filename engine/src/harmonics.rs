//! Real spherical harmonics as ambiX has them: in ACN order, with SN3D's scale.

use crate::direction::Direction;
use crate::linear::Cholesky;

pub(crate) const MAX_ORDER: usize = 3;
pub(crate) const HARMONICS: usize = count(MAX_ORDER);

/// The channels of a full set of this order.
pub(crate) const fn count(order: usize) -> usize {
    (order + 1) * (order + 1)
}

/// Steps of delay that make one signal into uncorrelated channels. Each order's have about one mean.
pub(crate) const STAGGER: [usize; HARMONICS] =
    [7, 0, 14, 10, 2, 12, 5, 15, 3, 1, 13, 4, 11, 6, 9, 8];

/// A channel's gain in a diffuse field, beside the first's.
pub(crate) fn diffuse_gain(channel: usize) -> f32 {
    ((2 * channel.isqrt() + 1) as f32).sqrt().recip()
}

/// For each order, the mean of its gains over a cap of this half angle, beside that at the middle.
pub(crate) fn cap_gains(radians: f32) -> [f32; MAX_ORDER + 1] {
    let cos = radians.cos();
    let first = 0.5 * (1.0 + cos);
    [1.0, first, first * cos, first * (1.25 * cos * cos - 0.25)]
}

/// Each channel's gain for a plane wave from `direction`.
#[inline]
pub(crate) fn at(direction: Direction) -> [f32; HARMONICS] {
    let [x, y, z] = direction.0;
    let (xx, yy, zz) = (x * x, y * y, z * z);
    let [root_3, root_15, root_3_8, root_5_8] = [3.0, 15.0, 0.375, 0.625].map(f32::sqrt);
    [
        1.0,
        y,
        z,
        x,
        root_3 * x * y,
        root_3 * y * z,
        1.5 * zz - 0.5,
        root_3 * x * z,
        0.5 * root_3 * (xx - yy),
        root_5_8 * y * (3.0 * xx - yy),
        root_15 * x * y * z,
        root_3_8 * y * (5.0 * zz - 1.0),
        z * (2.5 * zz - 1.5),
        root_3_8 * x * (5.0 * zz - 1.0),
        0.5 * root_15 * z * (xx - yy),
        root_5_8 * x * (xx - 3.0 * yy),
    ]
}

/// For each direction, the weights that turn values there into the first `channels` coefficients
/// by least squares.
pub(crate) fn analysis(directions: &[Direction], channels: usize) -> Vec<Vec<f64>> {
    let gains: Vec<_> = directions.iter().map(|direction| at(*direction).map(f64::from)).collect();
    let product = |a: usize, b: usize| gains.iter().map(|point| point[a] * point[b]).sum();
    let gram = Cholesky::new(channels, product).expect("the directions go all round");
    gains.iter().map(|point| gram.solve(point[..channels].iter().copied())).collect()
}
