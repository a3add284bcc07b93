//! The audio that is rendered, whoever decodes it.

use super::open::{self, Opened, Source};
use anyhow::{Context, Result, ensure};
use auricle_containers::{AdmChunks, Content, Format, Harmonics};
use std::fs::File;
use std::path::Path;

pub struct Input {
    name: String,
    opened: Opened,
    is_named_amb: bool,
    samples: u64,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let name = if path == "-" { "standard input".into() } else { path.display().to_string() };
        let is_named_amb =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("amb"));
        let input = Self {
            opened: open::open(path).with_context(|| name.clone())?,
            name,
            is_named_amb,
            samples: 0,
        };
        let rate = input.format().sample_rate;
        ensure!(
            (1e3..=768e3).contains(&rate),
            "{}: a sample rate of {rate} Hz is not supported. Use 1,000 to 768,000 Hz.",
            input.name
        );
        Ok(input)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the user should know of how it is decoded.
    pub fn notice(&self) -> Option<String> {
        self.opened.notice.as_ref().map(|notice| format!("{}: {notice}", self.name))
    }

    pub fn format(&self) -> Format {
        let mut format = match &self.opened.source {
            Source::Plain(reader) => reader.format(),
            Source::Compressed(decoder) => decoder.format.clone(),
            Source::Ffmpeg(ffmpeg) => ffmpeg.format(),
        };
        if self.is_named_amb
            && matches!(format.content, Content::Unsaid | Content::Speakers(_))
            && format.channels > 2
        {
            format.content = Content::Ambisonic(Harmonics::Fuma);
        }
        format
    }

    /// Its Audio Definition Model, unless that only names the loudspeakers of its channels.
    pub fn adm(&self) -> Option<&(AdmChunks, File)> {
        let is_described = self.format().content == Content::Described;
        self.opened.adm.as_ref().filter(|(chunks, _)| is_described || chunks.xml.is_some())
    }

    /// Whether its loudspeakers follow from the channel count alone, by the format's custom.
    pub fn has_implied_speakers(&self) -> bool {
        matches!(&self.opened.source, Source::Compressed(decoder) if decoder.has_implied_speakers)
    }

    pub fn likely_frames(&self) -> Option<u64> {
        match &self.opened.source {
            Source::Plain(reader) => reader.likely_frames(),
            Source::Compressed(decoder) => decoder.declared_frames,
            Source::Ffmpeg(_) => None,
        }
    }

    /// Replaces `samples` with `frames` interleaved frames, or at the end with fewer.
    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        match &mut self.opened.source {
            Source::Plain(reader) => reader.read(frames, samples).map_err(anyhow::Error::from),
            Source::Compressed(decoder) => decoder.read(frames, samples),
            Source::Ffmpeg(ffmpeg) => ffmpeg.read(frames, samples),
        }
        .with_context(|| self.name.clone())?;
        self.samples += samples.len() as u64;
        Ok(())
    }

    /// Once all is read: what the user should know of its length.
    pub fn remarks(&self) -> Vec<String> {
        let frames = self.samples / self.format().channels as u64;
        let misstated = |declared: u64| {
            format!(
                "its header gives a length of {declared} frames, but it holds {frames}. All of those are rendered."
            )
        };
        let length = match &self.opened.source {
            Source::Plain(reader) if reader.has_left_out_bytes() => {
                Some("what follows the length in its header is not audio, and is left out.".into())
            }
            Source::Plain(reader) => reader.understated_frames().map(misstated),
            Source::Compressed(decoder) => decoder.misstated_frames(frames).map(misstated),
            Source::Ffmpeg(ffmpeg) => ffmpeg.remark(),
        };
        let silence = (frames == 0).then(|| "it holds no audio, so the result is silent.".into());
        length.into_iter().chain(silence).map(|remark| format!("{}: {remark}", self.name)).collect()
    }
}
