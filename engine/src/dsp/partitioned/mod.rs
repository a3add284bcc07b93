//! Convolves many inputs, each with a long filter for each ear, and sums them with no latency.
//!
//! The filters begin with some silence, which pays for the first block. Each later part is done in
//! longer blocks, and begins two of them into the filter: one to gather the input, and one over
//! which the work is spread. That work is counted in frames, so neither the time nor the host's
//! blocks change the result.

mod filters;
mod level;

pub(crate) use filters::PartitionedFilters;

use super::instruction_set::Kernels;
use level::Level;
use std::sync::Arc;

/// The recent past of one input.
struct Input {
    ring: Box<[f32]>,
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
    pub fn new(filters: Arc<PartitionedFilters>, kernels: Kernels) -> Self {
        let longest = filters.longest_block();
        let input = |_| Input { ring: vec![0.0; 2 * longest].into(), sounded_until: None };
        Self {
            inputs: (0..filters.inputs).map(input).collect(),
            levels: filters.levels.iter().map(|level| Level::new(level, filters.inputs)).collect(),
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

    /// Gives an input its next frames. One that is not written is silent.
    pub fn write(&mut self, input: usize, samples: &[f32]) {
        let Input { ring, sounded_until } = &mut self.inputs[input];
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
        for Input { ring, sounded_until } in &mut self.inputs {
            if let Some(until) = sounded_until.filter(|until| *until <= self.now) {
                let at = self.now as usize & (ring.len() - 1);
                ring[at..at + frames].fill(0.0);
                sounded_until.take_if(|_| self.now >= until + ring.len() as u64);
            }
        }
        self.now += frames as u64;
        if self.frames_to_tick() == self.filters.tick() {
            self.tick();
        }
    }

    fn tick(&mut self) {
        for (level, filters) in self.levels.iter_mut().zip(&self.filters.levels) {
            let done = self.now as usize & (filters.block - 1);
            let start = self.now.saturating_sub((done + filters.block) as u64);
            if done == 0 {
                level
                    .begin_block(self.inputs.iter().map(|input| input.sounded_until > Some(start)));
            }
            let block_of = |input: usize| {
                let ring = &self.inputs[input].ring;
                &ring[start as usize & (ring.len() - 1)..][..filters.block]
            };
            let share = [done + self.filters.tick(), filters.block];
            level.work(
                self.kernels,
                filters,
                share,
                block_of,
                &mut self.outputs,
                start as usize + filters.offset,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_plain_convolution_in_any_blocks_and_across_silences() {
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
            let mut convolver = PartitionedConvolver::new(filters.into(), kernels);
            let clicks = [(0, 5), (1, 700), (0, 9000), (1, 70_001)];
            let mut wanted = vec![[0.0; 2]; 120_000];
            for ((input, at), ear) in clicks.into_iter().flat_map(|click| [(click, 0), (click, 1)])
            {
                wanted[at..]
                    .iter_mut()
                    .zip(&responses[input][ear])
                    .for_each(|(sum, tap)| sum[ear] += tap);
            }
            let mut now = 0;
            while now < wanted.len() {
                let frames = random.usize(1..200).min(convolver.frames_to_tick());
                for (input, at) in
                    clicks.into_iter().filter(|(_, at)| (now..now + frames).contains(at))
                {
                    convolver.write(
                        input,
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
                            < 1e-5,
                        "{name}, {length}: {now}"
                    );
                }
                now += frames;
            }
            assert!(convolver.is_silent());
        }
    }
}
