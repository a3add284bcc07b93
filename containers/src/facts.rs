//! What is gathered from the chunks.

use crate::error::Error;
use crate::format::{Content, Harmonics};
use crate::samples::Encoding;

/// What the chunks have said so far.
#[derive(Default)]
pub(crate) struct Facts {
    pub channels: usize,
    pub sample_rate: f64,
    pub encoding: Option<Result<Encoding, Error>>,
    /// RF64's size of the audio.
    pub long_bytes: Option<u64>,
    /// By the format's own field; by the Audio Definition Model's list of tracks, and by its
    /// description; and by a recorder's notes.
    pub declared: Content,
    pub tracks: Option<Content>,
    pub described: Option<Content>,
    pub noted: Option<Harmonics>,
}

impl Facts {
    pub fn content(&self) -> Content {
        let noted = self.noted.filter(|_| matches!(self.channels, 4 | 9 | 16));
        match (self.tracks.as_ref().or(self.described.as_ref()), &self.declared, noted) {
            (Some(Content::Bed), Content::Speakers(_), _) | (None, Content::Ambisonic(_), _) => {
                self.declared.clone()
            }
            (Some(content), ..) => content.clone(),
            (None, _, Some(harmonics)) => Content::Ambisonic(harmonics),
            (None, declared, None) => declared.clone(),
        }
    }
}
