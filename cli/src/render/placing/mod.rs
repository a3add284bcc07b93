//! Decides what the input's channels are, and says so wherever that is a guess.

mod ambisonics;
mod loudspeakers;

use super::input::Input;
use crate::args::{Channels, Options};
use ambisonics::{Field, Route};
use anyhow::{Context, Result, bail, ensure};
use auricle_containers::{Content, Format, Harmonics};
use auricle_engine::timeline::{Part, Role};
use auricle_engine::{ChannelOrder, Layout, Source};

#[derive(PartialEq)]
pub enum Placing {
    Speakers(Vec<Source>),
    /// One or two channels that are binaural already.
    Ears(usize),
    Ambisonic(Field),
}

/// Ambisonics that the file declares.
fn declared_field(harmonics: Harmonics, channels: usize) -> Result<(Placing, Option<String>)> {
    let (field, remark) = ambisonics::field(harmonics, channels)?;
    let form = ["ambiX", "ACN/N3D", "Furse-Malham"][harmonics as usize];
    let decoded = format!(
        "it is decoded as ambisonics of order {}, in {form} form. --layout changes that.",
        field.order
    );
    Ok((Placing::Ambisonic(field), remark.or(Some(decoded))))
}

fn choose(args: &Options, input: &Input) -> Result<(Placing, Option<String>)> {
    let Format { channels, content, .. } = input.format();
    if args.binaural_input {
        ensure!(channels <= 2, "it has {channels} channels, and a binaural input has two.");
        return Ok((Placing::Ears(channels), None));
    } else if !args.speaker.is_empty() {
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
            declared_field(harmonics, channels)
        }
        (Channels::Speakers(Layout::Auto), Content::Described) => bail!(
            "its ADM metadata says that its channels are not plain loudspeaker feeds, and can be played only from a whole \
             file with a chna chunk. Give such a file, or place its channels with --layout or --speaker."
        ),
        (Channels::Speakers(Layout::Auto), Content::Other(what)) => bail!(
            "it holds {what}, not loudspeaker feeds. Export it for loudspeakers or as plain ambiX, or place its channels with --layout or --speaker."
        ),
        (Channels::Speakers(layout), _) => {
            let preset = args.extras.as_ref().filter(|_| layout == Layout::Auto);
            if let Some((custom, has_lfe)) = preset.and_then(|preset| preset.custom.as_ref()) {
                let too_many = || {
                    format!("it has {channels} channels, and the preset places {}.", custom.len())
                };
                let mut sources = custom.get(..channels).with_context(too_many)?.to_vec();
                sources
                    .iter_mut()
                    .skip(3)
                    .take(1)
                    .for_each(|lfe| lfe.unpanned = *has_lfe && channels > 4);
                return Ok((Placing::Speakers(sources), None));
            }
            // As in the plugin, a narrower input takes the first places of the preset's layout.
            if let Some(wider) = preset.filter(|preset| preset.layout.channels() > channels) {
                let place = |channel| {
                    wider.layout.speaker_in(ChannelOrder::Wav, channel, channels, args.width)
                };
                let sources = (0..channels).filter_map(place).map(|(_, source)| source);
                return Ok((Placing::Speakers(sources.collect()), None));
            }
            let layout = preset
                .map(|preset| preset.layout)
                .filter(|layout| layout.channels() == channels)
                .unwrap_or(layout);
            let (speakers, remark) = loudspeakers::choose(args, layout, input)?;
            let binaural = if args.to > 0 { 1.0 } else { args.binaural / 100.0 };
            let gain = match args.even_level && channels == 2 {
                true => Layout::even_stereo_gain(args.width, binaural),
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
    pub fn choose(args: &Options, input: &Input) -> Result<(Self, Option<String>)> {
        let (placing, remark) = choose(args, input).with_context(|| input.name().to_owned())?;
        Ok((placing, remark.map(|remark| format!("{}: {remark}", input.name()))))
    }

    pub fn parts(&self, args: &Options) -> Vec<Part> {
        let with_gain = |gain: f32| {
            let mut source = Source::at(0.0, 0.0);
            source.gain = gain;
            source
        };
        let ear = |channel: usize, side: u8| Part::new(channel, Role::Ear(side), with_gain(1.0));
        match self {
            Self::Ears(channels) => vec![ear(0, 0), ear(channels - 1, 1)],
            Self::Speakers(sources) => {
                let is_custom = !args.speaker.is_empty()
                    || args.extras.as_ref().is_some_and(|extras| extras.custom.is_some());
                let role =
                    if sources.len() > 2 && !is_custom { Role::Loudspeaker } else { Role::Object };
                sources
                    .iter()
                    .enumerate()
                    .map(|(channel, source)| Part::new(channel, role, *source))
                    .collect()
            }
            Self::Ambisonic(Field { order, routes, head_locked }) => {
                let harmonic = |&Route { from, to, gain }: &Route| {
                    Part::new(
                        from,
                        Role::Harmonic { channel: to as u8, order: *order },
                        with_gain(gain),
                    )
                };
                let ears = head_locked.iter().flat_map(|first| [ear(*first, 0), ear(first + 1, 1)]);
                routes.iter().map(harmonic).chain(ears).collect()
            }
        }
    }
}
