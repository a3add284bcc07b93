//! Graphic corrections: points joined by straight lines over the logarithm of frequency.

use crate::spectrum::{Fourier, interpolate};
use std::f64::consts::{FRAC_PI_2, LN_10};

/// A filter is the shortest that comes this close, or else about this long.
const TOLERANCE_DB: f64 = 0.12;
const LONGEST_SECONDS: f64 = 1.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Curve {
    /// Rising.
    pub log_hz: Vec<f64>,
    pub levels_db: Vec<f64>,
}

impl Curve {
    /// From `[Hz, dB]` in any order, unless there are none.
    pub fn new(mut points: Vec<[f64; 2]>) -> Option<Self> {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (log_hz, levels_db) = points.iter().map(|[hz, db]| (hz.max(1e-3).ln(), *db)).unzip();
        (!points.is_empty()).then_some(Self { log_hz, levels_db })
    }

    pub fn corners_hz(&self) -> impl Iterator<Item = f64> {
        self.log_hz.iter().map(|log_hz| log_hz.exp())
    }

    pub fn level_db(&self, hz: f64) -> f64 {
        interpolate(&self.log_hz, &self.levels_db, hz.max(1e-3).ln())
    }
}

/// A minimum-phase filter for `level_db`, whose length is a power of two from `shortest` up.
pub(super) fn design(level_db: impl Fn(f64) -> f64, sample_rate: f64, shortest: usize) -> Vec<f64> {
    let mut length = shortest.max((0.04 * sample_rate) as usize).next_power_of_two();
    loop {
        let fourier = Fourier::new(4 * length);
        let hz = |bin: usize| bin as f64 * sample_rate / fourier.size() as f64;
        let wanted: Vec<f64> =
            (0..=2 * length).map(|bin| level_db(hz(bin)).clamp(-150.0, 150.0)).collect();
        let mut taps = fourier.minimum_phase(wanted.iter().map(|db| db * LN_10 / 10.0), length);
        for (left, tap) in taps.iter_mut().rev().take(length / 8).enumerate() {
            *tap *= (FRAC_PI_2 * left as f64 / (length / 8) as f64).sin().powi(2);
        }
        let heard = fourier
            .power(&taps)
            .into_iter()
            .zip(wanted)
            .enumerate()
            .filter(|(bin, _)| (19.0..16_500.0).contains(&hz(*bin)));
        let worst_db = heard
            .map(|(_, (power, wanted))| (10.0 * power.log10() - wanted).abs())
            .fold(0.0, f64::max);
        if worst_db <= TOLERANCE_DB
            || length as f64 >= (LONGEST_SECONDS * sample_rate).min(131_072.0)
        {
            return taps;
        }
        length *= 2;
    }
}
