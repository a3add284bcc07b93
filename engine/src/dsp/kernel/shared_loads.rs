//! Sparse filters for both sides at once. Unaligned loads limit such filters, so here taps that lie
//! whole vectors apart, on either side, share theirs.

use super::stepping::Stepping;
use super::tile::{Tiled, accumulate, crossfade, load, put};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::signal::{CHUNK, Signal};
use crate::dsp::taps::{LAGS, TapPair, lags_in};
use fearless_simd::prelude::*;

/// A whole chunk at once, which needs 32 registers of 16 lanes.
#[inline(always)]
pub(super) fn all_lags<S: Simd, const MOVING: bool>(
    simd: S,
    input: Signal,
    [from, to]: [&[TapPair; 2]; 2],
    fade: Slope,
    [left, right]: [&mut [f32]; 2],
) {
    const LANES: usize = 16;
    const ROWS: usize = LAGS / LANES;
    const TILE: usize = CHUNK / LANES;
    let mut sums = [[S::f32s::splat(simd, 0.0); TILE]; 2];
    let masks = |part: usize| [0, 1].map(|side| from[part].masks[side] | to[part].masks[side]);
    macro_rules! taps_of {
        ($part:literal, $side:literal) => {{
            let filters = [&from[$part].taps[$side].0, &to[$part].taps[$side].0];
            Stepping::<S, LAGS, MOVING>::new(simd, filters, fade, 0)
        }};
    }

    // The late taps are too few to share loads. They come first, since their samples are old.
    let late = masks(1);
    if late != [0; 2] {
        let samples = &input.samples[input.now + 1 - 2 * LAGS..][..LAGS - 1 + CHUNK];
        macro_rules! sides {
            ($($side:literal)*) => {$(
                let taps = taps_of!(1, $side);
                for lag in lags_in(late[$side]) {
                    let window = Signal { samples, now: LAGS - 1 - lag };
                    taps.accumulate(simd, &mut sums[$side], lag, &window.tile::<S, TILE>(simd, 0));
                }
            )*};
        }
        sides!(0 1);
    }

    let (early, taps) = (masks(0), [taps_of!(0, 0), taps_of!(0, 1)]);
    let either = early[0] | early[1];
    let samples = &input.samples[input.now + 1 - LAGS..][..LAGS - 1 + CHUNK];
    for phase in lags_in((either | either >> 16 | either >> 32 | either >> 48) & 0xffff) {
        let window = Signal { samples, now: LANES - 1 - phase % LANES };
        let loaded = window.tile::<S, { TILE + ROWS - 1 }>(simd, 0);
        // Written out, so that the sums stay in registers.
        macro_rules! taps {
            ($(($side:literal, $row:literal))*) => {$(
                if early[$side] >> phase >> ($row * LANES) & 1 == 1 {
                    let lag = phase % LANES + $row * LANES;
                    taps[$side].accumulate(simd, &mut sums[$side], lag, &loaded[ROWS - 1 - $row..]);
                }
            )*};
        }
        taps!((0, 0)(1, 0)(0, 1)(1, 1)(0, 2)(1, 2)(0, 3)(1, 3));
    }
    put(simd, sums[0], &mut left[..CHUNK], false);
    put(simd, sums[1], &mut right[..CHUNK], false);
}

/// How many frames [`first_lags`] takes at once.
pub(super) const FRAMES: usize = 32;

/// For 16 registers of 8 lanes. They hold two filters' sums, and the loads of the first lags, where
/// most taps lie. The two are the sides, or while they move, one side's old and new filter.
#[inline(always)]
pub(super) fn first_lags<S: Simd, const MOVING: bool>(
    simd: S,
    chunk: &Chunk,
    stride: usize,
    input: Signal,
    [from, to]: [&[TapPair; 2]; 2],
    mut outputs: [&mut [f32]; 2],
) {
    for at in (0..chunk.frames / FRAMES).map(|tile| tile * FRAMES) {
        let input = Signal { now: input.now + at, ..input };
        if MOVING {
            for (side, output) in outputs.iter_mut().enumerate() {
                let filters = [(from, side), (to, side)];
                let [old, new] = two_filters::<S, true>(simd, stride, input, filters);
                let faded = crossfade(simd, old, new, chunk.fade, at);
                put(simd, faded, &mut output[at..][..FRAMES], false);
            }
        } else {
            let [left, right] = two_filters::<S, false>(simd, stride, input, [(to, 0), (to, 1)]);
            put(simd, left, &mut outputs[0][at..][..FRAMES], false);
            put(simd, right, &mut outputs[1][at..][..FRAMES], false);
        }
    }
}

/// Each filter is one side of its early and late taps. If they are `ALIKE`, both take every lag of
/// either.
#[inline(always)]
fn two_filters<S: Simd, const ALIKE: bool>(
    simd: S,
    stride: usize,
    input: Signal,
    filters: [(&[TapPair; 2], usize); 2],
) -> [[S::f32s; 4]; 2] {
    const LANES: usize = 8;
    const ROWS: usize = 3;
    const TILE: usize = FRAMES / LANES;
    let (period, reach) = (LANES / stride, (LAGS - 1) * stride);
    let mut sums = [[S::f32s::splat(simd, 0.0); TILE]; 2];
    for part in 0..2 {
        let [(first, first_side), (second, second_side)] = filters;
        let taps = [&first[part].taps[first_side].0, &second[part].taps[second_side].0];
        let mut masks = [first[part].masks[first_side], second[part].masks[second_side]];
        if ALIKE {
            masks = [masks[0] | masks[1]; 2];
        }
        if masks == [0; 2] {
            continue;
        }
        let samples = &input.samples[input.now - part * LAGS * stride - reach..][..reach + FRAMES];
        let shared_phases = if part == 0 { period } else { 0 };
        for phase in 0..shared_phases {
            let window = &samples[reach - phase * stride - (ROWS - 1) * LANES..];
            let mut loaded = [sums[0][0]; TILE + ROWS - 1];
            for (index, vector) in loaded.iter_mut().enumerate() {
                *vector = load(simd, window, index * LANES);
            }
            macro_rules! taps {
                ($(($filter:literal, $row:literal))*) => {$(
                    let lag = phase + $row * period;
                    if masks[$filter] >> lag & 1 == 1 {
                        for (sum, samples) in sums[$filter].iter_mut().zip(&loaded[ROWS - 1 - $row..]) {
                            *sum = samples.mul_add(taps[$filter][lag], *sum);
                        }
                    }
                )*};
            }
            taps!((0, 0)(1, 0)(0, 1)(1, 1)(0, 2)(1, 2));
        }
        let unshared = u64::MAX << (ROWS * shared_phases);
        for lag in lags_in(masks[0] & unshared) {
            let window = &samples[reach - lag * stride..][..FRAMES];
            accumulate(simd, &mut sums[0], taps[0][lag], window);
            if ALIKE {
                accumulate(simd, &mut sums[1], taps[1][lag], window);
            }
        }
        for lag in lags_in(if ALIKE { 0 } else { masks[1] & unshared }) {
            accumulate(
                simd,
                &mut sums[1],
                taps[1][lag],
                &samples[reach - lag * stride..][..FRAMES],
            );
        }
    }
    sums
}
