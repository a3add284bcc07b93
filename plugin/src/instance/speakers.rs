//! Where each input channel stands, by the parameters and by what the host has connected.

use super::wiring::{ChannelMap, Wiring};
use crate::controls::{Controls, MAX_CHANNELS, Output, gain_factor};
use auricle_engine::{ChannelOrder, Layout, Source};
use std::f32::consts::FRAC_1_SQRT_2;

/// In every standard layout that has one, the LFE is the fourth channel.
const LFE_CHANNEL: usize = 3;
const NUMBERS: [&str; MAX_CHANNELS] =
    ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15", "16"];

#[derive(Clone, Copy)]
enum Plan {
    Standard(Layout),
    Mapped(ChannelMap),
    Custom,
    Ambisonic,
}

#[derive(Clone, Copy)]
pub struct Speakers<'a> {
    controls: &'a Controls,
    plan: Plan,
    /// The channels that carry sound.
    pub channels: usize,
    /// Whether ambiX goes out, on which Binaural has no effect.
    makes_field: bool,
}

/// Auto's plan. The host's map has the last word unless another Channel Order is chosen, which
/// says that the channels are not in the order that the host believes.
fn automatic(channels: usize, map: ChannelMap, order: ChannelOrder) -> Plan {
    const TOP_MIDDLE: u64 = 3 << 24;
    let by_count = |mask| Plan::Mapped(ChannelMap::of_mask(mask));
    match (channels, map.mask()) {
        (..=2, _) => Plan::Standard(Layout::Auto),
        (_, 1..) if order == ChannelOrder::Wav || Layout::usual(channels).is_none() => {
            Plan::Mapped(map)
        }
        (..8, 1..) if order == ChannelOrder::Dolby => Plan::Mapped(map),
        (8, mask) if mask >> 12 != 0 => Plan::Mapped(map),
        (10, mask) if mask & TOP_MIDDLE != 0 => Plan::Standard(Layout::Surround712),
        // L R C, 5.0 and 7.0.
        (3, _) => by_count(0x7),
        (5, _) => by_count(0x37),
        (7, _) => by_count(0x637),
        _ => Plan::Standard((channels..=MAX_CHANNELS).find_map(Layout::usual).unwrap_or_default()),
    }
}

/// The order of the ambiX that goes out, or 0 for two ears.
pub fn field_order(controls: &Controls, wiring: &Wiring) -> u8 {
    let output = controls.output.value();
    let is_possible =
        output.channels() <= wiring.connected_outputs() && !controls.binaural_input.value();
    if is_possible { output as u8 } else { 0 }
}

/// Whether the input is wide only because the output has to be.
pub fn is_stereo_on_wide_bus(controls: &Controls, wiring: &Wiring) -> bool {
    controls.output.value() != Output::Binaural
        && wiring.is_one_wide_bus()
        && controls.standard_layout() == Some(Layout::Auto)
        && !controls.ambisonics.value()
}

impl<'a> Speakers<'a> {
    pub fn new(controls: &'a Controls, wiring: &Wiring) -> Self {
        let is_plain_stereo = wiring.inputs() == 2 && !controls.detect_mono.value();
        let channels = match wiring.connected_inputs() {
            ..=2 if controls.left_is_mono.value() => 1,
            _ if is_plain_stereo => 2,
            3.. if controls.stereo_input.value() || is_stereo_on_wide_bus(controls, wiring) => {
                2 - usize::from(controls.left_is_mono.value())
            }
            connected => connected,
        };
        let plan = match controls.standard_layout() {
            _ if channels >= 4 && (controls.ambisonics.value() || wiring.map().is_ambisonic()) => {
                Plan::Ambisonic
            }
            None => Plan::Custom,
            Some(Layout::Auto) => automatic(channels, wiring.map(), controls.channel_order()),
            Some(layout) => Plan::Standard(layout),
        };
        Self { controls, plan, channels, makes_field: field_order(controls, wiring) > 0 }
    }

    pub fn is_mono(&self) -> bool {
        matches!((self.plan, self.channels), (Plan::Standard(Layout::Auto), 1))
    }

    /// Whether Width places the channels.
    pub fn is_stereo(&self) -> bool {
        matches!((self.plan, self.channels), (Plan::Standard(Layout::Auto), 2))
    }

    /// Whether a measured room should play it from its own loudspeakers.
    pub fn is_surround(&self) -> bool {
        self.channels > 2 && !self.is_custom()
    }

    pub fn is_custom(&self) -> bool {
        matches!(self.plan, Plan::Custom)
    }

    /// 0 where the channels are loudspeakers.
    pub fn ambisonic_order(&self) -> u8 {
        if matches!(self.plan, Plan::Ambisonic) { self.channels.isqrt() as u8 - 1 } else { 0 }
    }

    /// Each channel's gain to the left and the right in an ordinary downmix: the front pair as it
    /// is, the others 3 dB down on their own side, and no LFE. It ignores Custom's places.
    pub fn downmix(self, wiring: &Wiring) -> [[f32; 2]; MAX_CHANNELS] {
        let plan = match self.plan {
            Plan::Custom => automatic(self.channels, wiring.map(), self.controls.channel_order()),
            plan => plan,
        };
        let standard = Self { plan, ..self };
        std::array::from_fn(|channel| match (plan, channel, standard.get(channel)) {
            // Two cardioids, from W and Y.
            (Plan::Ambisonic, 0, _) => [0.5, 0.5],
            (Plan::Ambisonic, 1, _) => [0.5, -0.5],
            (_, _, Some((label, source))) if !source.unpanned => {
                let gain = if matches!(label, "L" | "R") { 1.0 } else { FRAC_1_SQRT_2 };
                let leftwards = source.azimuth_degrees.to_radians().sin();
                [leftwards > -0.01, leftwards < 0.01].map(|is_heard| gain * f32::from(is_heard))
            }
            _ => [0.0; 2],
        })
    }

    /// A channel's label and place, or `None` if it is silent.
    pub fn get(&self, channel: usize) -> Option<(&'static str, Source)> {
        let (controls, width) = (self.controls, self.controls.width.value());
        let (label, mut source) = match self.plan {
            _ if channel >= self.channels => None,
            Plan::Ambisonic => None,
            Plan::Standard(layout) => {
                layout.speaker_in(controls.channel_order(), channel, self.channels, width)
            }
            Plan::Mapped(map) => {
                Layout::speaker_of_mask(map.mask(), map.bits().nth(channel)?.into())
            }
            Plan::Custom => {
                let speaker = controls.speakers.get(channel)?;
                let mut source = Source::at(speaker.azimuth.value(), speaker.elevation.value());
                source.gain = gain_factor(&speaker.gain);
                source.unpanned =
                    channel == LFE_CHANNEL && self.channels > 4 && controls.custom_lfe.value();
                Some((NUMBERS[channel], source))
            }
        }?;
        source.spread_degrees = controls.spread.value();
        if source.unpanned {
            source.gain *= gain_factor(&controls.lfe_gain);
        } else if self.is_stereo() && controls.even_level.value() {
            let binaural = if self.makes_field { 1.0 } else { controls.binaural.value() / 100.0 };
            source.gain *= Layout::even_stereo_gain(width, binaural);
        }
        Some((label, source))
    }
}
