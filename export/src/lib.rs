//! A head, a room and a correction as fixed 7.1 filters, for the convolvers of HeSuVi and PipeWire.
//! The plugin and the command line share this. Not a stable interface.
#![forbid(unsafe_code)]

mod error;
mod outcome;
mod pipewire;
mod responses;

pub use error::Error;
pub use outcome::Export;
pub use responses::{Responses, Sound};

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Hesuvi,
    PipeWire,
}

impl Target {
    pub fn extension(self) -> &'static str {
        ["wav", "conf"][self as usize]
    }

    /// By the file's extension.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Self::Hesuvi, Self::PipeWire]
            .into_iter()
            .find(|each| extension.eq_ignore_ascii_case(each.extension()))
    }

    /// All that exporting to `path` writes.
    pub fn paths(self, path: &Path) -> Vec<PathBuf> {
        let beside = (self == Self::PipeWire).then(|| pipewire::responses_path(path));
        beside.into_iter().chain([path.into()]).collect()
    }

    /// The files are in the order of [`Self::paths`].
    pub fn export(self, responses: &Responses, path: &Path) -> Result<Export, Error> {
        if self == Self::PipeWire {
            return pipewire::export(responses, path);
        }
        let advice = vec![
            format!(
                "A full-scale 7.1 bed needs {} dB of headroom, and HeSuVi has no limiter. Turn its master volume down by that if you hear clipping.",
                responses.headroom_db()
            ),
            format!(
                "Put the file in HeSuVi's folder hrir, and set the sound device to 7.1 at {} Hz.",
                responses.sample_rate
            ),
        ];
        Ok(Export { files: vec![(path.into(), responses.to_wav(false))], advice })
    }
}
