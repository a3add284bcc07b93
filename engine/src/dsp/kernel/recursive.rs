//! A recursive filter of the fourth order, sixteen frames at a time.
//!
//! Those frames' outputs, and the state after them, are linear in their inputs and the state before
//! them. So a few products of vectors take the place of a chain of sixteen steps.

use crate::dsp::instruction_set::{Kernels, vectorised};
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

pub(crate) const FRAMES: usize = 16;
pub(crate) type State = [f32; 4];
type Lanes = [f32; FRAMES];

/// The state is held four times over in one vector. That, and the inputs, are turned within each
/// group of four lanes, so that in four turns each lane meets every part of its group.
#[repr(align(64))]
#[derive(Default)]
pub(crate) struct BlockForm {
    /// What each input adds to the outputs.
    inputs_to_outputs: [Lanes; FRAMES],
    /// For each turn.
    state_to_outputs: [Lanes; 4],
    inputs_to_state: [Lanes; 4],
    state_to_state: [Lanes; 4],
}

impl BlockForm {
    /// Of the filter that takes one frame by `step`.
    pub fn of(step: impl Fn(&mut State, f32) -> f32) -> Self {
        // The outputs and the next state that each input causes, and then each part of the state.
        let effects: [(Lanes, State); FRAMES + 4] = std::array::from_fn(|cause| {
            let mut state = std::array::from_fn(|part| f32::from(cause == FRAMES + part));
            (std::array::from_fn(|frame| step(&mut state, f32::from(cause == frame))), state)
        });
        let turns = |effect: &dyn Fn(usize, usize) -> f32| {
            std::array::from_fn(|turn| std::array::from_fn(|lane| effect(lane, (lane + turn) % 4)))
        };
        Self {
            inputs_to_outputs: std::array::from_fn(|input| effects[input].0),
            state_to_outputs: turns(&|lane, met| effects[FRAMES + met].0[lane]),
            inputs_to_state: turns(&|lane, met| effects[lane / 4 * 4 + met].1[lane % 4]),
            state_to_state: turns(&|lane, met| effects[FRAMES + met].1[lane % 4]),
        }
    }
}

#[inline(always)]
fn turns<S: Simd>(vector: f32x16<S>) -> [f32x16<S>; 4] {
    [
        vector,
        vector.slide_within_blocks::<1>(vector),
        vector.slide_within_blocks::<2>(vector),
        vector.slide_within_blocks::<3>(vector),
    ]
}

#[inline(always)]
fn weighted<S: Simd>(simd: S, turns: &[f32x16<S>; 4], weights: &[Lanes; 4]) -> f32x16<S> {
    let mut sum = turns[0] * f32x16::from_slice(simd, &weights[0]);
    for turn in 1..4 {
        sum = turns[turn].mul_add(f32x16::from_slice(simd, &weights[turn]), sum);
    }
    sum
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
    vectorised!(kernels, simd => run(simd, form, frames, inputs, states, outputs));
}

/// Both signals go side by side, and so share the loads of the form.
#[inline(always)]
fn run<S: Simd>(
    simd: S,
    form: &BlockForm,
    frames: usize,
    inputs: [&[f32]; 2],
    states: &mut [State; 2],
    outputs: &mut [&mut [f32]; 2],
) {
    let mut held = [f32x16::splat(simd, 0.0); 2];
    for (held, state) in held.iter_mut().zip(&*states) {
        *held = f32x16::block_splat(f32x4::from_slice(simd, state));
    }
    for at in (0..frames / FRAMES).map(|block| block * FRAMES) {
        let inputs = [&inputs[0][at..][..FRAMES], &inputs[1][at..][..FRAMES]];
        // Even and odd inputs are summed apart, which halves the wait for each sum.
        let mut sums = [held; 2];
        for side in 0..2 {
            let (state, input) = (turns(held[side]), turns(f32x16::from_slice(simd, inputs[side])));
            sums[0][side] = f32x16::from_slice(simd, &outputs[side][at..][..FRAMES]);
            sums[1][side] = weighted(simd, &state, &form.state_to_outputs);
            let mut added = weighted(simd, &input, &form.inputs_to_state);
            added += added.slide::<8>(added);
            added += added.slide::<4>(added);
            held[side] = weighted(simd, &state, &form.state_to_state) + added;
        }
        for pair in 0..FRAMES / 2 {
            for (odd, sums) in sums.iter_mut().enumerate() {
                let effect = f32x16::from_slice(simd, &form.inputs_to_outputs[2 * pair + odd]);
                for (sum, input) in sums.iter_mut().zip(inputs) {
                    *sum = effect.mul_add(input[2 * pair + odd], *sum);
                }
            }
        }
        for (side, output) in outputs.iter_mut().enumerate() {
            (sums[0][side] + sums[1][side]).store_slice(&mut output[at..][..FRAMES]);
        }
    }
    for (held, state) in held.iter().zip(states) {
        state.copy_from_slice(&held.as_slice()[..4]);
    }
}
