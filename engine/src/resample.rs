//! Brings an impulse response to another sample rate, by padding or cutting its spectrum.
//!
//! A response is short and at hand whole, so this is exact. A resampler for streams would delay it
//! by half of its filter, and dull its top.

use crate::spectrum::{Complex, Fourier};
use std::f64::consts::{FRAC_PI_2, TAU};

/// The top of the narrower band is faded out over this share of it, which keeps the ringing short.
const FADED: f64 = 0.04;
/// Room for that ringing ahead of the response, in samples at the lower rate.
const LEAD: f64 = 12.0;

pub(crate) struct Resampler {
    /// `None` between equal rates.
    transforms: Option<[Fourier; 2]>,
    ratio: f64,
    /// By how much it delays, in seconds.
    pub lead_seconds: f64,
}

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl Resampler {
    /// For responses of up to `length` samples.
    pub fn new([from, to]: [f64; 2], length: usize) -> Self {
        let rates = [from, to].map(|rate| rate.round() as usize);
        if rates[0] == rates[1] {
            return Self { transforms: None, ratio: 1.0, lead_seconds: 0.0 };
        }
        let lead_seconds = LEAD / from.min(to);
        let padded = length + (16.0 * lead_seconds * from) as usize;
        let mut sizes = rates.map(|rate| rate / common_divisor(rates[0], rates[1]));
        if sizes[0] > 2 * padded.max(1024) {
            // Odd rates have no small ratio. This one is off by less than a sample over the response.
            sizes = [padded, ((padded as f64 * to / from).round() as usize).max(1)];
        }
        let repeats = padded.div_ceil(sizes[0]).next_power_of_two().max(2);
        let transforms = Some(sizes.map(|size| Fourier::new(size * repeats)));
        Self { transforms, ratio: to / from, lead_seconds }
    }

    /// With the same gain at each frequency.
    pub fn resample(&self, response: Vec<f64>) -> Vec<f64> {
        let Some([from, to]) = &self.transforms else { return response };
        let narrower = from.size().min(to.size());
        let mut spectrum = from.forward(&response);
        spectrum.resize(to.size() / 2 + 1, Complex::ZERO);
        for (bin, value) in spectrum.iter_mut().enumerate() {
            let cycles = bin as f64 / narrower as f64;
            let share = ((1.0 - 2.0 * cycles) / FADED).clamp(0.0, 1.0);
            *value *= Complex::from_polar((FRAC_PI_2 * share).sin().powi(2), -TAU * cycles * LEAD);
        }
        let mut resampled = to.inverse(spectrum);
        resampled.truncate(
            (response.len() as f64 * self.ratio + 8.0 * LEAD * self.ratio.max(1.0)) as usize,
        );
        resampled
    }
}
