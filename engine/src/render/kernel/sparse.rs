//! The reflection filters' loops.

use super::{Past, Ramp, Tiled, accumulate, crossfade};
use crate::model::{LAGS, Taps, lags_in};
use fearless_simd::prelude::*;

/// The taps at the lags in `mask`, `stride` samples apart.
pub(crate) struct Sparse<'a> {
    pub input: Past<'a>,
    pub taps: &'a Taps,
    pub mask: u64,
    pub stride: usize,
}

impl Sparse<'_> {
    /// The output of each of `filters`, at our lags. One load serves them all.
    #[inline(always)]
    fn sums<S: Simd, const N: usize, const FILTERS: usize>(
        &self,
        simd: S,
        filters: [&Taps; FILTERS],
        stride: usize,
        at: usize,
    ) -> [[S::f32s; N]; FILTERS] {
        let (reach, length) = ((LAGS - 1) * stride, N * S::f32s::LEN);
        let samples = &self.input.samples[self.input.now + at - reach..][..reach + length];
        let mut sums = [[S::f32s::splat(simd, 0.0); N]; FILTERS];
        for lag in lags_in(self.mask) {
            let window = &samples[reach - lag * stride..][..length];
            for (sums, taps) in sums.iter_mut().zip(&filters) {
                accumulate(simd, sums, taps.0[lag], window);
            }
        }
        sums
    }

    /// With the usual stride as a constant, the loop has no multiplication and no bounds check.
    #[inline(always)]
    fn apply<S: Simd, const N: usize, const FILTERS: usize>(
        &self,
        simd: S,
        filters: [&Taps; FILTERS],
        at: usize,
    ) -> [[S::f32s; N]; FILTERS] {
        match self.stride {
            1 => self.sums(simd, filters, 1, at),
            stride => self.sums(simd, filters, stride, at),
        }
    }
}

impl Tiled for Sparse<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        self.apply(simd, [self.taps], at)[0]
    }
}

/// Sparse taps on their way from `from` to `to`.
pub(crate) struct MovingSparse<'a> {
    pub from: &'a Taps,
    pub to: Sparse<'a>,
    pub fade: Ramp,
}

impl Tiled for MovingSparse<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let [old, new] = self.to.apply(simd, [self.from, self.to.taps], at);
        crossfade(simd, old, new, self.fade, at)
    }
}
