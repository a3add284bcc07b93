//! A control that is applied sample by sample.

use super::clock::{Chunk, Slope, Step};

/// Its value at the start and end of the segment.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Ramp {
    pub start: f32,
    pub end: f32,
}

impl Ramp {
    /// Begins a segment that ends at `value`.
    #[inline]
    pub fn move_to(&mut self, value: f32, step: Step) {
        *self = Self { start: if step.is_jump() { value } else { self.end }, end: value };
    }

    /// Whether it has `value` all through the segment.
    #[inline]
    pub fn is(self, value: f32) -> bool {
        (self.start == value) & (self.end == value)
    }

    #[inline]
    pub fn is_steady(self) -> bool {
        self.start == self.end
    }

    /// With `function` applied to both ends.
    #[inline]
    pub fn map(self, function: impl Fn(f32) -> f32) -> Self {
        Self { start: function(self.start), end: function(self.end) }
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        Self { start: self.start * other.start, end: self.end * other.end }
    }

    #[inline]
    pub fn within(self, chunk: &Chunk) -> Slope {
        chunk.fade.between(self.start, self.end)
    }
}
