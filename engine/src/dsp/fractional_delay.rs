//! A short interpolator, for delays that change once in a segment.

use crate::linear::Cholesky;
use crate::spectrum::response_at;
use std::f64::consts::PI;
use std::sync::LazyLock;

pub(crate) const DELAY_TAPS: usize = 8;
/// An interpolator needs samples on both sides, so every delay is this much longer.
pub(crate) const LEAD: usize = DELAY_TAPS / 2 - 1;
const PHASES: usize = 64;
/// The interpolators are fitted up to this share of the Nyquist frequency: 16.5 kHz at 44.1 kHz.
const PASSBAND: f64 = 0.75;

pub(crate) type DelayTable = [[f32; DELAY_TAPS]; PHASES + 1];

/// Least-squares interpolators for delays from [`LEAD`] to one sample more. The first and last
/// are pure delays, so crossing a whole sample makes no step.
pub(crate) static DELAY_TABLE: LazyLock<DelayTable> = LazyLock::new(|| {
    let sinc =
        |x: f64| if x == 0.0 { 1.0 } else { (PI * PASSBAND * x).sin() / (PI * PASSBAND * x) };
    let gram = Cholesky::new(DELAY_TAPS, |i, j| sinc(i as f64 - j as f64))
        .expect("a Gram matrix is positive definite");
    std::array::from_fn(|phase| {
        let delay = LEAD as f64 + phase as f64 / PHASES as f64;
        let taps = gram.solve((0..DELAY_TAPS).map(|tap| sinc(tap as f64 - delay)));
        let sum: f64 = taps.iter().sum();
        // Rounding makes the zeros of the pure delays exact.
        std::array::from_fn(|tap| ((taps[tap] / sum * 1e8).round() / 1e8) as f32)
    })
});

/// What the interpolators leave of the power at a frequency in cycles per sample, on average.
pub(crate) fn mean_power(cycles: f64) -> f64 {
    let powers =
        DELAY_TABLE[..PHASES].iter().step_by(4).map(|taps| response_at(taps, cycles).norm_sqr());
    powers.sum::<f64>() / (PHASES / 4) as f64
}

/// A delay of [`LEAD`] + `whole` samples and a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FractionalDelay {
    pub whole: usize,
    pub taps: [f32; DELAY_TAPS],
    /// Whether it is just [`LEAD`], which needs no filter.
    pub is_none: bool,
}

impl FractionalDelay {
    pub const NONE: Self = {
        let mut taps = [0.0; DELAY_TAPS];
        taps[LEAD] = 1.0;
        Self { whole: 0, taps, is_none: true }
    };

    #[inline]
    pub fn new(table: &DelayTable, samples: f32) -> Self {
        let place = samples * PHASES as f32;
        let steps = place as u32 as usize;
        let (phase, share) = (steps % PHASES, place - steps as f32);
        let mut taps = table[phase];
        for (tap, next) in taps.iter_mut().zip(&table[phase + 1]) {
            *tap += share * (next - *tap);
        }
        Self { whole: steps / PHASES, taps, is_none: samples == 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::Complex;

    #[test]
    fn every_fraction_is_flat_to_16_khz_and_on_time() {
        for step in 0..=200 {
            let samples = 2.0 + step as f32 / 200.0;
            let delay = FractionalDelay::new(&DELAY_TABLE, samples);
            for hz in (100..=16_000).step_by(100).map(f64::from) {
                let (cycles, wanted) =
                    (hz / 44_100.0, f64::from(samples) + LEAD as f64 - delay.whole as f64);
                let error =
                    response_at(&delay.taps, cycles) * Complex::cis(2.0 * PI * cycles * wanted);
                assert!((10.0 * error.norm_sqr().log10()).abs() < 0.3, "{samples} at {hz} Hz");
                assert!((error.arg() / (2.0 * PI * hz)).abs() < 1e-6, "{samples} at {hz} Hz");
            }
        }
    }
}
