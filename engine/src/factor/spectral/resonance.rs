//! The step of the resonance filter, by variable projection.

use super::fitter::Fitter;
use super::goal::{Bands, Goal};
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::factor::tableau::{LANES, add_scaled};

/// How freely the taps are assumed to follow a change of the resonance filter.
const FOLLOWING_DAMPING: f32 = 0.02;

impl Fitter {
    /// Adds this response's part of the normal equations for a change of ln |F|² in each band,
    /// given that its taps will follow: variable projection. Alternating between f and G instead
    /// creeps, because each makes up for the other.
    pub fn add_resonance_equations(
        &mut self,
        bands: &Bands,
        goal: &Goal,
        taps: &[f32],
        weight: f32,
        equations: &mut ResonanceEquations,
    ) {
        vectorised!(Kernels::best(), simd => {
            let current = self.begin(simd, bands, goal, taps);
            self.cost(simd, bands, goal, &current);
            self.linearise(simd, bands, goal, &current, &current.lags, FOLLOWING_DAMPING);
            let (width, tableau) = (bands.width * LANES, &mut self.tableau);
            let (jacobian, row) = (self.jacobian.as_flattened(), self.row.as_flattened_mut());
            for (index, (own, tap)) in jacobian.chunks_exact(width).zip(&current.taps).enumerate() {
                if !tableau.is_active(index) {
                    continue;
                }
                // The taps' own step takes its part of the residual with it.
                add_scaled(simd, self.residual.as_flattened_mut(), tap - tableau.vector[index], own);
                row.fill(0.0);
                for (other, other_row) in jacobian.chunks_exact(width).enumerate() {
                    if tableau.is_active(other) {
                        add_scaled(simd, row, tableau.row(index)[other], other_row);
                    }
                }
                for (sum, &entry) in equations.matrix.chunks_exact_mut(width).zip(own) {
                    add_scaled(simd, sum, weight * entry, row);
                }
            }
            add_scaled(simd, &mut equations.vector, weight, self.residual.as_flattened());
            equations.weight += weight;
            self.current = current;
        });
    }
}

/// See [`Fitter::add_resonance_equations`].
pub(crate) struct ResonanceEquations {
    /// The sum of `−J (JᵀJ + damping)⁻¹ Jᵀ`.
    matrix: Vec<f32>,
    vector: Vec<f32>,
    weight: f32,
}

impl ResonanceEquations {
    pub fn new(bands: &Bands) -> Self {
        let zeros = |rows: usize| vec![0.0; rows * bands.width * LANES];
        Self { matrix: zeros(bands.count), vector: zeros(1), weight: 0.0 }
    }

    pub fn merge(mut self, other: &Self) -> Self {
        let sums = self.matrix.iter_mut().chain(&mut self.vector);
        sums.zip(other.matrix.iter().chain(&other.vector)).for_each(|(sum, value)| *sum += value);
        self.weight += other.weight;
        self
    }

    /// `(H, v)` such that a change φ of ln |F|² changes the mean objective by `φᵀHφ − 2vᵀφ`.
    pub fn mean(&self, bands: &Bands) -> (faer::Mat<f64>, faer::Mat<f64>) {
        let root = |band: usize| f64::from(bands.root_weights.as_flattened()[band]);
        let mean = |sum: f32| f64::from(sum / self.weight);
        let entry = |i: usize, j: usize| mean(self.matrix[i * bands.width * LANES + j]);
        let hessian = faer::Mat::from_fn(bands.count, bands.count, |i, j| {
            root(i) * root(j) * (f64::from(i == j) + 0.5 * (entry(i, j) + entry(j, i)))
        });
        let slope = |band: usize, _| root(band) * mean(self.vector[band]);
        (hessian, faer::Mat::from_fn(bands.count, 1, slope))
    }
}
