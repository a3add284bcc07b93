//! The spectral fit of one reflection filter: damped Gauss-Newton steps on
//!
//! ```text
//! Σ_b w_b (ln P_b(g) − t_b)²  +  the same for slopes     levels
//!   +  Σ_b hold_b |G_b / A_b − 1|²                       phase, against a wanted spectrum A
//!   +  pull · (g − anchor)ᵀ Q (g − anchor)               likeness to the neighbours
//!   +  Σ prices of g's taps
//! ```
//!
//! A band's power is `P_b = gᵀ R_b g`, with `R_b` Toeplitz in the autocorrelation of the band's
//! filter times |F|², so no transform is needed inside the loop. `Q = Σ_b w_b R_b / exp(t_b)`
//! measures a change of g as the relative change of its complex spectrum. The second and third
//! lines together are one quadratic, `gᵀ S g − 2 pᵀ g`, with S Toeplitz too.

mod fitter;
mod goal;
mod resonance;

pub(crate) use fitter::Fitter;
pub(crate) use goal::{Bands, Goal};
pub(crate) use resonance::ResonanceEquations;
