//! Goes through a track's frames, for what no header says: changes of layout, and gaps in time.

use super::program::{Media, ask};
use anyhow::Result;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// Timestamps jitter and drift, so a gap is a step this long that also shows in the sound round it.
const SHORTEST_GAP_SECONDS: f64 = 0.02;
const LASTING_SECONDS: f64 = 0.3;
const MOST_LAYOUTS: usize = 16;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Frame {
    best_effort_timestamp_time: String,
    nb_samples: u64,
    channels: usize,
    channel_layout: String,
    pkt_size: String,
}

pub struct Part {
    pub first_sample: u64,
    pub channels: usize,
    pub layout: String,
}

/// Places are counted in decoded samples.
#[derive(Default)]
pub struct Survey {
    /// Each layout, where it first comes.
    pub parts: Vec<Part>,
    /// Places, with their timestamps.
    stamps: Vec<(u64, f64)>,
    pub samples: u64,
    /// Of all packets, and of the last two.
    pub bytes: u64,
    pub last_bytes: [u64; 2],
}

/// Silence to put in at a place, or if negative, sound to leave out.
pub struct Gap {
    pub at_sample: u64,
    pub seconds: f64,
}

impl Survey {
    pub fn of(media: Media, stream: usize) -> Result<Self> {
        #[derive(Deserialize)]
        struct Answer {
            #[serde(default)]
            frames: Survey,
        }
        let entries =
            "frame=best_effort_timestamp_time,nb_samples,channels,channel_layout,pkt_size";
        let options = ["-select_streams", &stream.to_string(), "-show_entries", entries];
        Ok(ask::<Answer>(media, &options)?.frames)
    }

    fn add(&mut self, frame: Frame) {
        let is_known =
            |part: &Part| part.channels == frame.channels && part.layout == frame.channel_layout;
        if !self.parts.iter().any(is_known) && self.parts.len() < MOST_LAYOUTS {
            let (channels, layout) = (frame.channels, frame.channel_layout);
            self.parts.push(Part { first_sample: self.samples, channels, layout });
        }
        if let Ok(seconds) = frame.best_effort_timestamp_time.parse::<f64>() {
            self.note_stamp(seconds);
        }
        self.samples += frame.nb_samples;
        self.last_bytes = [self.last_bytes[1], frame.pkt_size.parse().unwrap_or(0)];
        self.bytes += self.last_bytes[1];
    }

    /// TrueHD has 1,200 frames a second, and so many stamps are not needed.
    fn note_stamp(&mut self, seconds: f64) {
        const SPACING: u64 = 500;
        if self.stamps.last().is_none_or(|(at, _)| self.samples >= at + SPACING) {
            self.stamps.push((self.samples, seconds));
        }
    }

    pub fn widest(&self) -> Option<&Part> {
        self.parts.iter().rev().max_by_key(|part| part.channels)
    }

    pub fn first_seconds(&self, rate: f64) -> Option<f64> {
        self.stamps.first().map(|(at, seconds)| seconds - *at as f64 / rate)
    }

    /// Those within `likely`. Any other jump is a new start of the clock, as where two recordings are joined.
    pub fn gaps(&self, rate: f64, likely: std::ops::Range<f64>) -> Vec<Gap> {
        let lateness = |(at, seconds): &(u64, f64)| seconds - *at as f64 / rate;
        let gap_before = |index: usize| {
            let (before, after) = self.stamps.split_at(index);
            let (at_sample, seconds) =
                (after[0].0, lateness(&after[0]) - lateness(&before[index - 1]));
            let is_near =
                |(at, _): &&(u64, f64)| (at.abs_diff(at_sample) as f64) < LASTING_SECONDS * rate;
            let onwards = |stamp| lateness(stamp) * seconds.signum();
            let lasting = || {
                let earlier = before.iter().rev().take_while(is_near).chain(before.last());
                after.iter().take_while(is_near).map(onwards).fold(f64::MAX, f64::min)
                    - earlier.map(onwards).fold(f64::MIN, f64::max)
            };
            let is_gap = seconds.abs() > SHORTEST_GAP_SECONDS && lasting() > SHORTEST_GAP_SECONDS;
            (is_gap && likely.contains(&seconds)).then_some(Gap { at_sample, seconds })
        };
        (1..self.stamps.len()).filter_map(gap_before).collect()
    }
}

/// From the list of frames, which may be too long to keep.
impl<'de> Deserialize<'de> for Survey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Survey {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a list of frames")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut frames: A) -> Result<Self, A::Error> {
        while let Some(frame) = frames.next_element()? {
            self.add(frame);
        }
        Ok(self)
    }
}
