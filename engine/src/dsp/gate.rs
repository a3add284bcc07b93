//! Switches a stage off, once its tail has passed.

/// Whether a stage that costs nothing while it is off has to run.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum TailGate {
    #[default]
    Closed,
    Open,
    /// No longer wanted, but its lines hold sound for this many frames.
    RingingOut(usize),
}

impl TailGate {
    /// Returns whether the stage starts.
    #[inline]
    pub fn set(&mut self, is_wanted: bool, tail_frames: usize) -> bool {
        let starts = is_wanted && *self == Self::Closed;
        if is_wanted {
            *self = Self::Open;
        } else if *self == Self::Open {
            *self = Self::RingingOut(tail_frames);
        }
        starts
    }

    #[inline]
    pub fn is_open(self) -> bool {
        self != Self::Closed
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if let Self::RingingOut(left) = *self {
            *self = if left > frames { Self::RingingOut(left - frames) } else { Self::Closed };
        }
    }
}
