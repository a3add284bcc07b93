//! Makes the two resonance filters that play: equalises Neutral, and sets the loudness of both.

use super::resonance::{NEPERS_PER_DB, Shape, design};
use crate::direction::Direction;
use crate::dsp::fractional_delay;
use crate::model::{FittedEar, MAX_LAGS, Reflection, all_lags_in, whole_mask};
use crate::prepare::PreparedSet;
use crate::prepare::bands::{BANDS, bands_below, centres_hz};
use crate::prepare::mesh::{Blend, even_directions};
use crate::spectrum::{interpolate, loudness_gain, response_at};

/// How far Neutral may boost: enough to flatten a whole sphere, but little where an average over
/// few directions may hold notches that the head as a whole does not have.
const WHOLE_SPHERE_BOOST_DB: f64 = 30.0;
const PARTIAL_BOOST_DB: f64 = 12.0;
/// Below this the bass is made flat whatever it takes: it is the loudspeaker that is missing.
const BASS_HZ: f64 = 400.0;
/// However quiet a set's front is, no direction raises white noise by more than 18 dB.
const MAX_GAIN: f64 = 8.0;

/// The mean power over some directions and both ears.
struct MeanPower {
    /// Of the taps as they are rendered.
    autocorrelation: Vec<f64>,
    /// Of the measurements, which also reach above the bandwidth of a low sample rate.
    bands: [f64; BANDS],
}

impl MeanPower {
    fn of(
        set: &PreparedSet,
        ears: &[FittedEar; 2],
        lags: usize,
        directions: impl IntoIterator<Item = Direction>,
    ) -> Self {
        let (mut mean, mut triangle) =
            (Self { autocorrelation: vec![0.0; lags], bands: [0.0; BANDS] }, 0);
        let blends: Vec<Blend> =
            directions.into_iter().map(|at| set.blend(at, &mut triangle)).collect();
        let share = 0.5 / blends.len() as f64;
        for (blend, ear) in blends.iter().flat_map(|blend| [(blend, 0), (blend, 1)]) {
            let tap = |lag| {
                blend.corners().map(|(at, weight)| weight * ears[ear].reflections[at][lag]).sum()
            };
            let taps: Vec<f32> = (0..lags).map(tap).collect();
            for (lag, sum) in mean.autocorrelation.iter_mut().enumerate() {
                *sum += share
                    * f64::from(taps.iter().zip(&taps[lag..]).map(|(a, b)| a * b).sum::<f32>());
            }
            for (at, weight) in blend.corners() {
                let bands = mean.bands.iter_mut().zip(set.log_power(at, ear));
                bands.for_each(|(sum, log_power)| {
                    *sum += share * f64::from(weight) * log_power.exp()
                });
            }
        }
        mean
    }

    fn of_taps(&self, cycles: f64) -> f64 {
        let energy = self.autocorrelation[0];
        (2.0 * response_at(&self.autocorrelation, cycles).re - energy).max(1e-9 * energy)
    }
}

/// The filter for each [`crate::Tone`]. The ears' taps lie within `lags`.
pub(super) fn resonances(
    set: &PreparedSet,
    ears: &[FittedEar; 2],
    lags: usize,
    shape: &Shape,
    measured: Vec<f64>,
) -> [Vec<f32>; 2] {
    let (diffuse, front) = (
        MeanPower::of(set, ears, lags, even_directions(1000)),
        MeanPower::of(set, ears, lags, [Direction::FRONT]),
    );
    let covered = even_directions(200).filter(|direction| set.covers(*direction)).count();
    let boost_db = if covered >= 120 && set.measured >= 100 {
        WHOLE_SPHERE_BOOST_DB
    } else {
        PARTIAL_BOOST_DB
    };
    let equalised = std::array::from_fn(|band| front.bands[band] / diffuse.bands[band]);
    [(neutral(shape, &diffuse, boost_db), equalised), (measured, front.bands)].map(
        |(taps, bands)| {
            let gain =
                level(&taps, &front, &bands, shape.fit_rate).min(MAX_GAIN / loudest(&taps, ears));
            taps.iter().map(|tap| (tap * gain) as f32).collect()
        },
    )
}

/// Neutral falls above what is heard, where the level depends on each delay's fraction.
fn fall_db(hz: f64) -> f64 {
    1.5 * (hz / 1e3 - 19.0).clamp(0.0, 5.0)
}

/// The filter that makes the power average over the sphere flat, boosting the measured response
/// by at most `boost_db` over its average between 400 Hz and 8 kHz.
fn neutral(shape: &Shape, diffuse: &MeanPower, boost_db: f64) -> Vec<f64> {
    let (rate, measured) = (shape.fit_rate, shape.curve());
    let flat = |hz: f64| -diffuse.of_taps(hz / rate).ln();
    let middle: Vec<f64> = centres_hz()
        .into_iter()
        .filter(|hz| (BASS_HZ.min(0.2 * rate)..8e3f64.min(0.45 * rate)).contains(hz))
        .collect();
    let usual = middle.iter().map(|&hz| flat(hz) - measured(hz)).sum::<f64>() / middle.len() as f64;
    let wanted = |hz: f64| {
        let allowance = boost_db + 40.0 * (1.0 - hz / BASS_HZ).max(0.0);
        flat(hz).min(measured(hz) + usual + allowance * NEPERS_PER_DB) - fall_db(hz) * NEPERS_PER_DB
    };
    design(wanted, rate, 35.0, 1.0)
}

/// The gain that makes a source in front as loud as the dry signal. Above the rate's bandwidth
/// the front's power is taken from `bands`, so that the level is the same at every rate.
fn level(resonance: &[f64], front: &MeanPower, bands: &[f64; BANDS], fit_rate: f64) -> f64 {
    let (centres, usable) = (centres_hz(), bands_below(fit_rate));
    let rendered = |hz: f64| {
        response_at(resonance, hz / fit_rate).norm_sqr()
            * front.of_taps(hz / fit_rate)
            * fractional_delay::mean_power(hz / fit_rate)
    };
    let log_ratio =
        (0..usable).map(|band| (rendered(centres[band]) / bands[band]).ln()).sum::<f64>();
    let scale = (log_ratio / usable as f64).exp();
    loudness_gain(|hz| {
        if hz < 0.46 * fit_rate { rendered(hz) } else { scale * interpolate(&centres, bands, hz) }
    })
}

/// The greatest gain for white noise of `f * g`, over all vertices and both ears.
fn loudest(resonance: &[f64], ears: &[FittedEar; 2]) -> f64 {
    let product = |lag| resonance.iter().zip(resonance.iter().skip(lag)).map(|(a, b)| a * b).sum();
    let autocorrelation: [f64; MAX_LAGS] = std::array::from_fn(product);
    let energy = |taps: &Reflection| {
        let mask = whole_mask(taps);
        let pairs = all_lags_in(mask).flat_map(|i| all_lags_in(mask).map(move |j| (i, j)));
        pairs
            .map(|(i, j)| f64::from(taps[i]) * f64::from(taps[j]) * autocorrelation[i.abs_diff(j)])
            .sum::<f64>()
    };
    ears.iter().flat_map(|ear| &ear.reflections).map(energy).fold(0.0, f64::max).sqrt()
}
