//! Smooths a control value, one step per segment.

use super::clock::Step;
use crate::direction::wrap_degrees;

/// Close enough for an angle in degrees, and for a value of the order of 1.
pub(crate) const CLOSE_DEGREES: f32 = 1e-3;
pub(crate) const CLOSE: f32 = 1e-5;

/// Two one-pole filters in a row. Both are kept as their distance from the target, which decays
/// cleanly to zero however large the value is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Smoother {
    target: f32,
    gaps: [f32; 2],
}

impl Smoother {
    #[inline]
    pub fn target(&self) -> f32 {
        self.target
    }

    #[inline]
    pub fn value(&self) -> f32 {
        self.target + self.gaps[1]
    }

    #[inline]
    fn retarget(&mut self, target: f32, change: f32) {
        self.target = target;
        self.gaps = [self.gaps[0] - change, self.gaps[1] - change];
    }

    #[inline]
    pub fn set_target(&mut self, target: f32) {
        self.retarget(target, target - self.target);
    }

    /// Sets an angle as the target, the short way round from the last one.
    #[inline]
    pub fn set_target_degrees(&mut self, degrees: f32) {
        let target = if degrees.is_finite() { wrap_degrees(degrees) } else { 0.0 };
        self.retarget(target, wrap_degrees(target - self.target));
    }

    /// Moves the target, and the value along with it.
    pub fn shift_to(&mut self, target: f32) {
        self.target = target;
    }

    /// Returns whether the value changed. It arrives once it is within `close` of the target, or
    /// at once, counting as changed, on a jump.
    #[inline]
    pub fn step(&mut self, step: Step, close: f32) -> bool {
        let Step::Glide { pace, .. } = step else {
            self.gaps = [0.0; 2];
            return true;
        };
        if self.gaps == [0.0; 2] {
            return false;
        }
        self.gaps[0] -= pace * self.gaps[0];
        self.gaps[1] += pace * (self.gaps[0] - self.gaps[1]);
        if self.gaps[0].abs() < close && self.gaps[1].abs() < close {
            self.gaps = [0.0; 2];
        }
        true
    }
}
