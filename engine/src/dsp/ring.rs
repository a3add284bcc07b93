//! A delay line that goes round instead of moving its past, which suits long ones.

use super::prefetch::prefetch_frames;
use super::signal::{CHUNK, Output, PADDING, Signal};

const ALIGNMENT: usize = 16;

/// Its first samples are repeated after its last, so that no chunk wraps round.
pub(crate) struct Ring {
    samples: Box<[f32]>,
    /// The first index that lies on a cache line's edge.
    start: usize,
    size: usize,
    now: usize,
}

impl Ring {
    const WINDOW: usize = CHUNK + PADDING;

    /// Allocates.
    pub fn new(longest_delay: usize) -> Self {
        let size = (longest_delay.max(Self::WINDOW) + Self::WINDOW).next_multiple_of(ALIGNMENT);
        let samples: Box<[f32]> = vec![0.0; ALIGNMENT + size + Self::WINDOW].into();
        let start = samples.as_ptr().addr().wrapping_neg() / size_of::<f32>() % ALIGNMENT;
        Self { samples, start, size, now: 0 }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.now = 0;
    }

    #[inline(always)]
    fn index_before(&self, frames: usize) -> usize {
        self.start + if self.now < frames { self.now + self.size } else { self.now } - frames
    }

    /// Where to write the next chunk.
    #[inline(always)]
    pub fn output(&mut self) -> Output<'_> {
        Output { samples: &mut self.samples[self.start + self.now..], adds: false }
    }

    /// After writing.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        let (now, end) = (self.now, self.now + frames);
        self.now = end;
        if now < Self::WINDOW || end >= self.size {
            self.mirror(now, end);
        }
        // In a mix of many, this has left the caches since it was last written.
        prefetch_frames(self.before(0).present().as_ptr(), frames);
    }

    fn mirror(&mut self, now: usize, end: usize) {
        let samples = &mut self.samples[self.start..];
        if now < Self::WINDOW {
            samples.copy_within(now..end.min(Self::WINDOW), self.size + now);
        }
        if end >= self.size {
            samples.copy_within(self.size..end, 0);
            self.now -= self.size;
        }
    }

    /// A chunk that begins this many frames before the next to be written. It has no past.
    #[inline(always)]
    pub fn before(&self, frames: usize) -> Signal<'_> {
        Signal { samples: &self.samples, now: self.index_before(frames) }
    }

    /// The same for many delays, each counted from the start of the last chunk of `frames`.
    #[inline(always)]
    pub fn taps<const N: usize>(&self, frames: usize, delays: &[u32; N]) -> (&[f32], [u32; N]) {
        let (now, size) = (self.now as i32 - frames as i32, self.size as i32);
        let mut indices = [0; N];
        for (index, delay) in indices.iter_mut().zip(delays) {
            let place = now - *delay as i32;
            *index = if place < 0 { place + size } else { place } as u32;
        }
        (&self.samples[self.start..], indices)
    }
}
