//! Reads the audio, and checks the header's length against what is really there.

use crate::chunks::{Chunk, Container, SIGNATURE_BYTES, read_up_to};
use crate::error::Error;
use crate::facts::Facts;
use crate::format::{Format, MAX_CHANNELS};
use crate::header::Header;
use crate::lookahead::Lookahead;
use crate::metadata::{begins_metadata, roughness};
use crate::samples::Encoding;
use std::io::Read;

/// How much is looked at on either side of the end that the header gives.
const PROBE_BYTES: usize = 4096;
/// What is rougher than this, and much rougher than the audio before it, is not more audio.
const ROUGHEST_AUDIO: f32 = 0.1;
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
    input: Lookahead<R>,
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
    /// The greatest in the audio just before the declared end.
    last_roughness: f32,
    has_left_out_bytes: bool,
}

impl<R: Read> Reader<R> {
    /// Reads up to the audio. `file_bytes` is the size of the input, unless it is a pipe.
    pub fn new(input: R, file_bytes: Option<u64>) -> Result<Self, Error> {
        let mut input = Lookahead::new(input);
        let container = Container::of(input.peek(SIGNATURE_BYTES)?).ok_or(Error::OtherKind)?;
        let mut header = Header::read(container, &mut input)?;
        // In a pipe sox writes its header again, where it would have gone back to mend it.
        if header.is_placeholder && Container::of(input.peek(SIGNATURE_BYTES)?) == Some(container) {
            let again = Header::read(container, &mut input)?;
            header = Header { bytes: header.bytes.saturating_add(again.bytes), ..again };
        }
        let Header { mut facts, bytes: audio_start, audio_bytes: declared_bytes, is_placeholder } =
            header;
        let encoding = facts.encoding.take().ok_or(Error::NoFormat)?;
        if !(1..=MAX_CHANNELS).contains(&facts.channels) {
            return Err(Error::Channels(facts.channels));
        }
        let encoding = encoding?;
        // ffmpeg's RF64 counts a chunk of peaks in the audio's size, but not in its frames.
        let counted = facts.long_frames.saturating_mul((facts.channels * encoding.bytes) as u64);
        let is_overstated =
            (declared_bytes - declared_bytes / 16..declared_bytes).contains(&counted);
        let declared_bytes = if is_overstated { counted } else { declared_bytes };
        if is_placeholder && declared_bytes > 0 {
            input.leave_off_metadata(Some(container), file_bytes.is_some());
        }
        let reader = Self {
            input,
            container,
            facts,
            encoding,
            file_bytes,
            audio_start,
            declared_bytes,
            is_placeholder,
            place: Place::Declared,
            audio_bytes: 0,
            pending: Vec::new(),
            last_roughness: 0.0,
            has_left_out_bytes: false,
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

    /// Where a chunk or a tag begins in the `bytes` that follow the audio, after padding or none.
    fn metadata_start(&self, bytes: &[u8]) -> Option<usize> {
        let room = self
            .file_bytes
            .zip(self.audio_end())
            .map_or(LONGEST_LIKELY_CHUNK, |(all, end)| all.saturating_sub(end));
        let begins = |at: usize, room: u64| {
            bytes.get(at..).is_some_and(|rest| begins_metadata(self.container, rest, room))
        };
        let padding = self.container.padding(self.declared_bytes) as usize;
        let after_zeros = bytes.iter().position(|byte| *byte != 0);
        // Zeros may as well be silence, so after them only a well-known name counts.
        let is_known = |at: &usize| {
            begins(*at, 0)
                && self.container.chunk(&bytes[*at..]).is_none_or(|chunk| chunk.bytes > 0)
        };
        [padding, 0].into_iter().find(|at| begins(*at, room)).or(after_zeros.filter(is_known))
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
        let bytes = read_up_to(&mut rest, PROBE_BYTES as u64).unwrap_or_default();
        if let Some(at) = self.metadata_start(&bytes) {
            Self::gather_chunks(self.container, &mut self.facts, bytes[at..].chain(rest));
        }
    }

    fn roughness(&self, bytes: &[u8]) -> f32 {
        let samples =
            bytes.chunks_exact(self.encoding.bytes).map(|each| self.encoding.decode(each));
        roughness(&samples.collect::<Vec<_>>(), self.facts.channels)
    }

    /// At the end of the declared length: finds out whether the audio goes on.
    fn cross_declared_end(&mut self) -> Result<(), Error> {
        self.place = Place::End;
        let bytes = self.input.peek(PROBE_BYTES)?.to_vec();
        if let Some(at) = self.metadata_start(&bytes) {
            read_up_to(&mut self.input, at as u64)?;
            Self::gather_chunks(self.container, &mut self.facts, &mut self.input);
            return Ok(());
        }
        if !self.is_placeholder {
            // A few stray bytes are padding.
            if bytes.len()
                < self.container.padding(self.declared_bytes) as usize
                    + self.container.chunk_header_bytes()
            {
                return Ok(());
            }
            let before = self.last_roughness.max(self.roughness(&self.pending));
            let after = self.roughness(&bytes);
            let is_text =
                bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
            if !after.is_finite()
                || after > ROUGHEST_AUDIO.max(2.0 * before)
                || is_text && self.encoding.bytes > 1
            {
                self.has_left_out_bytes = true;
                return Ok(());
            }
        }
        self.input.leave_off_metadata(Some(self.container), self.file_bytes.is_some());
        self.place = Place::Beyond;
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
        self.encoding.decode_all(&self.pending[..whole], samples);
        self.pending.drain(..whole);
        if self.declared_bytes.saturating_sub(self.audio_bytes) < PROBE_BYTES as u64 {
            self.last_roughness = self.last_roughness.max(roughness(samples, self.facts.channels));
        }
        Ok(())
    }

    /// Once all is read: whether something followed the audio that is neither audio nor a known tag.
    pub fn has_left_out_bytes(&self) -> bool {
        self.has_left_out_bytes
    }

    /// Once all is read: the frames that the header gave, if there turned out to be more.
    pub fn understated_frames(&self) -> Option<u64> {
        let declared = self.declared_bytes / self.frame_bytes();
        (!self.is_placeholder && self.audio_bytes / self.frame_bytes() > declared)
            .then_some(declared)
    }
}
