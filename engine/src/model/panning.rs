//! What it takes to blend a model into plain panning at one loudness.

use super::filters::MAX_LAGS;
use crate::dsp::kernel::FIR_STEP;
use crate::dsp::taps::{LAGS, TapPair, lags_in};
use crate::spectrum::{loudness_shelf, response_at};
use std::f64::consts::TAU;

/// Loudness is summed over this many frequencies, which lie evenly in octaves as pink noise does.
const POINTS: usize = 48;
const LOWEST_HZ: f64 = 40.0;
const HIGHEST_HZ: f64 = 21e3;

/// Real and imaginary parts.
type Response = [[f32; POINTS]; 2];

#[derive(Debug)]
pub(crate) struct Panning {
    /// A flat f that is as loud as Neutral's.
    pub flat: [f32; FIR_STEP],
    /// Of a single tap at each lag.
    lags: Vec<Response>,
    /// Of f: Neutral, Measured, and with full Clarity.
    resonances: [Response; 3],
    /// They add up to 1.
    weights: [f32; POINTS],
}

impl Panning {
    pub fn new(resonances: [&[f32]; 3], fit_rate: f64) -> Self {
        let span = HIGHEST_HZ.min(0.48 * fit_rate) / LOWEST_HZ;
        let hz: [f64; POINTS] = std::array::from_fn(|point| {
            LOWEST_HZ * span.powf((point as f64 + 0.5) / POINTS as f64)
        });
        let total: f64 = hz.map(loudness_shelf).iter().sum();
        let weights = hz.map(|hz| (loudness_shelf(hz) / total) as f32);
        let resonances = resonances.map(|taps| {
            let values = hz.map(|hz| response_at(taps, hz / fit_rate));
            [values.map(|value| value.re as f32), values.map(|value| value.im as f32)]
        });
        let of_lag = |lag: usize| {
            let angles = hz.map(|hz| -TAU * hz / fit_rate * lag as f64);
            [angles.map(|angle| angle.cos() as f32), angles.map(|angle| angle.sin() as f32)]
        };
        let mut flat = [0.0; FIR_STEP];
        flat[0] = weighted_power(&resonances[0], &weights).sqrt().max(1e-6);
        Self { flat, lags: (0..MAX_LAGS).map(of_lag).collect(), resonances, weights }
    }

    /// Each ear's power for pink noise through `taps`, and f as these shares make it.
    pub fn loudness(
        &self,
        taps: &[TapPair; 2],
        measured: f32,
        clarity: f32,
        plain: f32,
    ) -> [f32; 2] {
        let mut resonance = [[plain * self.flat[0]; POINTS], [0.0; POINTS]];
        let shares = [(1.0 - clarity) * (1.0 - measured), (1.0 - clarity) * measured, clarity];
        for (part, share) in self.resonances.iter().zip(shares) {
            add(&mut resonance, part, (1.0 - plain) * share);
        }
        let [real, imaginary] = &resonance;
        let weights = std::array::from_fn(|point| {
            self.weights[point] * (real[point].powi(2) + imaginary[point].powi(2))
        });
        [0, 1].map(|ear| {
            let mut response = [[0.0; POINTS]; 2];
            for (part, lags) in taps.iter().zip(self.lags.chunks(LAGS)) {
                for lag in lags_in(part.masks[ear]) {
                    add(&mut response, &lags[lag], part.taps[ear].0[lag]);
                }
            }
            weighted_power(&response, &weights)
        })
    }
}

fn add(sum: &mut Response, part: &Response, gain: f32) {
    let pairs = sum.as_flattened_mut().iter_mut().zip(part.as_flattened());
    pairs.for_each(|(sum, part)| *sum += gain * part);
}

fn weighted_power([real, imaginary]: &Response, weights: &[f32; POINTS]) -> f32 {
    (0..POINTS).map(|point| weights[point] * (real[point].powi(2) + imaginary[point].powi(2))).sum()
}
