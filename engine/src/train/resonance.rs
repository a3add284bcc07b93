//! Designs the resonance filter: its shape during training, and a short filter of any shape.

use crate::dsp::kernel::FIR_STEP;
use crate::factor::spectral::{Bands, ResonanceEquations};
use crate::model::Quality;
use crate::prepare::bands::transform_size;
use crate::prepare::bands::{BANDS, bands_below, centres_hz, erb_hz, erb_number};
use crate::spectrum::{Complex, Fourier, interpolate, response_at};
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use std::f64::consts::{LN_10, TAU};

pub(super) const NEPERS_PER_DB: f64 = LN_10 / 10.0;
/// Every tap costs every sample, so a filter is the shortest of these that is close enough.
const LENGTHS: [usize; 9] = [1, 2, 3, 4, 5, 6, 8, 12, 16];
/// A filter within this many times the tolerance is fitted again, so often, before it must grow.
const NEAR_MISS: f64 = 1.4;
const REWEIGHTINGS: usize = 4;

/// For a step of the shape: the penalty on curvature over kHz, the damping, and the most nepers.
const STIFFNESS: f64 = 1e-6;
const RIDGE: f64 = 1e-4;
const LONGEST_STEP: f64 = 0.5;

/// ln |F|² at the band centres.
pub(super) struct Shape {
    pub log_power: [f64; BANDS],
    /// The same of the whole set's mean power. What is left of F without it is Neutral's filter.
    pub diffuse: [f64; BANDS],
    pub fit_rate: f64,
}

impl Shape {
    /// ln |F|² over Hz.
    pub fn curve(&self) -> impl Fn(f64) -> f64 {
        let (usable, centres) = (bands_below(self.fit_rate), centres_hz());
        move |hz| interpolate(&centres[..usable], &self.log_power[..usable], hz)
    }

    /// |F|² on the bins of the training transform.
    pub fn power(&self) -> Vec<f64> {
        let (size, curve) = (transform_size(self.fit_rate), self.curve());
        (0..=size / 2).map(|bin| curve(bin as f64 * self.fit_rate / size as f64).exp()).collect()
    }

    /// Goes `share` of the way to the set's mean power, at the same level.
    pub fn approach_diffuse(&mut self, weights: &[f64; BANDS], share: f64) {
        let gap: f64 = (0..BANDS)
            .map(|band| weights[band] * (self.log_power[band] - self.diffuse[band]))
            .sum();
        self.log_power
            .iter_mut()
            .zip(self.diffuse)
            .for_each(|(own, diffuse)| *own += share * (diffuse + gap - *own));
    }

    /// Goes `share` of the way to a shape that leaves Neutral the shortest filter there is.
    pub fn approach_short(&mut self, share: f64) {
        let (usable, centres) = (bands_below(self.fit_rate), centres_hz());
        let neutral: [f64; BANDS] =
            std::array::from_fn(|band| self.log_power[band] - self.diffuse[band]);
        let wanted = |hz: f64| interpolate(&centres[..usable], &neutral[..usable], hz);
        let taps = design(wanted, self.fit_rate, 0.0, f64::MAX);
        for (band, hz) in centres.into_iter().enumerate().take(usable) {
            let followed = (response_at(&taps, hz / self.fit_rate).norm_sqr() + 1e-30).ln();
            self.log_power[band] += share * (followed - neutral[band]);
        }
    }

    /// One Gauss-Newton step, with a penalty on curvature that keeps Neutral's filter short.
    pub fn step(&mut self, bands: &Bands, equations: &ResonanceEquations) {
        let (mut hessian, mut slope) = equations.mean(bands);
        let khz = centres_hz().map(|hz| hz / 1e3);
        for band in 1..bands.count - 1 {
            let (below, above) = (khz[band] - khz[band - 1], khz[band + 1] - khz[band]);
            let stencil = [1.0 / below, -1.0 / below - 1.0 / above, 1.0 / above];
            let neutral = |band: usize| self.log_power[band] - self.diffuse[band];
            let bend: f64 = (0..3).map(|i| stencil[i] * neutral(band - 1 + i)).sum();
            for i in 0..3 {
                slope[(band - 1 + i, 0)] -= STIFFNESS * stencil[i] * bend;
                for j in 0..3 {
                    hessian[(band - 1 + i, band - 1 + j)] += STIFFNESS * stencil[i] * stencil[j];
                }
            }
        }
        (0..bands.count).for_each(|band| hessian[(band, band)] += RIDGE);
        let Ok(cholesky) = hessian.llt(Side::Lower) else { return };
        let change = cholesky.solve(slope);
        let scale = (LONGEST_STEP / change.norm_max()).min(1.0);
        if change.is_all_finite() {
            (0..bands.count).for_each(|band| self.log_power[band] += scale * change[(band, 0)]);
        }
    }
}

/// Frequencies at which a filter is judged: a third of an ERB apart, but close enough in the
/// treble that the longest filter cannot ripple between them.
fn design_grid(fit_rate: f64) -> Vec<f64> {
    let next = |&hz: &f64| Some(erb_hz(erb_number(hz) + 0.33).min(hz + fit_rate / 600.0));
    std::iter::successors(Some(30.0), next).take_while(|&hz| hz < 0.5 * fit_rate).collect()
}

/// The shortest filter whose ln |F|² follows `wanted` within `tolerance_db` between `lowest_hz`
/// and 16 kHz, or else the longest. Starts from minimum phase and refines by Levenberg-Marquardt.
pub(super) fn design(
    wanted: impl Fn(f64) -> f64,
    fit_rate: f64,
    lowest_hz: f64,
    tolerance_db: f64,
) -> Vec<f64> {
    let fourier = Fourier::new(transform_size(fit_rate));
    let bins =
        (0..=fourier.size() / 2).map(|bin| wanted(bin as f64 * fit_rate / fourier.size() as f64));
    let longest = fourier.minimum_phase(bins, LENGTHS[LENGTHS.len() - 1] * FIR_STEP);
    let grid = design_grid(fit_rate);
    let counts = |hz: f64| (lowest_hz..16_500f64.min(0.45 * fit_rate)).contains(&hz);
    let wanted: Vec<f64> = grid.iter().map(|&hz| wanted(hz)).collect();
    let errors = |taps: &[f64]| -> Vec<f64> {
        let got = |hz: &f64| (response_at(taps, hz / fit_rate).norm_sqr() + 1e-30).ln();
        grid.iter().zip(&wanted).map(|(hz, wanted)| wanted - got(hz)).collect()
    };
    let worst_db = |taps: &[f64]| {
        let counted = grid.iter().zip(errors(taps)).filter(|(hz, _)| counts(**hz));
        counted.map(|(_, error)| error.abs() / NEPERS_PER_DB).fold(0.0, f64::max)
    };
    let refine = |mut taps: Vec<f64>, weights: &[f64], steps: usize| {
        let cost = |taps: &[f64]| {
            errors(taps).iter().zip(weights).map(|(e, w)| (e * w).powi(2)).sum::<f64>()
        };
        let mut damping = 1e-3;
        for _ in 0..steps {
            let mut jacobian = Mat::zeros(taps.len(), grid.len());
            for (point, hz) in grid.iter().enumerate() {
                let turn = Complex::cis(-TAU * hz / fit_rate);
                let mut term = 2.0 * weights[point] / response_at(&taps, hz / fit_rate);
                for entry in jacobian.col_as_slice_mut(point) {
                    (*entry, term) = (term.re, term * turn);
                }
            }
            let residual = errors(&taps);
            let slope = &jacobian * Mat::from_fn(grid.len(), 1, |i, _| residual[i] * weights[i]);
            let mut normal = &jacobian * jacobian.transpose();
            (0..taps.len()).for_each(|tap| normal[(tap, tap)] *= 1.0 + damping);
            let Ok(cholesky) = normal.llt(Side::Lower) else { break };
            let change = cholesky.solve(slope);
            let trial: Vec<f64> =
                taps.iter().zip(change.col_as_slice(0)).map(|(a, b)| a + b).collect();
            if cost(&trial) < cost(&taps) {
                (taps, damping) = (trial, damping * 0.1);
            } else {
                damping *= 30.0;
            }
        }
        taps
    };

    let mut taps = Vec::new();
    for steps in LENGTHS {
        let mut weights: Vec<f64> =
            grid.iter().map(|&hz| if counts(hz) { 1.0 } else { 0.2 }).collect();
        taps = refine(longest[..steps * FIR_STEP].to_vec(), &weights, 6);
        // A near miss may get there with more weight where it is furthest off.
        for _ in 0..REWEIGHTINGS {
            if !(tolerance_db..NEAR_MISS * tolerance_db).contains(&worst_db(&taps)) {
                break;
            }
            for ((weight, error), hz) in weights.iter_mut().zip(errors(&taps)).zip(&grid) {
                let share = error.abs() / NEPERS_PER_DB / tolerance_db;
                *weight *= if counts(*hz) && share > 0.95 { 1.3 * share } else { 1.0 };
            }
            taps = refine(taps, &weights, 2);
        }
        if worst_db(&taps) <= tolerance_db {
            break;
        }
    }
    taps
}

/// The filter that leaves the file's response alone.
pub(super) fn measured(shape: &Shape, quality: Quality) -> Vec<f64> {
    let tolerance_db = if quality == Quality::High { 0.1 } else { 0.25 };
    design(shape.curve(), shape.fit_rate, 170.0, tolerance_db)
}
