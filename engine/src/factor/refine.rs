//! The spectral fit as an experiment: every DFT bin weighs alike, and directions are uncoupled.

use super::experiment::Experiment;
use super::outcome::Score;
use super::problem::Problem;
use super::spectral::{Bands, Fitter, Goal, ResonanceEquations};
use super::toeplitz::{Factors, LEAST_TAP};
use crate::error::Cause;
use crate::prepare::bands::Filterbank;
use crate::progress::Progress;
use crate::spectrum::{Complex, Fourier};
use faer::Side;
use faer::linalg::solvers::Solve;

const PASSES: usize = 100;
/// The tap budget shrinks between these passes, and f is left alone for the last few.
const PRUNING: std::ops::Range<usize> = 10..50;
const SETTLING: usize = 10;
/// About this many responses inform each step of f.
const RESONANCE_SAMPLE: usize = 400;

pub(super) fn spectral(
    problem: &Problem,
    experiment: &Experiment,
    factors: &mut Factors,
    history: &mut Vec<Score>,
    progress: &Progress,
) -> Result<(), Cause> {
    let (size, lags, count) = (problem.responses.nrows(), factors.lags(), problem.weights.len());
    let (fourier, weights) = (Fourier::new(size), problem.distortion.bin_weights());
    let bins = Filterbank { filters: (0..weights.len()).map(|bin| (bin, vec![1.0])).collect() };
    let inverse =
        |n| problem.distortion.power(n).iter().map(|power| power.recip() as f32).collect();
    let inverse_powers: Vec<Vec<f32>> = (0..count).map(inverse).collect();
    let narrow = |n| factors.reflections.col_as_slice(n).iter().map(|&tap| tap as f32).collect();
    let mut filters: Vec<Vec<f32>> = (0..count).map(narrow).collect();
    // Under an L1 penalty, each direction keeps the number of taps that the penalty left it.
    let budget = |taps: &Vec<f32>| {
        let kept = taps.iter().filter(|tap| **tap > 0.0).count().max(1);
        experiment.taps.unwrap_or(lags).min(if experiment.lambda > 0.0 { kept } else { lags })
    };
    let budgets: Vec<usize> = filters.iter().map(budget).collect();
    filters
        .iter_mut()
        .filter(|taps| taps.iter().all(|tap| *tap == 0.0))
        .for_each(|taps| taps[0] = 0.1);

    let (all_lags, free): (Vec<usize>, _) = ((0..lags).collect(), vec![0.0; lags]);
    let (mut fitter, mut dampings) = (Fitter::default(), vec![0.1; count]);
    for pass in 0..PASSES {
        progress.reach(0.6 + 0.4 * pass as f32 / PASSES as f32)?;
        let bands = Bands::new(&bins, &weights, &fourier.power(&factors.resonance), size, lags);
        let mut equations = ResonanceEquations::new(&bands);
        let left = (PRUNING.end - pass.min(PRUNING.end)).min(PRUNING.len());
        for (n, taps) in filters.iter_mut().enumerate() {
            let budget = budgets[n] + (lags - budgets[n]) * left / PRUNING.len();
            let goal = Goal {
                inverse_power: &inverse_powers[n],
                prices: &free,
                budget,
                ..Goal::default()
            };
            fitter.improve(&bands, &goal, &all_lags, 1 + pass % 2, taps, &mut dampings[n]);
            if (n + pass).is_multiple_of(count / RESONANCE_SAMPLE + 1) {
                fitter.add_resonance_equations(
                    &bands,
                    &goal,
                    taps,
                    problem.weights[n] as f32,
                    &mut equations,
                );
            }
            let wide = taps
                .iter()
                .map(|&tap| f64::from(tap))
                .map(|tap| if tap > LEAST_TAP { tap } else { 0.0 });
            factors
                .reflections
                .col_as_slice_mut(n)
                .iter_mut()
                .zip(wide)
                .for_each(|(old, new)| *old = new);
        }
        history.push(problem.mean_score(factors));
        if pass + SETTLING < PASSES {
            step_resonance(&mut factors.resonance, &bands, &equations, &fourier);
        }
    }
    Ok(())
}

/// Multiplies F by the minimum-phase filter that makes the wanted change of ln |F|².
fn step_resonance(
    resonance: &mut Vec<f64>,
    bands: &Bands,
    equations: &ResonanceEquations,
    fourier: &Fourier,
) {
    let (mut hessian, slope) = equations.mean(bands);
    (0..bands.count).for_each(|bin| hessian[(bin, bin)] += 0.05 / bands.count as f64);
    let Ok(cholesky) = hessian.llt(Side::Lower) else { return };
    let change = cholesky.solve(slope);
    if change.is_all_finite() {
        let bounded = change.col_as_slice(0).iter().map(|nepers| nepers.clamp(-0.5, 0.5));
        let correction = fourier.forward(&fourier.minimum_phase(bounded, fourier.size()));
        let product = fourier
            .forward(resonance)
            .into_iter()
            .zip(correction)
            .map(|(a, b): (Complex, _)| a * b);
        *resonance = fourier.inverse(product.collect())[..resonance.len()].to_vec();
    }
}
