//! Runs ffmpeg or ffprobe on one file.

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;
use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Seek};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

/// The formats that hold their own audio. Playlists and scripts, which name other files, are not among them.
const FORMATS: &str = "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,ircam,loas,\
    matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,shn,sox,spdif,tak,truehd,tta,voc,w64,wav,wv";

#[derive(Clone, Copy)]
pub struct Media<'a> {
    pub path: &'a Path,
    /// ffmpeg's name for its format, if we know better than ffmpeg would.
    pub format: Option<&'static str>,
}

/// It is stopped when dropped.
pub struct Process {
    child: Child,
    errors: File,
}

impl Drop for Process {
    fn drop(&mut self) {
        // It has usually ended by itself.
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

impl Process {
    /// With the options that come before the input, and those after it.
    pub fn start(
        program: &str,
        media: Media,
        options: [&[&str]; 2],
    ) -> Result<(Self, ChildStdout)> {
        // With a protocol before it, no name is taken for an option or for another protocol.
        let mut url = OsString::from("file:");
        url.push(std::path::absolute(media.path)?);
        let errors = tempfile::tempfile()?;
        let started = Command::new(program)
            .args([
                "-loglevel",
                "error",
                "-protocol_whitelist",
                "file",
                "-format_whitelist",
                FORMATS,
            ])
            .args(media.format.iter().flat_map(|format| ["-f", format]))
            .args(options[0])
            .arg("-i")
            .arg(url)
            .args(options[1])
            .env_remove("FFREPORT")
            .env("AV_LOG_FORCE_NOCOLOR", "1")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(errors.try_clone()?)
            .spawn();
        let mut process = match started {
            Ok(child) => Self { child, errors },
            Err(error) if error.kind() == ErrorKind::NotFound => {
                bail!(
                    "Installing ffmpeg would help, with its ffprobe: Auricle lets it decode other audio."
                )
            }
            Err(error) => bail!("{program}, which might decode it, did not start ({error})."),
        };
        let output = process.child.stdout.take().context("ffmpeg has no output.")?;
        Ok((process, output))
    }

    pub fn has_succeeded(&mut self) -> Result<bool> {
        Ok(self.child.wait()?.success())
    }

    /// Once it has ended: its first complaint, to quote, that comes from none of these codecs.
    pub fn complaint(&self, unheard_codecs: &[String]) -> Option<String> {
        (&self.errors).rewind().ok()?;
        let mut lines = BufReader::new(&self.errors).split(b'\n').map_while(Result::ok);
        lines.find_map(|line| {
            let line = String::from_utf8_lossy(&line);
            let from = |codec: &str| line.starts_with(&format!("[{codec} @"));
            let is_aside = line.starts_with(' ')
                || from("NULL")
                || unheard_codecs.iter().any(|codec| from(codec));
            // What comes before is its own name for the speaker, or the file's.
            let words = line.rsplit("] ").next()?.rsplit(": ").next()?;
            (!is_aside).then(|| words.trim().trim_end_matches('.').into())
        })
    }
}

/// What ffprobe answers to these options.
pub fn ask<T: DeserializeOwned>(media: Media, options: &[&str]) -> Result<T> {
    let (_process, output) =
        Process::start("ffprobe", media, [&["-of", "json=compact=1"], options])?;
    serde_json::from_reader(BufReader::new(output)).context("ffprobe gave no answer")
}
