//! Trains the model that plays: the paper's factors, refined by a spectral fit in auditory bands.

mod ear;
mod resonance;
mod start;
mod tone;

use crate::error::{Cause, Error, guarded};
use crate::factor::spectral::{Bands, Goal};
use crate::model::{Fit, FittedEar, LAGS, Model, Quality, Timing};
use crate::prepare::PreparedSet;
use crate::prepare::bands::{self, BANDS, Filterbank};
use crate::progress::Progress;
use crate::spectrum::{Fourier, interaural_delay_seconds, response_at};
use ear::{Ear, Pass};
use resonance::Shape;
use std::sync::Arc;

const PASSES: usize = 32;
/// Filters start with this many taps over their budget, and lose them during these passes.
const SURPLUS_TAPS: usize = 4;
const PRUNING: std::ops::Range<usize> = 3..16;
/// In the last passes the resonance filter is the real, finite one, and the taps adapt to it.
const SETTLING: usize = 6;
/// The price of lags that neighbours lack is steered, for each set, until a blend has this many
/// times the taps of a vertex.
const BLEND_RATIO: f64 = 1.27;
const FIRST_PRICE: f32 = 0.004;

/// A transform that resolves the narrowest band.
fn transform_size(fit_rate: f64) -> usize {
    ((fit_rate / 24.0) as usize).next_power_of_two().max(1024)
}

/// One response to fit, with its overall level taken out so that neighbours can be compared.
struct Target {
    log_power: [f64; BANDS],
    inverse_power: [f32; BANDS],
    gain: f32,
}

impl Target {
    fn new(log_power: [f64; BANDS], weights: &[f64; BANDS]) -> Self {
        let level: f64 = log_power.iter().zip(weights).map(|(value, weight)| value * weight).sum();
        let log_power = log_power.map(|value| value - level);
        Self {
            log_power,
            inverse_power: log_power.map(|value| (-value).exp() as f32),
            gain: (0.5 * level).exp() as f32,
        }
    }

    /// This target alone, with no regard for neighbours.
    fn goal(&self) -> Goal<'_> {
        Goal {
            inverse_power: &self.inverse_power,
            anchor: &[],
            pull: 0.0,
            prices: &[0.0; LAGS],
            budget: LAGS,
        }
    }
}

/// Does the same work for both ears, side by side where a second thread can be had.
fn both<T: Send, R: Send>(ears: &mut [T; 2], work: impl Fn(&mut T) -> R + Sync) -> [R; 2] {
    let [left, right] = ears;
    let (first, second) = std::thread::scope(|scope| {
        let helper = std::thread::Builder::new().spawn_scoped(scope, || work(right));
        let first = work(left);
        let join = |helper: std::thread::ScopedJoinHandle<R>| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        (first, helper.ok().map(join))
    });
    [first, second.unwrap_or_else(|| work(right))]
}

impl Model {
    /// Trains a model of `set` for `sample_rate`. The same input gives the same model.
    pub fn train(
        set: Arc<PreparedSet>,
        sample_rate: f64,
        quality: Quality,
        progress: &Progress,
    ) -> Result<Self, Error> {
        guarded(&set.origin.file_name.clone(), || {
            let fit = fit(&set, Timing::new(sample_rate)?.fit_rate, quality, progress)?;
            Self::assemble(set, sample_rate, quality, fit)
        })
    }
}

fn fit(
    set: &PreparedSet,
    fit_rate: f64,
    quality: Quality,
    progress: &Progress,
) -> Result<Fit, Cause> {
    let (weights, size) = (bands::weights(fit_rate), transform_size(fit_rate));
    let filterbank = Filterbank::auditory(fit_rate, size);
    let bands_under = |power: &[f64]| Bands::new(&filterbank, &weights, power, size, LAGS);
    let vertices = set.mesh.vertices.len();
    let targets: [Vec<Target>; 2] = [0, 1].map(|ear| {
        (0..vertices).map(|vertex| Target::new(set.log_power(vertex, ear), &weights)).collect()
    });
    let all: Vec<&Target> = targets.iter().flatten().collect();
    let (log_power, filters) = start::paper_factors(&all, fit_rate, progress)?;
    let mut shape = Shape { log_power, fit_rate };
    let (fans, areas) = (set.mesh.fans(), set.mesh.triangle_areas());
    let mut ears =
        [0, 1].map(|ear| Ear::new(&targets[ear], &fans, &filters[ear * vertices..][..vertices]));

    let (mut bands, mut measured, mut price) =
        (bands_under(&shape.power()), Vec::new(), FIRST_PRICE);
    for number in 0..PASSES {
        progress.reach(0.15 + 0.8 * number as f32 / PASSES as f32)?;
        let pruning_left = PRUNING.end.saturating_sub(number).min(PRUNING.len());
        let pass = Pass {
            number,
            price,
            budget: quality.taps() + (SURPLUS_TAPS * pruning_left).div_ceil(PRUNING.len()),
        };
        let shaping = number + SETTLING < PASSES;
        let [left, right] = both(&mut ears, |ear| {
            ear.pass(&bands, pass, progress)
                .map(|()| shaping.then(|| ear.resonance_equations(&bands, pass)))
        });
        if let (Some(left), Some(right)) = (left?, right?) {
            shape.step(&bands, &left.merge(&right));
            bands = bands_under(&shape.power());
        } else if measured.is_empty() {
            measured = resonance::measured(&shape);
            bands = bands_under(&Fourier::new(size).power(&measured));
        }
        let ratio = ears.iter().map(|ear| 0.5 * ear.blend_ratio(&set.mesh, &areas)).sum::<f64>();
        price *= (6.0 * (ratio - BLEND_RATIO)).clamp(-0.4, 0.4).exp() as f32;
    }

    // The loudest tap of the set becomes 1, which suits the half-precision numbers that store them.
    let scale = ears.iter().map(Ear::loudest_tap).fold(0.0, f32::max).recip();
    let ears = both(&mut ears, |ear| ear.finish(&bands, scale));
    let resonance = tone::resonances(set, &ears, &shape, measured);
    progress.reach(1.0)?;
    Ok(Fit {
        resonance,
        delays_micros: (0..vertices)
            .map(|vertex| set.delays_micros[vertex] - own_delay_micros(&ears, vertex, fit_rate))
            .collect(),
        ears,
    })
}

/// The interaural delay of the taps alone. A magnitude fit moves the phase, so the delay lines
/// are given what the taps leave over.
fn own_delay_micros(ears: &[FittedEar; 2], vertex: usize, fit_rate: f64) -> i16 {
    const STEP_HZ: f64 = 40.0;
    let at = |ear: usize, bin: usize| {
        response_at(&ears[ear].reflections[vertex], bin as f64 * STEP_HZ / fit_rate)
    };
    (1e6 * interaural_delay_seconds(STEP_HZ, |bin| at(1, bin) * at(0, bin).conj())).round() as i16
}
