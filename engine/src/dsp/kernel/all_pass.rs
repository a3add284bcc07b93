//! All-passes in a row, which turn a click into a dense burst.

use super::tile::{load, slope_at, store, vectors};
use crate::dsp::clock::Chunk;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{PADDING, Signal};
use fearless_simd::prelude::*;

pub(crate) const ALL_PASSES: usize = 5;
const FEEDBACK: f32 = 0.62;
/// An all-pass falls by 60 dB in a few milliseconds, so what is left in it is cut off here, long
/// before it could be denormal.
const FAINTEST: f32 = 1e-22;

/// They share one delay line: each writes over what the one before it has just read.
pub(crate) struct AllPasses {
    line: DelayLine,
    history: usize,
    /// Where each reads and writes, from the oldest sample on.
    places: [[u32; 2]; ALL_PASSES],
}

impl AllPasses {
    /// Allocates. Each delay must be at least a vector long.
    pub fn new(delays: [usize; ALL_PASSES]) -> Self {
        let mut history = 0;
        let places = delays.map(|delay| {
            history += (delay + PADDING).next_multiple_of(PADDING);
            [history - delay, history].map(|place| place as u32)
        });
        Self { line: DelayLine::new(history), history, places }
    }

    pub fn clear(&mut self) {
        self.line.clear();
    }

    /// Each one's delay loses by a gain, which is on its way from one set to another.
    pub fn process(
        &mut self,
        chunk: &Chunk,
        input: Signal,
        gains: [&[f32; ALL_PASSES]; 2],
        output: &mut [f32],
    ) {
        vectorised!(chunk.kernels, simd => self.run(simd, chunk, input.present(), gains, output));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        chunk: &Chunk,
        input: &[f32],
        [from, to]: [&[f32; ALL_PASSES]; 2],
        output: &mut [f32],
    ) {
        let (memory, places) = (self.line.space_after(self.history, chunk.frames), self.places);
        let mut gains = [S::f32s::splat(simd, 0.0); ALL_PASSES];
        // A short all-pass waits for what it has just written, so all go on side by side.
        for at in vectors::<S>(chunk.frames) {
            if at == 0 || !std::ptr::eq(from, to) {
                let fade = slope_at(simd, chunk.fade, at);
                for (index, gain) in gains.iter_mut().enumerate() {
                    *gain = fade.mul_add(to[index] - from[index], from[index]);
                }
            }
            let (memory, mut samples) = (&mut memory[at..], load(simd, input, at));
            for (gain, [read, write]) in gains.iter().zip(places) {
                let earlier = load(simd, memory, read as usize) * *gain;
                let inner = earlier.mul_add(FEEDBACK, samples);
                let kept = inner.abs().simd_gt(FAINTEST).select(inner, S::f32s::splat(simd, 0.0));
                store::<S>(kept, memory, write as usize);
                samples = inner.mul_add(-FEEDBACK, earlier);
            }
            store::<S>(samples, output, at);
        }
        self.line.advance(chunk.frames);
    }
}
