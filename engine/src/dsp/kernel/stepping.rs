//! Taps that move by stepping, from one vector of frames to the next.
//!
//! A step is an addition, which processors do beside their multiplications. Fading between the
//! outputs of two filters gives the same, with twice as many of those.

use super::tile::slope_at;
use crate::dsp::clock::Slope;
use fearless_simd::prelude::*;

/// A filter's taps, which are on their way from one set to another if they are `MOVING`.
pub(super) struct Stepping<'a, S: Simd, const TAPS: usize, const MOVING: bool> {
    first: &'a [f32; TAPS],
    steps: [f32; TAPS],
    /// How many steps each frame of the first vector has behind it.
    taken: S::f32s,
}

impl<'a, S: Simd, const TAPS: usize, const MOVING: bool> Stepping<'a, S, TAPS, MOVING> {
    /// From frame `at` on.
    #[inline(always)]
    pub fn new(simd: S, [from, to]: [&'a [f32; TAPS]; 2], fade: Slope, at: usize) -> Self {
        let (share, mut steps) = ((fade.step * S::f32s::LEN as f32).max(1e-9), [0.0; TAPS]);
        for (step, (from, to)) in steps.iter_mut().zip(from.iter().zip(to)) {
            *step = (to - from) * share;
        }
        Self {
            first: if MOVING { from } else { to },
            steps,
            taken: slope_at(simd, fade, at) * share.recip(),
        }
    }

    /// `sums += tap · samples`, for the tap at `lag`.
    #[inline(always)]
    pub fn accumulate<const N: usize>(
        &self,
        simd: S,
        sums: &mut [S::f32s; N],
        lag: usize,
        samples: &[S::f32s],
    ) {
        let (mut tap, step) =
            (S::f32s::splat(simd, self.first[lag]), S::f32s::splat(simd, self.steps[lag]));
        if MOVING {
            tap = step.mul_add(self.taken, tap);
        }
        for (sum, samples) in sums.iter_mut().zip(&samples[..N]) {
            *sum = samples.mul_add(tap, *sum);
            if MOVING {
                tap += step;
            }
        }
    }
}
