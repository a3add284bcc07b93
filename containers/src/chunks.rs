//! The chunks that all these containers are made of.

use crate::facts::Facts;
use crate::samples::{big, field, little};
use crate::{apple, wav};
use std::io::{Read, sink};

/// How many bytes [`Container::of`] needs.
pub(crate) const SIGNATURE_BYTES: usize = 12;
/// Of a chunk that is not audio, no more than this is looked at.
const MAX_BODY_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Wav,
    W64,
    Aiff,
    Caf,
}

pub(crate) struct Chunk {
    pub name: [u8; 4],
    pub bytes: u64,
}

impl Container {
    /// By a file's first bytes.
    pub fn of(signature: &[u8]) -> Option<Self> {
        match (field(signature, 0, 4), field(signature, 8, 4)) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Some(Self::Wav),
            (b"riff", _) => Some(Self::W64),
            (b"FORM", b"AIFF" | b"AIFC") => Some(Self::Aiff),
            (b"caff", _) => Some(Self::Caf),
            _ => None,
        }
    }

    /// Before the first chunk.
    pub(crate) fn opening_bytes(self) -> u64 {
        [12, 40, 12, 8][self as usize]
    }

    pub(crate) fn chunk_header_bytes(self) -> usize {
        [8, 24, 8, 12][self as usize]
    }

    /// What follows a chunk's body to align the next.
    pub(crate) fn padding(self, bytes: u64) -> u64 {
        bytes.wrapping_neg() % [2, 8, 2, 1][self as usize]
    }

    pub(crate) fn chunk(self, header: &[u8]) -> Option<Chunk> {
        let header = header.get(..self.chunk_header_bytes())?;
        let bytes = match self {
            Self::Wav => little(&header[4..]),
            Self::W64 => little(&header[16..]).saturating_sub(24),
            Self::Aiff | Self::Caf => big(&header[4..]),
        };
        Some(Chunk { name: *header.first_chunk()?, bytes })
    }
}

/// Reads `count` bytes, or as many as there are.
pub(crate) fn read_up_to(input: &mut impl Read, count: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn skip(input: &mut impl Read, count: u64) -> std::io::Result<u64> {
    std::io::copy(&mut input.take(count), &mut sink())
}

impl Facts {
    /// Reads a chunk's body and padding.
    pub fn gather(
        &mut self,
        container: Container,
        chunk: &Chunk,
        input: &mut impl Read,
    ) -> std::io::Result<()> {
        let body = read_up_to(input, chunk.bytes.min(MAX_BODY_BYTES))?;
        skip(
            input,
            (chunk.bytes - body.len() as u64).saturating_add(container.padding(chunk.bytes)),
        )?;
        match container {
            Container::Wav | Container::W64 => wav::gather(self, &chunk.name, &body),
            Container::Aiff | Container::Caf => apple::gather(self, &chunk.name, &body),
        }
        Ok(())
    }
}
