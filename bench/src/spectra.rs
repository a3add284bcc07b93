//! Spectra on one grid for every rate, and levels in bands of them.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

pub const STEP_HZ: f64 = 10.0;

pub type Ears = [Vec<Complex64>; 2];

/// Returns a function that transforms two responses, each after a delay in samples.
pub fn transform(sample_rate: f64) -> impl Fn([&[f64]; 2], [f64; 2]) -> Ears {
    let plan = RealFftPlanner::new().plan_fft_forward((sample_rate / STEP_HZ).round() as usize);
    move |responses, delays| {
        [0, 1].map(|ear| {
            let (mut samples, mut bins) = (responses[ear].to_vec(), plan.make_output_vec());
            samples.resize(plan.len(), 0.0);
            plan.process(&mut samples, &mut bins).expect("the lengths are the plan's");
            let turn = -TAU * delays[ear] / plan.len() as f64;
            bins.into_iter()
                .zip(0..)
                .map(|(value, bin)| value * Complex64::cis(turn * f64::from(bin)))
                .collect()
        })
    }
}

/// Triangular bands: for each, its bins and their weights.
pub struct Bands(Vec<Vec<(usize, f64)>>);

impl Bands {
    /// Each reaches from its centre by `reach` along `scale`, which is a function of Hz.
    fn new(scale: fn(f64) -> f64, centres: impl Iterator<Item = f64>, reach: f64) -> Self {
        let band = |centre: f64| {
            let heights = (1..=2200)
                .map(|bin| (bin, 1.0 - (scale(bin as f64 * STEP_HZ) - centre).abs() / reach));
            let heights: Vec<_> = heights.filter(|(_, height)| *height > 0.0).collect();
            let total: f64 = heights.iter().map(|(_, height)| height).sum();
            heights.into_iter().map(|(bin, height)| (bin, height / total)).collect()
        };
        Self(centres.map(band).collect())
    }

    /// Every 24th of an octave from 200 Hz to 16 kHz.
    pub fn fine() -> Self {
        let centres = (0..).map(|step| 200f64.log2() + f64::from(step) / 24.0);
        Self::new(f64::log2, centres.take_while(|octaves| *octaves < 16e3f64.log2()), 1.0 / 12.0)
    }

    /// 33 over the same range, evenly spaced in ERB.
    pub fn auditory() -> Self {
        let scale = |hz: f64| (1.0 + 0.00437 * hz).ln();
        let spacing = (scale(16e3) - scale(200.0)) / 32.0;
        Self::new(scale, (0..33).map(|band| scale(200.0) + spacing * f64::from(band)), spacing)
    }

    /// The mean over all ears of the RMS difference in dB, after one gain common to all.
    pub fn error_db(&self, got: &[Ears], wanted: &[Ears]) -> f64 {
        let differences = |(got, wanted): (&Vec<Complex64>, &Vec<Complex64>)| -> Vec<f64> {
            let power = |band: &[(usize, f64)], ear: &[Complex64]| {
                band.iter().map(|(bin, weight)| weight * ear[*bin].norm_sqr()).sum::<f64>()
            };
            self.0
                .iter()
                .map(|band| 10.0 * (power(band, got) / power(band, wanted)).log10())
                .collect()
        };
        let all: Vec<Vec<f64>> =
            got.as_flattened().iter().zip(wanted.as_flattened()).map(differences).collect();
        let gain_db = mean(all.iter().flatten().copied());
        mean(all.iter().map(|ear| mean(ear.iter().map(|db| (db - gain_db).powi(2))).sqrt()))
    }
}

pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
