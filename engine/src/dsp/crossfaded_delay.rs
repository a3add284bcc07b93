//! Delays that can change by much at the turn of a knob.
//!
//! Sliding them would bend the pitch, so each is held at a whole sample and crossfaded to the
//! next one over [`FADE_SEGMENTS`].

use super::clock::{Chunk, Step};
use super::kernel;
use super::prefetch::prefetch_frames;
use super::ring::Ring;
use super::signal::{PADDING, Scratch, Signal};

const FADE_SEGMENTS: usize = 16;

/// In samples.
pub(crate) struct CrossfadedDelays<const N: usize> {
    from: [usize; N],
    to: [usize; N],
    /// Segments done of the crossfade, if one is under way.
    fade: Option<usize>,
}

impl<const N: usize> CrossfadedDelays<N> {
    pub fn new() -> Self {
        Self { from: [0; N], to: [0; N], fade: None }
    }

    /// Begins a segment on the way to `wanted`. Returns whether any is fading.
    pub fn move_to(&mut self, wanted: [usize; N], step: Step) -> bool {
        if step.is_jump() {
            *self = Self { from: wanted, to: wanted, fade: None };
        }
        self.fade = self.fade.map(|done| done + 1).filter(|done| *done < FADE_SEGMENTS);
        if self.fade.is_none() {
            self.from = std::mem::replace(&mut self.to, wanted);
            self.fade = (self.from != self.to).then_some(0);
        }
        self.fade.is_some()
    }

    /// The chunk that was last written to `input`, after one of the delays. A crossfade is written to `spare`.
    #[inline]
    pub fn read<'a>(
        &self,
        chunk: &Chunk,
        index: usize,
        input: &'a Ring,
        spare: &'a mut Scratch,
    ) -> Signal<'a> {
        let (from, to) = (self.from[index], self.to[index]);
        if from == to {
            prefetch_frames(
                input.before(to).present().as_ptr().wrapping_add(PADDING),
                chunk.frames,
            );
            return input.before(chunk.frames + to);
        }
        let share = 1.0 / FADE_SEGMENTS as f32;
        let done = self.fade.unwrap_or(0) as f32 * share;
        let fade = chunk.fade.between(done, done + share);
        kernel::smooth_crossfade(
            chunk,
            [input.before(chunk.frames + from), input.before(chunk.frames + to)],
            fade,
            spare.output(),
        );
        spare.signal()
    }
}
