//! A bus of several channels that are always fed together.

use super::clock::Chunk;
use super::signal::{CHUNK, Output, PADDING, Signal};
use std::slice::ChunksExactMut;

const ALIGNMENT: usize = 16;

/// As a [`Bus`](super::bus::Bus), but with one piece of memory and one set of counts for all. What
/// it hands out begins with the first channel, and each of the others follows [`Self::spacing`] later.
pub(crate) struct WideBus {
    samples: Box<[f32]>,
    /// The first index that lies on a cache line's edge.
    start: usize,
    spacing: usize,
    history: usize,
    now: usize,
    is_written: bool,
    ringing_frames: usize,
}

impl WideBus {
    /// Allocates.
    pub fn new(channels: usize, history: usize) -> Self {
        let spacing = Self::spacing_for(history);
        let history = history.next_multiple_of(ALIGNMENT);
        let samples: Box<[f32]> = vec![0.0; ALIGNMENT + channels * spacing].into();
        let start = samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % ALIGNMENT;
        let now = start + history;
        Self { samples, start, spacing, history, now, is_written: false, ringing_frames: 0 }
    }

    pub fn spacing_for(history: usize) -> usize {
        history.next_multiple_of(ALIGNMENT) + if history == 0 { CHUNK } else { 4 * CHUNK } + PADDING
    }

    #[inline(always)]
    pub fn spacing(&self) -> usize {
        self.spacing
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.now = self.start + self.history;
        self.ringing_frames = 0;
    }

    fn channels(&mut self) -> ChunksExactMut<'_, f32> {
        self.samples[self.start..].chunks_exact_mut(self.spacing)
    }

    /// For a kernel that sends to every channel.
    #[inline(always)]
    pub fn input(&mut self) -> Output<'_> {
        let adds = std::mem::replace(&mut self.is_written, true);
        Output { samples: &mut self.samples[self.now..], adds }
    }

    /// The same channel by channel, for a bus with no history.
    #[inline(always)]
    pub fn inputs(&mut self) -> impl Iterator<Item = Output<'_>> {
        let adds = std::mem::replace(&mut self.is_written, true);
        self.channels().map(move |samples| Output { samples, adds })
    }

    /// The same for a sender that can only add, or that leaves some channels out.
    pub fn sums(&mut self, chunk: &Chunk) -> ChunksExactMut<'_, f32> {
        self.read(chunk);
        self.is_written = true;
        self.channels()
    }

    /// Whether this chunk and its past hold nothing.
    #[inline(always)]
    pub fn is_silent(&self) -> bool {
        !self.is_written && self.ringing_frames == 0
    }

    #[inline(always)]
    pub fn read(&mut self, chunk: &Chunk) -> Signal<'_> {
        if !self.is_written {
            let now = self.now - self.start;
            self.channels().for_each(|channel| channel[now..][..chunk.frames].fill(0.0));
        }
        Signal { samples: &self.samples, now: self.now }
    }

    /// After [`Self::read`].
    #[inline(always)]
    pub fn advance(&mut self, chunk: &Chunk) {
        self.ringing_frames = if std::mem::take(&mut self.is_written) {
            self.history
        } else {
            self.ringing_frames.saturating_sub(chunk.frames)
        };
        if self.history > 0 {
            self.now += chunk.frames;
            if self.now - self.start + CHUNK + PADDING > self.spacing {
                self.move_past_to_front();
            }
        }
    }

    fn move_past_to_front(&mut self) {
        let (now, history) = (self.now - self.start, self.history);
        self.channels().for_each(|channel| channel.copy_within(now - history..now, 0));
        self.now = self.start + history;
    }
}
