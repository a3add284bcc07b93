//! A signal and its recent past in one straight, aligned piece of memory.

use super::kernel::{CHUNK, PADDING, Past};

const ALIGNMENT: usize = 16;

/// Kernels read a line without ever wrapping round: when it is full, its past moves to the front.
pub(crate) struct Line {
    samples: Box<[f32]>,
    /// The first index that lies on a cache line's edge.
    start: usize,
    history: usize,
    now: usize,
}

impl Line {
    /// Allocates a line that remembers `history` samples.
    pub fn new(history: usize) -> Self {
        let history = history.next_multiple_of(ALIGNMENT);
        // A short line stays short, so that many fit in the cache; a long one moves seldom.
        let room = if history == 0 { CHUNK } else { history.max(2 * CHUNK) };
        let samples: Box<[f32]> = vec![0.0; 2 * ALIGNMENT + history + room + PADDING].into();
        let start = samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % ALIGNMENT;
        Self { samples, start, history, now: start + history }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.now = self.start + self.history;
    }

    /// Room for the next `frames` samples and their padding. Call it before [`Self::past`].
    #[inline(always)]
    pub fn space(&mut self, frames: usize) -> &mut [f32] {
        if self.now + frames + PADDING > self.samples.len() {
            self.samples.copy_within(self.now - self.history..self.now, self.start);
            self.now = self.start + self.history;
        }
        &mut self.samples[self.now..]
    }

    /// Takes on the past of another signal.
    pub fn adopt(&mut self, other: Past) {
        self.now = self.start + self.history;
        self.samples[self.start..self.now]
            .copy_from_slice(&other.samples[other.now - self.history..other.now]);
    }

    #[inline(always)]
    pub fn past(&self) -> Past<'_> {
        Past { samples: &self.samples, now: self.now }
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames;
    }
}
