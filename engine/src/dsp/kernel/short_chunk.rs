//! Sparse filters for both sides, in vectors of 16 lanes and less than a whole chunk. So few
//! vectors leave registers for both sides to share each load.

use super::tile::{accumulate, crossfade, load, put};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::signal::Signal;
use crate::dsp::taps::{LAGS, TapPair, lags_in};
use fearless_simd::prelude::*;

const LANES: usize = 16;
/// Where more than so many of the first 32 lags have a tap, it is quicker to take them all.
const MOST_PICKED: u32 = 22;

/// A tile for each side.
type Sums<S, const N: usize> = [[<S as Simd>::f32s; N]; 2];

#[inline(always)]
pub(super) fn both_sides<S: Simd, const MOVING: bool>(
    simd: S,
    chunk: &Chunk,
    input: Signal,
    filters: [&[TapPair; 2]; 2],
    mut outputs: [&mut [f32]; 2],
) {
    let mut at = 0;
    while at + LANES < chunk.frames {
        write::<S, MOVING, 2>(simd, input, filters, chunk.fade, at, &mut outputs);
        at += 2 * LANES;
    }
    if at < chunk.frames {
        write::<S, MOVING, 1>(simd, input, filters, chunk.fade, at, &mut outputs);
    }
}

/// The latest lags come first: their samples are old, while the newest may still be on their way
/// to memory.
#[inline(always)]
fn write<S: Simd, const MOVING: bool, const N: usize>(
    simd: S,
    input: Signal,
    [from, to]: [&[TapPair; 2]; 2],
    fade: Slope,
    at: usize,
    [left, right]: &mut [&mut [f32]; 2],
) {
    let input = Signal { now: input.now + at, ..input };
    // Moving, the spare sums are the old filter's. Still, they take every other lag, which hides
    // the latency of a multiply-add.
    let mut both = [[[S::f32s::splat(simd, 0.0); N]; 2]; 2];
    let lags = |part: usize| {
        to[part].masks[0] | to[part].masks[1] | from[part].masks[0] | from[part].masks[1]
    };
    let (early, late) = (lags(0), lags(1));
    let is_dense = !MOVING && (early as u32).count_ones() > MOST_PICKED;
    let picked = if is_dense { early >> 32 << 32 } else { early };
    if late != 0 {
        add_lags::<S, MOVING, N>(simd, &mut both, input.delayed(LAGS), [&from[1], &to[1]], late);
    }
    add_lags::<S, MOVING, N>(simd, &mut both, input, [&from[0], &to[0]], picked);
    if is_dense {
        add_first_lags(simd, &mut both, input, &to[0]);
    }
    let [mut sums, spare] = both;
    for (side, output) in [left, right].into_iter().enumerate() {
        if MOVING {
            sums[side] = crossfade(simd, spare[side], sums[side], fade, at);
        } else {
            for (sum, spare) in sums[side].iter_mut().zip(spare[side]) {
                *sum += spare;
            }
        }
        put(simd, sums[side], &mut output[at..][..N * LANES], false);
    }
}

#[inline(always)]
fn add_lags<S: Simd, const MOVING: bool, const N: usize>(
    simd: S,
    [sums, spare]: &mut [Sums<S, N>; 2],
    input: Signal,
    [from, to]: [&TapPair; 2],
    mask: u64,
) {
    let samples = &input.samples[input.now + 1 - LAGS..][..LAGS - 1 + N * LANES];
    let mut offsets = lags_in(mask.reverse_bits());
    macro_rules! add {
        ($sums:ident, $filter:ident, $offset:ident) => {{
            let (window, lag) = (&samples[$offset..][..N * LANES], LAGS - 1 - $offset);
            accumulate(simd, &mut $sums[0], $filter.taps[0].0[lag], window);
            accumulate(simd, &mut $sums[1], $filter.taps[1].0[lag], window);
        }};
    }
    while let Some(offset) = offsets.next() {
        add!(sums, to, offset);
        if MOVING {
            add!(spare, from, offset);
        } else if let Some(offset) = offsets.next() {
            add!(spare, to, offset);
        }
    }
}

/// All of the first 32, from samples that are loaded once and shifted.
#[inline(always)]
fn add_first_lags<S: Simd, const N: usize>(
    simd: S,
    rows: &mut [Sums<S, N>; 2],
    input: Signal,
    filter: &TapPair,
) {
    let window = &input.samples[input.now - 2 * LANES..][..(N + 2) * LANES];
    let mut loaded = [rows[0][0][0]; 4];
    for (index, vector) in loaded[..N + 2].iter_mut().enumerate() {
        *vector = load(simd, window, index * LANES);
    }
    macro_rules! phases {
        ($($phase:literal)*) => {$(
            for (row, sums) in rows.iter_mut().enumerate() {
                for index in 0..N {
                    let (older, newer) = (loaded[index + 1 - row], loaded[index + 2 - row]);
                    let samples = older.slide::<{ LANES - $phase }>(newer);
                    for (sums, taps) in sums.iter_mut().zip(&filter.taps) {
                        sums[index] = samples.mul_add(taps.0[row * LANES + $phase], sums[index]);
                    }
                }
            }
        )*};
    }
    phases!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}
