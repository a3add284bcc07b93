//! A signal and its recent past in one straight, aligned piece of memory.

use super::signal::{CHUNK, Output, PADDING, Signal};

const ALIGNMENT: usize = 16;

/// Kernels read a line without ever wrapping round: when it is full, its past moves to the front.
pub(crate) struct DelayLine {
    samples: Box<[f32]>,
    /// The first index that lies on a cache line's edge.
    start: usize,
    history: usize,
    now: usize,
}

impl DelayLine {
    /// Allocates a line that remembers `history` samples.
    pub fn new(history: usize) -> Self {
        let history = history.next_multiple_of(ALIGNMENT);
        // A short line stays short, so that many fit in the cache; a long one moves seldom.
        let room = if history == 0 { CHUNK } else { history.max(3 * CHUNK) };
        let samples: Box<[f32]> = vec![0.0; 2 * ALIGNMENT + history + room + PADDING].into();
        let start = samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % ALIGNMENT;
        Self { samples, start, history, now: start + history }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.now = self.start + self.history;
    }

    /// Room for the next `frames` samples and their padding. Call it before [`Self::signal`].
    #[inline]
    pub fn space(&mut self, frames: usize) -> &mut [f32] {
        if self.now + frames + PADDING > self.samples.len() {
            self.move_past_to_front();
        }
        &mut self.samples[self.now..]
    }

    fn move_past_to_front(&mut self) {
        self.samples.copy_within(self.now - self.history..self.now, self.start);
        self.now = self.start + self.history;
    }

    /// The same, for a kernel to fill.
    #[inline]
    pub fn output(&mut self, frames: usize) -> Output<'_> {
        Output { samples: self.space(frames), adds: false }
    }

    /// The same, from `delay` samples before the present.
    #[inline]
    pub fn space_after(&mut self, delay: usize, frames: usize) -> &mut [f32] {
        self.space(frames);
        &mut self.samples[self.now - delay..]
    }

    pub fn copy_past_from(&mut self, other: Signal) {
        self.now = self.start + self.history;
        self.samples[self.start..self.now]
            .copy_from_slice(&other.samples[other.now - self.history..other.now]);
    }

    #[inline]
    pub fn signal(&self) -> Signal<'_> {
        Signal { samples: &self.samples, now: self.now }
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames;
    }
}
