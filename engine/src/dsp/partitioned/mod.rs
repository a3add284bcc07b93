//! Convolves many inputs, each with a long filter for each ear, and sums them with no latency.
//!
//! The filters begin with some silence, which pays for the first block. Each later part is done in
//! longer blocks, and begins two of them into the filter: one to gather the input, and one over
//! which the work is spread. Its jobs have one order, so a host's blocks do not change the result.
//!
//! An input may go on to another filter, and what it has sent to the last rings on. So a few inputs
//! serve any number of filters, and only the inputs take memory of each convolver's own.

mod filters;
mod level;

pub(crate) use filters::PartitionedFilters;

use super::instruction_set::Kernels;
use level::Level;
use std::sync::Arc;

/// The recent past of one input.
struct Input {
    ring: Box<[f32]>,
    filter: usize,
    /// The frame after its last sound, unless it has had none.
    sounded_until: Option<u64>,
}

pub(crate) struct PartitionedConvolver {
    filters: Arc<PartitionedFilters>,
    kernels: Kernels,
    inputs: Vec<Input>,
    levels: Vec<Level>,
    /// What is still to be heard in each ear, in a ring.
    outputs: [Box<[f32]>; 2],
    now: u64,
    silent_from: u64,
}

impl PartitionedConvolver {
    /// Allocates.
    pub fn new(filters: Arc<PartitionedFilters>, inputs: usize, kernels: Kernels) -> Self {
        let longest = filters.longest_block();
        let input =
            |_| Input { ring: vec![0.0; 2 * longest].into(), filter: 0, sounded_until: None };
        Self {
            inputs: (0..inputs).map(input).collect(),
            levels: filters.levels.iter().map(|level| Level::new(level, inputs)).collect(),
            outputs: std::array::from_fn(|_| vec![0.0; 4 * longest].into()),
            now: 0,
            silent_from: 0,
            filters,
            kernels,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.now >= self.silent_from
    }

    pub fn clear(&mut self) {
        for input in self.inputs.iter_mut().filter(|input| input.sounded_until.is_some()) {
            input.ring.fill(0.0);
            input.sounded_until = None;
        }
        if !self.is_silent() {
            self.levels.iter_mut().for_each(Level::clear);
            self.outputs.iter_mut().for_each(|ring| ring.fill(0.0));
        }
        self.now = 0;
        self.silent_from = 0;
    }

    /// The most frames for the next call of [`Self::write`] and [`Self::read`].
    pub fn frames_to_tick(&self) -> usize {
        let tick = self.filters.tick();
        tick - (self.now as usize & (tick - 1))
    }

    /// Gives an input its next frames. One that is not written is silent. Its `filter` must stay
    /// the same within each of the [longest blocks](PartitionedFilters::longest_block).
    pub fn write(&mut self, input: usize, filter: usize, samples: &[f32]) {
        self.inputs[input].filter = filter;
        let Input { ring, sounded_until, .. } = &mut self.inputs[input];
        let at = self.now as usize & (ring.len() - 1);
        ring[at..at + samples.len()].copy_from_slice(samples);
        let end = self.now + samples.len() as u64;
        *sounded_until = Some(end);
        self.silent_from = end + self.filters.ringing_frames() as u64;
    }

    /// Lets frames pass while it is silent.
    pub fn skip(&mut self, frames: usize) {
        self.now += frames as u64;
    }

    /// Takes both ears' next frames.
    pub fn read(&mut self, ears: [&mut [f32]; 2]) {
        let frames = ears[0].len();
        for (ring, ear) in self.outputs.iter_mut().zip(ears) {
            let at = self.now as usize & (ring.len() - 1);
            ear.copy_from_slice(&ring[at..at + frames]);
            ring[at..at + frames].fill(0.0);
        }
        for Input { ring, sounded_until, .. } in &mut self.inputs {
            if let Some(until) = sounded_until.filter(|until| *until <= self.now) {
                let at = self.now as usize & (ring.len() - 1);
                ring[at..at + frames].fill(0.0);
                sounded_until.take_if(|_| self.now >= until + ring.len() as u64);
            }
        }
        self.now += frames as u64;
        self.work();
    }

    /// Brings each level as far through its work as the time is through its block. The first has
    /// no block to spare, and does all at once.
    fn work(&mut self) {
        let Self { levels, filters, inputs, outputs, kernels, now, .. } = self;
        for (level, filters) in levels.iter_mut().zip(&filters.levels) {
            let block = filters.block;
            let mut work = |level: &mut Level, start: u64, done: usize| {
                let block_of = |input: usize| {
                    let ring = &inputs[input].ring;
                    &ring[start as usize & (ring.len() - 1)..][..block]
                };
                let at = start as usize + filters.offset;
                level.work(*kernels, filters, [done, block], block_of, outputs, at);
            };
            let done = *now as usize & (block - 1);
            let start = now.saturating_sub((done + block) as u64);
            let is_spread = filters.offset > block;
            if done > 0 {
                if is_spread {
                    work(level, start, done);
                }
                continue;
            }
            if is_spread {
                work(level, start.saturating_sub(block as u64), block);
            }
            let sounded_into =
                |input: &Input| (input.sounded_until > Some(start)).then_some(input.filter);
            level.begin_block(filters, inputs.iter().map(sounded_into));
            if !is_spread {
                work(level, start, block);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_plain_convolution_in_any_blocks_across_silences_and_changes_of_filter() {
        let mut random = fastrand::Rng::with_seed(1);
        for ((name, kernels), (lead, length)) in Kernels::available()
            .into_iter()
            .flat_map(|set| [(set, (40, 300)), (set, (130, 21_000))])
        {
            let mut taps = || {
                (0..length)
                    .map(|lag| if lag < lead { 0.0 } else { random.f64() - 0.5 })
                    .collect::<Vec<_>>()
            };
            let responses = [[taps(), taps()], [taps(), taps()]];
            let filters = PartitionedFilters::new(lead, length, 2, responses.iter().cloned());
            let mut convolver = PartitionedConvolver::new(filters.into(), 2, kernels);
            let clicks = [(0, 0, 5), (1, 1, 700), (0, 1, 4100), (0, 0, 9000), (1, 0, 70_001)];
            let mut wanted = vec![[0.0; 2]; 120_000];
            for ((_, filter, at), ear) in
                clicks.into_iter().flat_map(|click| [(click, 0), (click, 1)])
            {
                wanted[at..]
                    .iter_mut()
                    .zip(&responses[filter][ear])
                    .for_each(|(sum, tap)| sum[ear] += tap);
            }
            let mut now = 0;
            while now < wanted.len() {
                let frames = random.usize(1..200).min(convolver.frames_to_tick());
                for (input, filter, at) in
                    clicks.into_iter().filter(|(.., at)| (now..now + frames).contains(at))
                {
                    convolver.write(
                        input,
                        filter,
                        &(now..now + frames)
                            .map(|frame| f32::from(frame == at))
                            .collect::<Vec<_>>(),
                    );
                }
                let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
                if convolver.is_silent() {
                    convolver.skip(frames)
                } else {
                    convolver.read([&mut left, &mut right])
                }
                for (wanted, got) in wanted[now..].iter().zip(left.into_iter().zip(right)) {
                    assert!(
                        (wanted[0] - f64::from(got.0)).abs() + (wanted[1] - f64::from(got.1)).abs()
                            < 2e-4,
                        "{name}, {length}: {now}"
                    );
                }
                now += frames;
            }
            assert!(convolver.is_silent());
        }
    }
}
