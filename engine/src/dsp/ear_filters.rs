//! What takes one sound to two ears.

use super::fractional_delay::FractionalDelay;
use super::taps::TapPair;

/// Each ear's taps and delay.
#[derive(Clone, Copy)]
pub(crate) struct EarFilters {
    /// The early taps, and those from lag [`LAGS`](super::taps::LAGS) on.
    pub taps: [TapPair; 2],
    pub delays: [FractionalDelay; 2],
}

impl EarFilters {
    pub const SILENT: Self =
        Self { taps: [TapPair::SILENT; 2], delays: [FractionalDelay::NONE; 2] };
}
