//! Lets an installed ffmpeg decode what Auricle does not. ffprobe says what the file holds, and all
//! that ffmpeg would otherwise choose is decided here.

mod ambisonics;
mod ending;
mod program;
mod survey;
mod tracks;

pub use program::Media;

use crate::terminal;
use anyhow::{Result, anyhow};
use auricle_containers::{Content, Format, Harmonics, Reader};
use program::Process;
use std::collections::VecDeque;
use std::process::ChildStdout;
use survey::{Gap, Survey};
use tracks::{Contents, Stream, layout_in_words};

/// Containers whose timestamps can be trusted to show a gap, beside any that has a picture.
const TIMED: [&str; 4] = ["matroska", "mov", "mpeg", "mpegts"];
/// In these the clock may start afresh, so that a longer jump is no gap.
const BROADCAST: [&str; 2] = ["mpeg", "mpegts"];
const LONGEST_BROADCAST_GAP_SECONDS: f64 = 10.0;
const LONGEST_OVERLAP_SECONDS: f64 = 0.25;

/// A broadcast's track may begin in stereo and go on in 5.1, so there all of each is looked at.
fn widen_broadcast_tracks(media: Media, contents: &mut Contents) -> Result<()> {
    if contents.is_in(&BROADCAST) && contents.tracks().count() > 1 {
        for track in contents.tracks_mut() {
            if let Some(part) = Survey::of(media, track.index)?.widest() {
                (track.channels, track.channel_layout) = (part.channels, part.layout.clone());
            }
        }
    }
    Ok(())
}

/// What keeps the sound with the picture: a late start, and then the gaps.
fn gaps_of(contents: &Contents, track: &Stream, survey: &Survey, rate: f64) -> Vec<Gap> {
    let earliest = |counts: &dyn Fn(&Stream) -> bool| {
        let streams = contents.streams.iter().filter(|stream| counts(stream));
        streams.filter_map(|stream| stream.start_time.parse::<f64>().ok()).reduce(f64::min)
    };
    // With no picture, another track may show when it all begins.
    let begins_earlier =
        |other: &Stream| other.channels > 0 && other.start_time != track.start_time;
    let start = earliest(&Stream::is_picture).or_else(|| earliest(&begins_earlier));
    let whole_seconds = contents.format.duration.parse().unwrap_or(0.0);
    let longest =
        if contents.is_in(&BROADCAST) { LONGEST_BROADCAST_GAP_SECONDS } else { whole_seconds };
    let late = survey.first_seconds(rate).zip(start).map(|(sound, picture)| sound - picture);
    let late = late.filter(|seconds| (0.001..whole_seconds).contains(seconds));
    let mut gaps = Vec::from_iter(late.map(|seconds| Gap { at_sample: 0, seconds }));
    if start.is_some() || contents.is_in(&TIMED) {
        gaps.extend(survey.gaps(rate, -LONGEST_OVERLAP_SECONDS..longest));
    }
    gaps
}

fn remark_on_gaps(gaps: &[Gap]) -> Option<String> {
    let seconds: f64 = gaps.iter().map(|gap| gap.seconds.max(0.0)).sum();
    (seconds > 0.1).then(|| {
        format!("it starts late or has gaps. {seconds:.2} s of silence keep it with the picture.")
    })
}

fn remark_on_layouts(survey: &Survey, rate: f64) -> Option<String> {
    let ([first, next, ..], widest) = (&survey.parts[..], survey.widest()?) else { return None };
    let [from, to, all] =
        [first, next, widest].map(|part| layout_in_words(&part.layout, part.channels));
    let seconds = next.first_sample as f64 / rate;
    Some(format!(
        "its layout changes from {from} to {to} after {seconds:.1} s. All of it plays as {all}."
    ))
}

fn decode(media: Media, track: &Stream, survey: &Survey) -> Result<(Process, ChildStdout)> {
    let mut before = vec!["-nostdin", "-nostats", "-guess_layout_max", "0"];
    if matches!(&*track.codec_name, "ac3" | "eac3") {
        // Otherwise it is compressed as for a television's loudspeakers.
        before.extend(["-drc_scale", "0"]);
    }
    let is_plain = |each: char| each.is_ascii_alphanumeric() || ".()+".contains(each);
    let widened =
        survey.widest().filter(|_| survey.parts.len() > 1).map(|part| match &*part.layout {
            name if !["", "unknown"].contains(&name) && name.chars().all(is_plain) => name.into(),
            _ => format!("{}c", part.channels),
        });
    let (stream, filter) = (
        format!("0:{}", track.index),
        widened.map(|name| format!("aformat=channel_layouts={name}")),
    );
    let mut after = vec!["-map", &stream, "-map_metadata", "-1"];
    after.extend(filter.iter().flat_map(|filter| ["-af", filter]));
    after.extend(["-c:a", "pcm_f32le", "-f", "wav", "pipe:1"]);
    Process::start("ffmpeg", media, [&before, &after])
}

pub struct Ffmpeg {
    process: Process,
    reader: Reader<ChildStdout>,
    /// For ambiX: the channel that holds each harmonic.
    harmonics: Option<Vec<usize>>,
    /// Those to come: where among the decoded frames, and how many to put in or leave out.
    gaps: VecDeque<(u64, i64)>,
    decoded_frames: u64,
    unheard_codecs: Vec<String>,
    is_cut_off: bool,
    pub has_other_tracks: bool,
    pub likely_frames: u64,
    pub notices: Vec<String>,
}

impl Ffmpeg {
    /// `track` counts from 1. `lead_seconds` of silence come first.
    pub fn open(media: Media, track: Option<u32>, lead_seconds: f64) -> Result<Self> {
        let bar = terminal::bar("Reading", 0);
        bar.enable_steady_tick(std::time::Duration::from_millis(200));
        let mut contents = Contents::of(media)?;
        widen_broadcast_tracks(media, &mut contents)?;
        let (track, other_tracks) = contents.choose(track)?;
        let survey = Survey::of(media, track.index)?;
        let others = contents.streams.iter().map(|stream| stream.codec_name.clone());
        let unheard_codecs: Vec<String> =
            others.filter(|codec| *codec != track.codec_name).collect();

        let (mut process, output) = decode(media, track, &survey)?;
        let hint = other_tracks.as_ref().map_or("", |_| " --track chooses another of its tracks.");
        let reader = Reader::new(output, None).map_err(|error| match error {
            auricle_containers::Error::Channels(_) => error.into(),
            _ => anyhow!("{}{hint}", failure(&mut process, &unheard_codecs)),
        })?;
        let rate = reader.format().sample_rate;
        let mut gaps = gaps_of(&contents, track, &survey, rate);
        let filled: f64 = gaps.iter().filter(|gap| gap.at_sample > 0).map(|gap| gap.seconds).sum();
        let seconds = survey.samples as f64 / rate + filled;
        let cut_off = ending::remark(media.path, &contents, track, &survey, seconds);
        let (is_cut_off, has_other_tracks) = (cut_off.is_some(), other_tracks.is_some());
        let notices =
            [other_tracks, remark_on_layouts(&survey, rate), remark_on_gaps(&gaps), cut_off];
        gaps.insert(0, Gap { at_sample: 0, seconds: lead_seconds });
        Ok(Self {
            harmonics: ambisonics::declared(media, &contents, track, reader.channels())?,
            gaps: gaps
                .iter()
                .map(|gap| (gap.at_sample, (gap.seconds * rate).round() as i64))
                .collect(),
            decoded_frames: 0,
            likely_frames: (seconds * rate) as u64,
            notices: notices.into_iter().flatten().collect(),
            process,
            reader,
            unheard_codecs,
            is_cut_off,
            has_other_tracks,
        })
    }

    pub fn format(&self) -> Format {
        let format = self.reader.format();
        match self.harmonics {
            Some(_) => Format { content: Content::Ambisonic(Harmonics::Ambix), ..format },
            None => format,
        }
    }

    /// Returns whether there may be more.
    fn read_decoded(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<bool> {
        let (channels, mut decoded) = (self.reader.channels(), Vec::new());
        self.reader.read(frames, &mut decoded)?;
        self.decoded_frames += (decoded.len() / channels) as u64;
        match &self.harmonics {
            Some(order) => samples.extend(
                decoded.chunks(channels).flat_map(|frame| order.iter().map(|at| frame[*at])),
            ),
            None => samples.extend(&decoded),
        }
        let has_ended = decoded.len() < frames * channels;
        // A cut has been told of already, and what came before it counts.
        match has_ended && !self.process.has_succeeded()? && !self.is_cut_off {
            true => Err(failure(&mut self.process, &self.unheard_codecs)),
            false => Ok(!has_ended),
        }
    }

    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        let (channels, mut is_more) = (self.reader.channels(), true);
        samples.clear();
        while is_more && samples.len() < frames * channels {
            let wanted = frames - samples.len() / channels;
            match self.gaps.pop_front_if(|(at, _)| *at <= self.decoded_frames) {
                Some((_, length @ ..=0)) => {
                    is_more = self.read_decoded(-length as usize, &mut Vec::new())?
                }
                Some((at, length)) => {
                    let silent = length.min(wanted as i64);
                    samples.resize(samples.len() + silent as usize * channels, 0.0);
                    self.gaps.push_front((at, length - silent));
                }
                None => {
                    let to_gap =
                        self.gaps.front().map_or(u64::MAX, |(at, _)| at - self.decoded_frames);
                    is_more = self.read_decoded(to_gap.min(wanted as u64) as usize, samples)?;
                }
            }
        }
        Ok(())
    }

    /// Once all is read: damage that it decoded past.
    pub fn remark(&self) -> Option<String> {
        let complaint =
            self.process.complaint(&self.unheard_codecs).filter(|_| !self.is_cut_off)?;
        Some(format!(
            "it is damaged or cut off, and ffmpeg passed over what it could not decode ({complaint})."
        ))
    }
}

fn failure(process: &mut Process, unheard_codecs: &[String]) -> anyhow::Error {
    let complaint = process.has_succeeded().ok().and_then(|_| process.complaint(unheard_codecs));
    anyhow!("ffmpeg cannot decode it: {}.", complaint.unwrap_or("it stopped".into()))
}
