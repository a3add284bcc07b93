//! Directions and rotations around the listener. This file owns the coordinate convention:
//! x is front, y is left, z is up, and positive azimuth is to the left, as in SOFA.

use fearless_simd::{Level, dispatch, f32x4, prelude::*, u32x4};
use serde::{Deserialize, Serialize};
use std::ops::Mul;

pub(crate) type Vector = [f32; 3];

#[inline]
pub(crate) fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// Adding this rounds a number below 2²², and leaves the result in the lowest bits.
const ROUNDING_SHIFT: f32 = (3 << 22) as f32;

/// Without the library call that baseline x86-64 needs for it.
#[inline]
fn round(value: f32) -> f32 {
    value + ROUNDING_SHIFT - ROUNDING_SHIFT
}

/// The same angle within -180…180°.
#[inline]
pub fn wrap_degrees(degrees: f32) -> f32 {
    match degrees.abs() {
        ..=180.0 => degrees,
        _ => degrees % 360.0 - 360.0 * round(degrees % 360.0 / 360.0),
    }
}

/// The sine and cosine of two angles, exact at multiples of 90° and several times faster than the
/// C library's. A cosine is a sine a quadrant on, so all four take the same steps in one vector.
#[inline]
fn sin_cos_degrees(first: f32, second: f32) -> [f32; 4] {
    dispatch!(Level::baseline(), simd => {
        let degrees = f32x4::load_array(simd, [first, first, second, second]);
        let shifted = degrees * (1.0 / 90.0) + ROUNDING_SHIFT;
        let x = (degrees - (shifted - ROUNDING_SHIFT) * 90.0) * 1f32.to_radians();
        let s = x * x;
        // Taylor series, which reach single precision within ±45°.
        let sin = x
            + x * s * (s * (1.0 / 120.0) - 1.0 / 6.0)
            + x * s * (s * s) * (s * (1.0 / 362_880.0) - 1.0 / 5040.0);
        let cos = s * -0.5 + 1.0 + s * s * (s * (-1.0 / 720.0) + 1.0 / 24.0 + s * s * (1.0 / 40_320.0));
        let quadrant = shifted.bitcast::<u32x4<_>>() + u32x4::load_array(simd, [0, 1, 0, 1]);
        let size: u32x4<_> = (quadrant & 1).simd_eq(0).select(sin, cos).bitcast();
        *(size ^ (quadrant & 2) << 30).bitcast::<f32x4<_>>()
    })
}

/// A unit vector from the centre of the head.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Direction(pub(crate) Vector);

impl Default for Direction {
    fn default() -> Self {
        Self::FRONT
    }
}

impl Direction {
    /// Straight ahead.
    pub const FRONT: Self = Self([1.0, 0.0, 0.0]);

    /// From an azimuth (positive to the left) and an elevation (positive upwards).
    #[inline]
    pub fn from_degrees(azimuth: f32, elevation: f32) -> Self {
        let [sin_azimuth, cos_azimuth, sin_elevation, cos_elevation] =
            sin_cos_degrees(azimuth, elevation);
        Self([cos_elevation * cos_azimuth, cos_elevation * sin_azimuth, sin_elevation])
    }

    /// The direction of `[front, left, up]`, unless that is zero or not finite.
    #[inline]
    pub fn from_vector(vector: [f32; 3]) -> Option<Self> {
        let length = dot(vector, vector).sqrt();
        (length > 1e-12 && length.is_finite()).then(|| Self(vector.map(|x| x / length)))
    }

    /// `[front, left, up]`.
    pub fn vector(self) -> [f32; 3] {
        self.0
    }

    /// Within -180…180°.
    pub fn azimuth_degrees(self) -> f32 {
        self.0[1].atan2(self.0[0]).to_degrees()
    }

    /// Within -90…90°.
    pub fn elevation_degrees(self) -> f32 {
        self.0[2].atan2(self.0[0].hypot(self.0[1])).to_degrees()
    }

    /// The angle between two directions.
    pub fn degrees_to(self, other: Self) -> f32 {
        let normal = cross(self.0, other.0);
        dot(normal, normal).sqrt().atan2(dot(self.0, other.0)).to_degrees()
    }

    /// With left and right exchanged.
    pub fn mirrored(self) -> Self {
        Self([self.0[0], -self.0[1], self.0[2]])
    }
}

/// A rotation about the centre of the head. `a * b` applies `b` first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation(pub(crate) [f32; 4]);

impl Default for Rotation {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Rotation {
    /// No rotation.
    pub const IDENTITY: Self = Self([1.0, 0.0, 0.0, 0.0]);

    /// Rz(yaw) · Ry(pitch) · Rx(roll). Positive yaw moves a source in front to the left,
    /// positive pitch moves it down, and positive roll lifts a source on the left.
    #[inline]
    pub fn from_degrees(yaw: f32, pitch: f32, roll: f32) -> Self {
        let [sr, cr, ..] = sin_cos_degrees(0.5 * roll, 0.0);
        Self::facing(yaw, -pitch) * Self([cr, sr, 0.0, 0.0])
    }

    /// The rotation that carries the front to the given direction and keeps the horizon level.
    #[inline]
    pub fn facing(azimuth_degrees: f32, elevation_degrees: f32) -> Self {
        let [sy, cy, sp, cp] = sin_cos_degrees(0.5 * azimuth_degrees, -0.5 * elevation_degrees);
        Self([cy * cp, -sy * sp, cy * sp, sy * cp])
    }

    /// From a quaternion `[w, x, y, z]` of any length, unless it is zero or not finite.
    #[inline]
    pub fn from_quaternion(parts: [f32; 4]) -> Option<Self> {
        let length = parts.iter().map(|x| x * x).sum::<f32>().sqrt();
        (length > 1e-6 && length.is_finite()).then(|| Self(parts.map(|x| x / length)))
    }

    /// `[yaw, pitch, roll]` as [`Self::from_degrees`] takes them.
    pub fn degrees(self) -> [f32; 3] {
        let [w, x, y, z] = self.0.map(f64::from);
        // Half sums and differences stay well defined where the pitch is ±90°.
        let (sum, difference) = ((z + x).atan2(w - y), (z - x).atan2(w + y));
        let pitch = 2.0 * (w + y).hypot(z - x).atan2((w - y).hypot(z + x));
        [sum + difference, pitch - std::f64::consts::FRAC_PI_2, sum - difference]
            .map(|radians| wrap_degrees(radians.to_degrees() as f32))
    }

    /// The rotation that undoes this one.
    pub fn inverse(self) -> Self {
        let [w, x, y, z] = self.0;
        Self([w, -x, -y, -z])
    }

    /// Where the rotation takes `direction`.
    #[inline]
    pub fn apply(self, direction: Direction) -> Direction {
        let [w, x, y, z] = self.0;
        if self == Self::IDENTITY {
            return direction;
        }
        let twice = cross([2.0 * x, 2.0 * y, 2.0 * z], direction.0);
        let turned = cross([x, y, z], twice);
        let part = |i: usize| direction.0[i] + w * twice[i] + turned[i];
        Direction([part(0), part(1), part(2)])
    }
}

impl Mul for Rotation {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        Self([
            a * w - b * x - c * y - d * z,
            a * x + b * w + c * z - d * y,
            a * y - b * z + c * w + d * x,
            a * z + b * y - c * x + d * w,
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn positive_yaw_moves_a_source_left_pitch_down_and_roll_lifts_the_left() {
        let left = Direction::from_degrees(90.0, 0.0);
        let turned = |y, p, r, from| Rotation::from_degrees(y, p, r).apply(from);
        assert!(turned(90.0, 0.0, 0.0, Direction::FRONT).degrees_to(left) < 1e-3);
        assert!((turned(0.0, 30.0, 0.0, Direction::FRONT).elevation_degrees() + 30.0).abs() < 1e-3);
        assert!((turned(0.0, 0.0, 30.0, left).elevation_degrees() - 30.0).abs() < 1e-3);
        // Roll comes first: it lifts the left source overhead, where yaw cannot move it.
        assert!(turned(50.0, 0.0, 90.0, left).elevation_degrees() > 89.99);
    }

    proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn the_fast_sine_matches_the_library(degrees in -720f32..720.0) {
            let [sin, _, _, cos] = sin_cos_degrees(degrees, degrees);
            let exact = f64::from(degrees).to_radians();
            prop_assert!((f64::from(sin) - exact.sin()).abs() < 3e-7);
            prop_assert!((f64::from(cos) - exact.cos()).abs() < 3e-7);
        }

        #[test]
        fn angles_describe_the_rotation_they_came_from(
            yaw in -180f32..180.0,
            pitch in prop_oneof![-180f32..180.0, Just(90.0), Just(-90.0)],
            roll in -180f32..180.0,
        ) {
            let rotation = Rotation::from_degrees(yaw, pitch, roll);
            let [yaw, pitch, roll] = rotation.degrees();
            let probe = Direction::from_degrees(33.0, 21.0);
            let again = Rotation::from_degrees(yaw, pitch, roll).apply(probe);
            prop_assert!(again.degrees_to(rotation.apply(probe)) < 0.01);
        }
    }
}
