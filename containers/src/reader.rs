//! Reads the audio, and checks the header's length against what is really there.

use crate::chunks::{Chunk, Container, SIGNATURE_BYTES, read_up_to, skip};
use crate::error::Error;
use crate::facts::Facts;
use crate::format::{Format, MAX_CHANNELS};
use crate::samples::{Encoding, big, field};
use std::io::Read;

/// In a pipe, what claims to be a longer chunk after the audio is taken for more audio.
const LONGEST_LIKELY_CHUNK: u64 = 1 << 26;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Within the length that the header gives.
    Declared,
    /// Past that, since no chunk followed: the audio goes on to the end of the input.
    Beyond,
    End,
}

pub struct Reader<R> {
    input: R,
    container: Container,
    facts: Facts,
    encoding: Encoding,
    file_bytes: Option<u64>,
    audio_start: u64,
    declared_bytes: u64,
    /// Whether that is what a recorder writes when it cannot go back to fill in the size.
    is_placeholder: bool,
    place: Place,
    audio_bytes: u64,
    /// Audio that has been read and not yet returned.
    pending: Vec<u8>,
}

impl<R: Read> Reader<R> {
    /// Reads up to the audio. `file_bytes` is the size of the input, unless it is a pipe.
    pub fn new(mut input: R, file_bytes: Option<u64>) -> Result<Self, Error> {
        let signature = read_up_to(&mut input, SIGNATURE_BYTES as u64)?;
        let container = Container::of(&signature).ok_or(Error::OtherKind)?;
        let (mut header, mut facts) = (signature.as_slice().chain(&mut input), Facts::default());
        let mut position = skip(&mut header, container.opening_bytes())?;
        let mut declared_bytes = loop {
            let bytes = read_up_to(&mut header, container.chunk_header_bytes() as u64)?;
            let chunk = container.chunk(&bytes).ok_or(Error::CutOffInHeader)?;
            position = position.saturating_add(bytes.len() as u64);
            if matches!(&chunk.name, b"data" | b"SSND") {
                break chunk.bytes;
            }
            facts.gather(container, &chunk, &mut header)?;
            position =
                position.saturating_add(chunk.bytes).saturating_add(container.padding(chunk.bytes));
        };
        let before_audio = match container {
            Container::Aiff => 8 + big(field(&read_up_to(&mut header, 8)?, 0, 4)),
            Container::Caf => 4,
            Container::Wav | Container::W64 => 0,
        };
        skip(&mut header, before_audio - if container == Container::Aiff { 8 } else { 0 })?;

        let long_bytes = facts.long_bytes.filter(|_| declared_bytes == u32::MAX.into());
        declared_bytes = long_bytes.unwrap_or(declared_bytes);
        let largest = matches!(declared_bytes, 0x7f00_0000..=0x8000_0008 | 0xffff_0000..=0xffff_ffff)
            && long_bytes.is_none();
        let is_placeholder = largest || declared_bytes >> 62 != 0 || declared_bytes <= before_audio;
        let encoding = facts.encoding.take().ok_or(Error::NoFormat)?;
        if !(1..=MAX_CHANNELS).contains(&facts.channels) {
            return Err(Error::Channels(facts.channels));
        }
        let (audio_start, declared_bytes) =
            (position.saturating_add(before_audio), declared_bytes.saturating_sub(before_audio));
        let reader = Self {
            input,
            container,
            facts,
            encoding: encoding?,
            file_bytes,
            audio_start,
            declared_bytes,
            is_placeholder,
            place: Place::Declared,
            audio_bytes: 0,
            pending: Vec::new(),
        };
        file_bytes
            .map_or(Ok(()), |bytes| reader.check_length(bytes.saturating_sub(audio_start)))?;
        Ok(reader)
    }

    fn check_length(&self, present: u64) -> Result<(), Error> {
        match present < self.declared_bytes && !self.is_placeholder {
            true => Err(Error::CutOff { present, declared: self.declared_bytes }),
            false => Ok(()),
        }
    }

    /// Chunks after the audio may add to it: see [`Self::look_beyond_audio`].
    pub fn format(&self) -> Format {
        Format {
            channels: self.facts.channels,
            sample_rate: self.facts.sample_rate,
            content: self.facts.content(),
        }
    }

    pub fn channels(&self) -> usize {
        self.facts.channels
    }

    fn frame_bytes(&self) -> u64 {
        (self.facts.channels * self.encoding.bytes) as u64
    }

    /// A guess at the length, for showing progress.
    pub fn likely_frames(&self) -> Option<u64> {
        let present = self.file_bytes.map(|bytes| bytes.saturating_sub(self.audio_start));
        Some(if self.is_placeholder { present? } else { self.declared_bytes } / self.frame_bytes())
    }

    /// Where in the file the header says that the audio ends.
    pub fn audio_end(&self) -> Option<u64> {
        self.audio_start.checked_add(self.declared_bytes)
    }

    /// Whether `bytes` begin a chunk or a tag, and not more audio.
    fn begins_chunk(&self, bytes: &[u8]) -> bool {
        let room = self
            .file_bytes
            .zip(self.audio_end())
            .map_or(LONGEST_LIKELY_CHUNK, |(all, end)| all.saturating_sub(end));
        let is_named = |chunk: &Chunk| {
            chunk.name.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte))
        };
        let is_tag =
            [&b"ID3\x03"[..], b"ID3\x04", b"APETAGEX"].iter().any(|tag| bytes.starts_with(tag))
                || bytes.starts_with(b"TAG") && room <= 129;
        is_tag
            || self
                .container
                .chunk(bytes)
                .is_some_and(|chunk| is_named(&chunk) && chunk.bytes <= room)
    }

    /// Reads a little from the end of the audio. If a chunk begins there, with or without the
    /// padding that should come first, returns its start; if not, all that was read, as `Err`.
    fn peek(&self, rest: &mut impl Read) -> std::io::Result<Result<Vec<u8>, Vec<u8>>> {
        let padding = self.container.padding(self.declared_bytes) as usize;
        let bytes = read_up_to(rest, (padding + self.container.chunk_header_bytes()) as u64)?;
        let starts =
            [padding, 0].map(|at| bytes.get(at..).filter(|start| self.begins_chunk(start)));
        Ok(starts[0].or(starts[1]).map(<[u8]>::to_vec).ok_or(bytes))
    }

    fn gather_chunks(container: Container, facts: &mut Facts, mut chunks: impl Read) {
        let header_bytes = container.chunk_header_bytes() as u64;
        while let Some(chunk) =
            read_up_to(&mut chunks, header_bytes).ok().and_then(|bytes| container.chunk(&bytes))
        {
            // The format is settled by now.
            let is_format = matches!(&chunk.name, b"fmt " | b"COMM" | b"desc");
            let chunk = Chunk { name: if is_format { *b"junk" } else { chunk.name }, ..chunk };
            if facts.gather(container, &chunk, &mut chunks).is_err() {
                break;
            }
        }
    }

    /// Takes in the chunks that follow the audio, given the same file from [`Self::audio_end`] on.
    /// Without this, they are known only once the audio has been read.
    pub fn look_beyond_audio(&mut self, mut rest: impl Read) {
        if let Ok(Ok(start)) = self.peek(&mut rest) {
            Self::gather_chunks(self.container, &mut self.facts, start.as_slice().chain(rest));
        }
    }

    /// At the end of the declared length: finds out whether the audio goes on.
    fn cross_declared_end(&mut self) -> Result<(), Error> {
        let wanted = self.container.padding(self.declared_bytes)
            + self.container.chunk_header_bytes() as u64;
        let bytes = read_up_to(&mut self.input, wanted)?;
        self.place = Place::End;
        match self.peek(&mut bytes.as_slice())? {
            Ok(start) => Self::gather_chunks(
                self.container,
                &mut self.facts,
                start.as_slice().chain(&mut self.input),
            ),
            // A few stray bytes are padding.
            Err(bytes) if (bytes.len() as u64) < wanted && self.declared_bytes > 0 => {}
            Err(bytes) => {
                self.audio_bytes += bytes.len() as u64;
                self.pending.extend(bytes);
                self.place = Place::Beyond;
            }
        }
        Ok(())
    }

    /// Replaces `samples` with up to `frames` interleaved frames. It is left empty at the end.
    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<(), Error> {
        let (frame_bytes, wanted) =
            (self.frame_bytes() as usize, frames * self.frame_bytes() as usize);
        while self.pending.len() < wanted && self.place != Place::End {
            let left = if self.place == Place::Declared {
                self.declared_bytes - self.audio_bytes
            } else {
                u64::MAX
            };
            if left == 0 {
                self.cross_declared_end()?;
                continue;
            }
            let count = left.min((wanted - self.pending.len()) as u64);
            let got = (&mut self.input).take(count).read_to_end(&mut self.pending)? as u64;
            self.audio_bytes += got;
            if got < count {
                self.check_length(self.audio_bytes)?;
                self.place = Place::End;
            }
        }
        let whole = self.pending.len().min(wanted) / frame_bytes * frame_bytes;
        samples.clear();
        samples.extend(
            self.pending[..whole]
                .chunks_exact(self.encoding.bytes)
                .map(|bytes| self.encoding.decode(bytes)),
        );
        self.pending.drain(..whole);
        Ok(())
    }

    /// Once all is read: the frames that the header gave, if there turned out to be more.
    pub fn understated_frames(&self) -> Option<u64> {
        let declared = self.declared_bytes / self.frame_bytes();
        (!self.is_placeholder && self.audio_bytes / self.frame_bytes() > declared)
            .then_some(declared)
    }
}
