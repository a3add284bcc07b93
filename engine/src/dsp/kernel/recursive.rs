//! A recursive filter of the fourth order, a vector of frames at a time.
//!
//! Those frames' outputs, and the state after them, are linear in their inputs and the state before
//! them. So a few products of vectors take the place of a chain of steps.

use super::tile::{load, store, vectors};
use crate::dsp::instruction_set::{Kernels, vectorised};
use fearless_simd::f32x4;
use fearless_simd::prelude::*;

/// The widest vector. A narrower one uses the start of each list.
pub(crate) const FRAMES: usize = 16;
pub(crate) type State = [f32; 4];
type Lanes = [f32; FRAMES];

/// The state is repeated in each group of four lanes. That, and the inputs, are turned within each
/// group, so that in four turns each lane meets every part of its group.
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
    /// Of the filter that takes one frame by `step`, for the vectors of these `kernels`.
    pub fn of(kernels: Kernels, step: impl Fn(&mut State, f32) -> f32) -> Self {
        let lanes = vectorised!(kernels, simd => lanes_of(simd));
        // The outputs and the next state that each input causes, and then each part of the state.
        let effects: [(Lanes, State); FRAMES + 4] = std::array::from_fn(|cause| {
            let mut state = std::array::from_fn(|part| f32::from(cause == FRAMES + part));
            let mut outputs = [0.0; FRAMES];
            for (frame, output) in outputs[..lanes].iter_mut().enumerate() {
                *output = step(&mut state, f32::from(cause == frame));
            }
            (outputs, state)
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

fn lanes_of<S: Simd>(_: S) -> usize {
    S::f32s::LEN
}

#[inline(always)]
fn turns<S: Simd>(vector: S::f32s) -> [S::f32s; 4] {
    [
        vector,
        vector.slide_within_blocks::<1>(vector),
        vector.slide_within_blocks::<2>(vector),
        vector.slide_within_blocks::<3>(vector),
    ]
}

#[inline(always)]
fn weighted<S: Simd>(simd: S, turns: &[S::f32s; 4], weights: &[Lanes; 4]) -> S::f32s {
    let mut sum = turns[0] * load(simd, &weights[0], 0);
    for turn in 1..4 {
        sum = turns[turn].mul_add(load(simd, &weights[turn], 0), sum);
    }
    sum
}

/// Gives each group of four lanes the sum of all groups.
#[inline(always)]
fn summed_groups<S: Simd>(mut groups: S::f32s) -> S::f32s {
    if S::f32s::LEN > 8 {
        groups += groups.slide::<8>(groups);
    }
    if S::f32s::LEN > 4 {
        groups += groups.slide::<4>(groups);
    }
    groups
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
    [left, right]: &mut [&mut [f32]; 2],
) {
    let lanes = S::f32s::LEN;
    let inputs = [&inputs[0][..frames], &inputs[1][..frames]];
    let mut outputs = [&mut left[..frames], &mut right[..frames]];
    let mut held = [S::f32s::splat(simd, 0.0); 2];
    for (held, state) in held.iter_mut().zip(&*states) {
        *held = S::f32s::block_splat(f32x4::from_slice(simd, state));
    }
    for at in vectors::<S>(frames) {
        let inputs = [&inputs[0][at..][..lanes], &inputs[1][at..][..lanes]];
        // Even and odd inputs are summed apart, which halves the wait for each sum.
        let mut sums = [held; 2];
        for side in 0..2 {
            let (state, input) = (turns::<S>(held[side]), turns::<S>(load(simd, inputs[side], 0)));
            sums[0][side] = load(simd, outputs[side], at);
            sums[1][side] = weighted(simd, &state, &form.state_to_outputs);
            let added = summed_groups::<S>(weighted(simd, &input, &form.inputs_to_state));
            held[side] = weighted(simd, &state, &form.state_to_state) + added;
        }
        for pair in 0..lanes / 2 {
            for (odd, sums) in sums.iter_mut().enumerate() {
                let effect = load(simd, &form.inputs_to_outputs[2 * pair + odd], 0);
                for (sum, input) in sums.iter_mut().zip(inputs) {
                    *sum = effect.mul_add(input[2 * pair + odd], *sum);
                }
            }
        }
        for (side, output) in outputs.iter_mut().enumerate() {
            store::<S>(sums[0][side] + sums[1][side], output, at);
        }
    }
    for (held, state) in held.iter().zip(states) {
        state.copy_from_slice(&held.as_slice()[..4]);
    }
}
