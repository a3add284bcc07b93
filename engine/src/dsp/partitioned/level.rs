//! One convolver's work on the partitions of one size. For each block it transforms the inputs that
//! have sounded, sums their products in stretches of bins, and transforms each ear back.

use super::filters::LevelFilters;
use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel::spectral::{self, Bins, GROUP};
use rustfft::num_complex::Complex32;

/// Of bins, in one job.
const GROUPS_AT_ONCE: usize = 4;

/// One input's recent blocks.
struct History {
    /// By group of bins, and then by block, in a ring.
    spectra: Vec<Bins>,
    /// The filter of each of those blocks that had sound. The spectra of the others are stale.
    filters: Vec<Option<usize>>,
    /// For this block's sums: the partitions that meet one with sound, each with its place.
    pairs: Vec<[usize; 2]>,
}

pub(super) struct Level {
    histories: Vec<History>,
    newest: usize,
    /// The inputs that sounded in this block, and those that have any pairs.
    sounded: Vec<usize>,
    ringing: Vec<usize>,
    jobs_done: usize,
    sums: Vec<[Bins; 2]>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Level {
    /// Allocates.
    pub fn new(filters: &LevelFilters, inputs: usize) -> Self {
        let groups = filters.block / GROUP;
        let history = |_| History {
            spectra: vec![Bins::ZERO; groups * filters.partitions],
            filters: vec![None; filters.partitions],
            pairs: Vec::with_capacity(filters.partitions),
        };
        let scratch =
            filters.transforms.iter().map(|transform| transform.get_inplace_scratch_len());
        Self {
            histories: (0..inputs).map(history).collect(),
            newest: 0,
            sounded: Vec::with_capacity(inputs),
            ringing: Vec::with_capacity(inputs),
            jobs_done: 0,
            sums: vec![[Bins::ZERO; 2]; groups],
            bins: vec![Complex32::ZERO; filters.block],
            scratch: vec![Complex32::ZERO; scratch.max().unwrap_or(0)],
        }
    }

    pub fn clear(&mut self) {
        for history in &mut self.histories {
            history.filters.fill(None);
            history.pairs.clear();
        }
        self.sounded.clear();
        self.ringing.clear();
        self.sums.fill([Bins::ZERO; 2]);
    }

    /// Gives each input's filter for the block that has just ended, if that had sound.
    pub fn begin_block(
        &mut self,
        filters: &LevelFilters,
        sounded_into: impl Iterator<Item = Option<usize>>,
    ) {
        let partitions = filters.partitions;
        self.newest = self.newest.checked_sub(1).unwrap_or(partitions - 1);
        self.sounded.clear();
        self.ringing.clear();
        self.jobs_done = 0;
        for (input, (history, filter)) in self.histories.iter_mut().zip(sounded_into).enumerate() {
            if filter.is_none() && history.pairs.is_empty() {
                continue;
            }
            history.filters[self.newest] = filter;
            history.pairs.clear();
            for (partition, place) in (self.newest..partitions).chain(0..self.newest).enumerate() {
                if let Some(filter) = history.filters[place] {
                    history.pairs.push([filter * filters.filter_length() + partition, place]);
                }
            }
            self.sounded.extend(filter.map(|_| input));
            self.ringing.extend((!history.pairs.is_empty()).then_some(input));
        }
    }

    /// Goes on until `part` of the `whole` of this block's work is done. Its result is added to the
    /// rings `outputs` from frame `at` on.
    pub fn work<'a>(
        &mut self,
        kernels: Kernels,
        filters: &LevelFilters,
        [part, whole]: [usize; 2],
        block_of: impl Fn(usize) -> &'a [f32],
        outputs: &mut [Box<[f32]>; 2],
        at: usize,
    ) {
        if self.ringing.is_empty() {
            return;
        }
        let (transforms, stretches) =
            (self.sounded.len(), self.sums.len().div_ceil(GROUPS_AT_ONCE));
        // `whole` is a power of two. Rounding keeps the jobs off the frames where blocks end.
        let due = ((transforms + stretches + 2) * part + whole / 2) >> whole.ilog2();
        for job in std::mem::replace(&mut self.jobs_done, due)..due {
            if job < transforms {
                let input = self.sounded[job];
                self.transform(kernels, filters, input, block_of(input));
            } else if job < transforms + stretches {
                self.multiply(kernels, filters, (job - transforms) * GROUPS_AT_ONCE);
            } else {
                let ear = job - transforms - stretches;
                self.transform_back(kernels, filters, ear, &mut outputs[ear], at);
            }
        }
    }

    fn transform(&mut self, kernels: Kernels, filters: &LevelFilters, input: usize, block: &[f32]) {
        spectral::twist(kernels, block, &filters.twists, &mut self.bins);
        filters.transforms[0].process_with_scratch(&mut self.bins, &mut self.scratch);
        let groups =
            self.histories[input].spectra[self.newest..].iter_mut().step_by(filters.partitions);
        spectral::split(kernels, &self.bins, groups);
    }

    fn multiply(&mut self, kernels: Kernels, filters: &LevelFilters, first_group: usize) {
        let end = self.sums.len().min(first_group + GROUPS_AT_ONCE);
        let first = first_group * filters.partitions;
        for input in &self.ringing {
            let History { spectra, pairs, .. } = &self.histories[*input];
            let sums = &mut self.sums[first_group..end];
            spectral::add_products(
                kernels,
                (&filters.spectra[first..], &filters.steps[first..]),
                &spectra[first..],
                filters.partitions,
                pairs,
                sums,
            );
        }
    }

    fn transform_back(
        &mut self,
        kernels: Kernels,
        filters: &LevelFilters,
        ear: usize,
        ring: &mut [f32],
        at: usize,
    ) {
        spectral::take_joined(
            kernels,
            self.sums.iter_mut().map(|ears| &mut ears[ear]),
            &mut self.bins,
        );
        filters.transforms[1].process_with_scratch(&mut self.bins, &mut self.scratch);
        let halves = [at, at + filters.block]
            .map(|at| at & (ring.len() - 1))
            .map(|at| at..at + filters.block);
        if let Ok([first, second]) = ring.get_disjoint_mut(halves) {
            spectral::add_untwisted(kernels, &self.bins, &filters.twists, first, second);
        }
    }
}
