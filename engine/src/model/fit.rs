//! What training produces.

use super::filters::Reflection;
use crate::dsp::taps::LAGS;

/// Taps in the short filters that room echoes use.
pub(crate) const ECHO_TAPS: usize = 6;
pub(crate) const MAX_RESONANCE: usize = 256;
/// No delay in a model is longer.
pub(crate) const MAX_DELAY_MICROS: i16 = 2200;

/// What training produces and a file stores, with one entry per vertex in each list.
pub(crate) struct Fit {
    /// For each [`Tone`].
    pub resonance: [Vec<f32>; 2],
    pub delays: Delays,
    pub ears: [FittedEar; 2],
}

/// When each vertex's taps play.
#[derive(Clone, Debug)]
pub(crate) struct Delays {
    /// How much later the right ear's play than the left's.
    pub interaural_micros: Vec<i16>,
    /// The mean of both ears' delays. Release 0.1 had none: its nearer ear plays at once.
    pub middle_micros: Option<Vec<i16>>,
}

pub(crate) struct FittedEar {
    pub reflections: Vec<Reflection>,
    pub echoes: Vec<[f32; LAGS]>,
    pub errors_db: Vec<f32>,
}
