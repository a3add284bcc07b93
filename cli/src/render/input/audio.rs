//! The audio that is rendered, whoever decodes it.

use super::bitstream::{self, Bitstream};
use super::ffmpeg::{Ffmpeg, Media};
use super::open::{self, Opened, Source};
use crate::temporary::Temporary;
use anyhow::{Context, Result, anyhow, ensure};
use auricle_containers::{AdmChunks, Content, Format, Harmonics};
use std::collections::VecDeque;
use std::fs::File;
use std::io::Write;
use std::path::Path;

/// Twice this much, from the first sound on, is searched for a compressed stream.
const SEARCHED_FRAMES: usize = 1 << 16;

pub struct Input {
    name: String,
    opened: Opened,
    is_named_amb: bool,
    samples: u64,
    /// What has been read ahead: so many silent samples, and then these.
    ahead: (usize, VecDeque<f32>),
}

impl Input {
    /// `track` counts from 1, and matters only where there are several.
    pub fn open(path: &Path, track: Option<u32>) -> Result<Self> {
        let name = if path == "-" { "standard input".into() } else { path.display().to_string() };
        let is_named_amb =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("amb"));
        let mut input = Self {
            opened: open::open(path, track).with_context(|| name.clone())?,
            name,
            is_named_amb,
            samples: 0,
            ahead: Default::default(),
        };
        let rate = input.format().sample_rate;
        ensure!(
            (1e3..=768e3).contains(&rate),
            "{}: a sample rate of {rate} Hz is not supported. Use 1,000 to 768,000 Hz.",
            input.name
        );
        if input.format().channels == 2 {
            input.look_for_bitstream().with_context(|| input.name.clone())?;
        }
        Ok(input)
    }

    /// Hands one to ffmpeg, if that is what the samples are.
    fn look_for_bitstream(&mut self) -> Result<()> {
        let (mut silent, mut samples, mut more) = (0, Vec::new(), Vec::new());
        loop {
            self.opened.source.read(SEARCHED_FRAMES, &mut samples)?;
            if samples.is_empty() || samples.iter().any(|sample| *sample != 0.0) {
                break;
            }
            silent += samples.len();
        }
        self.opened.source.read(SEARCHED_FRAMES, &mut more)?;
        samples.append(&mut more);
        let Some((Bitstream { name, format, .. }, start)) = Bitstream::find(&samples) else {
            self.ahead = (silent, samples.into());
            return Ok(());
        };
        let reason = format!("it claims to be stereo, but holds a compressed stream: {name}.");
        ensure!(format.is_some(), "{reason} Decode that first.");
        let mut copy = Temporary::new_in(&std::env::temp_dir())?;
        samples.drain(..start);
        while !samples.is_empty() {
            let bytes = samples.iter().flat_map(|sample| bitstream::word(*sample).to_le_bytes());
            copy.file.write_all(&bytes.collect::<Vec<_>>())?;
            self.opened.source.read(SEARCHED_FRAMES, &mut samples)?;
        }
        let lead_seconds = ((silent + start) / 2) as f64 / self.format().sample_rate;
        let ffmpeg = Ffmpeg::open(Media { path: copy.path(), format }, None, lead_seconds);
        self.opened =
            Opened::by_ffmpeg(ffmpeg.map_err(|error| anyhow!("{reason} {error}"))?, &reason);
        self.opened.copy = Some(copy);
        Ok(())
    }

    pub fn has_other_tracks(&self) -> bool {
        matches!(&self.opened.source, Source::Ffmpeg(ffmpeg) if ffmpeg.has_other_tracks)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the user should know of how it is decoded.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.opened.notices.iter().map(|notice| format!("{}: {notice}", self.name))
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
            Source::Ffmpeg(ffmpeg) => Some(ffmpeg.likely_frames),
        }
    }

    /// Replaces `samples` with `frames` interleaved frames, or at the end with fewer.
    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        match &mut self.ahead {
            (0, held) if held.is_empty() => {
                held.shrink_to_fit();
                self.opened.source.read(frames, samples).with_context(|| self.name.clone())?
            }
            // Only stereo is read ahead.
            (silent, held) => {
                let zeros = (2 * frames).min(*silent);
                let (count, mut rest) = ((2 * frames - zeros).min(held.len()), Vec::new());
                *silent -= zeros;
                let missing = frames - (zeros + count) / 2;
                self.opened.source.read(missing, &mut rest).with_context(|| self.name.clone())?;
                samples.clear();
                samples
                    .extend(std::iter::repeat_n(0.0, zeros).chain(held.drain(..count)).chain(rest));
            }
        }
        self.samples += samples.len() as u64;
        Ok(())
    }

    /// Once all is read: what the user should know of its length.
    pub fn remarks(&self) -> Vec<String> {
        let frames = self.samples / self.format().channels as u64;
        let misstated = |declared: u64| {
            let verdict = if frames < declared { "it is cut off: " } else { "" };
            format!(
                "{verdict}its header gives a length of {declared} frames, but it holds {frames}. All of those are rendered."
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
