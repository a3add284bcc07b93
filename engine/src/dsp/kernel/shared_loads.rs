//! Sparse filters for both sides at once. Unaligned loads limit such filters, so here taps that lie
//! whole vectors apart, on either side, share theirs.

use super::stepping::Stepping;
use super::tile::{accumulate, crossfade, load, put};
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
    for (part, (from, to)) in from.iter().zip(to).enumerate() {
        let masks = [from.masks[0] | to.masks[0], from.masks[1] | to.masks[1]];
        let either = masks[0] | masks[1];
        if either == 0 {
            continue;
        }
        let samples = &input.samples[input.now + 1 - (part + 1) * LAGS..][..LAGS - 1 + CHUNK];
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
