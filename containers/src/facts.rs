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
    /// RF64's size of the audio, and its count of frames, which may be 0.
    pub long_bytes: Option<u64>,
    pub long_frames: u64,
    /// By the format's own field; by the Audio Definition Model's list of tracks, and by its
    /// description; and by a recorder's notes.
    pub declared: Content,
    pub tracks: Option<Content>,
    pub described: Option<Content>,
    pub noted: Option<Content>,
    /// Whether ffmpeg wrote it, and whether its layout has Core Audio's tag for 7.1.
    pub is_by_ffmpeg: bool,
    pub is_tagged_7_1: bool,
}

impl Facts {
    pub fn content(&self) -> Content {
        let noted = self.noted.as_ref().filter(|noted| match noted {
            Content::AFormat => self.channels == 4,
            Content::Ambisonic(Harmonics::Ambix) => {
                matches!(self.channels, 4 | 6 | 9 | 11 | 16 | 18)
            }
            _ => matches!(self.channels, 4 | 9 | 16),
        });
        match (self.tracks.as_ref().or(self.described.as_ref()), &self.declared, noted) {
            (Some(Content::Bed), Content::Speakers(_), _) | (None, Content::Ambisonic(_), _) => {
                self.declared.clone()
            }
            (Some(content), ..) | (None, _, Some(content)) => content.clone(),
            // That tag has the sides first, but ffmpeg writes the rears first.
            _ if self.is_by_ffmpeg && self.is_tagged_7_1 => Content::of_mask(0x63f, 8),
            (None, declared, None) => declared.clone(),
        }
    }
}
