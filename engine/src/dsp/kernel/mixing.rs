//! Gains, crossfades and sums.

use super::tile::{Crossfade, SlopeVectors, Tiled, accumulate, load, run, slope_at};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{Output, Signal};
use crate::dsp::taps::lags_in;
use crate::dsp::wide_bus::WideBus;
use fearless_simd::prelude::*;

pub(crate) fn scale(chunk: &Chunk, input: Signal, gain: Slope, mut output: Output) {
    vectorised!(chunk.kernels, simd => run(simd, &Scaled(input, gain), chunk.frames, &mut output));
}

/// Sends `input` to each channel of a bus, with gains on their way from one set to another.
pub(crate) fn scale_to_channels(
    chunk: &Chunk,
    input: Signal,
    [from, to]: [&[f32]; 2],
    bus: &mut WideBus,
) {
    vectorised!(chunk.kernels, simd => {
        let (spacing, Output { samples, adds }) = (bus.spacing(), bus.input());
        for (channel, to) in to.iter().enumerate() {
            let gain = chunk.fade.between(from[channel], *to);
            let mut output = Output { samples: &mut samples[channel * spacing..], adds };
            run(simd, &Scaled(input, gain), chunk.frames, &mut output);
        }
    });
}

/// A linear crossfade.
pub(crate) fn crossfade(chunk: &Chunk, inputs: [Signal; 2], fade: Slope, mut output: Output) {
    vectorised!(chunk.kernels, simd => {
        run(simd, &Crossfade(inputs[0], inputs[1], fade), chunk.frames, &mut output)
    });
}

/// A crossfade along `3x² − 2x³` of the slope, which has no corners to click.
pub(crate) fn smooth_crossfade(
    chunk: &Chunk,
    inputs: [Signal; 2],
    fade: Slope,
    mut output: Output,
) {
    vectorised!(chunk.kernels, simd => {
        run(simd, &SmoothCrossfade(inputs[0], inputs[1], fade), chunk.frames, &mut output)
    });
}

/// The sum of the `inputs` in `mask`, with weights on their way from one set to another.
pub(crate) fn weighted_sum(
    chunk: &Chunk,
    inputs: &[Signal],
    weights: [&[f32]; 2],
    mask: u64,
    mut output: Output,
) {
    vectorised!(chunk.kernels, simd => {
        let sum = WeightedSum { inputs, weights, mask, fade: chunk.fade };
        run(simd, &sum, chunk.frames, &mut output)
    });
}

struct SmoothCrossfade<'a>(Signal<'a>, Signal<'a>, Slope);

impl Tiled for SmoothCrossfade<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut from, to) = (self.0.tile::<S, N>(simd, at), self.1.tile::<S, N>(simd, at));
        let mut fade = SlopeVectors::new(simd, self.2, at);
        for (index, from) in from.iter_mut().enumerate() {
            let x = fade.take();
            *from = (to[index] - *from).mul_add(x * x * x.mul_add(-2.0, 3.0), *from);
        }
        from
    }
}

struct Scaled<T>(T, Slope);

impl<T: Tiled> Tiled for Scaled<T> {
    const HEAVY: bool = T::HEAVY;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut tile, mut gain) =
            (self.0.tile::<S, N>(simd, at), SlopeVectors::new(simd, self.1, at));
        for vector in &mut tile {
            *vector *= gain.take();
        }
        tile
    }
}

struct WeightedSum<'a> {
    inputs: &'a [Signal<'a>],
    weights: [&'a [f32]; 2],
    mask: u64,
    fade: Slope,
}

impl Tiled for WeightedSum<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut sums, lanes) = ([S::f32s::splat(simd, 0.0); N], S::f32s::LEN);
        let first = slope_at(simd, self.fade, at);
        for index in lags_in(self.mask) {
            let window = &self.inputs[index].present()[at..][..N * lanes];
            let (from, change) =
                (self.weights[0][index], self.weights[1][index] - self.weights[0][index]);
            if change == 0.0 {
                accumulate(simd, &mut sums, from, window);
                continue;
            }
            let mut weight = SlopeVectors::<S> {
                value: first.mul_add(change, from),
                step: S::f32s::splat(simd, change * self.fade.step * lanes as f32),
            };
            for (vector, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, window, vector * lanes).mul_add(weight.take(), *sum);
            }
        }
        sums
    }
}
