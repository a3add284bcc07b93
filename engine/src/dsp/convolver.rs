//! A long filter with no latency: its first block applied directly, and the rest by transforms,
//! each of which is ready one block before it is needed.

use super::clock::Chunk;
use super::delay_line::DelayLine;
use super::instruction_set::Kernels;
use super::kernel;
use super::signal::Scratch;
use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::sync::Arc;

/// Real and imaginary parts apart, so that their products vectorise.
type Spectrum = [Vec<f32>; 2];

pub(crate) struct Convolver {
    kernels: Kernels,
    block: usize,
    head: Vec<f32>,
    /// The later blocks of the filter, and as many of the input, the newest at `newest`.
    partitions: Vec<Spectrum>,
    inputs: Vec<Spectrum>,
    newest: usize,
    line: DelayLine,
    /// Frames of the present block that have passed, and what the partitions add to it.
    done: usize,
    later: Vec<f32>,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    sum: Spectrum,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    direct: Scratch,
}

impl Convolver {
    /// The shortest filter that it takes.
    pub const SHORTEST: usize = 512;

    /// Allocates. The length of `taps` is a power of two.
    pub fn new(taps: &[f64]) -> Self {
        let block = (4 * taps.len()).isqrt().next_power_of_two();
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(2 * block), planner.plan_fft_inverse(2 * block));
        let narrow = |tap: &f64| if tap.abs() < 1e-12 { 0.0 } else { *tap as f32 };
        let partition = |taps: &[f64]| {
            let (mut padded, mut bins) = (forward.make_input_vec(), forward.make_output_vec());
            padded
                .iter_mut()
                .zip(taps)
                .for_each(|(sample, tap)| *sample = narrow(tap) / (2 * block) as f32);
            forward.process(&mut padded, &mut bins).expect("the plan made both buffers");
            bins.iter().map(|bin| (bin.re, bin.im)).unzip().into()
        };
        let (partitions, silence): (Vec<Spectrum>, _) = (
            taps[block..].chunks(block).map(partition).collect(),
            [vec![0.0; block + 1], vec![0.0; block + 1]],
        );
        Self {
            kernels: Kernels::best(),
            block,
            head: taps[..block].iter().map(narrow).collect(),
            inputs: vec![silence.clone(); partitions.len()],
            partitions,
            newest: 0,
            line: DelayLine::new(2 * block),
            done: 0,
            later: vec![0.0; 2 * block],
            sum: silence,
            bins: forward.make_output_vec(),
            scratch: vec![
                Complex32::ZERO;
                forward.get_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
            direct: Scratch::ZERO,
        }
    }

    /// How long its lines hold sound.
    pub fn tail_frames(&self) -> usize {
        self.block * (self.partitions.len() + 3)
    }

    pub fn clear(&mut self) {
        self.inputs
            .iter_mut()
            .flatten()
            .chain([&mut self.later])
            .for_each(|values| values.fill(0.0));
        self.line.clear();
        self.done = 0;
    }

    /// Filters at most a chunk, in place.
    pub fn process(&mut self, mut samples: &mut [f32]) {
        while !samples.is_empty() {
            let frames = samples.len().min(self.block - self.done);
            let (now, rest) = std::mem::take(&mut samples).split_at_mut(frames);
            self.line.space(frames)[..frames].copy_from_slice(now);
            let chunk = Chunk::steady(self.kernels, frames, 1);
            kernel::fir(&chunk, self.line.signal(), &self.head, self.direct.output());
            for ((sample, direct), later) in
                now.iter_mut().zip(&self.direct.0).zip(&self.later[self.block + self.done..])
            {
                *sample = direct + later;
            }
            self.line.advance(frames);
            self.done = (self.done + frames) % self.block;
            samples = rest;
            if self.done == 0 {
                self.prepare_block();
            }
        }
    }

    /// By overlap and save. The transforms fail only on buffers of other sizes than their own.
    fn prepare_block(&mut self) {
        let size = 2 * self.block;
        let count = self.inputs.len();
        self.later.copy_from_slice(&self.line.signal().delayed(size).present()[..size]);
        let _ =
            self.forward.process_with_scratch(&mut self.later, &mut self.bins, &mut self.scratch);
        self.newest = (self.newest + count - 1) % count;
        let [real, imaginary] = &mut self.inputs[self.newest];
        for ((bin, real), imaginary) in self.bins.iter().zip(real).zip(imaginary) {
            (*real, *imaginary) = (bin.re, bin.im);
        }
        self.sum.iter_mut().for_each(|parts| parts.fill(0.0));
        for (filter, input) in
            self.partitions.iter().zip(self.inputs.iter().cycle().skip(self.newest))
        {
            kernel::add_spectral_product(self.kernels, filter, input, &mut self.sum);
        }
        let [real, imaginary] = &self.sum;
        for (index, bin) in self.bins.iter_mut().enumerate() {
            *bin = Complex32::new(
                real[index],
                if index % self.block == 0 { 0.0 } else { imaginary[index] },
            );
        }
        let _ =
            self.inverse.process_with_scratch(&mut self.bins, &mut self.later, &mut self.scratch);
    }
}
