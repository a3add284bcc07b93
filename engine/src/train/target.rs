//! What each reflection filter is fitted to: levels, slopes and phase, weighed as they are heard.

use crate::dsp::fractional_delay;
use crate::factor::spectral::{Bands, Goal};
use crate::model::MAX_LAGS;
use crate::prepare::PreparedSet;
use crate::prepare::bands::{self, BANDS, centres_hz, erb_hz, erb_number};
use crate::prepare::phase::{MinimumPhase, PHASE_BANDS, PHASE_STEP_MICROS};
use crate::spectrum::Complex;
use std::f64::consts::TAU;

/// Elevation is told by the slopes between auditory filters one ERB apart, from 700 Hz to 18 kHz
/// (Baumgartner, Majdak and Laback, 2014). A few more below them fill the vector.
const SLOPE_BANDS: usize = 32;
const BELOW_700_HZ: f64 = 4.0;
/// Beside the 64 bands, which weigh 1: the weights of the slope bands' levels, of their slopes,
/// and of their slopes again in the median plane, which reaches this far to each side.
const LEVELS: f64 = 1.5;
const SLOPES: f64 = 0.5;
const MEDIAN_SLOPES: f64 = 8.0;
const MEDIAN_REACH: f64 = 0.15;
/// The weights of the phase: everywhere, and in the bass.
const HOLD: f64 = 0.1;
const BASS_HOLD: f64 = 3.0;
const BASS_HZ: f64 = 450.0;
/// Each ear departs no further from minimum phase, which would take taps from the levels.
const MOST_RADIANS: f64 = 0.3;

/// How the bands are weighed at one rate.
pub(super) struct Hearing {
    pub weights: [f64; BANDS],
    /// Each slope band, a fourth-order gammatone filter, as shares of the bands.
    pub mixtures: Vec<[f32; BANDS]>,
    /// See [`Goal::holds`].
    pub holds: Vec<f32>,
    /// What the fractional delay takes from each band on average, which the filters make up for.
    delay_losses: [f64; BANDS],
    minimum_phase: MinimumPhase,
}

impl Hearing {
    pub fn at(fit_rate: f64) -> Self {
        let (centres, usable, weights) =
            (centres_hz(), bands::bands_below(fit_rate), bands::weights(fit_rate));
        let gammatone = |centre: f64| {
            let share = |band: usize| {
                let width = centres[(band + 1).min(BANDS - 1)] - centres[band.max(1) - 1];
                let offset = (centres[band] - centre) / (25.2 * (1.0 + 0.00437 * centre));
                if band < usable { width / (1.0 + offset * offset).powi(4) } else { 0.0 }
            };
            let sum: f64 = (0..BANDS).map(share).sum();
            std::array::from_fn(|band| (share(band) / sum) as f32)
        };
        let hz =
            (0..SLOPE_BANDS).map(|band| erb_hz(erb_number(700.0) + band as f64 - BELOW_700_HZ));
        // The same error of time is an error of phase that grows with frequency.
        let hold = |band: usize| {
            weights[band] * (HOLD + BASS_HOLD / (1.0 + (centres[band] / BASS_HZ).powi(2)))
        };
        Self {
            weights,
            mixtures: hz.filter(|hz| *hz < 0.46 * fit_rate).map(gammatone).collect(),
            holds: (0..usable).map(|band| hold(band) as f32).collect(),
            delay_losses: centres
                .map(|hz| -fractional_delay::mean_power((hz / fit_rate).min(0.43)).ln()),
            minimum_phase: MinimumPhase::at(fit_rate),
        }
    }

    /// 1/F in each band, for a resonance filter of minimum phase.
    pub fn inverse_resonance(&self, bands: &Bands) -> Vec<Complex> {
        let log_power = std::array::from_fn(|band| {
            f64::from(bands.resonance_power(band.min(bands.count - 1))).ln()
        });
        let phases = self.minimum_phase.of(&log_power);
        (0..bands.count)
            .map(|band| Complex::new(-0.5 * log_power[band], -phases[band]).exp())
            .collect()
    }
}

/// One response to fit, with its overall level taken out so that neighbours can be compared.
pub(super) struct Target {
    pub log_power: [f64; BANDS],
    pub gain: f32,
    inverse_power: [f32; BANDS],
    slope_inverse_power: [f32; SLOPE_BANDS],
    slope: [f32; 2],
    /// Of minimum phase, but for this ear's half of what the interaural phase needs.
    spectrum: [Complex; BANDS],
}

impl Target {
    pub fn new(set: &PreparedSet, vertex: usize, ear: usize, hearing: &Hearing) -> Self {
        let mut log_power = set.log_power(vertex, ear);
        log_power.iter_mut().zip(hearing.delay_losses).for_each(|(level, loss)| *level += loss);
        let level: f64 =
            log_power.iter().zip(hearing.weights).map(|(value, weight)| value * weight).sum();
        let log_power = log_power.map(|value| value - level);
        let power = log_power.map(|value| value.exp() as f32);
        let mut slope_inverse_power = [0.0; SLOPE_BANDS];
        for (inverse, shares) in slope_inverse_power.iter_mut().zip(&hearing.mixtures) {
            *inverse =
                shares.iter().zip(power).map(|(share, power)| share * power).sum::<f32>().recip();
        }

        let side = if ear == 0 { 1.0 } else { -1.0 };
        let (mut phases, centres) = (hearing.minimum_phase.of(&log_power), centres_hz());
        let interaural = set.phases(vertex).interaural;
        for band in 0..PHASE_BANDS {
            let radians =
                TAU * centres[band] * 1e-6 * PHASE_STEP_MICROS * f64::from(interaural[band]);
            phases[band] += side * (0.5 * radians).clamp(-MOST_RADIANS, MOST_RADIANS);
        }

        // Slopes matter most in the median plane, where nothing else tells the direction, and
        // least at the far ear.
        let towards_ear = side * f64::from(set.mesh.vertices[vertex].0[1]);
        let slopes = SLOPES * (1.0 + towards_ear.min(0.0))
            + MEDIAN_SLOPES / (1.0 + (towards_ear / MEDIAN_REACH).powi(2));
        let mean = (slopes + 0.25 * LEVELS).sqrt();
        Self {
            log_power,
            gain: (0.5 * level).exp() as f32,
            inverse_power: power.map(f32::recip),
            slope_inverse_power,
            slope: [0.5, -0.5].map(|half| (mean + half * LEVELS.sqrt()) as f32),
            spectrum: std::array::from_fn(|band| {
                Complex::new(0.5 * log_power[band], phases[band]).exp()
            }),
        }
    }

    /// The levels and slopes alone, with no regard for phase or neighbours.
    pub fn goal(&self) -> Goal<'_> {
        Goal {
            inverse_power: &self.inverse_power,
            slope_inverse_power: &self.slope_inverse_power,
            slope: self.slope,
            prices: &[0.0; MAX_LAGS],
            budget: MAX_LAGS,
            ..Goal::default()
        }
    }

    /// See [`Goal::spectrum`].
    pub fn reflection_spectrum(&self, inverse_resonance: &[Complex]) -> [[f32; 2]; BANDS] {
        let mut spectrum = [[0.0; 2]; BANDS];
        for ((parts, own), inverse) in
            spectrum.iter_mut().zip(&self.spectrum).zip(inverse_resonance)
        {
            *parts = [(own * inverse).re as f32, (own * inverse).im as f32];
        }
        spectrum
    }
}
