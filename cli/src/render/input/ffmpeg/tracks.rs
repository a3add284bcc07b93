//! What a file holds, by ffprobe, and which of its tracks plays.

use super::program::{Media, ask};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::collections::HashMap;

/// ffprobe writes most numbers as text, and leaves out what it does not know.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Stream {
    pub index: usize,
    codec_type: String,
    pub codec_name: String,
    pub channels: usize,
    pub channel_layout: String,
    pub start_time: String,
    pub duration: String,
    disposition: HashMap<String, u8>,
    tags: HashMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Container {
    pub format_name: String,
    pub duration: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Contents {
    pub streams: Vec<Stream>,
    pub format: Container,
}

/// A layout's name, or else its number of channels.
pub fn layout_in_words(layout: &str, channels: usize) -> String {
    match layout {
        "" | "unknown" => format!("{channels} channels"),
        name => name.replace("(side)", ""),
    }
}

impl Stream {
    fn is(&self, disposition: &str) -> bool {
        self.disposition.get(disposition) == Some(&1)
    }

    pub fn is_picture(&self) -> bool {
        self.codec_type == "video" && !self.is("attached_pic")
    }

    pub fn tag(&self, name: &str) -> Option<&str> {
        self.tags.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, text)| &**text)
    }

    fn in_words(&self) -> String {
        let layout = layout_in_words(&self.channel_layout, self.channels);
        let language = self.tag("language").filter(|code| *code != "und");
        let parts = [Some(&*layout), Some(&*self.codec_name), language, self.tag("title")];
        let parts = parts.into_iter().flatten().filter(|part| !part.is_empty());
        parts.map(|part| format!("{part:.40}")).collect::<Vec<_>>().join(", ")
    }

    /// The greatest plays: no commentary, the most channels, and then the file's own choice.
    fn richness(&self) -> (bool, bool, usize, bool) {
        let is_aside = self.is("comment") || self.is("visual_impaired");
        (
            !self.codec_name.is_empty() && self.channels > 0,
            !is_aside,
            self.channels,
            self.is("default"),
        )
    }
}

impl Contents {
    pub fn of(media: Media) -> Result<Self> {
        let contents: Self = ask(media, &["-show_streams", "-show_format"])?;
        ensure!(
            !contents.streams.is_empty(),
            "ffmpeg cannot decode it: it is not an audio file, or it is damaged or cut off."
        );
        Ok(contents)
    }

    pub fn tracks(&self) -> impl DoubleEndedIterator<Item = &Stream> {
        self.streams.iter().filter(|stream| stream.codec_type == "audio")
    }

    pub fn tracks_mut(&mut self) -> impl Iterator<Item = &mut Stream> {
        self.streams.iter_mut().filter(|stream| stream.codec_type == "audio")
    }

    pub fn is_in(&self, formats: &[&str]) -> bool {
        self.format.format_name.split(',').any(|name| formats.contains(&name))
    }

    /// The track with this number, from 1, or else the richest. With a remark if there are others.
    pub fn choose(&self, number: Option<u32>) -> Result<(&Stream, Option<String>)> {
        let richest = self.tracks().rev().max_by_key(|track| track.richness());
        let richest = richest.context("ffmpeg cannot decode it: it has no audio.")?;
        let listed = |is_listed: &dyn Fn(&Stream) -> bool| {
            let tracks = self.tracks().zip(1..).filter(|(track, _)| is_listed(track));
            let words = tracks.map(|(track, number)| format!("{number} ({})", track.in_words()));
            words.collect::<Vec<_>>().join(", ")
        };
        let chosen = number.map_or(Some(richest), |number| self.tracks().nth(number as usize - 1));
        let chosen = chosen.with_context(|| {
            format!("It has no audio track {}, only {}.", number.unwrap_or(0), listed(&|_| true))
        })?;
        let [own, others] =
            [true, false].map(|is_own| listed(&|track| (track.index == chosen.index) == is_own));
        let remark = format!("its audio track {own} plays. --track chooses another: {others}.");
        Ok((chosen, (!others.is_empty()).then_some(remark)))
    }
}
