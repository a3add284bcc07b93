//! Cuts time into segments and chunks.
//!
//! Controls are smoothed once per segment of 128 samples (more at higher rates), and filters
//! crossfade linearly within it. Segments are counted in samples, not in blocks, so the output
//! does not depend on how a host cuts its blocks. While nothing moves there are no segments, and
//! the next change starts one on its very sample.

use super::instruction_set::Kernels;
use super::signal::CHUNK;
use super::timing::Timing;

/// The time constant of each of a smoother's two poles. A host that sets a value every 512 samples
/// leaves a sawtooth; this takes its audible harmonics down by 30 dB or more.
const SMOOTHING_SECONDS: f64 = 0.0055;

/// How the controls go on at the start of a segment.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Step {
    /// Straight to their targets, after a reset.
    Jump,
    /// By `pace` of the way, in a segment of `frames`.
    Glide { pace: f32, frames: usize },
}

impl Step {
    #[inline]
    pub fn is_jump(self) -> bool {
        matches!(self, Self::Jump)
    }

    /// For what must be as clean when it jumps as other controls are when they sweep.
    pub fn slowed(self) -> Self {
        match self {
            Self::Jump => self,
            Self::Glide { pace, frames } => Self::Glide { pace: 0.16 * pace, frames },
        }
    }
}

/// A value within a chunk: `start` at its first frame, and `step` more at each of the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub start: f32,
    pub step: f32,
}

impl Slope {
    pub const ONE: Self = Self { start: 1.0, step: 0.0 };

    /// This slope of a fraction, as the value that goes from `from` to `to`.
    #[inline]
    pub fn between(self, from: f32, to: f32) -> Self {
        Self { start: from + (to - from) * self.start, step: (to - from) * self.step }
    }
}

/// At most [`CHUNK`] frames of one segment: all that a kernel must know besides its signals.
#[derive(Clone, Copy)]
pub(crate) struct Chunk {
    pub kernels: Kernels,
    pub frames: usize,
    /// How many samples lie between the taps of a filter.
    pub stride: usize,
    /// The way through the segment, from 0 to 1.
    pub fade: Slope,
    /// The same exactly: frames of the segment before this chunk, and in all.
    pub done: u32,
    pub total: u32,
}

impl Chunk {
    /// One in which nothing moves.
    pub fn steady(kernels: Kernels, frames: usize, stride: usize) -> Self {
        Self { kernels, frames, stride, fade: Slope::ONE, done: 0, total: 1 }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Reset,
    Moving,
    Still,
}

pub(crate) struct SegmentClock {
    /// The one under way. It stays here, so that a still chunk is the last one with a new length.
    chunk: Chunk,
    /// How much of the remaining way each pole of a smoother goes in a segment.
    pace: f32,
    activity: Activity,
    frames_since_reset: usize,
    /// Of the segment under way.
    done: usize,
    total: usize,
}

impl SegmentClock {
    pub fn new(timing: Timing, kernels: Kernels) -> Self {
        let segment_seconds = CHUNK as f64 / timing.fit_rate;
        Self {
            chunk: Chunk::steady(kernels, 0, timing.stride),
            pace: (1.0 - (-segment_seconds / SMOOTHING_SECONDS).exp()) as f32,
            activity: Activity::Reset,
            frames_since_reset: 0,
            done: 0,
            total: 0,
        }
    }

    /// The next step is a jump.
    pub fn reset(&mut self) {
        *self =
            Self { activity: Activity::Reset, frames_since_reset: 0, done: 0, total: 0, ..*self };
    }

    /// Notes that a control has a new target.
    #[inline]
    pub fn note_change(&mut self) {
        if self.activity == Activity::Still {
            self.activity = Activity::Moving;
        }
    }

    #[inline]
    pub fn is_still(&self) -> bool {
        self.activity == Activity::Still
    }

    /// Segments end on a fixed grid, so that they fall in step with the usual block sizes.
    #[inline]
    fn next_length(&self) -> usize {
        let usual = CHUNK * self.chunk.stride;
        let to_grid = usual - (self.frames_since_reset & (usual - 1));
        if 2 * to_grid < usual { to_grid + usual } else { to_grid }
    }

    /// The step into the next segment, if one is due.
    #[inline]
    pub fn due_step(&self) -> Option<Step> {
        match self.activity {
            Activity::Reset => Some(Step::Jump),
            Activity::Moving if self.done == self.total => {
                Some(Step::Glide { pace: self.pace, frames: self.next_length() })
            }
            Activity::Moving | Activity::Still => None,
        }
    }

    /// Begins the segment of [`Self::due_step`], if anything changes in it. A jump takes no time,
    /// and the step after it finds out whether anything moves on.
    #[inline]
    pub fn begin_segment(&mut self, is_changing: bool) {
        if self.activity == Activity::Reset {
            self.activity = Activity::Moving;
        } else if is_changing {
            self.done = 0;
            self.total = self.next_length();
        } else {
            self.activity = Activity::Still;
            self.chunk = Chunk::steady(self.chunk.kernels, 0, self.chunk.stride);
        }
    }

    /// The next chunk, of at most `frames`.
    #[inline]
    pub fn next_chunk(&mut self, frames: usize) -> &Chunk {
        let chunk = &mut self.chunk;
        chunk.frames = CHUNK.min(frames);
        if self.done < self.total {
            let step = 1.0 / self.total as f32;
            chunk.frames = chunk.frames.min(self.total - self.done);
            chunk.fade = Slope { start: (self.done + 1) as f32 * step, step };
            chunk.done = self.done as u32;
            chunk.total = self.total as u32;
            self.done += chunk.frames;
        }
        self.frames_since_reset = self.frames_since_reset.wrapping_add(chunk.frames);
        chunk
    }
}
