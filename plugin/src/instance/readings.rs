//! What the audio thread and the editor tell each other. All of it is atomic.

use super::audition::Audition;
use crate::controls::MAX_CHANNELS;
use atomic_float::{AtomicF32, AtomicF64};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};

/// A channel's greatest magnitude since it was last taken.
#[derive(Default)]
pub struct Peak(AtomicU32);

impl Peak {
    /// Magnitudes order like their bits, which also vectorises.
    pub fn measure(&self, samples: &[f32]) {
        let bits = samples.iter().map(|sample| sample.abs().to_bits()).max();
        self.0.fetch_max(bits.unwrap_or(0), Relaxed);
    }

    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    pub fn take(&self) -> f32 {
        f32::from_bits(self.0.swap(0, Relaxed))
    }
}

/// What a stereo input has lately held.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum StereoInput {
    Narrow,
    /// Its channels have differed by more than their levels.
    Wide,
    /// The right one has been silent.
    LeftAlone,
}

/// What any number of editors may read of an instance's last block.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pulse {
    /// It stands still while the host does not call.
    pub blocks: u32,
    /// The output's recent peak.
    pub level: f32,
    pub is_playing: bool,
}

#[derive(Default)]
pub struct Readings {
    motion_periods: AtomicF64,
    output_peaks: [Peak; 2],
    input_peaks: [Peak; MAX_CHANNELS],
    audition: Audition,
    /// The last [`Pulse`].
    blocks: AtomicU32,
    level: AtomicF32,
    is_playing: AtomicBool,
    stereo_input: AtomicU8,
}

impl Readings {
    /// How far Motion has come, as the audio thread last had it.
    pub fn motion_periods(&self) -> f64 {
        self.motion_periods.load(Relaxed)
    }

    pub fn set_motion_periods(&self, periods: f64) {
        self.motion_periods.store(periods, Relaxed);
    }

    pub fn output_peaks(&self) -> &[Peak; 2] {
        &self.output_peaks
    }

    pub fn input_peaks(&self) -> &[Peak; MAX_CHANNELS] {
        &self.input_peaks
    }

    pub fn pulse(&self) -> Pulse {
        Pulse {
            blocks: self.blocks.load(Relaxed),
            level: self.level.load(Relaxed),
            is_playing: self.is_playing.load(Relaxed),
        }
    }

    pub fn set_pulse(&self, pulse: Pulse) {
        self.level.store(pulse.level, Relaxed);
        self.is_playing.store(pulse.is_playing, Relaxed);
        self.blocks.store(pulse.blocks, Relaxed);
    }

    pub fn stereo_input(&self) -> StereoInput {
        use StereoInput::*;
        [Narrow, Wide, LeftAlone][usize::from(self.stereo_input.load(Relaxed))]
    }

    pub fn set_stereo_input(&self, seen: StereoInput) {
        self.stereo_input.store(seen as u8, Relaxed);
    }

    pub fn audition(&self) -> &Audition {
        &self.audition
    }
}
