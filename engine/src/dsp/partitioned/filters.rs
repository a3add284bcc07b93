//! The spectra of the filters' partitions, which any number of convolvers share.
//!
//! A block of N samples is twisted by the N-th root of i and transformed as N complex numbers. The
//! product of two such then holds their whole convolution: its first half in the real parts, and
//! its second in the imaginary ones. That needs no padding, and leaves no odd bin over.

use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel::spectral::{self, Bins, GROUP, PackedBins};
use rustfft::num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};
use std::f64::consts::FRAC_PI_2;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Each level's blocks are up to this many times as long as those of the one before.
const GROWTH: usize = 8;
/// In ticks. The transform of a longer one would make a host's short block stand out.
const LONGEST_BLOCK: usize = 32;

/// A part of all the filters, in partitions of one size.
pub(super) struct LevelFilters {
    pub block: usize,
    /// The lag at which the part begins.
    pub offset: usize,
    pub partitions: usize,
    pub twists: Vec<Complex32>,
    /// Forward, and inverse.
    pub transforms: AssertUnwindSafe<[Arc<dyn Fft<f32>>; 2]>,
    /// By filter, by group of bins, and by partition; and the size of each one's steps.
    pub spectra: Vec<PackedBins>,
    pub steps: Vec<f32>,
}

impl LevelFilters {
    fn new(block: usize, offset: usize, end: usize, planner: &mut FftPlanner<f32>) -> Self {
        let twist = |at: usize| {
            let Complex64 { re, im } = Complex64::cis(FRAC_PI_2 * at as f64 / block as f64);
            Complex32::new(re as f32, im as f32)
        };
        Self {
            block,
            offset,
            partitions: end.saturating_sub(offset).div_ceil(block).max(1),
            twists: (0..block).map(twist).collect(),
            transforms: AssertUnwindSafe([
                planner.plan_fft_forward(block),
                planner.plan_fft_inverse(block),
            ]),
            spectra: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// How many of the spectra belong to one filter.
    pub fn filter_length(&self) -> usize {
        self.block / GROUP * self.partitions
    }

    fn add(&mut self, ears: &[Vec<f64>; 2]) {
        let mut spectra = vec![[Bins::ZERO; 2]; self.filter_length()];
        let mut bins = vec![Complex32::ZERO; self.block];
        for (partition, ear) in
            (0..self.partitions).flat_map(|partition| [(partition, 0), (partition, 1)])
        {
            let taps = ears[ear]
                .iter()
                .skip(self.offset + partition * self.block)
                .chain(std::iter::repeat(&0.0));
            // So faint a tap would make products denormal.
            let scaled =
                |tap: &f64| if tap.abs() < 1e-10 { 0.0 } else { (tap / self.block as f64) as f32 };
            let taps: Vec<f32> = taps.take(self.block).map(scaled).collect();
            spectral::twist(Kernels::best(), &taps, &self.twists, &mut bins);
            self.transforms[0].process(&mut bins);
            let groups = spectra.iter_mut().skip(partition).step_by(self.partitions);
            spectral::split(Kernels::best(), &bins, groups.map(|ears| &mut ears[ear]));
        }
        for (packed, step) in spectra.iter().map(PackedBins::new) {
            self.spectra.push(packed);
            self.steps.push(step);
        }
    }
}

pub(crate) struct PartitionedFilters {
    /// Of the filters, in samples.
    pub length: usize,
    pub(super) levels: Vec<LevelFilters>,
}

impl PartitionedFilters {
    /// The least silence that filters must begin with.
    pub const SHORTEST_LEAD: usize = GROUP;

    /// `responses` gives both ears' for each of `count` filters. They are silent for `lead` samples,
    /// and at most `length` long.
    pub fn new(
        lead: usize,
        length: usize,
        count: usize,
        responses: impl Iterator<Item = [Vec<f64>; 2]>,
    ) -> Self {
        let tick = 1 << lead.clamp(Self::SHORTEST_LEAD, 128).ilog2();
        let mut planner = FftPlanner::new();
        let mut levels = Vec::new();
        let (mut block, mut offset) = (tick, tick);
        loop {
            let next = (GROWTH * block).min(LONGEST_BLOCK * tick);
            // A level with only a partition or two would cost more in transforms than it saves.
            let is_last = next == block || length < 3 * next;
            levels.push(LevelFilters::new(
                block,
                offset,
                if is_last { length } else { 2 * next },
                &mut planner,
            ));
            if is_last {
                break;
            }
            (block, offset) = (next, 2 * next);
        }
        for level in &mut levels {
            level.spectra.reserve_exact(count * level.filter_length());
        }
        for ears in responses.take(count) {
            levels.iter_mut().for_each(|level| level.add(&ears));
        }
        Self { length, levels }
    }

    /// The shortest block.
    pub(super) fn tick(&self) -> usize {
        self.levels[0].block
    }

    pub fn longest_block(&self) -> usize {
        self.levels.last().map_or(0, |level| level.block)
    }

    /// For how long a convolver holds anything after its input.
    pub(super) fn ringing_frames(&self) -> usize {
        self.levels.last().map_or(0, |level| level.offset + (level.partitions + 2) * level.block)
    }
}
