//! Sparse filters.

use super::tile::{Tiled, accumulate, crossfade, load, run, store, vectors};
use super::{shared_loads, short_chunk};
use crate::dsp::clock::Chunk;
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::signal::{CHUNK, Output, Signal};
use crate::dsp::taps::{LAGS, TapPair, Taps, lags_in};
use fearless_simd::prelude::*;

/// For each table and its pair: sets each ear's taps to the weighted sum of three of the table's.
pub(crate) fn blend_taps(
    kernels: Kernels,
    tables: &[&[[Taps; 2]]],
    rows: &[[usize; 3]; 2],
    weights: &[[f32; 3]; 2],
    pairs: &mut [TapPair],
) {
    vectorised!(kernels, simd => for (table, pair) in tables.iter().zip(pairs) {
        for ear in 0..2 {
            let ([i, j, k], [u, v, w]) = (rows[ear], weights[ear]);
            let (a, b, c) = (&table[i][ear].0, &table[j][ear].0, &table[k][ear].0);
            for at in vectors_in(simd, LAGS) {
                let sum = load(simd, b, at).mul_add(v, load(simd, a, at) * u);
                store_in(simd, load(simd, c, at).mul_add(w, sum), &mut pair.taps[ear].0, at);
            }
        }
    });
}

#[inline(always)]
fn vectors_in<S: Simd>(_: S, frames: usize) -> impl Iterator<Item = usize> {
    vectors::<S>(frames)
}

#[inline(always)]
fn store_in<S: Simd>(_: S, vector: S::f32s, samples: &mut [f32], at: usize) {
    store::<S>(vector, samples, at);
}

/// Filters by one `side` of `to`, or of what is on its way there `from` other taps.
pub(crate) fn sparse(
    chunk: &Chunk,
    input: Signal,
    from: Option<&[TapPair; 2]>,
    to: &[TapPair; 2],
    side: usize,
    mut output: Output,
) {
    match from {
        Some(from) => vectorised!(chunk.kernels, simd => {
            let filter = Sparse::<true> { chunk, input, filters: [from, to], side };
            run(simd, &filter, chunk.frames, &mut output)
        }),
        None => vectorised!(chunk.kernels, simd => {
            let filter = Sparse::<false> { chunk, input, filters: [to, to], side };
            run(simd, &filter, chunk.frames, &mut output)
        }),
    }
}

/// Filters by both sides, on the way from the first of `filters` to the second if they are `MOVING`.
#[inline(always)]
pub(super) fn both_sides<S: Simd, const MOVING: bool>(
    simd: S,
    chunk: &Chunk,
    input: Signal,
    filters: [&[TapPair; 2]; 2],
    outputs: [&mut [f32]; 2],
) {
    if S::f32s::LEN == 16 && chunk.frames == CHUNK && chunk.stride == 1 {
        return shared_loads::all_lags::<S, MOVING>(simd, input, filters, chunk.fade, outputs);
    }
    if S::f32s::LEN == 16 && chunk.stride == 1 {
        return short_chunk::both_sides::<S, MOVING>(simd, chunk, input, filters, outputs);
    }
    if S::f32s::LEN == 8 && chunk.frames.is_multiple_of(shared_loads::FRAMES) && chunk.stride <= 2 {
        return match chunk.stride {
            1 => shared_loads::first_lags::<S, MOVING>(simd, chunk, 1, input, filters, outputs),
            _ => shared_loads::first_lags::<S, MOVING>(simd, chunk, 2, input, filters, outputs),
        };
    }
    for (side, samples) in outputs.into_iter().enumerate() {
        let filter = Sparse::<MOVING> { chunk, input, filters, side };
        run(simd, &filter, chunk.frames, &mut Output { samples, adds: false });
    }
}

/// One side's early and late taps.
struct Sparse<'a, const MOVING: bool> {
    chunk: &'a Chunk,
    input: Signal<'a>,
    filters: [&'a [TapPair; 2]; 2],
    side: usize,
}

impl<const MOVING: bool> Sparse<'_, MOVING> {
    /// One load serves the old filter and the new.
    #[inline(always)]
    fn sums<S: Simd, const N: usize>(&self, simd: S, stride: usize, at: usize) -> [S::f32s; N] {
        let (reach, length) = ((LAGS - 1) * stride, N * S::f32s::LEN);
        let [mut old, mut new] = [[S::f32s::splat(simd, 0.0); N]; 2];
        for part in 0..2 {
            let (from, to, side) = (&self.filters[0][part], &self.filters[1][part], self.side & 1);
            let mask = to.masks[side] | if MOVING { from.masks[side] } else { 0 };
            if mask == 0 {
                continue;
            }
            let first = self.input.now + at - part * LAGS * stride - reach;
            let samples = &self.input.samples[first..][..reach + length];
            for lag in lags_in(mask) {
                let window = &samples[reach - lag * stride..][..length];
                accumulate(simd, &mut new, to.taps[side].0[lag], window);
                if MOVING {
                    accumulate(simd, &mut old, from.taps[side].0[lag], window);
                }
            }
        }
        if MOVING { crossfade(simd, old, new, self.chunk.fade, at) } else { new }
    }
}

impl<const MOVING: bool> Tiled for Sparse<'_, MOVING> {
    const HEAVY: bool = MOVING;

    /// With the usual stride as a constant, the loop has no multiplication and no bounds check.
    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        match self.chunk.stride {
            1 => self.sums(simd, 1, at),
            stride => self.sums(simd, stride, at),
        }
    }
}
