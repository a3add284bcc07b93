//! The paper's three transformations D of the residual (section II-D).

use faer::Mat;

/// How the residual is weighed. Each σ is in samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transform {
    /// All samples alike.
    Identity,
    /// Smoothed by a Gaussian of this σ, which favours low frequencies.
    Convolution(f64),
    /// Windowed by `exp(−t²/σ²)`, which favours the start of the response.
    Window(f64),
}

impl Transform {
    /// DᵀD for responses of `length` samples.
    pub(crate) fn gram(self, length: usize) -> Mat<f64> {
        let diagonal = |value: &dyn Fn(f64) -> f64| {
            Mat::from_fn(length, length, |i, j| if i == j { value(i as f64) } else { 0.0 })
        };
        match self {
            Self::Identity => diagonal(&|_| 1.0),
            Self::Window(sigma) => diagonal(&|t| (-2.0 * (t / sigma).powi(2)).max(-200.0).exp()),
            Self::Convolution(sigma) => {
                let d = Mat::from_fn(length, length, |i, j| {
                    let exponent = -0.5 * (i.abs_diff(j) as f64 / sigma).powi(2);
                    exponent.max(-200.0).exp() / (sigma * std::f64::consts::TAU.sqrt())
                });
                d.transpose() * &d
            }
        }
    }

    /// The same kind of transform at each σ worth trying, and the identity.
    pub(crate) fn sigma_grid(self) -> Vec<Self> {
        let mut grid = vec![Self::Identity];
        match self {
            Self::Identity => {}
            Self::Convolution(_) => {
                grid.extend((3..=15).map(|i| Self::Convolution(0.1 * f64::from(i))))
            }
            // The grid of section III-E.
            Self::Window(_) => {
                let sigmas = (0..25).map(|i| 15 + 2 * i).chain([100, 160, 250]);
                grid.extend(sigmas.map(|sigma| Self::Window(f64::from(sigma))));
            }
        }
        grid
    }
}
