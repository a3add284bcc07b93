//! The heads that come with Auricle. `assets/README.md` has their credits and terms.

use crate::dsp::timing::Timing;
use crate::error::Error;
use crate::model::{Quality, Stored};
use crate::origin::Origin;
#[cfg(feature = "sofa")]
use crate::sofa::MeasuredSet;

const KEMAR_NAME: &str = "MIT KEMAR";

/// Trained ahead of time by `cargo xtask assets`, so that a new instance plays at once.
static KEMAR_MODELS: [[&[u8]; 3]; 2] = [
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

macro_rules! listeners {
    ($($number:literal)*) => {[$(
        (concat!("listen-", $number), concat!("LISTEN ", $number), include_bytes!(concat!("../../assets/listen_", $number, ".models")))
    ),*]};
}

/// The name, the title and the models of each person.
static LISTENERS: [(&str, &str, &[u8]); 11] =
    listeners!(1005 1012 1015 1018 1028 1029 1034 1040 1042 1052 1053);

/// A head that comes with Auricle: MIT's KEMAR dummy, or a person from IRCAM's LISTEN database.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BuiltInHead(Option<usize>);

impl BuiltInHead {
    /// The default.
    pub const KEMAR: Self = Self(None);

    /// All of them, KEMAR first.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::KEMAR].into_iter().chain((0..LISTENERS.len()).map(|index| Self(Some(index))))
    }

    /// The one with this [`Self::name`], in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|head| head.name().eq_ignore_ascii_case(name))
    }

    /// The one that a set was made of, if any.
    pub fn of(origin: &Origin) -> Option<Self> {
        Self::all().find(|head| origin.path.is_empty() && origin.file_name == head.title())
    }

    /// Its name on the command line, such as `listen-1005`.
    pub fn name(self) -> &'static str {
        self.0.map_or("kemar", |index| LISTENERS[index].0)
    }

    /// As it is shown, such as `LISTEN 1005`.
    pub fn title(self) -> &'static str {
        self.0.map_or(KEMAR_NAME, |index| LISTENERS[index].1)
    }

    /// Who measured it, and on what terms it may be used.
    pub fn credit(self) -> &'static str {
        match self.0 {
            None => {
                "Free to use, citing its authors: Bill Gardner and Keith Martin, MIT Media Lab, 1995"
            }
            Some(_) => {
                "Listen HRTF Database. Copyright (c) 2002 IRCAM (Institut de Recherche et Coordination Acoustique/Musique). \
                        All Rights Reserved. Public and available for any use; IRCAM appreciates an acknowledgment."
            }
        }
    }

    /// Its set. At 44.1 and 48 kHz, and at twice and four times those, the model needs no
    /// training: for KEMAR at any quality, and for the people at Standard and High.
    pub fn stored(self, sample_rate: f64, quality: Quality) -> Result<Stored, Error> {
        match self.0 {
            Some(index) => {
                Stored::from_family(self.title(), LISTENERS[index].2, sample_rate, quality)
            }
            None => {
                let is_48k = Timing::new(sample_rate).is_ok_and(|timing| timing.fit_rate == 48e3);
                Stored::from_bytes(KEMAR_NAME, KEMAR_MODELS[usize::from(is_48k)][quality as usize])
            }
        }
    }
}

impl Stored {
    /// [`BuiltInHead::stored`] of the default head.
    pub fn built_in(sample_rate: f64, quality: Quality) -> Result<Self, Error> {
        BuiltInHead::KEMAR.stored(sample_rate, quality)
    }
}

#[cfg(feature = "sofa")]
impl MeasuredSet {
    /// The default head's full-length responses.
    pub fn built_in() -> Result<Self, Error> {
        let mut set = Self::from_bytes(KEMAR_NAME, include_bytes!("../../assets/mit_kemar.sofa"))?;
        set.origin.licence = BuiltInHead::KEMAR.credit().into();
        Ok(set)
    }
}
