//! Finds the arrival times and the interaural phase of a measured set.

use super::bands::{BANDS, centres_hz};
use super::phase::{
    ARRIVAL_HZ, MAX_ARRIVAL_MICROS, PHASE_BANDS, PHASE_STEP_MICROS, Phases, REFERENCE,
};
use crate::sofa::{MeasuredSet, Measurement};
use crate::spectrum::{Complex, Fourier, interaural_delay_seconds, interpolate};
use std::f64::consts::{LN_10, TAU};

/// Sound reaches the nearer ear within about 300 µs from all round a head. Arrivals that spread
/// over more than this tell of unequal distances, or of how the responses were cut.
const LIKELY_SPREAD_MICROS: f64 = 700.0;

/// Gathers the [`Phases`] of one measurement after another.
pub(super) struct Survey<'a> {
    set: &'a MeasuredSet,
    step_hz: f64,
    /// Fine enough in time for a parabola to find a peak.
    fine: Fourier,
    /// Every so many bins suffice, since the responses are shorter than their transform.
    skip: usize,
    /// For each bin in use, its place among the bands.
    places: Vec<f64>,
    /// For each measurement and ear, the time and height of the highest and of the lowest peak.
    peaks: Vec<[[(f64, f64); 2]; 2]>,
    interaural: Vec<[i8; PHASE_BANDS]>,
}

impl<'a> Survey<'a> {
    /// For spectra from a transform of `size`.
    pub fn new(set: &'a MeasuredSet, size: usize) -> Self {
        let (rate, skip) = (
            set.origin.sample_rate,
            (size / set.length().next_power_of_two().max(size / 4)).max(1),
        );
        let step_hz = rate * skip as f64 / size as f64;
        let (centres, bands) =
            (centres_hz(), std::array::from_fn::<_, BANDS, _>(|band| band as f64));
        let bins = (ARRIVAL_HZ.end.min(0.45 * rate) / step_hz) as usize;
        let places =
            (0..bins).map(|bin| interpolate(&centres, &bands, bin as f64 * step_hz)).collect();
        let fine = Fourier::new((6 * bins).next_power_of_two().max(16));
        Self { set, step_hz, fine, skip, places, peaks: Vec::new(), interaural: Vec::new() }
    }

    pub fn add(
        &mut self,
        measurement: &Measurement,
        spectra: &[Vec<Complex>; 2],
        levels_db: &[[f64; BANDS]; 2],
    ) {
        let excess = [0, 1].map(|ear| {
            let phases = REFERENCE.of(&levels_db[ear].map(|db| db * LN_10 / 10.0));
            let bins = spectra[ear].iter().step_by(self.skip).zip(&self.places);
            let divide = |(value, place): (&Complex, &f64)| {
                let (low, high) = (phases[*place as usize], phases[*place as usize + 1]);
                value * Complex::cis(-low - place.fract() * (high - low))
                    / (value.norm_sqr().sqrt() + 1e-300)
            };
            bins.map(divide).collect::<Vec<_>>()
        });
        let starts = measurement
            .delay_samples
            .map(|samples| (samples + measurement.start_samples) / self.set.origin.sample_rate);
        let peaks = [0, 1].map(|ear| {
            self.peaks_of(&excess[ear])
                .map(|(seconds, height)| (1e6 * (seconds + starts[ear]), height))
        });
        self.peaks.push(peaks);

        let cross = |bin: usize| match (excess[0].get(bin), excess[1].get(bin)) {
            (Some(left), Some(right)) => {
                right
                    * left.conj()
                    * Complex::cis(-TAU * bin as f64 * self.step_hz * (starts[1] - starts[0]))
            }
            _ => Complex::ZERO,
        };
        let delay = interaural_delay_seconds(self.step_hz, cross);
        let rest = |bin: usize| cross(bin) * Complex::cis(TAU * bin as f64 * self.step_hz * delay);
        let centres = centres_hz();
        self.interaural.push(std::array::from_fn(|band| {
            let place = centres[band] / self.step_hz;
            let value = rest(place as usize) * (1.0 - place.fract())
                + rest(place as usize + 1) * place.fract();
            (-1e6 * value.arg() / (TAU * centres[band]) / PHASE_STEP_MICROS).round() as i8
        }));
    }

    fn peaks_of(&self, excess: &[Complex]) -> [(f64, f64); 2] {
        let size = self.fine.size();
        let mut weighted = vec![Complex::ZERO; size / 2 + 1];
        for bin in (ARRIVAL_HZ.start / self.step_hz).ceil() as usize..excess.len() {
            weighted[bin] = excess[bin] / bin as f64;
        }
        let correlation = self.fine.inverse(weighted);
        [1.0, -1.0].map(|sign| {
            let height = |at: usize| sign * correlation[at % size];
            let top = (0..size).fold(0, |top, at| if height(at) > height(top) { at } else { top });
            let (before, after) = (height(top + size - 1), height(top + 1));
            let shift = 0.5 * (after - before) / (2.0 * height(top) - before - after).max(1e-300);
            // A response that begins at once may peak just before time zero.
            let turns = ((top as f64 + shift) / size as f64 + 0.02).rem_euclid(1.0) - 0.02;
            (turns / self.step_hz, height(top))
        })
    }

    /// One for each measurement, given their interaural delays.
    pub fn finish(self, delays_micros: &[f64]) -> Vec<Phases> {
        // Many sets were recorded upside down, and a peak of the wrong sign comes 100 µs late.
        let height = |sign: usize| self.peaks.iter().flatten().map(|ear| ear[sign].1).sum::<f64>();
        let sign = usize::from(height(1) > height(0));
        let arrivals: Vec<[f64; 2]> =
            self.peaks.iter().map(|ears| ears.map(|ear| ear[sign].0)).collect();
        let mut nearer: Vec<f64> = arrivals.iter().map(|[left, right]| left.min(*right)).collect();
        nearer.sort_by(f64::total_cmp);
        let (early, late) =
            (nearer[nearer.len() / 50], nearer[nearer.len() - 1 - nearer.len() / 50]);
        let phases = |((ears, interaural), delay): ((&[f64; 2], [i8; PHASE_BANDS]), &f64)| {
            let arrivals_micros = match late - early < LIKELY_SPREAD_MICROS {
                true => ears.map(|micros| {
                    ((micros - early).round() as i16).clamp(-MAX_ARRIVAL_MICROS, MAX_ARRIVAL_MICROS)
                }),
                false => Phases::of_sphere(*delay as i16).arrivals_micros,
            };
            Phases { arrivals_micros, interaural }
        };
        arrivals.iter().zip(self.interaural).zip(delays_micros).map(phases).collect()
    }
}
