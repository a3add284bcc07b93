//! Lets an installed ffmpeg decode what Auricle does not.

use anyhow::{Context, Result, anyhow, bail};
use auricle_containers::{Content, Format, Harmonics, Reader};
use std::ffi::OsString;
use std::io::{BufRead, BufReader, ErrorKind};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use tempfile::NamedTempFile;

/// The formats that hold their own audio. Playlists and scripts, which name other files, are not among them.
const FORMATS: &str = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,ircam,loas,\
    matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,shn,sox,tak,truehd,tta,voc,w64,wav,wv";

/// It is stopped when dropped.
struct Process {
    child: Child,
    log: NamedTempFile,
}

impl Drop for Process {
    fn drop(&mut self) {
        // It has usually ended by itself.
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

impl Process {
    fn log_lines(&self) -> impl Iterator<Item = String> + use<> {
        let lines = self.log.reopen().into_iter().flat_map(|log| BufReader::new(log).split(b'\n'));
        lines.map_while(Result::ok).map(|line| String::from_utf8_lossy(&line).into_owned())
    }

    fn first_error(&self) -> Option<String> {
        self.log_lines().find_map(|line| {
            let (_, error) = line.split_once("[error] ").or(line.split_once("[fatal] "))?;
            Some(match error {
                _ if error.contains("whitelist") => "it is not an audio file".into(),
                _ if error.contains("matches no streams") => "it has no audio".into(),
                // What comes before is the file's name.
                _ => error.rsplit(": ").next()?.trim().trim_end_matches('.').into(),
            })
        })
    }

    fn failure(&self) -> anyhow::Error {
        anyhow!("ffmpeg cannot decode it: {}.", self.first_error().unwrap_or("it stopped".into()))
    }
}

pub struct Ffmpeg {
    process: Process,
    reader: Reader<ChildStdout>,
    is_ambisonic: bool,
}

impl Ffmpeg {
    pub fn open(path: &Path) -> Result<Self> {
        // With a protocol before it, no name is taken for an option or for another protocol.
        let mut url = OsString::from("file:");
        url.push(std::path::absolute(path)?);
        let log = NamedTempFile::new()?;
        let started = Command::new("ffmpeg")
            .args(["-nostdin", "-nostats", "-hide_banner", "-loglevel", "level+info"])
            .args(["-protocol_whitelist", "file", "-format_whitelist", FORMATS])
            .args(["-guess_layout_max", "0", "-i"])
            .arg(url)
            .args([
                "-map",
                "0:a:0",
                "-map_metadata",
                "-1",
                "-c:a",
                "pcm_f32le",
                "-f",
                "wav",
                "pipe:1",
            ])
            .env_remove("FFREPORT")
            .env("AV_LOG_FORCE_NOCOLOR", "1")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(log.reopen()?)
            .spawn();
        let mut process = match started {
            Ok(child) => Process { child, log },
            Err(error) if error.kind() == ErrorKind::NotFound => {
                bail!("Installing ffmpeg would help: Auricle lets it decode other audio.")
            }
            Err(error) => bail!("ffmpeg, which might decode it, did not start ({error})."),
        };
        let output = process.child.stdout.take().context("ffmpeg has no output.")?;
        let reader = Reader::new(output, None).map_err(|error| match error {
            auricle_containers::Error::Channels(_) => error.into(),
            _ => process.failure(),
        })?;
        // WAV's mask carries any other layout.
        let stream =
            process.log_lines().find(|line| line.contains("Stream #") && line.contains("Audio: "));
        let is_ambisonic = stream.is_some_and(|line| line.contains(", ambisonic "));
        Ok(Self { process, reader, is_ambisonic })
    }

    pub fn format(&self) -> Format {
        let format = self.reader.format();
        match self.is_ambisonic {
            true => Format { content: Content::Ambisonic(Harmonics::Ambix), ..format },
            false => format,
        }
    }

    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        self.reader.read(frames, samples)?;
        let has_ended = samples.len() < frames * self.reader.channels();
        match has_ended && !self.process.child.wait()?.success() {
            true => Err(self.process.failure()),
            false => Ok(()),
        }
    }

    /// Once all is read: damage that it decoded past.
    pub fn remark(&self) -> Option<String> {
        let error = self.process.first_error()?;
        Some(format!("ffmpeg passed over something that it could not decode ({error})."))
    }
}
