//! Runs the inner loops on their own.

use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::crossfaded_fir::CrossfadedFir;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ear_filters::EarFilters;
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::dsp::kernel;
use crate::dsp::signal::{CHUNK, Scratch};
use crate::dsp::taps::{LAGS, TapPair, Taps};
use fearless_simd::prelude::*;
use std::hint::black_box;

/// One inner loop.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    /// Multiply-adds on registers only: the core's peak.
    Peak,
    /// A dense filter of a multiple of 16 taps.
    Dense { taps: usize, moving: bool },
    /// Up to 64 sparse taps for each of two ears, as a voice runs them.
    Ears { taps: usize, moving: bool },
}

impl Kernel {
    /// Frames in one round.
    pub const FRAMES: usize = CHUNK;

    /// Multiply-adds for each frame, if the taps stand still.
    pub fn multiply_adds(self) -> usize {
        match self {
            Self::Peak => 1920,
            Self::Dense { taps, .. } => taps,
            Self::Ears { taps, .. } => 2 * taps,
        }
    }

    /// Returns a function that runs a number of rounds.
    pub fn runner(self, kernels: Kernels) -> impl FnMut(usize) {
        let length = self.multiply_adds();
        let mut input = DelayLine::new(length.max(LAGS));
        input.space(CHUNK).fill(0.5);
        let mut dense = CrossfadedFir::new(length);
        let mut sparse = [Taps([0.0; LAGS]); 2];
        match self {
            Self::Peak => {}
            Self::Dense { taps, moving } => {
                for step in [Step::Jump, Step::Glide { pace: 1.0, frames: CHUNK }]
                    .into_iter()
                    .take(1 + usize::from(moving))
                {
                    dense.move_to(&[(&vec![0.01; taps], 1.0)], step);
                }
            }
            Self::Ears { taps, .. } => {
                for lag in (0..taps).map(|tap| tap * 37 % LAGS) {
                    sparse[0].0[lag] = 0.1;
                    sparse[1].0[LAGS - 1 - lag] = 0.1;
                }
            }
        }
        let filters =
            EarFilters { taps: [TapPair::new(sparse), TapPair::SILENT], ..EarFilters::SILENT };
        let mut lines = [DelayLine::new(LAGS), DelayLine::new(LAGS)];
        let mut ears = [Bus::new(0), Bus::new(0)];
        let chunk =
            Chunk { fade: Slope { start: 0.0, step: 0.001 }, ..Chunk::steady(kernels, CHUNK, 1) };
        let mut left = Scratch::ZERO;
        move |rounds| {
            for _ in 0..rounds {
                let (chunk, input) = black_box((&chunk, input.signal()));
                match self {
                    Self::Peak => vectorised!(kernels, simd => peak(simd, &mut left.0)),
                    Self::Dense { .. } => dense.process(chunk, input, left.output()),
                    Self::Ears { moving, .. } => {
                        kernel::voice(
                            chunk,
                            input,
                            moving.then_some(&filters),
                            &filters,
                            &mut lines,
                            &mut ears,
                        );
                        ears.iter_mut().for_each(|ear| ear.advance(chunk));
                    }
                }
                black_box((&left, &ears));
            }
        }
    }
}

/// Twelve independent chains, which is more than latency times ports on current cores.
#[inline(always)]
fn peak<S: Simd>(simd: S, output: &mut [f32]) {
    let (lanes, factor) = (S::f32s::LEN, S::f32s::splat(simd, black_box(0.5)));
    let mut sums = [factor; 12];
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum = S::f32s::splat(simd, output[index]);
    }
    for _ in 0..Kernel::Peak.multiply_adds() * CHUNK / lanes / sums.len() {
        for sum in &mut sums {
            *sum = sum.mul_add(factor, factor);
        }
    }
    let mut total = factor;
    for sum in sums {
        total += sum;
    }
    total.store_slice(&mut output[..lanes]);
}
