//! Measures of error: the paper's spectral distortion, and the fidelity of rendered audio.

use crate::prepare::bands::Filterbank;
use crate::sofa::{MeasuredSet, Measurement};
use crate::spectrum::{Fourier, interaural_delay_seconds};
use faer::Mat;

/// The paper's SD: the RMS difference in dB over the M bins of a response's own DFT.
pub(crate) struct Distortion {
    fourier: Fourier,
    /// Of each reference response, up to the Nyquist frequency.
    powers: Vec<Vec<f64>>,
    bin_weights: Vec<f64>,
}

impl Distortion {
    /// Keeps an exact zero from making the distortion infinite.
    const FLOOR: f64 = 1e-20;

    pub fn new(references: &Mat<f64>) -> Self {
        let (size, fourier) = (references.nrows(), Fourier::new(references.nrows()));
        let power =
            |n| fourier.power(references.col_as_slice(n)).iter().map(|p| p + Self::FLOOR).collect();
        let mirrored = |bin: usize| bin != 0 && 2 * bin != size;
        Self {
            powers: (0..references.ncols()).map(power).collect(),
            bin_weights: (0..=size / 2)
                .map(|bin| (1.0 + f64::from(mirrored(bin))) / size as f64)
                .collect(),
            fourier,
        }
    }

    pub fn power(&self, reference: usize) -> &[f64] {
        &self.powers[reference]
    }

    /// Each bin's share of the M, counting its mirror image.
    pub fn bin_weights(&self) -> Vec<f64> {
        self.bin_weights.clone()
    }

    pub fn db(&self, reference: usize, response: &[f64]) -> f64 {
        let bins = self.fourier.power(response).into_iter().zip(&self.powers[reference]);
        let errors = bins.map(|(got, wanted)| 10.0 * ((got + Self::FLOOR) / wanted).log10());
        errors.zip(&self.bin_weights).map(|(db, weight)| weight * db * db).sum::<f64>().sqrt()
    }
}

/// How far impulse responses are from a set's measurements. `docs/fidelity.md` defines each figure.
#[derive(Clone, Copy, Debug)]
pub struct Fidelity {
    /// Mean RMS level error in 33 ERB-spaced bands from 200 Hz to 16 kHz, after one common gain.
    pub band_db: f64,
    /// Mean error of the level difference between the ears.
    pub ild_db: f64,
    /// Mean error of the interaural delay below 1.5 kHz.
    pub itd_micros: f64,
}

impl Fidelity {
    /// Compares `measurements` of `set` with what `respond` gives for each at `sample_rate`.
    pub fn of<'a>(
        set: &MeasuredSet,
        measurements: impl IntoIterator<Item = &'a Measurement>,
        sample_rate: f64,
        mut respond: impl FnMut(&Measurement) -> [Vec<f64>; 2],
    ) -> Self {
        let file_rate = set.origin.sample_rate;
        let top_hz = 16e3f64.min(0.4 * sample_rate.min(file_rate));
        let [wanted, got] = [file_rate, sample_rate].map(|rate| {
            let fourier = Fourier::new(2 * (rate / 20.0).round() as usize);
            (Filterbank::scoring(top_hz, rate, fourier.size()), fourier)
        });
        let (mut errors, mut delay_errors) = (Vec::new(), Vec::new());
        for each in measurements {
            let measured = set.responses(each).map(|ear| wanted.1.forward(ear));
            let rendered = respond(each).map(|ear| got.1.forward(&ear));
            let step_hz = sample_rate / got.1.size() as f64;
            let delay =
                interaural_delay_seconds(step_hz, |bin| rendered[1][bin] * rendered[0][bin].conj());
            delay_errors.push(1e6 * (delay - set.interaural_delay_seconds(each, &measured)).abs());
            errors.push([0, 1].map(|ear| {
                let levels = got
                    .0
                    .levels_db(&rendered[ear])
                    .into_iter()
                    .zip(wanted.0.levels_db(&measured[ear]));
                levels.map(|(got, wanted)| got - wanted).collect::<Vec<f64>>()
            }));
        }
        let gain_db = mean(errors.iter().flatten().flatten().copied());
        let rms = |ear: &Vec<f64>| mean(ear.iter().map(|db| (db - gain_db).powi(2))).sqrt();
        Self {
            band_db: mean(errors.iter().flatten().map(rms)),
            ild_db: mean(
                errors.iter().map(|[l, r]| mean(l.iter().zip(r).map(|(l, r)| l - r)).abs()),
            ),
            itd_micros: mean(delay_errors.into_iter()),
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twice_the_amplitude_is_six_db_of_distortion_at_odd_and_even_lengths() {
        for length in [7, 8] {
            let reference = Mat::from_fn(length, 1, |i, _| 0.5f64.powi(i as i32));
            let louder: Vec<f64> = reference.col_as_slice(0).iter().map(|x| 2.0 * x).collect();
            assert!((Distortion::new(&reference).db(0, &louder) - 6.0206).abs() < 1e-3);
        }
    }
}
