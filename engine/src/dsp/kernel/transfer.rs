//! To and from the caller's buffers, which have no padding.

use super::tile::{load, store};
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::signal::{LOUDEST, QUIETEST, is_sound};
use fearless_simd::prelude::*;

/// Copies `input`, with everything but sound set to zero. Returns whether there was any.
pub(crate) fn copy_sound(kernels: Kernels, input: &[f32], output: &mut [f32]) -> bool {
    vectorised!(kernels, simd => copy_sound_with(simd, input, output))
}

/// Copies exactly `output.len()` samples of each, in less time than `memcpy` takes to begin.
pub(crate) fn copy_pair(kernels: Kernels, inputs: [&[f32]; 2], [left, right]: [&mut [f32]; 2]) {
    vectorised!(kernels, simd => {
        copy(simd, inputs[0], left);
        copy(simd, inputs[1], right);
    });
}

#[inline(always)]
fn copy_sound_with<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) -> bool {
    let (lanes, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
    let whole = input.len() / lanes * lanes;
    let mut heard = zero.simd_gt(zero);
    for (input, output) in input.chunks_exact(lanes).zip(output.chunks_exact_mut(lanes)) {
        let (samples, size) = (load(simd, input, 0), load(simd, input, 0).abs());
        let sound = size.simd_gt(QUIETEST) & size.simd_lt(LOUDEST);
        heard |= sound;
        store::<S>(sound.select(samples, zero), output, 0);
    }
    let mut any = heard.any_true();
    for (&sample, output) in input[whole..].iter().zip(&mut output[whole..]) {
        *output = if is_sound(sample) { sample } else { 0.0 };
        any |= is_sound(sample);
    }
    any
}

#[inline(always)]
fn copy<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) {
    let (lanes, frames) = (S::f32s::LEN, output.len());
    if frames < lanes {
        return output.copy_from_slice(&input[..frames]);
    }
    for at in (0..frames).step_by(lanes) {
        let at = at.min(frames - lanes);
        store::<S>(load(simd, input, at), output, at);
    }
}
