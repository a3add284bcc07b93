//! Where each input channel stands, by the parameters and by what the host has connected.

use super::wiring::{ChannelMap, Wiring};
use crate::controls::{Controls, MAX_CHANNELS, gain_factor};
use auricle_engine::{ChannelOrder, Layout, Source};
use nice_plug::util::db_to_gain;
use std::f32::consts::FRAC_PI_2;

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

/// Each channel's gain that keeps a stereo mix as loud as it was. At no width the two add up
/// as one source, so each is halved. Apart, what they have in common partly cancels at the ears.
fn stereo_gain(width_degrees: f32, binaural: f32) -> f32 {
    const STEP_DEGREES: f32 = 15.0;
    const RISE_DB: [f32; 13] = [0.0, 2.5, 3.4, 3.2, 3.1, 3.2, 3.2, 3.1, 3.0, 3.0, 2.9, 2.8, 2.8];
    let place = width_degrees / STEP_DEGREES;
    let below = (place as usize).min(RISE_DB.len() - 2);
    let rise_db = RISE_DB[below] + (place - below as f32) * (RISE_DB[below + 1] - RISE_DB[below]);
    // Plain panning cancels less. This suits channels that have half of their sound in common.
    let overlap = (FRAC_PI_2 * (0.5 * width_degrees).to_radians().sin()).cos();
    let plain_db = (10.0 * (2.0 / (1.0 + 0.5 * overlap)).log10()).min(rise_db);
    0.5 * db_to_gain(rise_db + (1.0 - binaural * binaural) * (plain_db - rise_db))
}

impl<'a> Speakers<'a> {
    pub fn new(controls: &'a Controls, wiring: &Wiring) -> Self {
        let is_plain_stereo = wiring.inputs() == 2 && !controls.detect_mono.value();
        let channels = if is_plain_stereo { 2 } else { wiring.connected_inputs() };
        let plan = match controls.standard_layout() {
            _ if channels >= 4 && (controls.ambisonics.value() || wiring.map().is_ambisonic()) => {
                Plan::Ambisonic
            }
            None => Plan::Custom,
            Some(Layout::Auto) => automatic(channels, wiring.map(), controls.channel_order()),
            Some(layout) => Plan::Standard(layout),
        };
        Self { controls, plan, channels }
    }

    pub fn is_mono(&self) -> bool {
        matches!((self.plan, self.channels), (Plan::Standard(Layout::Auto), 1))
    }

    /// Whether Width places the channels.
    pub fn is_stereo(&self) -> bool {
        matches!((self.plan, self.channels), (Plan::Standard(Layout::Auto), 2))
    }

    pub fn is_custom(&self) -> bool {
        matches!(self.plan, Plan::Custom)
    }

    /// 0 where the channels are loudspeakers.
    pub fn ambisonic_order(&self) -> u8 {
        if matches!(self.plan, Plan::Ambisonic) { self.channels.isqrt() as u8 - 1 } else { 0 }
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
        if source.unpanned {
            source.gain *= gain_factor(&controls.lfe_gain);
        } else if self.is_stereo() && controls.even_level.value() {
            source.gain *= stereo_gain(width, controls.binaural.value() / 100.0);
        }
        Some((label, source))
    }
}
