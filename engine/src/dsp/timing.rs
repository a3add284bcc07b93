//! A sample rate, and how filters are spread out at it.

use crate::error::Cause;

/// At double and quadruple rates the taps of a filter lie 2 and 4 samples apart. The audible
/// response and the work per sample stay those of the single rate, for which it is fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    pub sample_rate: f64,
    pub fit_rate: f64,
    pub stride: usize,
}

impl Timing {
    pub fn new(sample_rate: f64) -> Result<Self, Cause> {
        let stride = match sample_rate {
            1e3..80e3 => 1,
            80e3..160e3 => 2,
            160e3..=768e3 => 4,
            _ => return Err(Cause::SampleRate(sample_rate)),
        };
        Ok(Self { sample_rate, fit_rate: sample_rate / stride as f64, stride })
    }
}
