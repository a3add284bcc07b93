//! Chooses who reads the input, by its content: our reader, symphonia, or else ffmpeg.

use super::caf;
use super::compressed::{Decoder, Kind};
use super::ffmpeg::{Ffmpeg, Media};
use super::mp3;
use crate::temporary::Temporary;
use anyhow::{Result, anyhow, bail, ensure};
use auricle_containers::{AdmChunks, Container, Error, Lookahead, Reader, id3v2_bytes};
use std::fs::File;
use std::io::{BufReader, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use symphonia::core::io::{MediaSource, ReadOnlySource};

/// How much of a pipe is looked at to tell what it holds.
const START_BYTES: usize = 1 << 13;

type Stream = Box<dyn Read + Send + Sync>;

pub enum Source {
    Plain(Reader<Stream>),
    Compressed(Decoder),
    Ffmpeg(Box<Ffmpeg>),
}

impl Source {
    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        match self {
            Self::Plain(reader) => Ok(reader.read(frames, samples)?),
            Self::Compressed(decoder) => decoder.read(frames, samples),
            Self::Ffmpeg(ffmpeg) => ffmpeg.read(frames, samples),
        }
    }
}

pub struct Opened {
    pub source: Source,
    pub notices: Vec<String>,
    /// Its Audio Definition Model, and the file to read that from.
    pub adm: Option<(AdmChunks, File)>,
    /// The file that is read, if it had to be made first.
    pub copy: Option<Temporary>,
}

impl From<Source> for Opened {
    fn from(source: Source) -> Self {
        Self { source, notices: Vec::new(), adm: None, copy: None }
    }
}

impl Opened {
    /// `reason` is why Auricle does not decode it.
    pub fn by_ffmpeg(mut ffmpeg: Ffmpeg, reason: &dyn std::fmt::Display) -> Self {
        let mut notices = vec![format!("{reason} ffmpeg decodes it.")];
        notices.append(&mut ffmpeg.notices);
        Self { notices, ..Source::Ffmpeg(Box::new(ffmpeg)).into() }
    }
}

fn without_tags(mut stream: Lookahead<Stream>, is_file: bool) -> Box<dyn MediaSource> {
    stream.leave_off_metadata(None, is_file);
    Box::new(ReadOnlySource::new(stream))
}

/// What symphonia can decode as it comes is streamed. Anything else needs a file.
fn from_stream(stream: Stream, track: Option<u32>) -> Result<Opened> {
    let mut stream = Lookahead::new(stream);
    let start = stream.peek(START_BYTES)?;
    ensure!(!start.is_empty(), "it is empty.");
    let is_plain = !matches!(
        Reader::new(start, None),
        Err(Error::OtherKind | Error::Encoding(_) | Error::NoFormat)
    );
    // The Audio Definition Model may follow the audio.
    let is_described = start.starts_with(b"BW64")
        || start.windows(4).any(|name| matches!(name, b"chna" | b"axml"));
    if is_plain && !is_described {
        return Ok(Source::Plain(Reader::new(Box::new(stream) as Stream, None)?).into());
    }
    if matches!(Kind::of(start), Some(Kind::Flac | Kind::Ogg)) {
        return Ok(Source::Compressed(Decoder::new(without_tags(stream, false))?).into());
    }
    let mut copy = Temporary::new_in(&std::env::temp_dir())?;
    std::io::copy(&mut stream, &mut copy.file)?;
    let opened = from_file(copy.path(), track)?;
    Ok(Opened { copy: Some(copy), ..opened })
}

fn decoder(path: &Path, kind: Kind) -> Result<Decoder> {
    let file = File::open(path)?;
    let mut decoder = Decoder::new(match kind {
        Kind::Flac => without_tags(Lookahead::new(Box::new(file)), true),
        Kind::Caf => Box::new(caf::without_padding(file)?),
        Kind::Mp3 | Kind::Ogg | Kind::Aiff => Box::new(file),
    })?;
    if kind == Kind::Mp3 && !mp3::states_its_length(path) {
        decoder.declared_frames = None;
    }
    Ok(decoder)
}

/// `reason` is why our own reader cannot.
fn compressed(path: &Path, bytes: u64, track: Option<u32>, reason: Error) -> Result<Opened> {
    let by_ffmpeg = |reason: &anyhow::Error| {
        let ffmpeg = Ffmpeg::open(Media { path, format: None }, track, 0.0);
        Ok(Opened::by_ffmpeg(ffmpeg.map_err(|error| anyhow!("{reason} {error}"))?, reason))
    };
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    (&file).take(START_BYTES as u64).read_to_end(&mut start)?;
    // Taggers put ID3 before anything.
    let tag_bytes = id3v2_bytes(&start).unwrap_or(0) as u64;
    file.seek(SeekFrom::Start(tag_bytes))?;
    let mut after_tag = Vec::new();
    file.take(START_BYTES as u64).read_to_end(&mut after_tag)?;
    let Some(kind) = Kind::of(&after_tag).or(Kind::of(&start)) else {
        return by_ffmpeg(&match reason {
            Error::OtherKind => {
                anyhow!("this is not a WAV file, nor W64, FLAC, AIFF, CAF, MP3 or Ogg Vorbis.")
            }
            reason => reason.into(),
        });
    };
    let own = match decoder(path, kind) {
        Ok(own) if own.has_other_tracks() => return by_ffmpeg(&anyhow!("it has several tracks.")),
        Ok(own) => own,
        Err(error) if Container::of(&start).is_none() => return by_ffmpeg(&error),
        Err(_) => return by_ffmpeg(&reason.into()),
    };
    if kind != Kind::Mp3 {
        return Ok(Source::Compressed(own).into());
    }
    // An MP3 file is often more than its frames, and which decoder it needs must be known before any is played.
    let rehearsal = decoder(path, kind)?.rehearse(bytes.saturating_sub(tag_bytes));
    let mut opened = match &rehearsal {
        Err(doubt) => by_ffmpeg(doubt).unwrap_or(Source::Compressed(own).into()),
        Ok(_) => Source::Compressed(own).into(),
    };
    if rehearsal.is_ok_and(|frame_bytes| mp3::is_cut_in_a_frame(path, tag_bytes + frame_bytes)) {
        opened
            .notices
            .push("it is cut off in the middle of a frame. All before that is rendered.".into());
    }
    Ok(opened)
}

fn from_file(path: &Path, track: Option<u32>) -> Result<Opened> {
    let mut file = File::open(path)?;
    let bytes = file.metadata()?.len();
    ensure!(bytes > 0, "the file is empty.");
    match Reader::new(Box::new(File::open(path)?) as Stream, Some(bytes)) {
        Ok(mut reader) => {
            if let Some(end) = reader.audio_end().filter(|end| *end < bytes) {
                file.seek(SeekFrom::Start(end))?;
                reader.look_beyond_audio(BufReader::new(&file));
            }
            let adm = AdmChunks::find(&mut file)?.map(|chunks| (chunks, file));
            Ok(Opened { adm, ..Source::Plain(reader).into() })
        }
        Err(reason @ (Error::OtherKind | Error::Encoding(_) | Error::NoFormat)) => {
            compressed(path, bytes, track, reason)
        }
        Err(error) => Err(error.into()),
    }
}

pub fn open(path: &Path, track: Option<u32>) -> Result<Opened> {
    if path == "-" {
        ensure!(
            !std::io::stdin().is_terminal(),
            "it is a terminal. Pipe audio into it, or name a file."
        );
        return from_stream(Box::new(std::io::stdin()), track);
    }
    match path.metadata() {
        Err(_) => bail!("there is no such file."),
        Ok(kind) if kind.is_dir() => bail!("this is a folder, not an audio file."),
        Ok(kind) if kind.is_file() => from_file(path, track),
        Ok(_) => bail!("this is a device or pipe. Give - and send the audio to standard input."),
    }
}
