//! Reads the chunks that come before the audio.

use crate::chunks::{Container, read_up_to, skip};
use crate::error::Error;
use crate::facts::Facts;
use crate::samples::{big, field};
use std::io::Read;

pub(crate) struct Header {
    pub facts: Facts,
    /// Its own size.
    pub bytes: u64,
    pub audio_bytes: u64,
    /// Whether that is what a recorder writes when it cannot go back to fill in the size.
    pub is_placeholder: bool,
}

impl Header {
    pub fn read(container: Container, input: &mut impl Read) -> Result<Self, Error> {
        let mut facts = Facts::default();
        let mut position = skip(input, container.opening_bytes())?;
        let chunk_bytes = loop {
            let bytes = read_up_to(input, container.chunk_header_bytes() as u64)?;
            let chunk = container.chunk(&bytes).ok_or(Error::CutOffInHeader)?;
            position = position.saturating_add(bytes.len() as u64);
            if matches!(&chunk.name, b"data" | b"SSND") {
                break chunk.bytes;
            }
            facts.gather(container, &chunk, input)?;
            position =
                position.saturating_add(chunk.bytes).saturating_add(container.padding(chunk.bytes));
        };
        let before_audio = match container {
            Container::Aiff => 8 + big(field(&read_up_to(input, 8)?, 0, 4)),
            Container::Caf => 4,
            Container::Wav | Container::W64 => 0,
        };
        skip(input, before_audio - if container == Container::Aiff { 8 } else { 0 })?;

        let long_bytes = facts.long_bytes.filter(|_| chunk_bytes == u32::MAX.into());
        let chunk_bytes = long_bytes.unwrap_or(chunk_bytes);
        let largest = matches!(chunk_bytes, 0x7e00_0000..=0x8000_0008 | 0xffff_0000..=0xffff_ffff)
            && long_bytes.is_none();
        Ok(Self {
            facts,
            bytes: position.saturating_add(before_audio),
            audio_bytes: chunk_bytes.saturating_sub(before_audio),
            is_placeholder: largest || chunk_bytes >> 62 != 0 || chunk_bytes <= before_audio,
        })
    }
}
