//! The factorisation `x ≈ f * g` with `g ≥ 0`, and the paper's experiments with it, at a file's
//! own rate and length. The models that play are made from the same parts, by `train`.

mod baseline;
mod refine;
pub(crate) mod spectral;
pub(crate) mod tableau;
pub(crate) mod toeplitz;
pub(crate) mod transform;

pub use transform::Transform;

use crate::direction::{Direction, dot};
use crate::error::{Cause, Error, guarded};
use crate::metrics::Distortion;
use crate::prepare::paper_response;
use crate::progress::Progress;
use crate::sofa::MeasuredSet;
use faer::Mat;
use toeplitz::{Factors, MULTIPLICATIVE_ITERATIONS, Sparsity};

const MAX_EXACT_ROUNDS: usize = 300;
/// The exact rounds stop when one lowers the RMSE by less than this share.
const CONVERGED: f64 = 2e-5;
/// Beyond these, the dense matrices of the experiments would take minutes and gigabytes.
const MAX_LAGS: usize = 256;
const MAX_SAMPLES: usize = 4096;

/// What to run. The default is the paper's experiment, run to convergence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Experiment {
    /// Whether to go on from the paper's factors to a fit of the log spectrum.
    pub spectral: bool,
    /// Whether to factor the left and the right ear's responses.
    pub ears: [bool; 2],
    /// K, the length of each reflection filter.
    pub length: usize,
    /// The most taps that a reflection filter may keep.
    pub taps: Option<usize>,
    /// λ, the weight of the L1 penalty.
    pub lambda: f64,
    /// D.
    pub transform: Transform,
    /// Whether to try a grid of σ for each direction and keep the least spectral distortion.
    pub tune_sigma: bool,
    /// Exactly this many multiplicative iterations, instead of running to convergence.
    pub iterations: Option<usize>,
    /// Whether crowded directions count for less, as the paper's Discussion proposes.
    pub weigh_directions: bool,
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            spectral: false,
            ears: [true, false],
            length: 25,
            taps: None,
            lambda: 0.0,
            transform: Transform::Identity,
            tune_sigma: false,
            iterations: None,
            weigh_directions: false,
        }
    }
}

/// How close an approximation is, for one response or as a mean over several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// Non-zero taps.
    pub taps: f64,
    /// The root-mean-square error of the normalised responses.
    pub rmse: f64,
    /// The paper's spectral distortion.
    pub sd_db: f64,
}

impl Score {
    /// The mean of `scores`, if there are any.
    pub fn mean(scores: impl IntoIterator<Item = Self>) -> Option<Self> {
        let scores: Vec<Self> = scores.into_iter().collect();
        let mean =
            |part: fn(&Self) -> f64| scores.iter().map(part).sum::<f64>() / scores.len() as f64;
        (!scores.is_empty()).then(|| Self {
            taps: mean(|score| score.taps),
            rmse: mean(|score| score.rmse.powi(2)).sqrt(),
            sd_db: mean(|score| score.sd_db),
        })
    }
}

/// One factored response.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The measurement's row in the file.
    pub index: usize,
    /// 0 for the left ear and 1 for the right.
    pub ear: usize,
    /// Where it was measured.
    pub direction: Direction,
    /// g.
    pub reflection: Vec<f64>,
    /// `gain · (f * g)` approximates the minimum-phase response.
    pub gain: f64,
    /// The score of `f * g`.
    pub score: Score,
    /// The score of the L1-LS baseline with as many taps.
    pub baseline: Score,
}

/// The outcome of an [`Experiment`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factorisation {
    /// f.
    pub resonance: Vec<f64>,
    /// In the file's order, the left ear before the right.
    pub rows: Vec<Row>,
    /// The mean score after each multiplicative iteration, exact round and spectral pass.
    pub history: Vec<Score>,
}

/// Which directions a mean is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    /// All of them.
    All,
    /// Those within half a degree of the horizontal plane.
    Horizontal,
    /// Those within half a degree of the median plane.
    Median,
}

impl Factorisation {
    /// The mean score and the baseline's, if the set has directions in `plane`.
    pub fn mean(&self, plane: Plane) -> Option<(Score, Score)> {
        let rows = self.rows.iter().filter(|row| match plane {
            Plane::All => true,
            Plane::Horizontal => row.direction.0[2].abs() < 0.0087,
            Plane::Median => row.direction.0[1].abs() < 0.0087,
        });
        Score::mean(rows.clone().map(|row| row.score))
            .zip(Score::mean(rows.map(|row| row.baseline)))
    }
}

/// X, and what is needed to judge approximations of it.
struct Problem {
    responses: Mat<f64>,
    weights: Vec<f64>,
    distortion: Distortion,
}

impl Problem {
    fn scores(&self, taps: &Mat<f64>, approximations: &Mat<f64>) -> Vec<Score> {
        let score = |n: usize| Score {
            taps: taps.col_as_slice(n).iter().filter(|tap| tap.abs() > toeplitz::LEAST_TAP).count()
                as f64,
            rmse: (approximations.col(n) - self.responses.col(n)).norm_l2()
                / (self.responses.nrows() as f64).sqrt(),
            sd_db: self.distortion.db(n, approximations.col_as_slice(n)),
        };
        (0..self.responses.ncols()).map(score).collect()
    }

    fn mean_score(&self, factors: &Factors) -> Score {
        Score::mean(self.scores(&factors.reflections, &factors.reconstruct())).unwrap_or_default()
    }
}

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
