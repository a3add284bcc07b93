//! What levels leave open: when sound reaches each ear, and the course of the interaural phase.
//!
//! Both are told against a reference, the minimum phase of the band levels at 48 kHz.

use super::bands::{BANDS, bands_below, centres_hz};
use crate::spectrum::{Fourier, interpolate};
use std::ops::Range;
use std::sync::LazyLock;

/// The bands up to 1.5 kHz, in which the interaural phase is heard.
pub(crate) const PHASE_BANDS: usize = 16;
pub(crate) const PHASE_STEP_MICROS: f64 = 4.0;
/// Where an arrival is timed. Lower down, an error of time is a small one of phase.
pub(crate) const ARRIVAL_HZ: Range<f64> = 1500.0..12_000.0;
pub(crate) const MAX_ARRIVAL_MICROS: i16 = 2000;
/// The minimum phase at the band centres, as a linear function of ln power at those centres.
pub(crate) struct MinimumPhase(Vec<[f64; BANDS]>);

pub(crate) static REFERENCE: LazyLock<MinimumPhase> = LazyLock::new(|| MinimumPhase::at(48e3));

impl MinimumPhase {
    pub fn at(sample_rate: f64) -> Self {
        let (fourier, centres, usable) =
            (Fourier::new(2048), centres_hz(), bands_below(sample_rate));
        let hz: Vec<f64> = (0..=1024).map(|bin| f64::from(bin) * sample_rate / 2048.0).collect();
        let of_band = |band: usize| {
            let unit: [f64; BANDS] = std::array::from_fn(|other| f64::from(other == band));
            let log_power =
                hz.iter().map(|&hz| interpolate(&centres[..usable], &unit[..usable], hz));
            let phases: Vec<f64> =
                fourier.minimum_phase_logarithm(log_power).iter().map(|value| value.im).collect();
            centres.map(|centre| interpolate(&hz, &phases, centre))
        };
        Self((0..usable).map(of_band).collect())
    }

    /// In radians.
    pub fn of(&self, log_power: &[f64; BANDS]) -> [f64; BANDS] {
        let mut phases = [0.0; BANDS];
        for (row, level) in self.0.iter().zip(log_power) {
            phases.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * level);
        }
        phases
    }
}

/// One direction's departure from the reference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Phases {
    /// For each ear, after the earliest of the set.
    pub arrivals_micros: [i16; 2],
    /// How much further the right ear trails in each band than one delay explains, in steps of
    /// [`PHASE_STEP_MICROS`].
    pub interaural: [i8; PHASE_BANDS],
}

impl Phases {
    /// For a set that does not tell: those of a sphere that gives this interaural delay.
    pub fn of_sphere(delay_micros: i16) -> Self {
        let nearer = (255.0 - 0.39 * f32::from(delay_micros.abs())).max(0.0) as i16;
        let arrivals_micros = [nearer - delay_micros.min(0), nearer + delay_micros.max(0)];
        Self { arrivals_micros, ..Self::default() }
    }
}
