//! Sparse filters.

use super::stepping::Stepping;
use super::tile::{Tiled, accumulate, crossfade, load, put, run};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::signal::{CHUNK, Output, Signal};
use crate::dsp::taps::{LAGS, TapPair, Taps, lags_in};
use fearless_simd::prelude::*;

/// Sets `blend` to the weighted sum of three filters.
pub(crate) fn blend_taps(
    kernels: Kernels,
    [a, b, c]: [&Taps; 3],
    [u, v, w]: [f32; 3],
    blend: &mut Taps,
) {
    vectorised!(kernels, simd => for lag in 0..LAGS {
        blend.0[lag] = u * a.0[lag] + v * b.0[lag] + w * c.0[lag];
    });
}

/// Filters by one `side` of `to`, or of what is on its way there `from` another pair.
pub(crate) fn sparse(
    chunk: &Chunk,
    input: Signal,
    from: Option<&TapPair>,
    to: &TapPair,
    side: usize,
    output: Output,
) {
    let Chunk { kernels, frames, stride, fade, .. } = *chunk;
    let mut to = Sparse { input, taps: &to.taps[side], mask: to.masks[side], stride };
    if let Some(from) = from {
        to.mask |= from.masks[side];
        let moving = MovingSparse { from: &from.taps[side], to, fade };
        vectorised!(kernels, simd => run(simd, &moving, frames, output));
    } else {
        vectorised!(kernels, simd => run(simd, &to, frames, output));
    }
}

/// The same for both sides.
pub(crate) fn sparse_pair(
    chunk: &Chunk,
    input: Signal,
    from: Option<&TapPair>,
    to: &TapPair,
    outputs: [Output; 2],
) {
    // Sharing loads needs 32 registers of 16 lanes, and pays only for a whole chunk.
    #[cfg(target_arch = "x86_64")]
    if let crate::dsp::instruction_set::InstructionSet::Avx512(simd) = chunk.kernels.0
        && chunk.frames == CHUNK
        && chunk.stride == 1
    {
        return match from {
            Some(from) => {
                vectorised!(@with simd => share_loads::<_, true>(simd, input, [from, to], chunk.fade, outputs))
            }
            None => {
                vectorised!(@with simd => share_loads::<_, false>(simd, input, [to, to], chunk.fade, outputs))
            }
        };
    }
    let [left, right] = outputs;
    sparse(chunk, input, from, to, 0, left);
    sparse(chunk, input, from, to, 1, right);
}

/// The taps at the lags in `mask`, `stride` samples apart.
struct Sparse<'a> {
    input: Signal<'a>,
    taps: &'a Taps,
    mask: u64,
    stride: usize,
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
struct MovingSparse<'a> {
    from: &'a Taps,
    to: Sparse<'a>,
    fade: Slope,
}

impl Tiled for MovingSparse<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let [old, new] = self.to.apply(simd, [self.from, self.to.taps], at);
        crossfade(simd, old, new, self.fade, at)
    }
}

/// A whole chunk of both filters, on their way from `from` if they are `MOVING`. Unaligned loads limit
/// [`Sparse`], so here all taps that lie whole vectors apart, in either filter, share theirs.
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
#[inline(always)]
fn share_loads<S: Simd, const MOVING: bool>(
    simd: S,
    input: Signal,
    [from, to]: [&TapPair; 2],
    fade: Slope,
    outputs: [Output; 2],
) {
    const LANES: usize = 16;
    const ROWS: usize = LAGS / LANES;
    const TILE: usize = CHUNK / LANES;
    let samples = &input.samples[input.now + 1 - LAGS..][..LAGS - 1 + CHUNK];
    let masks = [from.masks[0] | to.masks[0], from.masks[1] | to.masks[1]];
    let (either, mut sums) = (masks[0] | masks[1], [[S::f32s::splat(simd, 0.0); TILE]; 2]);
    let taps = [
        Stepping::<S, LAGS, MOVING>::new(simd, [&from.taps[0].0, &to.taps[0].0], fade, 0),
        Stepping::<S, LAGS, MOVING>::new(simd, [&from.taps[1].0, &to.taps[1].0], fade, 0),
    ];
    for phase in lags_in((either | either >> 16 | either >> 32 | either >> 48) & 0xffff) {
        let window = &samples[LANES - 1 - phase % LANES..][..LAGS - LANES + CHUNK];
        let mut loaded = [sums[0][0]; TILE + ROWS - 1];
        for (index, vector) in loaded.iter_mut().enumerate() {
            *vector = load(simd, window, index * LANES);
        }
        // Written out, so that the sums stay in registers.
        macro_rules! taps {
            ($(($side:literal, $row:literal))*) => {$(
                if masks[$side] >> phase >> ($row * LANES) & 1 == 1 {
                    let lag = phase % LANES + $row * LANES;
                    taps[$side].accumulate(simd, &mut sums[$side], lag, &loaded[ROWS - 1 - $row..]);
                }
            )*};
        }
        taps!((0, 0)(1, 0)(0, 1)(1, 1)(0, 2)(1, 2)(0, 3)(1, 3));
    }
    let [left, right] = outputs;
    put(simd, sums[0], &mut left.samples[..CHUNK], left.adds);
    put(simd, sums[1], &mut right.samples[..CHUNK], right.adds);
}

/// Adds several inputs to both outputs, each through its own pair of filters.
pub(crate) fn add_sparse_pairs(
    chunk: &Chunk,
    inputs: &[Signal],
    filters: &[TapPair],
    mut outputs: [&mut [f32]; 2],
) {
    #[inline(always)]
    fn tile<S: Simd, const N: usize>(
        simd: S,
        inputs: &[Signal],
        filters: &[TapPair],
        stride: usize,
        [left, right]: &mut [&mut [f32]; 2],
        at: usize,
    ) -> usize {
        let length = N * S::f32s::LEN;
        let mut sums = [[S::f32s::splat(simd, 0.0); N]; 2];
        for (input, TapPair { taps, masks }) in inputs.iter().zip(filters) {
            for lag in lags_in(masks[0] | masks[1]) {
                let window = &input.samples[input.now + at - lag * stride..][..length];
                accumulate(simd, &mut sums[0], taps[0].0[lag], window);
                accumulate(simd, &mut sums[1], taps[1].0[lag], window);
            }
        }
        put(simd, sums[0], &mut left[at..][..length], true);
        put(simd, sums[1], &mut right[at..][..length], true);
        length
    }

    #[inline(always)]
    fn tiles<S: Simd>(
        simd: S,
        chunk: &Chunk,
        inputs: &[Signal],
        filters: &[TapPair],
        outputs: &mut [&mut [f32]; 2],
    ) {
        let mut at = 0;
        while at < chunk.frames {
            at += match (chunk.frames - at).div_ceil(S::f32s::LEN) {
                8.. if S::f32s::LEN == 16 => {
                    tile::<S, 8>(simd, inputs, filters, chunk.stride, outputs, at)
                }
                4.. => tile::<S, 4>(simd, inputs, filters, chunk.stride, outputs, at),
                2.. => tile::<S, 2>(simd, inputs, filters, chunk.stride, outputs, at),
                _ => tile::<S, 1>(simd, inputs, filters, chunk.stride, outputs, at),
            };
        }
    }
    vectorised!(chunk.kernels, simd => tiles(simd, chunk, inputs, filters, &mut outputs));
}
