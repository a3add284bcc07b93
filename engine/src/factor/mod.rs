//! The factorisation `x ≈ f * g` with `g ≥ 0`, and the paper's experiments with it, at a file's
//! own rate and length. The models that play are made from the same parts, by `train`.

mod baseline;
mod experiment;
mod outcome;
mod problem;
mod refine;
pub(crate) mod spectral;
pub(crate) mod tableau;
pub(crate) mod toeplitz;
pub(crate) mod transform;

pub use experiment::Experiment;
pub use outcome::{Factorisation, Plane, Row, Score};
pub use transform::Transform;

use crate::direction::{Direction, dot};
use crate::error::{Cause, Error, guarded};
use crate::metrics::Distortion;
use crate::prepare::paper_response;
use crate::progress::Progress;
use crate::sofa::MeasuredSet;
use faer::Mat;
use problem::Problem;
use toeplitz::{Factors, MULTIPLICATIVE_ITERATIONS, Sparsity};

const MAX_EXACT_ROUNDS: usize = 300;
/// The exact rounds stop when one lowers the RMSE by less than this share.
const CONVERGED: f64 = 2e-5;
/// Beyond these, the dense matrices of the experiments would take minutes and gigabytes.
const MAX_LAGS: usize = 256;
const MAX_SAMPLES: usize = 4096;

/// The Discussion's kernel matrix, lumped onto its diagonal: each direction counts by the
/// reciprocal of the kernel density around it. The full inverse would be ill-conditioned.
fn density_weights(directions: &[Direction]) -> Vec<f64> {
    // A von Mises-Fisher kernel about as wide as the mean spacing of the grid.
    let sharpness = (directions.len() as f32 / 12.0).max(1.0);
    let others = || directions.iter().step_by(directions.len() / 4000 + 1);
    let weight = |at: &Direction| {
        let kernel = |other: &Direction| f64::from(sharpness * (dot(at.0, other.0) - 1.0)).exp();
        others().map(kernel).sum::<f64>().max(1.0).recip()
    };
    directions.iter().map(weight).collect()
}

impl Experiment {
    fn check(&self, samples: usize) -> Result<(), Cause> {
        let sigma = match self.transform {
            Transform::Identity => 1.0,
            Transform::Convolution(sigma) | Transform::Window(sigma) => sigma,
        };
        let longest = samples.min(MAX_LAGS);
        let complaint = if samples > MAX_SAMPLES {
            return Err(Cause::TooLarge {
                what: "samples per response",
                found: samples as u64,
                limit: MAX_SAMPLES as u64,
            });
        } else if !(1..=longest).contains(&self.length) {
            format!(
                "a length of {} does not fit its responses of {samples} samples. Use 1 to {longest}.",
                self.length
            )
        } else if !(self.lambda >= 0.0 && sigma > 0.0)
            || self.ears == [false; 2]
            || self.iterations == Some(0)
        {
            "an experiment needs λ ≥ 0, σ > 0, an ear and an iteration.".into()
        } else {
            return Ok(());
        };
        Err(Cause::Setting(complaint))
    }

    /// Factors `set`. The result is the same on every run.
    pub fn run(&self, set: &MeasuredSet, progress: &Progress) -> Result<Factorisation, Error> {
        guarded(&set.origin.file_name, || {
            self.check(set.length())?;
            let ears = || (0..2).filter(|ear| self.ears[*ear]);
            let chosen: Vec<_> = set
                .measurements()
                .iter()
                .flat_map(|each| ears().map(move |ear| (each, ear)))
                .collect();
            let prepare = paper_response(set.length());
            let (mut responses, mut gains) = (Mat::zeros(set.length(), chosen.len()), Vec::new());
            for (column, (each, ear)) in chosen.iter().enumerate() {
                let (response, gain) = prepare(set.responses(each)[*ear]);
                responses.col_as_slice_mut(column).copy_from_slice(&response);
                gains.push(gain);
            }
            let directions: Vec<Direction> =
                chosen.iter().map(|(each, _)| each.direction).collect();
            let weights = if self.weigh_directions {
                density_weights(&directions)
            } else {
                vec![1.0; chosen.len()]
            };
            let problem = Problem { distortion: Distortion::new(&responses), responses, weights };

            let mut history = Vec::new();
            let mut factors = self.algorithm_1(&problem, &mut history, progress)?;
            if self.spectral {
                refine::spectral(&problem, self, &mut factors, &mut history, progress)?;
            }
            let scores = problem.scores(&factors.reflections, &factors.reconstruct());
            let sparse = baseline::l1_least_squares(&problem.responses, self.transform, &scores);
            let baselines = problem.scores(&sparse, &sparse);
            let rows = chosen.iter().enumerate().map(|(n, (each, ear))| Row {
                index: each.index,
                ear: *ear,
                direction: each.direction,
                reflection: factors.reflections.col_as_slice(n).to_vec(),
                gain: gains[n],
                score: scores[n],
                baseline: baselines[n],
            });
            Ok(Factorisation { rows: rows.collect(), resonance: factors.resonance, history })
        })
    }

    fn algorithm_1(
        &self,
        problem: &Problem,
        history: &mut Vec<Score>,
        progress: &Progress,
    ) -> Result<Factors, Cause> {
        let Problem { responses, weights, .. } = problem;
        let mut factors = Factors::random(responses, self.length);
        let iterations = self.iterations.unwrap_or(MULTIPLICATIVE_ITERATIONS);
        for iteration in 0..iterations {
            progress.reach(0.1 + 0.1 * iteration as f32 / iterations as f32)?;
            factors.update_resonance(responses, weights);
            factors.update_reflections(responses);
            history.push(problem.mean_score(&factors));
        }
        // Multiplicative updates crawl near the end. Exact NNLS minimises the same cost.
        for round in 0..if self.iterations.is_none() { MAX_EXACT_ROUNDS } else { 0 } {
            progress.reach(0.2 + 0.4 * round as f32 / MAX_EXACT_ROUNDS as f32)?;
            factors.update_resonance(responses, weights);
            factors.solve_reflections(responses, Transform::Identity, Sparsity::default());
            history.push(problem.mean_score(&factors));
            if matches!(history[..], [.., before, now] if (before.rmse - now.rmse).abs() <= CONVERGED * now.rmse)
            {
                break;
            }
        }

        // The spectral fit does its own pruning.
        let sparsity = Sparsity { lambda: self.lambda, taps: self.taps.filter(|_| !self.spectral) };
        let mut least_db = vec![f64::INFINITY; responses.ncols()];
        for transform in
            if self.tune_sigma { self.transform.sigma_grid() } else { vec![self.transform] }
        {
            progress.reach(0.6)?;
            let mut trial = factors.clone();
            trial.solve_reflections(responses, transform, sparsity);
            for (n, score) in
                problem.scores(&trial.reflections, &trial.reconstruct()).iter().enumerate()
            {
                if score.sd_db < least_db[n] {
                    least_db[n] = score.sd_db;
                    factors.reflections.col_mut(n).copy_from(trial.reflections.col(n));
                }
            }
        }
        Ok(factors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_of_directions_counts_about_as_much_as_a_lone_one() {
        let mut directions = vec![Direction::from_degrees(180.0, 0.0)];
        directions.extend((0..99).map(|i| Direction::from_degrees(0.01 * i as f32, 0.0)));
        let weights = density_weights(&directions);
        assert!((weights[1..].iter().sum::<f64>() / weights[0] - 1.0).abs() < 0.05);
    }
}
