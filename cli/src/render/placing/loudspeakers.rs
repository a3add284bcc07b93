//! Which loudspeaker each channel is for: by a flag, else by the file, else by their number.

use crate::args::Options;
use crate::render::input::Input;
use anyhow::{Result, bail, ensure};
use auricle_containers::{Content, Format};
use auricle_engine::{ChannelOrder, Layout, Source};

pub type Speaker = (&'static str, Source);

/// The four capsules of an A-format microphone point at the corners of a tetrahedron.
const CAPSULES: [Speaker; 4] = [
    ("FLU", Source::at(45.0, 35.3)),
    ("FRD", Source::at(-45.0, -35.3)),
    ("BLD", Source::at(135.0, -35.3)),
    ("BRU", Source::at(-135.0, 35.3)),
];

fn in_order(mut speakers: Vec<Speaker>, order: ChannelOrder) -> Vec<Speaker> {
    speakers.sort_by_key(|(name, _)| {
        order.labels().position(|each| each == *name).unwrap_or(usize::MAX)
    });
    speakers
}

/// Those that the file names.
fn named(content: &Content) -> Option<Vec<Speaker>> {
    match content {
        Content::Speakers(bits) => {
            let mask = bits.iter().fold(0, |mask, bit| mask | 1 << bit);
            bits.iter().map(|&bit| Layout::speaker_of_mask(mask, bit.into())).collect()
        }
        Content::Placed(places) => Some(
            (places.iter().copied())
                .map(|(name, azimuth, elevation)| match name {
                    "LFE" => (name, Source::LFE),
                    _ => (name, Source::at(azimuth, elevation)),
                })
                .collect(),
        ),
        _ => None,
    }
}

/// The layout that more than two channels most likely have.
fn likely_layout(
    channels: usize,
    content: &Content,
    order: Option<ChannelOrder>,
) -> Option<Layout> {
    let known = if let Content::Speakers(bits) = content { &bits[..] } else { &[] };
    match (channels, known) {
        // WAV has no bits for the top middle pair.
        (8, [0, 1, 2, 3, 4, 5] | [0, 1, 2, 3, 9, 10]) => Some(Layout::Surround512),
        (10, [0, 1, 2, 3, 4, 5, 9, 10]) => Some(Layout::Surround712),
        // That is the bed of Dolby Atmos and of Pro Tools.
        (10, _) if *content == Content::Bed || order == Some(ChannelOrder::Film) => {
            Some(Layout::Surround712)
        }
        _ => Layout::usual(channels),
    }
}

fn listed(speakers: &[Speaker]) -> String {
    speakers.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
}

/// With a remark, if they are a guess.
pub fn choose(
    args: &Options,
    layout: Layout,
    input: &Input,
) -> Result<(Vec<Speaker>, Option<String>)> {
    let Format { channels, content, .. } = input.format();
    let usual_order = match (&content, &args.extras) {
        (Content::Bed, _) => ChannelOrder::Dolby,
        (_, Some(_)) => ChannelOrder::Wav,
        (_, None) => ChannelOrder::Original,
    };
    let standard = |layout: Layout| {
        let speakers = (0..).map_while(|channel| layout.speaker(channel, channels, args.width));
        in_order(speakers.collect(), args.channel_order.unwrap_or(usual_order))
    };
    let named = named(&content).unwrap_or_default();
    let is_plain = channels == 1 || channels == 2 && (named.len() < 2 || listed(&named) == "L R");
    if layout != Layout::Auto || is_plain {
        let speakers = standard(layout);
        ensure!(
            speakers.len() == channels,
            "it has {channels} channels, but that layout has {}.",
            speakers.len()
        );
        return Ok((speakers, None));
    }
    if content == Content::AFormat {
        let remark = "it is A-format: the four raw capsules of an ambisonic microphone. Each is played \
            from where it points, which is only roughly right. Convert it to B-format with its maker's software first.";
        return Ok((CAPSULES.into(), Some(remark.into())));
    }
    let or_ambix = if matches!(channels, 4 | 9 | 11 | 16 | 18) {
        " If it is ambisonics, give --layout ambix."
    } else {
        ""
    };
    let known = named.len();
    if known == channels {
        let speakers = match args.channel_order {
            Some(order) => in_order(named, order),
            None => named,
        };
        let remark = format!(
            "it has no channel mask, so its format's usual layout is assumed: {}. --layout or --speaker changes that.{or_ambix}",
            listed(&speakers)
        );
        return Ok((speakers, input.has_implied_speakers().then_some(remark)));
    }
    let Some(layout) = likely_layout(channels, &content, args.channel_order) else {
        bail!(
            "no standard layout has {channels} channels. Place each one with --speaker.{or_ambix}"
        );
    };
    let speakers = standard(layout);
    let reason = match known {
        0 => "it has no channel mask".into(),
        _ => format!("its channel mask names {known} of its {channels} channels"),
    };
    let flags = if channels > 4 {
        "--layout, --channel-order or --speaker"
    } else {
        "--layout or --speaker"
    };
    let remark = format!(
        "{reason}, so {} is assumed: {}. {flags} changes that.{or_ambix}",
        layout.name(),
        listed(&speakers)
    );
    Ok((speakers, Some(remark)))
}
