//! The channels that the CLAP can have, in CLAP's terms.

use super::ffi::text;
use crate::controls::MAX_CHANNELS;
use crate::host::processor::is_output_count;
use crate::instance::ChannelMap;
use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::{CLAP_PORT_MONO, CLAP_PORT_STEREO};
use clap_sys::ext::configurable_audio_ports::clap_audio_port_configuration_request as Request;
use clap_sys::ext::surround::CLAP_PORT_SURROUND;
use std::ffi::CStr;

/// Each layout's name and VST3 mask. Hosts store a configuration by its place in this list, which
/// comes a second time from Quad on, with a stereo output. So new ones go after both.
const LAYOUTS: [(&str, u64); 10] = [
    ("Stereo", 0x3),
    ("Mono to stereo", 0x4),
    ("Quad", 0x33),
    ("5.1", 0x3f),
    ("7.1", 0x63f),
    ("7.1.4", 0x2_d63f),
    ("9.1.6", 0x302_d63f | 3 << WIDE),
    ("5.1.2", 0x300_003f),
    ("5.1.4", 0x2_d03f),
    ("7.1.2", 0x300_063f),
];
const FIRST_SURROUND: usize = 2;
const SPEAKER_CONFIGS: usize = 2 * LAYOUTS.len() - FIRST_SURROUND;
const AMBISONIC_ORDERS: usize = 3;

/// Then come each order to stereo, and stereo and mono to each order.
pub const CONFIGS: usize = SPEAKER_CONFIGS + 3 * AMBISONIC_ORDERS;

pub fn is_ambix(config: &clap_ambisonic_config) -> bool {
    (config.ordering, config.normalization)
        == (CLAP_AMBISONIC_ORDERING_ACN, CLAP_AMBISONIC_NORMALIZATION_SN3D)
}

/// CLAP numbers loudspeakers as VST3 does, but for these left ones and their right neighbours. It
/// has no wide pair, so in 9.1.6 the front centre pair stands for that.
const FRONT_CENTRE: u8 = 6;
const CLAP_TOP_MIDDLE: u8 = 18;
const TOP_MIDDLE: u8 = 24;
const WIDE: u8 = 59;

fn renumber(bit: u8, pairs: &[(u8, u8)]) -> u8 {
    let moved = |&(from, to): &(u8, u8)| (from..from + 2).contains(&bit).then(|| bit - from + to);
    pairs.iter().find_map(moved).unwrap_or(bit)
}

pub fn is_mask_supported(mask: u64) -> bool {
    mask >> (CLAP_TOP_MIDDLE + 2) == 0 && (1..=MAX_CHANNELS).contains(&(mask.count_ones() as usize))
}

#[derive(Clone, Copy)]
pub struct Port {
    pub channels: usize,
    pub map: ChannelMap,
    pub kind: Option<&'static CStr>,
}

impl Port {
    fn new(channels: usize, map: ChannelMap) -> Self {
        let kind = match channels {
            1 => Some(CLAP_PORT_MONO),
            2 => Some(CLAP_PORT_STEREO),
            _ if map == ChannelMap::UNKNOWN => None,
            _ if map.is_ambisonic() => Some(CLAP_PORT_AMBISONIC),
            _ => Some(CLAP_PORT_SURROUND),
        };
        Self { channels, map, kind }
    }

    fn stereo() -> Self {
        Self::new(2, ChannelMap::of_mask(0x3))
    }

    /// # Safety
    ///
    /// The request must be valid.
    unsafe fn requested(request: &Request) -> Option<Self> {
        let channels = Some(request.channel_count as usize)
            .filter(|count| (1..=MAX_CHANNELS).contains(count))?;
        // SAFETY: the caller's promise.
        let kind = unsafe { text(request.port_type) };
        if kind == CLAP_PORT_AMBISONIC {
            let map = ChannelMap::ambisonic(channels);
            // SAFETY: an ambisonic port's details are null or its configuration.
            let config = unsafe { request.port_details.cast::<clap_ambisonic_config>().as_ref() };
            (map.is_ambisonic() && config.is_none_or(is_ambix)).then(|| Self::new(channels, map))
        } else if kind == CLAP_PORT_SURROUND && !request.port_details.is_null() {
            // SAFETY: a surround port's details are a byte for each channel.
            let ids =
                unsafe { std::slice::from_raw_parts(request.port_details.cast::<u8>(), channels) };
            let pairs = [(CLAP_TOP_MIDDLE, TOP_MIDDLE), (FRONT_CENTRE, WIDE)];
            let pairs = &pairs[..1 + usize::from(channels == MAX_CHANNELS)];
            let map = ChannelMap::of_bits(ids.iter().map(|id| renumber(*id, pairs)));
            // One or two inputs are played as mono or stereo, so they cannot be other loudspeakers.
            let is_playable = matches!(ids, [2] | [0, 1] | [_, _, _, ..])
                && ids.iter().all(|id| *id < CLAP_TOP_MIDDLE + 2);
            is_playable.then_some(Self { channels, map, kind: Some(CLAP_PORT_SURROUND) })
        } else {
            let port = if channels == 2 {
                Self::stereo()
            } else {
                Self::new(channels, ChannelMap::UNKNOWN)
            };
            (kind.is_empty() || kind == CLAP_PORT_SURROUND || Some(kind) == port.kind)
                .then_some(port)
        }
    }

    /// CLAP's number for each channel's loudspeaker.
    pub fn speaker_ids(self) -> impl Iterator<Item = u8> {
        let bits = self.map.bits().filter(move |_| !self.map.is_ambisonic());
        bits.map(|bit| renumber(bit, &[(TOP_MIDDLE, CLAP_TOP_MIDDLE), (WIDE, FRONT_CENTRE)]))
    }
}

#[derive(Clone, Copy)]
pub struct Ports {
    pub input: Port,
    pub output: Port,
}

impl Default for Ports {
    fn default() -> Self {
        Self { input: Port::stereo(), output: Port::stereo() }
    }
}

impl Ports {
    /// With its name.
    pub fn ready_made(index: usize) -> Option<(String, Self)> {
        let to_stereo = |input| Self { input, output: Port::stereo() };
        if (SPEAKER_CONFIGS..CONFIGS).contains(&index) {
            let index = index - SPEAKER_CONFIGS;
            let order = index % AMBISONIC_ORDERS + 1;
            let channels = (order + 1).pow(2);
            let field = Port::new(channels, ChannelMap::ambisonic(channels));
            let (name, input) = match index / AMBISONIC_ORDERS {
                0 => {
                    return Some((
                        format!("Ambisonics of order {order} to stereo"),
                        to_stereo(field),
                    ));
                }
                1 => ("Stereo", Port::stereo()),
                _ => ("Mono", Port::new(1, ChannelMap::of_mask(0x4))),
            };
            return Some((format!("{name} to ambiX {order}"), Self { input, output: field }));
        }
        let repeated = index.checked_sub(LAYOUTS.len()).map(|index| index + FIRST_SURROUND);
        let (name, mask) = LAYOUTS.get(repeated.unwrap_or(index))?;
        let input = Port::new(mask.count_ones() as usize, ChannelMap::of_mask(*mask));
        Some(match repeated {
            Some(_) => (format!("{name} to stereo"), to_stereo(input)),
            None if input.channels <= 2 => ((*name).into(), to_stereo(input)),
            None => ((*name).into(), Self { input, output: input }),
        })
    }

    pub fn port(self, is_input: bool) -> Port {
        if is_input { self.input } else { self.output }
    }

    /// These ports as the host would change them, if that is possible.
    ///
    /// # Safety
    ///
    /// `requests` must be null or hold `count` valid requests.
    pub unsafe fn changed(mut self, requests: *const Request, count: u32) -> Option<Self> {
        for index in 0..count as usize {
            // SAFETY: the caller's promise.
            let request = unsafe { requests.as_ref().and(requests.wrapping_add(index).as_ref()) }?;
            // SAFETY: as above.
            let port = unsafe { Port::requested(request) }.filter(|_| request.port_index == 0)?;
            *(if request.is_input { &mut self.input } else { &mut self.output }) = port;
        }
        // The ears go to the first two outputs, so a map must have left and right there.
        let has_ears_first = self.output.speaker_ids().zip([0, 1]).all(|(id, ear)| id == ear);
        (has_ears_first && is_output_count(self.output.channels, self.input.channels))
            .then_some(self)
    }
}
