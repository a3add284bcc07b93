//! Fourier transforms of short responses, and what follows from them. All of it allocates.

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use std::f64::consts::TAU;
use std::sync::Arc;

pub(crate) type Complex = realfft::num_complex::Complex<f64>;

/// A real transform of one size.
pub(crate) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Fourier {
    pub fn new(size: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(size), inverse: planner.plan_fft_inverse(size) }
    }

    pub fn size(&self) -> usize {
        self.forward.len()
    }

    /// The spectrum of `signal`, padded with zeros or wrapped round to the transform's size.
    pub fn forward(&self, signal: &[f64]) -> Vec<Complex> {
        let mut padded = self.forward.make_input_vec();
        for piece in signal.chunks(padded.len()) {
            padded.iter_mut().zip(piece).for_each(|(sum, sample)| *sum += sample);
        }
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut padded, &mut spectrum).expect("the plan made both buffers");
        spectrum
    }

    pub fn power(&self, signal: &[f64]) -> Vec<f64> {
        self.forward(signal).iter().map(Complex::norm_sqr).collect()
    }

    pub fn inverse(&self, mut spectrum: Vec<Complex>) -> Vec<f64> {
        let size = self.size();
        spectrum[0].im = 0.0;
        if size.is_multiple_of(2) {
            spectrum[size / 2].im = 0.0;
        }
        let mut signal = self.inverse.make_output_vec();
        self.inverse
            .process(&mut spectrum, &mut signal)
            .expect("one value per bin, real at the ends");
        signal.iter_mut().for_each(|sample| *sample /= size as f64);
        signal
    }

    /// The first `length` samples of the minimum-phase response with the given natural logarithm
    /// of power in each bin.
    pub fn minimum_phase(&self, log_power: impl Iterator<Item = f64>, length: usize) -> Vec<f64> {
        let logarithm = self.minimum_phase_logarithm(log_power);
        let mut response = self.inverse(logarithm.into_iter().map(Complex::exp).collect());
        response.resize(length, 0.0);
        response
    }

    /// The complex logarithm of that response's spectrum, by folding the cepstrum.
    pub fn minimum_phase_logarithm(&self, log_power: impl Iterator<Item = f64>) -> Vec<Complex> {
        let mut cepstrum = self.inverse(log_power.map(Complex::from).collect());
        let half = self.size() / 2;
        cepstrum[0] *= 0.5;
        if self.size().is_multiple_of(2) {
            cepstrum[half] *= 0.5;
        }
        self.forward(&cepstrum[..=half])
    }
}

/// The response of `taps` at one frequency, in cycles per sample.
pub(crate) fn response_at<T: Copy + Into<f64>>(taps: &[T], cycles: f64) -> Complex {
    let turn = Complex::cis(-TAU * cycles);
    taps.iter().rev().fold(Complex::ZERO, |sum, &tap| sum * turn + tap.into())
}

/// The gain that undoes the loudness of a power response over Hz: the geometric mean of its gains
/// for pink and for white noise, since music lies between them.
pub(crate) fn loudness_gain(power: impl Fn(f64) -> f64) -> f64 {
    let hz = (1..=800).map(|step| 25.0 * f64::from(step));
    let powers: Vec<(f64, f64)> = hz.map(|hz| (hz, power(hz))).collect();
    let mean = |slope: i32| {
        let total: f64 = powers.iter().map(|(hz, _)| hz.powi(slope)).sum();
        powers.iter().map(|(hz, power)| hz.powi(slope) * power).sum::<f64>() / total
    };
    (mean(0) * mean(-1)).powf(-0.25)
}

/// Straight lines through `(xs, ys)`, level beyond both ends. `xs` rises.
pub(crate) fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    match xs.partition_point(|&known| known < x) {
        0 => ys[0],
        above if above == xs.len() => ys[above - 1],
        above => {
            let share = (x - xs[above - 1]) / (xs[above] - xs[above - 1]);
            ys[above - 1] + share * (ys[above] - ys[above - 1])
        }
    }
}

/// The band in which listeners judge interaural delay, and the longest delay looked for.
const DELAY_BAND_HZ: std::ops::Range<f64> = 200.0..1500.0;
const MAX_DELAY_SECONDS: f64 = 1.1e-3;

/// The frequencies, `step_hz` apart, at which [`interaural_delay_seconds`] wants its values.
pub(crate) fn delay_band_bins(step_hz: f64) -> std::ops::Range<usize> {
    (DELAY_BAND_HZ.start / step_hz).ceil() as usize..(DELAY_BAND_HZ.end / step_hz).ceil() as usize
}

/// The lag at which the whitened cross-correlation below 1.5 kHz peaks; positive where the left
/// ear leads. `cross` gives right × conjugate left for each of [`delay_band_bins`].
pub(crate) fn interaural_delay_seconds(step_hz: f64, cross: impl Fn(usize) -> Complex) -> f64 {
    let bins = delay_band_bins(step_hz);
    let whiten = |value: Complex| value / (value.norm_sqr().sqrt() + 1e-300);
    let phases: Vec<Complex> = bins.clone().map(|bin| whiten(cross(bin))).collect();
    let correlation = |seconds: f64| {
        let turn = Complex::cis(TAU * step_hz * seconds);
        let sum = phases.iter().rev().fold(Complex::ZERO, |sum, phase| sum * turn + phase);
        (sum * turn.powi(bins.start as i32)).re
    };
    let step = MAX_DELAY_SECONDS / 16.0;
    // Searching outwards from zero makes a flat correlation mean no delay.
    let lags = (1..=16).flat_map(|i| [f64::from(i) * step, f64::from(-i) * step]);
    let mut best = (0.0, correlation(0.0));
    for lag in lags {
        let height = correlation(lag);
        if height > best.1 {
            best = (lag, height);
        }
    }
    let (before, after) = (correlation(best.0 - step), correlation(best.0 + step));
    let curvature = 2.0 * best.1 - before - after;
    let shift = if curvature > 1e-9 { 0.5 * (after - before) / curvature } else { 0.0 };
    (best.0 + step * shift.clamp(-1.0, 1.0)).clamp(-MAX_DELAY_SECONDS, MAX_DELAY_SECONDS)
}

/// The power that the shelf of ITU-R BS.1770 gives.
pub(crate) fn loudness_shelf(hz: f64) -> f64 {
    let above = (hz / 1600.0).powi(4);
    (1.0 + 2.5 * above) / (1.0 + above)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn minimum_phase_reflects_a_zero_into_the_unit_circle_and_drops_the_delay() {
        let fourier = Fourier::new(256);
        let log_power = fourier.power(&[0.0, 0.0, 0.5, 1.0]).into_iter().map(f64::ln);
        let response = fourier.minimum_phase(log_power, 4);
        for (got, wanted) in response.iter().zip([1.0, 0.5, 0.0, 0.0]) {
            assert!((got - wanted).abs() < 1e-9, "{response:?}");
        }
    }

    #[test]
    fn a_pure_delay_is_found_within_a_microsecond() {
        for seconds in [-7.3e-4, 0.0, 1.1e-5, 4.0e-4] {
            let cross = |bin: usize| Complex::cis(-TAU * 20.0 * bin as f64 * seconds);
            assert!((interaural_delay_seconds(20.0, cross) - seconds).abs() < 1e-6);
        }
    }
}
