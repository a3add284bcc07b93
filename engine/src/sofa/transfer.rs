//! Impulse responses from transfer functions given at any list of frequencies.

use crate::spectrum::{Complex, Fourier};
use std::f64::consts::TAU;

const MAX_BINS: usize = 4096;

pub(super) struct Transfer {
    /// The file's frequencies in rising order, each with its place in the file.
    hz: Vec<(f64, usize)>,
    bin_hz: f64,
    fourier: Fourier,
}

impl Transfer {
    pub fn new(file_hz: &[f64]) -> Option<Self> {
        let usable = |hz: &(f64, usize)| (0.0..=5e6).contains(&hz.0);
        let mut hz: Vec<(f64, usize)> = file_hz.iter().copied().zip(0..).filter(usable).collect();
        hz.sort_by(|a, b| a.0.total_cmp(&b.0));
        hz.dedup_by_key(|entry| entry.0);
        let top_hz = hz.last().map(|entry| entry.0).filter(|&top| top >= 500.0)?;
        // An even list falls exactly on this grid; any other is interpolated onto it.
        let step_hz = hz.windows(2).map(|pair| pair[1].0 - pair[0].0).reduce(f64::min)?;
        let mut bins = ((top_hz / step_hz).round() as usize).clamp(1, MAX_BINS);
        // The response must be long enough to hold an interaural delay without wrapping round.
        bins *= (top_hz / bins as f64 / 200.0).ceil().min(MAX_BINS as f64) as usize;
        Some(Self { hz, bin_hz: top_hz / bins as f64, fourier: Fourier::new(2 * bins) })
    }

    pub fn length(&self) -> usize {
        self.fourier.size()
    }

    pub fn sample_rate(&self) -> f64 {
        self.bin_hz * self.length() as f64
    }

    /// The circular impulse response. Magnitude and unwrapped phase are interpolated; below the
    /// lowest frequency the magnitude is held and the phase goes to zero.
    pub fn impulse(&self, real: &[f64], imaginary: &[f64]) -> Vec<f64> {
        let mut points: Vec<[f64; 3]> = Vec::with_capacity(self.hz.len() + 1);
        for &(hz, index) in &self.hz {
            let (magnitude, phase) = Complex::new(real[index], imaginary[index]).to_polar();
            if points.is_empty() && hz > 0.0 {
                points.push([0.0, magnitude, 0.0]);
            }
            // Unwrap around what the delay so far predicts, which survives wide steps.
            let expected = match points.last() {
                Some(&[last_hz, _, last_phase]) if last_hz > 0.0 => last_phase * hz / last_hz,
                _ => 0.0,
            };
            points.push([hz, magnitude, phase + TAU * ((expected - phase) / TAU).round()]);
        }
        let spectrum = (0..=self.length() / 2).map(|bin| {
            let hz = bin as f64 * self.bin_hz;
            let above = points.partition_point(|point| point[0] < hz).clamp(1, points.len() - 1);
            let (low, high) = (points[above - 1], points[above]);
            let share = (hz - low[0]) / (high[0] - low[0]);
            let between = |part: usize| low[part] + share * (high[part] - low[part]);
            Complex::from_polar(between(1), between(2))
        });
        self.fourier.inverse(spectrum.collect())
    }
}
