//! The starting point of training: the paper's factors of a prepared set.

use super::target::Target;
use crate::error::Cause;
use crate::factor::toeplitz::{Factors, MULTIPLICATIVE_ITERATIONS, Sparsity};
use crate::factor::transform::Transform;
use crate::model::{MAX_LAGS, Reflection};
use crate::prepare::bands::transform_size;
use crate::prepare::bands::{BANDS, Filterbank, bands_below, centres_hz};
use crate::prepare::unit_minimum_phase;
use crate::progress::Progress;
use crate::spectrum::{Fourier, interpolate};
use faer::Mat;

/// The paper's M and K. The spectral fit may then move taps to later lags.
const LENGTH: usize = 128;
const FIRST_LAGS: usize = 32;
const EXACT_ROUNDS: usize = 10;
/// The resonance filter is learnt from about this many responses, which settle it well enough.
const SAMPLE: usize = 200;

/// The natural logarithm of |F|² in each band, and each target's reflection filter.
pub(super) fn paper_factors(
    targets: &[&Target],
    fit_rate: f64,
    progress: &Progress,
) -> Result<([f64; BANDS], Vec<Reflection>), Cause> {
    let fourier = Fourier::new(4 * LENGTH);
    let (centres, usable) = (centres_hz(), bands_below(fit_rate));
    let bands: Vec<f64> = (0..usable).map(|band| band as f64).collect();
    let band_of = |bin| {
        interpolate(&centres[..usable], &bands, bin as f64 * fit_rate / fourier.size() as f64)
    };
    let places: Vec<f64> = (0..=fourier.size() / 2).map(band_of).collect();

    let (mut responses, mut gains) = (Mat::zeros(LENGTH, targets.len()), Vec::new());
    for (index, target) in targets.iter().enumerate() {
        progress.reach(0.0)?;
        let log_power = places.iter().map(|place| {
            let (low, high) =
                (target.log_power[*place as usize], target.log_power[place.ceil() as usize]);
            low + place.fract() * (high - low)
        });
        let (response, gain) = unit_minimum_phase(&fourier, log_power, LENGTH);
        responses.col_as_slice_mut(index).copy_from_slice(&response);
        gains.push(gain);
    }

    let step = targets.len() / SAMPLE + 1;
    let sample =
        Mat::from_fn(LENGTH, targets.len().div_ceil(step), |i, n| responses[(i, n * step)]);
    let weights = vec![1.0; sample.ncols()];
    let mut factors = Factors::random(&sample, FIRST_LAGS);
    for round in 0..MULTIPLICATIVE_ITERATIONS + EXACT_ROUNDS {
        progress.reach(0.0)?;
        factors.update_resonance(&sample, &weights);
        match round {
            ..MULTIPLICATIVE_ITERATIONS => factors.update_reflections(&sample),
            _ => factors.solve_reflections(&sample, Transform::Identity, Sparsity::default()),
        }
    }
    factors.reflections = Mat::zeros(factors.lags(), targets.len());
    factors.solve_reflections(&responses, Transform::Identity, Sparsity::default());

    let fine = Fourier::new(transform_size(fit_rate));
    let power = fine.power(&factors.resonance);
    let mut shape = [0.0; BANDS];
    for (band, power) in Filterbank::auditory(fit_rate, fine.size()).apply(&power).enumerate() {
        shape[band] = power.max(1e-6).ln();
    }
    let reflection = |(index, gain): (usize, &f64)| {
        let mut taps = [0.0; MAX_LAGS];
        let column = factors.reflections.col_as_slice(index);
        taps.iter_mut().zip(column).for_each(|(tap, value)| *tap = (value * gain) as f32);
        taps[0] = taps[0].max(1e-2);
        taps
    };
    Ok((shape, gains.iter().enumerate().map(reflection).collect()))
}
