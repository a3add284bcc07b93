//! Trains the model that plays: the paper's factors, refined by a spectral fit in auditory bands.

mod delays;
mod ear;
mod resonance;
mod start;
mod target;
mod threads;
mod tone;

use crate::dsp::timing::Timing;
use crate::error::{Cause, Error, guarded};
use crate::factor::spectral::Bands;
use crate::model::{Fit, Model, Quality};
use crate::prepare::PreparedSet;
use crate::prepare::bands::{BANDS, Filterbank, transform_size};
use crate::progress::Progress;
use crate::spectrum::Fourier;
use ear::{Ear, Pass};
use resonance::Shape;
use std::sync::Arc;
use target::{Hearing, Target};
use threads::{afresh, both};

const PASSES: usize = 24;
/// In the first passes, f moves from the paper's to the set's mean power, which leaves Neutral a
/// short filter. The taps follow it, held firmly to minimum phase at first and then ever less.
const REBALANCING: usize = 3;
const FIRST_HOLD: f32 = 20.0;
const HOLD_DECAY: f32 = 0.6;
/// Filters start with this many taps over their budget, and lose them during these passes.
const SURPLUS_TAPS: usize = 4;
const PRUNING: std::ops::Range<usize> = 3..13;
/// For each quality, how far each later pass takes f back towards a short Neutral. That trades
/// accuracy for speed.
const SHORTENING: [f64; 3] = [1.0, 0.15, 0.0];
/// In the last passes the resonance filter is the real, finite one, and the taps adapt to it.
const SETTLING: usize = 6;
/// The price of lags that neighbours lack is steered, for each set, until a blend has this many
/// times the taps of a vertex.
const BLEND_RATIO: f64 = 1.27;
/// How strongly a filter is pulled towards its neighbours' mean. More costs accuracy at measured
/// directions and gains it between them.
const PULL: f32 = 0.32;
const FIRST_PRICE: f32 = 0.004;

impl Model {
    /// Trains a model of `set` for `sample_rate`. The same input gives the same model.
    pub fn train(
        set: Arc<PreparedSet>,
        sample_rate: f64,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Self, Error> {
        Self::train_with(set, sample_rate, quality, true, progress)
    }

    /// As [`Self::train`], but with the paper's g ≥ 0, which costs accuracy.
    pub fn train_non_negative(
        set: Arc<PreparedSet>,
        sample_rate: f64,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Self, Error> {
        Self::train_with(set, sample_rate, quality, false, progress)
    }

    fn train_with(
        set: Arc<PreparedSet>,
        sample_rate: f64,
        quality: Quality,
        signed: bool,
        progress: &Progress,
    ) -> Result<Self, Error> {
        guarded(&set.origin.file_name.clone(), || {
            let fit_rate = Timing::new(sample_rate)?.fit_rate;
            let fit = afresh(|| fit(&set, fit_rate, quality, signed, progress))?;
            Self::assemble(set, sample_rate, quality, fit)
        })
    }
}

/// ln of the mean power of the measurements in each band.
fn mean_log_power(targets: &[&Target]) -> [f64; BANDS] {
    let sample = || targets.iter().step_by(targets.len() / 500 + 1);
    let power = |target: &&Target, band: usize| {
        f64::from(target.gain).powi(2) * target.log_power[band].exp()
    };
    std::array::from_fn(|band| {
        (sample().map(|target| power(target, band)).sum::<f64>() / sample().count() as f64).ln()
    })
}

fn fit(
    set: &PreparedSet,
    fit_rate: f64,
    quality: Quality,
    signed: bool,
    progress: &Progress,
) -> Result<Fit, Cause> {
    let (hearing, size) = (Hearing::at(fit_rate), transform_size(fit_rate));
    let filterbank = Filterbank::auditory(fit_rate, size);
    let bands_under =
        |power: &[f64]| Bands::new(&filterbank, &hearing.weights, power, size, quality.lags());
    let vertices = set.mesh.vertices.len();
    let targets: [Vec<Target>; 2] = both(&mut [0, 1], |ear| {
        (0..vertices).map(|vertex| Target::new(set, vertex, *ear, &hearing)).collect()
    });
    let all: Vec<&Target> = targets.iter().flatten().collect();
    let (log_power, filters) = start::paper_factors(&all, fit_rate, progress)?;
    let mut shape = Shape { log_power, diffuse: mean_log_power(&all), fit_rate };
    let (fans, areas) = (set.mesh.fans(), set.mesh.triangle_areas());
    let mut ears = [0, 1]
        .map(|ear| Ear::new(&targets[ear], &fans, &filters[ear * vertices..][..vertices], signed));

    let (mut bands, mut measured, mut price) =
        (bands_under(&shape.power()), Vec::new(), FIRST_PRICE);
    // With many taps the fit stays near minimum phase by itself, and needs less holding.
    let (least_hold, pull) = if quality == Quality::High { (0.1, 0.5 * PULL) } else { (1.0, PULL) };
    for number in 0..PASSES {
        progress.reach(0.15 + 0.8 * number as f32 / PASSES as f32)?;
        if signed && number < REBALANCING {
            shape.approach_diffuse(&hearing.weights, 1.0 / (REBALANCING - number) as f64);
            bands = bands_under(&shape.power());
        }
        let pruning_left = PRUNING.end.saturating_sub(number).min(PRUNING.len());
        let hold = least_hold + FIRST_HOLD * HOLD_DECAY.powi(number as i32);
        let pass = Pass {
            number,
            price,
            pull,
            budget: quality.taps() + (SURPLUS_TAPS * pruning_left).div_ceil(PRUNING.len()),
            bands: &bands.clone().with_slopes(&hearing.mixtures),
            holds: &hearing.holds.iter().map(|weight| weight * hold).collect::<Vec<_>>(),
            inverse_resonance: &hearing.inverse_resonance(&bands),
        };
        let shaping = number + SETTLING < PASSES;
        let [left, right] = both(&mut ears, |ear| {
            ear.pass(pass, progress)
                .map(|()| shaping.then(|| ear.resonance_equations(&bands, number)))
        });
        if let (Some(left), Some(right)) = (left?, right?) {
            shape.step(&bands, &left.merge(&right));
            shape.approach_short(if signed { SHORTENING[quality as usize] } else { 0.0 });
            bands = bands_under(&shape.power());
        } else if measured.is_empty() {
            measured = resonance::measured(&shape, quality);
            bands = bands_under(&Fourier::new(size).power(&measured));
        }
        let ratio = ears.iter().map(|ear| 0.5 * ear.blend_ratio(&set.mesh, &areas)).sum::<f64>();
        price *= (6.0 * (ratio - BLEND_RATIO)).clamp(-0.4, 0.4).exp() as f32;
    }

    // The loudest tap of the set becomes 1, which suits the half-precision numbers that store them.
    let scale = ears.iter().map(Ear::loudest_tap).fold(0.0, f32::max).recip();
    let [left, right] = ears;
    let [left, right] = both(&mut [(0, left), (1, right)], |(index, ear)| {
        let fitted = ear.finish(&bands, scale);
        (delays::wanted_micros(set, *index, &fitted, &shape), fitted)
    });
    let (wanted_micros, ears) = ([left.0, right.0], [left.1, right.1]);
    let resonance = tone::resonances(set, &ears, quality.lags(), &shape, measured);
    progress.reach(1.0)?;
    Ok(Fit { resonance, delays: delays::fit(set, &ears, &wanted_micros, fit_rate), ears })
}
