//! The paper's Algorithm 1: semi-NMF with a Toeplitz factor, `X ≈ F Gᵀ` with `G ≥ 0`.
//!
//! The paper leaves open how scale is split between the factors, though λ and the threshold
//! depend on it. Here the resonance filter always has unit energy.

use super::tableau::Tableau;
use super::transform::Transform;
use crate::dsp::instruction_set::{Kernels, vectorised};
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

/// Section II-D: taps at or below this are discarded.
pub(crate) const LEAST_TAP: f64 = 1e-4;
/// The paper's T.
pub(crate) const MULTIPLICATIVE_ITERATIONS: usize = 50;
const SEED: u64 = 2014;

#[derive(Clone)]
pub(crate) struct Factors {
    /// f, of M − K + 1 taps.
    pub resonance: Vec<f64>,
    /// Gᵀ: one column of K taps for each response.
    pub reflections: Mat<f64>,
}

/// How to make the reflection filters sparse.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sparsity {
    pub lambda: f64,
    pub taps: Option<usize>,
}

impl Factors {
    /// Line 1: a random G, the same on every run.
    pub fn random(responses: &Mat<f64>, lags: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(SEED);
        Self {
            resonance: vec![0.0; responses.nrows() - lags + 1],
            reflections: Mat::from_fn(lags, responses.ncols(), |_, _| random.f64()),
        }
    }

    pub fn lags(&self) -> usize {
        self.reflections.nrows()
    }

    /// Line 4: the convolution matrix F of the constrained Toeplitz product.
    pub fn convolution_matrix(&self) -> Mat<f64> {
        Mat::from_fn(self.resonance.len() + self.lags() - 1, self.lags(), |row, lag| {
            row.checked_sub(lag).and_then(|tap| self.resonance.get(tap)).copied().unwrap_or(0.0)
        })
    }

    /// Line 3: solves `AΘ = b`, where A is Toeplitz in the diagonal sums of GᵀG and b holds those
    /// of XG. Each response counts by its weight.
    pub fn update_resonance(&mut self, responses: &Mat<f64>, weights: &[f64]) {
        let (lags, length) = (self.lags(), self.resonance.len());
        let weighted =
            Mat::from_fn(weights.len(), lags, |n, k| weights[n] * self.reflections[(k, n)]);
        let (gram, projected) = (&self.reflections * &weighted, responses * &weighted);
        let mut diagonals: Vec<f64> =
            (0..lags).map(|shift| (shift..lags).map(|k| gram[(k, k - shift)]).sum()).collect();
        diagonals[0] *= 1.0 + 1e-10;
        diagonals.resize(length.max(lags), 0.0);
        let a = Mat::from_fn(length, length, |i, j| diagonals[i.abs_diff(j)]);
        let b =
            Mat::from_fn(length, 1, |i, _| (0..lags).map(|k| projected[(i + k, k)]).sum::<f64>());
        // A is singular only if G is all zero, when any f will do.
        let Ok(cholesky) = a.llt(Side::Lower) else { return };
        let theta = cholesky.solve(b);
        let norm = theta.norm_l2().max(f64::MIN_POSITIVE);
        self.resonance = theta.col_as_slice(0).iter().map(|tap| tap / norm).collect();
        self.reflections *= faer::Scale(norm);
    }

    /// Line 5: the multiplicative update of semi-NMF.
    pub fn update_reflections(&mut self, responses: &Mat<f64>) {
        let f = self.convolution_matrix();
        let (correlation, gram) = (f.transpose() * responses, f.transpose() * &f);
        let part = |sign: f64| {
            Mat::from_fn(gram.nrows(), gram.ncols(), |i, j| (sign * gram[(i, j)]).max(0.0))
                * &self.reflections
        };
        let (positive, negative) = (part(1.0), part(-1.0));
        faer::zip!(&mut self.reflections, &correlation, &positive, &negative).for_each(
            |faer::unzip!(tap, correlation, positive, negative)| {
                let below = (-*correlation).max(0.0) + *positive + 1e-300;
                *tap *= ((correlation.max(0.0) + *negative) / below).sqrt();
            },
        );
    }

    /// Line 7: L1-NNLS, `min ‖D(Fg − x)‖² + λ|g|₁` under `g ≥ 0`, exactly, for each response.
    pub fn solve_reflections(
        &mut self,
        responses: &Mat<f64>,
        transform: Transform,
        sparsity: Sparsity,
    ) {
        let (lags, f) = (self.lags(), self.convolution_matrix());
        let weighted = transform.gram(f.nrows()) * &f;
        let (gram, correlation) = (weighted.transpose() * &f, weighted.transpose() * responses);
        let mut tableau = Tableau::default();
        for response in 0..responses.ncols() {
            tableau.clear(lags);
            for lag in 0..lags {
                tableau.row(lag)[..lags].copy_from_slice(gram.col_as_slice(lag));
                tableau.vector[lag] = correlation[(lag, response)] - 0.5 * sparsity.lambda;
            }
            tableau.seal();
            vectorised!(Kernels::best(), simd => {
                tableau.solve_non_negative(simd);
                tableau.prune(simd, sparsity.taps.unwrap_or(lags));
            });
            for (lag, tap) in self.reflections.col_as_slice_mut(response).iter_mut().enumerate() {
                let value = tableau.vector[lag];
                *tap = if tableau.is_active(lag) && value > LEAST_TAP { value } else { 0.0 };
            }
        }
    }

    /// F Gᵀ.
    pub fn reconstruct(&self) -> Mat<f64> {
        self.convolution_matrix() * &self.reflections
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Responses that are exactly one decaying resonance and two reflections each.
    fn exact() -> (Factors, Mat<f64>) {
        let resonance = (0..20).map(|n| 0.7f64.powi(n) * (1.9 * f64::from(n)).cos()).collect();
        let tap = |k: usize, n: usize| f64::from(k == 0) + 0.5 * f64::from(k == 1 + n % 5);
        let factors = Factors { resonance, reflections: Mat::from_fn(6, 30, tap) };
        let responses = factors.reconstruct();
        (factors, responses)
    }

    #[test]
    fn each_step_recovers_its_factor_when_given_the_other() {
        let (mut factors, responses) = exact();
        factors.resonance.fill(0.0);
        factors.update_resonance(&responses, &[1.0; 30]);
        assert!((factors.reconstruct() - &responses).norm_l2() < 1e-7);
        factors.reflections.fill(1.0);
        factors.solve_reflections(&responses, Transform::Identity, Sparsity::default());
        assert!((factors.reconstruct() - &responses).norm_l2() < 1e-7);
    }

    #[test]
    fn the_iteration_never_raises_the_error_nor_makes_a_tap_negative() {
        let (_, responses) = exact();
        let mut factors = Factors::random(&responses, 6);
        let mut errors = Vec::new();
        for _ in 0..60 {
            factors.update_resonance(&responses, &[1.0; 30]);
            factors.update_reflections(&responses);
            errors.push((factors.reconstruct() - &responses).norm_l2());
        }
        assert!(errors.is_sorted_by(|a, b| a >= b) && errors[59] < 0.5 * errors[0], "{errors:?}");
        assert!(factors.reflections.min().unwrap() >= 0.0);
    }
}
