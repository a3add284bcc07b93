//! Chooses who reads the input, by its content: our reader, symphonia, or else ffmpeg.

use super::caf;
use super::compressed::{Decoder, Kind};
use super::ffmpeg::Ffmpeg;
use anyhow::{Result, anyhow, bail, ensure};
use auricle_containers::{AdmChunks, Container, Error, Lookahead, Reader, id3v2_bytes};
use std::fs::File;
use std::io::{BufReader, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use symphonia::core::io::{MediaSource, ReadOnlySource};
use tempfile::{NamedTempFile, TempPath};

/// How much of a pipe is looked at to tell what it holds.
const START_BYTES: usize = 1 << 13;

type Stream = Box<dyn Read + Send + Sync>;

pub enum Source {
    Plain(Reader<Stream>),
    Compressed(Decoder),
    Ffmpeg(Ffmpeg),
}

pub struct Opened {
    pub source: Source,
    /// Why ffmpeg decodes it.
    pub notice: Option<String>,
    /// Its Audio Definition Model, and the file to read that from.
    pub adm: Option<(AdmChunks, File)>,
    /// A copy of standard input, where an open file cannot be deleted.
    _copy: Option<TempPath>,
}

impl From<Source> for Opened {
    fn from(source: Source) -> Self {
        Self { source, notice: None, adm: None, _copy: None }
    }
}

fn without_tags(mut stream: Lookahead<Stream>, is_file: bool) -> Box<dyn MediaSource> {
    stream.leave_off_metadata(None, is_file);
    Box::new(ReadOnlySource::new(stream))
}

/// What symphonia can decode as it comes is streamed. Anything else needs a file.
fn from_stream(stream: Stream) -> Result<Opened> {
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
    if matches!(Kind::of(start), Some(Kind::Flac | Kind::Mp3 | Kind::Ogg)) {
        return Ok(Source::Compressed(Decoder::new(without_tags(stream, false))?).into());
    }
    let mut copy = NamedTempFile::new()?;
    std::io::copy(&mut stream, &mut copy)?;
    let opened = from_file(copy.path())?;
    Ok(Opened { _copy: (!cfg!(unix)).then(|| copy.into_temp_path()), ..opened })
}

fn decoder(path: &Path, kind: Kind) -> Result<Decoder> {
    let file = File::open(path)?;
    Decoder::new(match kind {
        Kind::Flac => without_tags(Lookahead::new(Box::new(file)), true),
        Kind::Caf => Box::new(caf::without_padding(file)?),
        Kind::Mp3 | Kind::Ogg | Kind::Aiff => Box::new(file),
    })
}

fn by_ffmpeg(path: &Path, reason: &anyhow::Error) -> Result<Opened> {
    let ffmpeg = Ffmpeg::open(path).map_err(|error| anyhow!("{reason} {error}"))?;
    Ok(Opened {
        notice: Some(format!("{reason} ffmpeg decodes it.")),
        ..Source::Ffmpeg(ffmpeg).into()
    })
}

/// `reason` is why our own reader cannot.
fn compressed(path: &Path, bytes: u64, reason: Error) -> Result<Opened> {
    let (mut file, mut start) = (File::open(path)?, Vec::new());
    (&file).take(START_BYTES as u64).read_to_end(&mut start)?;
    // Taggers put ID3 before anything.
    let tag_bytes = id3v2_bytes(&start).unwrap_or(0) as u64;
    file.seek(SeekFrom::Start(tag_bytes))?;
    let mut after_tag = Vec::new();
    file.take(START_BYTES as u64).read_to_end(&mut after_tag)?;
    let Some(kind) = Kind::of(&after_tag).or(Kind::of(&start)) else {
        return by_ffmpeg(
            path,
            &match reason {
                Error::OtherKind => {
                    anyhow!("this is not a WAV file, nor W64, FLAC, AIFF, CAF, MP3 or Ogg Vorbis.")
                }
                reason => reason.into(),
            },
        );
    };
    let own = match decoder(path, kind) {
        Ok(own) => own,
        Err(error) if Container::of(&start).is_none() => return by_ffmpeg(path, &error),
        Err(_) => return by_ffmpeg(path, &reason.into()),
    };
    // An MP3 file is often more than its frames, and which decoder it needs must be known before any is played.
    let doubt = match kind {
        Kind::Mp3 => decoder(path, kind)?.rehearse(bytes.saturating_sub(tag_bytes)).err(),
        _ => None,
    };
    let by_other = doubt.and_then(|doubt| by_ffmpeg(path, &doubt).ok());
    Ok(by_other.unwrap_or(Source::Compressed(own).into()))
}

fn from_file(path: &Path) -> Result<Opened> {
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
            compressed(path, bytes, reason)
        }
        Err(error) => Err(error.into()),
    }
}

pub fn open(path: &Path) -> Result<Opened> {
    if path == "-" {
        ensure!(
            !std::io::stdin().is_terminal(),
            "it is a terminal. Pipe audio into it, or name a file."
        );
        return from_stream(Box::new(std::io::stdin()));
    }
    match path.metadata() {
        Err(_) => bail!("there is no such file."),
        Ok(kind) if kind.is_dir() => bail!("this is a folder, not an audio file."),
        Ok(kind) if kind.is_file() => from_file(path),
        Ok(_) => bail!("this is a device or pipe. Give - and send the audio to standard input."),
    }
}
