//! What a model is trained for, and how it is played.

use super::filters::MAX_LAGS;
use crate::dsp::taps::LAGS;

/// How many taps each ear may spend on a direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Quality {
    /// 8 taps.
    Eco,
    /// 16 taps.
    #[default]
    Standard,
    /// 32 taps.
    High,
}

impl Quality {
    /// From cheapest to most faithful.
    pub const ALL: [Self; 3] = [Self::Eco, Self::Standard, Self::High];

    /// The most taps per ear and measured direction.
    pub fn taps(self) -> usize {
        8 << self as usize
    }

    /// Within how many lags they lie. Only High has taps to spare for the shoulders' late echo.
    pub(crate) fn lags(self) -> usize {
        if self == Self::High { MAX_LAGS } else { LAGS }
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["eco", "standard", "high"][self as usize]
    }
}

/// The overall colour of the sound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    /// Diffuse-field equalised, with a flat bass.
    #[default]
    Neutral,
    /// As the file has it.
    Measured,
}
