//! To and from the caller's buffers, which have no padding.

use super::tile::{SlopeVectors, load, store, vectors};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::signal::{LOUDEST, QUIETEST, is_sound};
use fearless_simd::prelude::*;
use std::ops::Range;

/// The shortest that hosts commonly use.
const SHORT_BLOCK: usize = 32;

/// Copies `input`, with everything but sound set to zero. Returns whether there was any.
pub(crate) fn copy_sound(kernels: Kernels, input: &[f32], output: &mut [f32]) -> bool {
    vectorised!(kernels, simd => sum_sound(simd, [input], output))
}

/// The same for the sum of two inputs of one length.
pub(crate) fn copy_sound_of_sum(
    kernels: Kernels,
    first: &[f32],
    second: &[f32],
    output: &mut [f32],
) -> bool {
    vectorised!(kernels, simd => sum_sound(simd, [first, second], output))
}

/// Copies exactly `output.len()` samples of each, in less time than `memcpy` takes to begin.
pub(crate) fn copy_pair(kernels: Kernels, inputs: [&[f32]; 2], outputs: &mut [&mut [f32]; 2]) {
    vectorised!(kernels, simd => {
        copy(simd, inputs[0], outputs[0]);
        copy(simd, inputs[1], outputs[1]);
    });
}

/// The same for channels that lie `spacing` apart, to these frames of each output.
pub(crate) fn copy_channels(
    kernels: Kernels,
    input: &[f32],
    spacing: usize,
    outputs: &mut [&mut [f32]],
    frames: Range<usize>,
) {
    vectorised!(kernels, simd => for (channel, output) in outputs.iter_mut().enumerate() {
        copy(simd, &input[channel * spacing..], &mut output[frames.clone()]);
    });
}

/// Writes `input` to these frames of each output, at that output's gain. `input` has its padding.
pub(crate) fn scale_to_outputs(
    chunk: &Chunk,
    input: &[f32],
    [from, to]: [&[f32]; 2],
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    if chunk.frames == SHORT_BLOCK && chunk.fade.step == 0.0 {
        return vectorised!(chunk.kernels, simd => scale_short_block(simd, input, to, outputs, at));
    }
    vectorised!(chunk.kernels, simd => for (channel, output) in outputs.iter_mut().enumerate() {
        let gain = chunk.fade.between(from[channel], to[channel]);
        scale(simd, input, gain, &mut output[at..at + chunk.frames]);
    });
}

/// For still gains. A slope and a loop would cost several times what so few frames do.
#[inline(always)]
fn scale_short_block<S: Simd>(
    simd: S,
    input: &[f32],
    gains: &[f32],
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    let input = &input[..SHORT_BLOCK];
    for (output, gain) in outputs.iter_mut().zip(gains) {
        let output = &mut output[at..][..SHORT_BLOCK];
        for frame in vectors::<S>(SHORT_BLOCK) {
            store::<S>(load(simd, input, frame) * *gain, output, frame);
        }
    }
}

#[inline(always)]
fn scale<S: Simd>(simd: S, input: &[f32], gain: Slope, output: &mut [f32]) {
    let (lanes, mut gains) = (S::f32s::LEN, SlopeVectors::new(simd, gain, 0));
    let whole = output.len() / lanes * lanes;
    for (input, output) in input.chunks_exact(lanes).zip(output.chunks_exact_mut(lanes)) {
        store::<S>(load(simd, input, 0) * gains.take(), output, 0);
    }
    if let rest @ [_, ..] = &mut output[whole..] {
        let last = load(simd, input, whole) * gains.take();
        rest.copy_from_slice(&last.as_slice()[..rest.len()]);
    }
}

#[inline(always)]
fn sum_sound<S: Simd, const N: usize>(simd: S, inputs: [&[f32]; N], output: &mut [f32]) -> bool {
    let (lanes, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
    let frames = inputs[0].len();
    let whole = frames / lanes * lanes;
    let mut heard = zero.simd_gt(zero);
    for (index, output) in output[..whole].chunks_exact_mut(lanes).enumerate() {
        let mut sum = zero;
        for (number, input) in inputs.iter().enumerate() {
            let samples = load(simd, &input[..whole], index * lanes);
            let sound = samples.abs().simd_gt(QUIETEST) & samples.abs().simd_lt(LOUDEST);
            heard |= sound;
            sum = if number == 0 {
                sound.select(samples, zero)
            } else {
                sum + sound.select(samples, zero)
            };
        }
        store::<S>(sum, output, 0);
    }
    let mut any = heard.any_true();
    for (frame, output) in (whole..frames).zip(&mut output[whole..]) {
        let sounds = inputs.iter().map(|input| input[frame]).filter(|sample| is_sound(*sample));
        *output = sounds.fold(0.0, |sum, sample| {
            any = true;
            sum + sample
        });
    }
    any
}

#[inline(always)]
fn copy<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) {
    let (lanes, frames) = (S::f32s::LEN, output.len());
    if frames < lanes {
        return output.copy_from_slice(&input[..frames]);
    }
    let mut done = 0;
    for (input, output) in input.chunks_exact(2 * lanes).zip(output.chunks_exact_mut(2 * lanes)) {
        let (first, second) = (load(simd, input, 0), load(simd, input, lanes));
        store::<S>(first, output, 0);
        store::<S>(second, output, lanes);
        done += 2 * lanes;
    }
    for at in vectors::<S>(frames - done) {
        let at = (done + at).min(frames - lanes);
        store::<S>(load(simd, input, at), output, at);
    }
}
