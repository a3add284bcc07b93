//! A recursive filter of the fourth order, sixteen frames at a time.
//!
//! Those frames' outputs, and the state after them, are linear in their inputs and the state before
//! them. So a few products of vectors take the place of a chain of sixteen steps.

use crate::dsp::instruction_set::{Kernels, vectorised};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

pub(crate) const FRAMES: usize = 16;
pub(crate) type State = [f32; 4];
/// The inputs, and the parts of the state.
const CAUSES: usize = FRAMES + 4;

/// What each input, and then each part of the state, adds to the outputs and to the next state.
#[repr(align(64))]
#[derive(Default)]
pub(crate) struct BlockForm {
    outputs: [[f32; FRAMES]; CAUSES],
    states: [State; CAUSES],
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
    /// Both signals go side by side, and so share the loads of the form.
    #[inline(always)]
    fn block<S: Simd>(
        simd: S,
        form: &BlockForm,
        inputs: [&[f32]; 2],
        states: &mut [State; 2],
        outputs: [&mut [f32]; 2],
    ) {
        let mut causes = [[0.0; CAUSES]; 2];
        for side in 0..2 {
            causes[side][..FRAMES].copy_from_slice(inputs[side]);
            causes[side][FRAMES..].copy_from_slice(&states[side]);
        }
        // Even and odd causes are summed apart, which halves the wait for each sum.
        let mut sums = [[f32x16::splat(simd, 0.0); 2]; 2];
        let mut next = [[f32x4::splat(simd, 0.0); 2]; 2];
        for pair in 0..CAUSES / 2 {
            for odd in 0..2 {
                let cause = 2 * pair + odd;
                let to_outputs = f32x16::from_slice(simd, &form.outputs[cause]);
                let to_state = f32x4::from_slice(simd, &form.states[cause]);
                for side in 0..2 {
                    sums[side][odd] = to_outputs.mul_add(causes[side][cause], sums[side][odd]);
                    next[side][odd] = to_state.mul_add(causes[side][cause], next[side][odd]);
                }
            }
        }
        for side in 0..2 {
            let before = f32x16::from_slice(simd, outputs[side]);
            (before + sums[side][0] + sums[side][1]).store_slice(outputs[side]);
            (next[side][0] + next[side][1]).store_slice(&mut states[side]);
        }
    }
    let [left, right] = outputs;
    vectorised!(kernels, simd => for at in (0..frames).step_by(FRAMES) {
        let inputs = [&inputs[0][at..][..FRAMES], &inputs[1][at..][..FRAMES]];
        block(simd, form, inputs, states, [&mut left[at..][..FRAMES], &mut right[at..][..FRAMES]]);
    });
}
