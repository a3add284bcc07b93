//! What an experiment finds.

use crate::direction::Direction;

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

/// The outcome of an [`Experiment`](super::Experiment).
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
