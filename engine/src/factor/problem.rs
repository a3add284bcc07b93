//! The responses to factor.

use super::outcome::Score;
use super::toeplitz::{Factors, LEAST_TAP};
use crate::metrics::Distortion;
use faer::Mat;

/// X, and what is needed to judge approximations of it.
pub(super) struct Problem {
    pub responses: Mat<f64>,
    pub weights: Vec<f64>,
    pub distortion: Distortion,
}

impl Problem {
    pub fn scores(&self, taps: &Mat<f64>, approximations: &Mat<f64>) -> Vec<Score> {
        let score = |n: usize| Score {
            taps: taps.col_as_slice(n).iter().filter(|tap| tap.abs() > LEAST_TAP).count() as f64,
            rmse: (approximations.col(n) - self.responses.col(n)).norm_l2()
                / (self.responses.nrows() as f64).sqrt(),
            sd_db: self.distortion.db(n, approximations.col_as_slice(n)),
        };
        (0..self.responses.ncols()).map(score).collect()
    }

    pub fn mean_score(&self, factors: &Factors) -> Score {
        Score::mean(self.scores(&factors.reflections, &factors.reconstruct())).unwrap_or_default()
    }
}
