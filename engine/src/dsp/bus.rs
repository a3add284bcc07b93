//! Where signals add up.

use super::clock::Chunk;
use super::delay_line::DelayLine;
use super::signal::{Output, Signal};

/// A sum of signals, with as much of its past as its reader needs. It costs nothing while silent.
pub(crate) struct Bus {
    line: DelayLine,
    history: usize,
    /// The first sender of a chunk writes and the others add, which saves clearing.
    is_written: bool,
    /// For how much longer its past holds anything.
    ringing_frames: usize,
}

impl Bus {
    /// Allocates.
    pub fn new(history: usize) -> Self {
        Self { line: DelayLine::new(history), history, is_written: false, ringing_frames: 0 }
    }

    pub fn clear(&mut self) {
        self.line.clear();
        self.ringing_frames = 0;
    }

    /// For a kernel to send to.
    #[inline(always)]
    pub fn input(&mut self, chunk: &Chunk) -> Output<'_> {
        let adds = std::mem::replace(&mut self.is_written, true);
        Output { samples: self.line.space(chunk.frames), adds }
    }

    /// The same for a kernel that can only add.
    #[inline(always)]
    pub fn sum(&mut self, chunk: &Chunk) -> &mut [f32] {
        let Output { samples, adds } = self.input(chunk);
        if !adds {
            samples[..chunk.frames].fill(0.0);
        }
        samples
    }

    /// Whether this chunk and its past hold nothing.
    #[inline(always)]
    pub fn is_silent(&self) -> bool {
        !self.is_written && self.ringing_frames == 0
    }

    #[inline(always)]
    pub fn read(&mut self, chunk: &Chunk) -> Signal<'_> {
        if !self.is_written {
            self.line.space(chunk.frames)[..chunk.frames].fill(0.0);
        }
        self.line.signal()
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
            self.line.advance(chunk.frames);
        }
    }
}
