//! Decides what the input's channels are, and says so wherever that is a guess.

mod ambisonics;
mod loudspeakers;

use super::input::Input;
use crate::args::{Channels, Render};
use ambisonics::{Field, Route};
use anyhow::{Context, Result, bail, ensure};
use auricle_containers::{Content, Format, Harmonics};
use auricle_engine::{Layout, Source};

#[derive(PartialEq)]
pub enum Placing {
    Speakers(Vec<Source>),
    Ambisonic(Field),
}

/// Ambisonics that the file declares. `shuffled` has the channel of each harmonic, unless they are in order.
fn declared_field(
    harmonics: Harmonics,
    channels: usize,
    shuffled: &[usize],
) -> Result<(Placing, Option<String>)> {
    let (mut field, remark) = ambisonics::field(harmonics, channels)?;
    for route in &mut field.routes {
        route.from = shuffled.get(route.from).copied().unwrap_or(route.from);
    }
    let form = ["ambiX", "ACN/N3D", "Furse-Malham"][harmonics as usize];
    let decoded = format!(
        "it is decoded as ambisonics of order {}, in {form} form. --layout changes that.",
        field.order
    );
    Ok((Placing::Ambisonic(field), remark.or(Some(decoded))))
}

fn choose(args: &Render, input: &Input) -> Result<(Placing, Option<String>)> {
    let Format { channels, content, .. } = input.format();
    if !args.speaker.is_empty() {
        ensure!(
            args.speaker.len() == channels,
            "it has {channels} channels, but --speaker places {}.",
            args.speaker.len()
        );
        return Ok((Placing::Speakers(args.speaker.clone()), None));
    }
    match (args.layout, content) {
        (Channels::Ambisonic(harmonics), content) => {
            let (field, remark) = ambisonics::field(harmonics, channels)?;
            let warning = (content == Content::AFormat).then(|| {
                "its notes say that it is A-format. Decoded as B-format, it is heard from the wrong places.".into()
            });
            Ok((Placing::Ambisonic(field), warning.or(remark)))
        }
        (Channels::Speakers(Layout::Auto), Content::Ambisonic(harmonics)) => {
            declared_field(harmonics, channels, &[])
        }
        (Channels::Speakers(Layout::Auto), Content::Shuffled(harmonics, shuffled)) => {
            declared_field(harmonics, channels, &shuffled)
        }
        (Channels::Speakers(Layout::Auto), Content::Objects) => bail!(
            "it is an ADM file of objects, such as a Dolby Atmos master, whose channels are not loudspeaker feeds. \
             Export a 7.1.4 or ambiX render of it instead, or place its channels with --layout or --speaker."
        ),
        (Channels::Speakers(Layout::Auto), Content::Other(what)) => bail!(
            "it holds {what}, not loudspeaker feeds. Export it for loudspeakers or as plain ambiX, or place its channels with --layout or --speaker."
        ),
        (Channels::Speakers(layout), _) => {
            let (speakers, remark) = loudspeakers::choose(args, layout, input)?;
            let gain = match args.even_level && channels == 2 {
                true => Layout::even_stereo_gain(args.width, args.binaural / 100.0),
                false => 1.0,
            };
            let sources = speakers.into_iter().map(|(_, mut source)| {
                source.gain *= gain;
                source
            });
            Ok((Placing::Speakers(sources.collect()), remark))
        }
    }
}

impl Placing {
    /// With what the user should be told of it.
    pub fn choose(args: &Render, input: &Input) -> Result<(Self, Option<String>)> {
        let (placing, remark) = choose(args, input).with_context(|| input.name().to_owned())?;
        Ok((placing, remark.map(|remark| format!("{}: {remark}", input.name()))))
    }

    pub fn ambisonic_order(&self) -> u8 {
        if let Self::Ambisonic(field) = self { field.order } else { 0 }
    }

    /// How many the renderer needs.
    pub fn channels(&self) -> usize {
        match self {
            Self::Speakers(sources) => sources.len(),
            Self::Ambisonic(field) => usize::from(field.order + 1).pow(2),
        }
    }

    /// Fills the renderer's buffers from interleaved samples, and with silence after them.
    pub fn distribute(&self, samples: &[f32], channels: usize, buffers: &mut [Vec<f32>]) {
        buffers.iter_mut().for_each(|buffer| buffer.fill(0.0));
        let send = |Route { from, to, gain }| {
            let channel = samples.iter().skip(from).step_by(channels);
            buffers[to].iter_mut().zip(channel).for_each(|(sample, given)| *sample = gain * given);
        };
        match self {
            Self::Speakers(_) => (0..channels)
                .map(|channel| Route { from: channel, to: channel, gain: 1.0 })
                .for_each(send),
            Self::Ambisonic(field) => field.routes.iter().copied().for_each(send),
        }
    }

    /// Adds any head-locked stereo among the interleaved samples to the rendered `ears`.
    pub fn add_head_locked(
        &self,
        samples: &[f32],
        channels: usize,
        gain: f32,
        ears: [&mut [f32]; 2],
    ) {
        let Self::Ambisonic(Field { head_locked: Some(first), .. }) = self else { return };
        for (side, ear) in ears.into_iter().enumerate() {
            let channel = samples.iter().skip(first + side).step_by(channels);
            let finite = channel.map(|given| if given.is_finite() { *given } else { 0.0 });
            ear.iter_mut().zip(finite).for_each(|(sample, given)| *sample += gain * given);
        }
    }
}
