//! A correction, as it was read from its file.

use super::dialect::Dialect;
use super::files::{self, Includes};
use super::graphic::Curve;
use super::impulse::Impulse;
use super::parse::{self, Parsed};
use super::side::{MAX_BOOST_DB, Side};
use super::stored;
use crate::error::{Cause, Error, file_name, guarded};
use std::path::{Path, PathBuf};

/// The rate at which a correction is checked and drawn.
const USUAL_RATE: f64 = 48e3;

/// A correction for the left and right side of a pair of headphones.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    name: String,
    text: String,
    pub(super) sides: [Side; 2],
    notices: Vec<String>,
    files: Vec<PathBuf>,
}

impl Correction {
    /// Reads the file at `path`, with those that it includes from its own folder and below.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let name = file_name(path);
        guarded(&name, || {
            let text = files::commands(&files::read(path)?).map_err(Cause::Correction)?;
            let includes = Includes::within(std::path::absolute(path)?.parent().unwrap_or(path));
            let (text, mut files) = includes.expand(&text).map_err(Cause::Correction)?;
            files.extend(path.canonicalize());
            Ok(Self { files, ..Self::of(&name, text, None)? })
        })
    }

    /// Reads a file's content: text in any usual encoding, or an impulse response. What cannot be
    /// honoured is an error.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        guarded(name, || Self::of(name, files::commands(bytes).map_err(Cause::Correction)?, None))
    }

    /// Reads the [`Self::text`] of a project that stored no filters, as its release did. That is
    /// commands, whatever it looks like, and opens even if most of it is not understood.
    #[doc(hidden)]
    pub fn from_saved_text(name: &str, text: &str, dialect: Dialect) -> Result<Self, Error> {
        guarded(name, || Self::of(name, text.into(), Some(dialect)))
    }

    /// What it plays, for a project to store. No change to the reading of texts can alter that.
    #[doc(hidden)]
    pub fn filters_to_bytes(&self) -> Vec<u8> {
        stored::encode(&self.sides)
    }

    /// The counterpart of [`Self::filters_to_bytes`]. `text` is only kept.
    #[doc(hidden)]
    pub fn from_saved_filters(name: &str, text: &str, bytes: &[u8]) -> Result<Self, Error> {
        guarded(name, || {
            let damaged = || Cause::Correction("its stored filters are damaged.".into());
            let sides = stored::decode(bytes).ok_or_else(damaged)?;
            let correction = Self {
                name: name.into(),
                text: text.into(),
                sides,
                notices: Vec::new(),
                files: Vec::new(),
            };
            correction.check_boost().map(|()| correction)
        })
    }

    fn of(name: &str, text: String, saved_in: Option<Dialect>) -> Result<Self, Cause> {
        let Parsed { sides, notices, doubt } =
            parse::read(&text, saved_in.unwrap_or_default()).map_err(Cause::Correction)?;
        if let Some(doubt) = doubt.filter(|_| saved_in.is_none()) {
            return Err(Cause::Correction(doubt));
        }
        let mut correction = Self { name: name.into(), text, sides, notices, files: Vec::new() };
        correction.check_boost()?;
        correction.notices.extend(correction.notice_of_excess());
        correction.notices.extend(correction.notice_of_rates());
        correction.notices.extend(correction.notice_of_a_room());
        Ok(correction)
    }

    fn check_boost(&self) -> Result<(), Cause> {
        let sweep = (0..=600).map(|step| 2.0 * 11_900f64.powf(f64::from(step) / 600.0));
        let corners = self.sides.iter().flat_map(|side| {
            side.filters
                .iter()
                .map(|filter| filter.hz)
                .chain(side.curves.iter().flat_map(Curve::corners_hz))
        });
        let levels = sweep.chain(corners).flat_map(|hz| self.levels_db(hz).map(|db| (hz, db)));
        match levels.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((hz, db)) if db > MAX_BOOST_DB => Err(Cause::Correction(format!(
                "it boosts {hz:.0} Hz by {db:.0} dB, and the limit is {MAX_BOOST_DB} dB. Lower its gains or its Preamp."
            ))),
            _ => Ok(()),
        }
    }

    /// By how much it would pass the limit at this rate, and is turned down. A filter's shape
    /// depends on the rate, and more so the higher it lies.
    pub(super) fn excess_db(&self, sample_rate: f64) -> f64 {
        let peaks = self.sides.iter().map(|side| side.peak_db(sample_rate));
        (peaks.fold(MAX_BOOST_DB, f64::max) - MAX_BOOST_DB).max(0.0)
    }

    fn notice_of_excess(&self) -> Option<String> {
        let excesses = [44.1, 48.0, 88.2, 96.0, 192.0].map(|khz| (khz, self.excess_db(1e3 * khz)));
        let (khz, db) = excesses.into_iter().find(|(_, db)| *db > 0.5)?;
        Some(format!(
            "At {khz} kHz it would boost by {:.0} dB. It is turned down to the limit of {MAX_BOOST_DB} dB at any such rate.",
            MAX_BOOST_DB + db
        ))
    }

    fn notice_of_rates(&self) -> Option<String> {
        let rates = &self.sides[0].impulse_rates;
        let list: Vec<String> = rates.iter().map(|rate| (rate / 1e3).to_string()).collect();
        (rates.len() > 1).then(|| {
            format!(
                "It has responses for {} kHz. Only those for the nearest rate play.",
                list.join(", ")
            )
        })
    }

    fn notice_of_a_room(&self) -> Option<String> {
        let [left, right] = self.sides.each_ref().map(|side| &side.impulses);
        let is_late_in_one_ear = left.len() == right.len()
            && left.iter().zip(right).any(|(left, right)| left.arrives_apart_from(right));
        let sign = if left.iter().chain(right).any(Impulse::reverberates) {
            "it reverberates"
        } else if is_late_in_one_ear {
            "it reaches one ear later"
        } else {
            return None;
        };
        Some(format!(
            "This looks like the response of a loudspeaker in a room, and not like a headphone correction: {sign}. \
            Every sound gets it alike. To listen in that room, load a file with all of its loudspeakers as the head."
        ))
    }

    /// All that [`Self::open`] has read, by their canonical paths.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The file's name. It is the user's text: show it through [`crate::printable`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its commands as text, from which [`Self::from_bytes`] gives this correction again.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What has no effect here, or another than its author meant. They are the user's text too.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// What it does to the left and right side at a frequency, at 48 kHz.
    pub fn levels_db(&self, hz: f64) -> [f64; 2] {
        self.sides.each_ref().map(|side| side.level_db(hz, USUAL_RATE))
    }
}
