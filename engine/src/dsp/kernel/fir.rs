//! Dense filters.

use super::tile::{Tiled, TiledPair, accumulate, load, run, run_pair};
use crate::dsp::clock::Chunk;
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::signal::{Output, Signal};
use fearless_simd::prelude::*;

/// A dense filter's length is a multiple of this, the widest vector.
pub(crate) const FIR_STEP: usize = 16;

pub(crate) fn fir(chunk: &Chunk, input: Signal, taps: &[f32], mut output: Output) {
    vectorised!(chunk.kernels, simd => dense(simd, chunk, input, taps, &mut output));
}

#[inline(always)]
pub(super) fn dense<S: Simd>(
    simd: S,
    chunk: &Chunk,
    input: Signal,
    taps: &[f32],
    output: &mut Output,
) {
    run(simd, &Dense { input, taps, stride: chunk.stride }, chunk.frames, output)
}

/// Filters a mid and a side signal. Their sum goes to the first output, and their difference to
/// the second.
pub(crate) fn mid_side_fir(
    chunk: &Chunk,
    inputs: [Signal; 2],
    taps: &[Vec<f32>; 2],
    mut outputs: [Output; 2],
) {
    vectorised!(chunk.kernels, simd => {
        let mid = Dense { input: inputs[0], taps: &taps[0], stride: chunk.stride };
        let side = Dense { input: inputs[1], taps: &taps[1], stride: chunk.stride };
        run_pair(simd, &MidSide(mid, side), chunk.frames, &mut outputs)
    });
}

struct MidSide<'a>(Dense<'a>, Dense<'a>);

impl TiledPair for MidSide<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tiles<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [[S::f32s; N]; 2] {
        let (mut mid, mut side) = (self.0.tile::<S, N>(simd, at), self.1.tile::<S, N>(simd, at));
        for (mid, side) in mid.iter_mut().zip(&mut side) {
            (*mid, *side) = (*mid + *side, *mid - *side);
        }
        [mid, side]
    }
}

/// A filter whose taps lie `spacing` strides apart. The chunk may be of any length.
pub(crate) fn spaced_fir(
    chunk: &Chunk,
    input: Signal,
    taps: &[f32],
    spacing: usize,
    samples: &mut [f32],
) {
    vectorised!(chunk.kernels, simd => {
        let filter = Spaced { input, taps, spacing: spacing * chunk.stride };
        run(simd, &filter, chunk.frames, &mut Output { samples, adds: false })
    });
}

struct Spaced<'a> {
    input: Signal<'a>,
    taps: &'a [f32],
    spacing: usize,
}

impl Tiled for Spaced<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let mut sums = [S::f32s::splat(simd, 0.0); N];
        for (index, tap) in self.taps.iter().enumerate() {
            let window = &self.input.samples[self.input.now + at - index * self.spacing..]
                [..N * S::f32s::LEN];
            accumulate(simd, &mut sums, *tap, window);
        }
        sums
    }
}

/// `sum += filter · input`, for spectra whose real and imaginary parts lie apart.
pub(crate) fn add_spectral_product(
    kernels: Kernels,
    filter: &[Vec<f32>; 2],
    input: &[Vec<f32>; 2],
    [real, imaginary]: &mut [Vec<f32>; 2],
) {
    let bins = real.len();
    let imaginary = &mut imaginary[..bins];
    let [a, b, c, d] = [&filter[0], &filter[1], &input[0], &input[1]].map(|parts| &parts[..bins]);
    vectorised!(kernels, simd => for bin in 0..bins {
        real[bin] += a[bin] * c[bin] - b[bin] * d[bin];
        imaginary[bin] += a[bin] * d[bin] + b[bin] * c[bin];
    });
}

struct Dense<'a> {
    input: Signal<'a>,
    taps: &'a [f32],
    stride: usize,
}

impl Dense<'_> {
    /// Taps that lie one vector apart need the same samples, shifted by one register. So `ROWS`
    /// such taps share N + ROWS − 1 loads, and unaligned loads stop being the limit.
    #[inline(always)]
    fn rows<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        sums: &mut [S::f32s; N],
        first: usize,
        at: usize,
    ) {
        let lanes = S::f32s::LEN;
        let period = lanes / self.stride;
        let taps = &self.taps[first..first + ROWS * period];
        let newest = self.input.now + at - first * self.stride - (ROWS - 1) * lanes;
        // A small tile has too few sums to hide the latency of a multiply-add, so its rows take turns
        // among several sets.
        let sets = match N {
            ..=2 => ROWS,
            4 if lanes == 8 && ROWS > 2 => 2,
            _ => 0,
        };
        let mut spare = [[S::f32s::splat(simd, 0.0); N]; ROWS];
        for phase in 0..period {
            let window =
                &self.input.samples[newest - phase * self.stride..][..(N + ROWS - 1) * lanes];
            let mut row_taps = [S::f32s::splat(simd, 0.0); ROWS];
            for (row, tap) in row_taps.iter_mut().enumerate() {
                *tap = S::f32s::splat(simd, taps[(ROWS - 1 - row) * period + phase]);
            }
            for index in 0..N {
                for row in 0..ROWS {
                    let sum =
                        if sets > 0 { &mut spare[row % sets][index] } else { &mut sums[index] };
                    *sum = load(simd, window, (index + row) * lanes).mul_add(row_taps[row], *sum);
                }
            }
        }
        for row in &spare[..sets] {
            for index in 0..N {
                sums[index] += row[index];
            }
        }
    }

    /// The last one or two rows of 16 taps share too few loads, and so do three in a small tile.
    /// Their samples are loaded once, as they were stored, and shifted.
    #[inline(always)]
    fn shifted_rows<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        sums: &mut [S::f32s; N],
        first: usize,
        at: usize,
    ) {
        const LANES: usize = 16;
        let taps = &self.taps[first..first + ROWS * LANES];
        let window =
            &self.input.samples[self.input.now + at - first - ROWS * LANES..][..(N + ROWS) * LANES];
        let (mut loaded, mut spare) = ([sums[0]; 10], [[S::f32s::splat(simd, 0.0); N]; 4]);
        for (index, vector) in loaded[..N + ROWS].iter_mut().enumerate() {
            *vector = load(simd, window, index * LANES);
        }
        macro_rules! phases {
            ($($phase:literal)*) => {$(
                for row in 0..ROWS {
                    let tap = taps[(ROWS - 1 - row) * LANES + $phase];
                    for index in 0..N {
                        let samples = loaded[index + row].slide::<{ LANES - $phase }>(loaded[index + row + 1]);
                        let sum = if N <= 2 { &mut spare[$phase % 4][index] } else { &mut sums[index] };
                        *sum = samples.mul_add(tap, *sum);
                    }
                }
            )*};
        }
        phases!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        for index in 0..if N <= 2 { N } else { 0 } {
            sums[index] +=
                (spare[0][index] + spare[1][index]) + (spare[2][index] + spare[3][index]);
        }
    }
}

impl Tiled for Dense<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        debug_assert!(self.taps.len().is_multiple_of(FIR_STEP));
        match self.stride {
            // As a constant, the usual stride unrolls the loops and removes a division.
            1 => Dense { stride: 1, ..*self }.all_rows(simd, at),
            _ => self.all_rows(simd, at),
        }
    }
}

impl Dense<'_> {
    #[inline(always)]
    fn all_rows<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut sums, mut first) = ([S::f32s::splat(simd, 0.0); N], 0);
        let period = S::f32s::LEN / self.stride;
        while first < self.taps.len() {
            let left = self.taps.len() - first;
            if left >= 4 * period && left != 5 * period && left != 6 * period {
                self.rows::<S, N, 4>(simd, &mut sums, first, at);
                first += 4 * period;
            } else if N <= 2 && period == 16 && left == 3 * period {
                self.shifted_rows::<S, N, 3>(simd, &mut sums, first, at);
                first += 3 * period;
            } else if left >= 3 * period {
                self.rows::<S, N, 3>(simd, &mut sums, first, at);
                first += 3 * period;
            } else if period == 16 && left == 2 * period {
                self.shifted_rows::<S, N, 2>(simd, &mut sums, first, at);
                first += 2 * period;
            } else if period == 16 {
                self.shifted_rows::<S, N, 1>(simd, &mut sums, first, at);
                first += period;
            } else if left == 2 * period {
                self.rows::<S, N, 2>(simd, &mut sums, first, at);
                first += 2 * period;
            } else {
                self.rows::<S, N, 1>(simd, &mut sums, first, at);
                first += period;
            }
        }
        sums
    }
}
