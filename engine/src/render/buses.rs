//! Where the sources add up. Each bus is read, and then advanced, by one stage of the mix.

use super::setup::Setup;
use crate::dsp::clock::Chunk;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::signal::{Output, Signal};
use crate::dsp::taps::LAGS;
use crate::harmonics::HARMONICS;

/// A sum of signals, with as much of its past as its reader needs. It costs nothing while silent.
pub(super) struct Bus {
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

    fn clear(&mut self) {
        self.line.clear();
        self.ringing_frames = 0;
    }

    /// For a kernel to send to.
    #[inline]
    pub fn input(&mut self, chunk: &Chunk) -> Output<'_> {
        let adds = std::mem::replace(&mut self.is_written, true);
        Output { samples: self.line.space(chunk.frames), adds }
    }

    /// The same for a kernel that can only add.
    #[inline]
    pub fn sum(&mut self, chunk: &Chunk) -> &mut [f32] {
        let Output { samples, adds } = self.input(chunk);
        if !adds {
            samples[..chunk.frames].fill(0.0);
        }
        samples
    }

    /// Whether this chunk and its past hold nothing.
    #[inline]
    pub fn is_silent(&self) -> bool {
        !self.is_written && self.ringing_frames == 0
    }

    #[inline]
    pub fn read(&mut self, chunk: &Chunk) -> Signal<'_> {
        if !self.is_written {
            self.line.space(chunk.frames)[..chunk.frames].fill(0.0);
        }
        self.line.signal()
    }

    /// After [`Self::read`].
    #[inline]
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

pub(super) struct Ears {
    /// Where f has yet to come.
    pub before_resonance: Option<[Bus; 2]>,
    pub output: [Bus; 2],
}

impl Ears {
    /// For what has been through the head's taps, and needs f once, before or after.
    #[inline]
    pub fn binaural(&mut self) -> &mut [Bus; 2] {
        self.before_resonance.as_mut().unwrap_or(&mut self.output)
    }
}

pub(super) struct Buses {
    /// One for each channel of a field.
    pub ambisonic: Vec<Bus>,
    /// One towards each wall.
    pub walls: [Bus; 6],
    pub reverb: Bus,
    pub ears: Ears,
}

impl Buses {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let pair = |history| [Bus::new(history), Bus::new(history)];
        Self {
            ambisonic: (0..setup.sources.min(HARMONICS)).map(|_| Bus::new(0)).collect(),
            walls: std::array::from_fn(|_| Bus::new(LAGS * setup.timing.stride)),
            reverb: Bus::new(0),
            ears: Ears {
                before_resonance: (!setup.resonance_comes_first())
                    .then(|| pair(setup.resonance_history())),
                output: pair(0),
            },
        }
    }

    pub fn clear(&mut self) {
        let with_history =
            self.walls.iter_mut().chain(self.ears.before_resonance.iter_mut().flatten());
        with_history.for_each(Bus::clear);
    }
}
