//! The auditory bands in which a head's responses are kept and fitted.

use crate::spectrum::{Complex, interpolate};
use std::sync::LazyLock;

/// A multiple of the widest vector.
pub(crate) const BANDS: usize = 64;
/// Band numbers and their centres in Hz, with even steps of ERB number in between. The steps
/// fall from one ERB to a third of one where the pinna's notches lie. Those tell elevation, and
/// wider bands would let the fit misplace them, or hide a ripple of its own.
const KNOTS: [(f64, f64); 5] = [(0.0, 120.0), (11.0, 1e3), (27.0, 4e3), (57.0, 13e3), (63.0, 20e3)];
/// The last band stays open up to here.
const CEILING_HZ: f64 = 24_000.0;

/// Glasberg and Moore's ERB-number scale.
pub(crate) fn erb_number(hz: f64) -> f64 {
    21.4 * (1.0 + 0.00437 * hz).log10()
}

pub(crate) fn erb_hz(number: f64) -> f64 {
    (10f64.powf(number / 21.4) - 1.0) / 0.00437
}

/// Band centres as ERB numbers.
static CENTRES: LazyLock<[f64; BANDS]> = LazyLock::new(|| {
    let (bands, numbers) = (KNOTS.map(|knot| knot.0), KNOTS.map(|knot| erb_number(knot.1)));
    std::array::from_fn(|band| interpolate(&bands, &numbers, band as f64))
});

pub(crate) fn centres_hz() -> [f64; BANDS] {
    CENTRES.map(erb_hz)
}

/// How many of the bands a signal at `sample_rate` can fill.
pub(crate) fn bands_below(sample_rate: f64) -> usize {
    centres_hz().iter().filter(|&&hz| hz < 0.46 * sample_rate).count()
}

/// A transform that resolves the narrowest band.
pub(crate) fn transform_size(fit_rate: f64) -> usize {
    ((fit_rate / 24.0) as usize).next_power_of_two().max(1024)
}

/// Each band's share of the error: its width in ERB, less at the edges of hearing. Sums to 1.
pub(crate) fn weights(sample_rate: f64) -> [f64; BANDS] {
    let (hz, usable) = (centres_hz(), bands_below(sample_rate));
    let weights: [f64; BANDS] = std::array::from_fn(|band| {
        let width = CENTRES[band.max(1)] - CENTRES[band.max(1) - 1];
        let audible = if (170.0..16_700.0).contains(&hz[band]) { 1.0 } else { 0.15 };
        if band < usable { width * audible } else { 0.0 }
    });
    weights.map(|weight| weight / weights.iter().sum::<f64>())
}

/// Overlapping triangular filters on the bins of one transform.
pub(crate) struct Filterbank {
    /// For each band, its first bin and the weights from there, which sum to 1.
    pub filters: Vec<(usize, Vec<f64>)>,
}

impl Filterbank {
    /// Our own bands, as many as the rate can fill.
    pub fn auditory(sample_rate: f64, size: usize) -> Self {
        let centres = &CENTRES[..bands_below(sample_rate)];
        let corners: Vec<f64> =
            [f64::MIN].iter().chain(centres).chain(&[f64::MAX]).copied().collect();
        Self::triangles(&corners, sample_rate, size)
    }

    /// The 33 ERB-spaced bands, from 200 Hz to `top_hz`, that fidelity is scored in.
    pub fn scoring(top_hz: f64, sample_rate: f64, size: usize) -> Self {
        let (low, high) = (erb_number(200.0), erb_number(top_hz));
        let corners: Vec<f64> =
            (-1..34).map(|band| low + (high - low) * f64::from(band) / 32.0).collect();
        Self::triangles(&corners, sample_rate, size)
    }

    /// One filter for each three neighbouring `corners`, which are ERB numbers.
    fn triangles(corners: &[f64], sample_rate: f64, size: usize) -> Self {
        let bin_hz = sample_rate / size as f64;
        let bins = (size / 2).min((CEILING_HZ / bin_hz) as usize) + 1;
        let numbers: Vec<f64> = (0..bins).map(|bin| erb_number(bin as f64 * bin_hz)).collect();
        let filter = |corner: &[f64]| {
            let first = numbers.partition_point(|&number| number <= corner[0]);
            let end = numbers.partition_point(|&number| number < corner[2]);
            let height = |&number: &f64| {
                let foot = if number < corner[1] { corner[0] } else { corner[2] };
                (number - foot) / (corner[1] - foot)
            };
            let sum: f64 = numbers[first..end].iter().map(height).sum();
            (first, numbers[first..end].iter().map(|number| height(number) / sum).collect())
        };
        Self { filters: corners.windows(3).map(filter).collect() }
    }

    pub fn levels_db(&self, spectrum: &[Complex]) -> Vec<f64> {
        let power: Vec<f64> = spectrum.iter().map(Complex::norm_sqr).collect();
        self.apply(&power).map(|power| 10.0 * (power + 1e-200).log10()).collect()
    }

    /// The mean of `power` in each band.
    pub fn apply<'a>(&'a self, power: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.filters.iter().map(|(first, weights)| {
            weights.iter().zip(&power[*first..]).map(|(weight, power)| weight * power).sum()
        })
    }
}
