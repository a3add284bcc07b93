//! What the audio thread and the editor tell each other. All of it is atomic.

use super::audition::Audition;
use crate::controls::MAX_CHANNELS;
use atomic_float::AtomicF64;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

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

#[derive(Default)]
pub struct AudioLink {
    motion_periods: AtomicF64,
    output_peaks: [Peak; 2],
    input_peaks: [Peak; MAX_CHANNELS],
    audition: Audition,
}

impl AudioLink {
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

    pub fn audition(&self) -> &Audition {
        &self.audition
    }
}
