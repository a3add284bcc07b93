//! The built-in set: MIT KEMAR, by Bill Gardner and Keith Martin. See `assets/README.md`.

use crate::error::Error;
use crate::model::{Quality, Stored, Timing};
use crate::sofa::MeasuredSet;

const NAME: &str = "MIT KEMAR";

/// Trained ahead of time by `cargo xtask assets`, so that a new instance plays at once.
static MODELS: [[&[u8]; 3]; 2] = [
    [
        include_bytes!("../../assets/mit_kemar_44100_eco.auricle"),
        include_bytes!("../../assets/mit_kemar_44100_standard.auricle"),
        include_bytes!("../../assets/mit_kemar_44100_high.auricle"),
    ],
    [
        include_bytes!("../../assets/mit_kemar_48000_eco.auricle"),
        include_bytes!("../../assets/mit_kemar_48000_standard.auricle"),
        include_bytes!("../../assets/mit_kemar_48000_high.auricle"),
    ],
];

impl Stored {
    /// The built-in set. Its model needs no training at 44.1 and 48 kHz, nor at twice and four
    /// times those.
    pub fn built_in(sample_rate: f64, quality: Quality) -> Result<Self, Error> {
        let is_48k = Timing::new(sample_rate).is_ok_and(|timing| timing.fit_rate == 48e3);
        Self::from_bytes(NAME, MODELS[usize::from(is_48k)][quality as usize])
    }
}

impl MeasuredSet {
    /// The built-in set's full-length responses.
    pub fn built_in() -> Result<Self, Error> {
        let mut set = Self::from_bytes(NAME, include_bytes!("../../assets/mit_kemar.sofa"))?;
        set.origin.licence =
            "Free to use, citing its authors: Bill Gardner and Keith Martin, MIT Media Lab, 1995"
                .into();
        Ok(set)
    }
}
