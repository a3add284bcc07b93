//! A dense filter that is a blend of fixed ones, and crossfades from one blend to the next.

use super::clock::{Chunk, Step};
use super::kernel::{self, FIR_STEP};
use super::signal::{Output, Scratch, Signal};

pub(crate) struct CrossfadedFir {
    /// At the start and end of the segment. Neither outgrows its capacity.
    old: Vec<f32>,
    new: Vec<f32>,
    is_moving: bool,
}

impl CrossfadedFir {
    /// Allocates.
    pub fn new(most_taps: usize) -> Self {
        let taps = || Vec::with_capacity(most_taps.max(FIR_STEP));
        Self { old: taps(), new: taps(), is_moving: false }
    }

    /// Begins a segment that ends at the sum of these filters, each with its weight.
    pub fn move_to(&mut self, parts: &[(&[f32], f32)], step: Step) {
        std::mem::swap(&mut self.old, &mut self.new);
        self.new.clear();
        for (taps, weight) in parts.iter().filter(|(_, weight)| *weight != 0.0) {
            self.new.resize(self.new.len().max(taps.len()), 0.0);
            self.new.iter_mut().zip(*taps).for_each(|(sum, tap)| *sum += weight * tap);
        }
        self.is_moving = !step.is_jump();
    }

    /// Begins a segment without change.
    pub fn hold(&mut self) {
        self.is_moving = false;
    }

    /// Its taps, unless they move in this segment.
    #[inline]
    pub fn steady_taps(&self) -> Option<&[f32]> {
        (!self.is_moving).then_some(&self.new)
    }

    #[inline]
    pub fn process(&self, chunk: &Chunk, input: Signal, output: Output) {
        if self.is_moving {
            self.crossfade(chunk, input, output);
        } else {
            kernel::fir(chunk, input, &self.new, output);
        }
    }

    fn crossfade(&self, chunk: &Chunk, input: Signal, output: Output) {
        let [mut old, mut new] = [Scratch::ZERO; 2];
        kernel::fir(chunk, input, &self.old, old.output());
        kernel::fir(chunk, input, &self.new, new.output());
        kernel::crossfade(chunk, [old.signal(), new.signal()], chunk.fade, output);
    }
}

/// The two neighbours in `table` around `place`, from 0 to 1, with their shares of `weight`.
pub(crate) fn neighbours(table: &[Vec<f32>], place: f32, weight: f32) -> [(&[f32], f32); 2] {
    let place = place.clamp(0.0, 1.0) * (table.len() - 1) as f32;
    let below = (place as usize).min(table.len() - 2);
    let share = place - below as f32;
    [(&table[below], weight * (1.0 - share)), (&table[below + 1], weight * share)]
}
