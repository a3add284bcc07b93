//! What to run.

use super::transform::Transform;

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
