//! A recursive filter of the fourth order, sixteen frames at a time.
//!
//! Those frames' outputs, and the state after them, are linear in their inputs and the state before
//! them. So a few products of vectors take the place of a chain of sixteen steps.

use crate::dsp::instruction_set::{Kernels, vectorised};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

pub(crate) const FRAMES: usize = 16;
pub(crate) type State = [f32; 4];

/// What each input, and then each part of the state, adds to the outputs and to the next state.
#[repr(align(64))]
#[derive(Default)]
pub(crate) struct BlockForm {
    outputs: [[f32; FRAMES]; FRAMES + 4],
    states: [State; FRAMES + 4],
}

impl BlockForm {
    /// Of the filter that takes one frame by `step`.
    pub fn of(step: impl Fn(&mut State, f32) -> f32) -> Self {
        let mut form = Self::default();
        for (cause, (outputs, state)) in form.outputs.iter_mut().zip(&mut form.states).enumerate() {
            *state = std::array::from_fn(|part| f32::from(cause == FRAMES + part));
            *outputs = std::array::from_fn(|frame| step(state, f32::from(cause == frame)));
        }
        form
    }
}

/// Filters two signals, and adds them to `outputs`. `frames` is a multiple of [`FRAMES`].
pub(crate) fn add_filtered_pair(
    kernels: Kernels,
    form: &BlockForm,
    frames: usize,
    inputs: [&[f32]; 2],
    states: &mut [State; 2],
    outputs: &mut [&mut [f32]; 2],
) {
    #[inline(always)]
    fn block<S: Simd>(
        simd: S,
        form: &BlockForm,
        input: &[f32],
        state: &mut State,
        output: &mut [f32],
    ) {
        let mut sum = f32x16::from_slice(simd, output);
        let mut next = f32x4::splat(simd, 0.0);
        for (cause, value) in input.iter().enumerate() {
            sum = f32x16::from_slice(simd, &form.outputs[cause]).mul_add(*value, sum);
            next = f32x4::from_slice(simd, &form.states[cause]).mul_add(*value, next);
        }
        for (part, value) in state.iter().enumerate() {
            sum = f32x16::from_slice(simd, &form.outputs[FRAMES + part]).mul_add(*value, sum);
            next = f32x4::from_slice(simd, &form.states[FRAMES + part]).mul_add(*value, next);
        }
        sum.store_slice(output);
        next.store_slice(state);
    }
    vectorised!(kernels, simd => for at in (0..frames).step_by(FRAMES) {
        for ear in 0..2 {
            let (input, output) = (&inputs[ear][at..][..FRAMES], &mut outputs[ear][at..][..FRAMES]);
            block(simd, form, input, &mut states[ear], output);
        }
    });
}
