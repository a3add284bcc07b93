//! The CLAP's channels: ready-made configurations, `clap.surround`, `clap.ambisonic`, and maps that a host sets.
//! Hosts make these calls on their main thread, with our plugin and pointers that are null or valid.

use super::ffi::text;
use super::front::Front;
use crate::controls::MAX_CHANNELS;
use crate::host::plugin::inner_outputs;
use crate::instance::ChannelMap;
use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::surround::*;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::from_ref;
use std::sync::atomic::Ordering::Relaxed;

type Plugin = *const clap_plugin;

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

fn is_ambix(config: &clap_ambisonic_config) -> bool {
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

#[derive(Clone, Copy)]
struct Ports {
    inputs: usize,
    outputs: usize,
    map: ChannelMap,
}

impl Ports {
    fn of(front: &Front) -> Self {
        let wiring = front.instance.host().wiring();
        Self { inputs: wiring.inputs(), outputs: front.outputs.load(Relaxed), map: wiring.map() }
    }

    fn ready_made(index: usize) -> Option<(String, Self)> {
        if let Some(order) =
            (1..=AMBISONIC_ORDERS).find(|order| SPEAKER_CONFIGS + order - 1 == index)
        {
            let inputs = (order + 1).pow(2);
            return Some((
                format!("Ambisonics of order {order} to stereo"),
                Self { inputs, outputs: 2, map: ChannelMap::ambisonic(inputs) },
            ));
        }
        let repeated = index.checked_sub(LAYOUTS.len()).map(|index| index + FIRST_SURROUND);
        let (name, mask) = LAYOUTS.get(repeated.unwrap_or(index))?;
        let (inputs, map) = (mask.count_ones() as usize, ChannelMap::of_mask(*mask));
        Some(match repeated {
            Some(_) => (format!("{name} to stereo"), Self { inputs, outputs: 2, map }),
            None => ((*name).into(), Self { inputs, outputs: inner_outputs(inputs), map }),
        })
    }

    fn channels(self, is_input: bool) -> usize {
        if is_input { self.inputs } else { self.outputs }
    }

    fn kind(self, is_input: bool) -> *const c_char {
        match self.channels(is_input) {
            1 => CLAP_PORT_MONO.as_ptr(),
            2 => CLAP_PORT_STEREO.as_ptr(),
            _ if self.map == ChannelMap::UNKNOWN => std::ptr::null(),
            _ if self.map.is_ambisonic() => CLAP_PORT_AMBISONIC.as_ptr(),
            _ => CLAP_PORT_SURROUND.as_ptr(),
        }
    }

    /// Fails while the plugin is active.
    fn apply(self, front: &Front) -> bool {
        let is_inactive = front.padding.lock().inputs == 0;
        if is_inactive {
            front.instance.host().wiring().configure(self.inputs, self.map);
            front.outputs.store(self.outputs, Relaxed);
        }
        is_inactive
    }

    /// These ports as the host would change them, if that is possible.
    ///
    /// # Safety
    ///
    /// `requests` must be null or hold `count` valid requests.
    unsafe fn changed(
        mut self,
        requests: *const clap_audio_port_configuration_request,
        count: u32,
    ) -> Option<Self> {
        let mut outputs = None;
        for index in 0..count as usize {
            // SAFETY: the caller's promise.
            let request = unsafe { requests.as_ref().and(requests.wrapping_add(index).as_ref()) }?;
            // SAFETY: as above.
            let (channels, kind) =
                (request.channel_count as usize, unsafe { text(request.port_type) });
            let is_known =
                [c"", CLAP_PORT_MONO, CLAP_PORT_STEREO, CLAP_PORT_SURROUND, CLAP_PORT_AMBISONIC]
                    .contains(&kind);
            if request.port_index != 0 || !is_known || !(1..=MAX_CHANNELS).contains(&channels) {
                return None;
            } else if !request.is_input {
                outputs = Some(channels);
                continue;
            }
            (self.inputs, self.map) = (channels, ChannelMap::UNKNOWN);
            if kind == CLAP_PORT_AMBISONIC {
                self.map = ChannelMap::ambisonic(channels);
                // SAFETY: an ambisonic port's details are null or its configuration.
                let config =
                    unsafe { request.port_details.cast::<clap_ambisonic_config>().as_ref() };
                (self.map.is_ambisonic() && config.is_none_or(is_ambix)).then_some(())?;
            } else if kind == CLAP_PORT_SURROUND && !request.port_details.is_null() {
                // SAFETY: a surround port's details are a byte for each channel.
                let ids = unsafe {
                    std::slice::from_raw_parts(request.port_details.cast::<u8>(), channels)
                };
                let pairs = [(CLAP_TOP_MIDDLE, TOP_MIDDLE), (FRONT_CENTRE, WIDE)];
                let pairs = &pairs[..1 + usize::from(channels == MAX_CHANNELS)];
                self.map = ChannelMap::of_bits(ids.iter().map(|id| renumber(*id, pairs)));
                ids.iter().all(|id| *id < CLAP_TOP_MIDDLE + 2).then_some(())?;
            }
        }
        self.outputs = outputs.unwrap_or(self.outputs);
        [2, inner_outputs(self.inputs)].contains(&self.outputs).then_some(self)
    }
}

/// As a C string in one of CLAP's fields for a name.
fn name_field<const LENGTH: usize>(name: &str) -> [c_char; LENGTH] {
    std::array::from_fn(|at| name.as_bytes().get(at).map_or(0, |byte| *byte as c_char))
}

pub fn extension(id: &CStr) -> Option<*const c_void> {
    static PORTS: clap_plugin_audio_ports =
        clap_plugin_audio_ports { count: Some(count_ports), get: Some(describe_port) };
    static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
        count: Some(count_configs),
        get: Some(describe_config),
        select: Some(select_config),
    };
    static SURROUND: clap_plugin_surround = clap_plugin_surround {
        is_channel_mask_supported: Some(is_mask_supported),
        get_channel_map: Some(get_channel_map),
    };
    static CONFIGURABLE: clap_plugin_configurable_audio_ports =
        clap_plugin_configurable_audio_ports {
            can_apply_configuration: Some(can_configure),
            apply_configuration: Some(configure),
        };
    static AMBISONIC: clap_plugin_ambisonic = clap_plugin_ambisonic {
        is_config_supported: Some(is_ambisonic_supported),
        get_config: Some(get_ambisonic),
    };
    let extensions: [(&CStr, *const c_void); 8] = [
        (CLAP_EXT_AMBISONIC, from_ref(&AMBISONIC).cast()),
        (CLAP_EXT_AMBISONIC_COMPAT, from_ref(&AMBISONIC).cast()),
        (CLAP_EXT_AUDIO_PORTS, from_ref(&PORTS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, from_ref(&CONFIGS).cast()),
        (CLAP_EXT_SURROUND, from_ref(&SURROUND).cast()),
        (CLAP_EXT_SURROUND_COMPAT, from_ref(&SURROUND).cast()),
        (CLAP_EXT_CONFIGURABLE_AUDIO_PORTS, from_ref(&CONFIGURABLE).cast()),
        (CLAP_EXT_CONFIGURABLE_AUDIO_PORTS_COMPAT, from_ref(&CONFIGURABLE).cast()),
    ];
    extensions.into_iter().find_map(|(known, extension)| (known == id).then_some(extension))
}

extern "C" fn count_ports(_: Plugin, _is_input: bool) -> u32 {
    1
}

unsafe extern "C" fn describe_port(
    plugin: Plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    if index != 0 || info.is_null() {
        return false;
    }
    // SAFETY: see the module.
    unsafe {
        let ports = Ports::of(Front::of(plugin));
        info.write(clap_audio_port_info {
            id: (!is_input).into(),
            name: name_field(if is_input { "Input" } else { "Output" }),
            flags: CLAP_AUDIO_PORT_IS_MAIN,
            channel_count: ports.channels(is_input) as u32,
            port_type: ports.kind(is_input),
            in_place_pair: if ports.inputs == ports.outputs {
                is_input.into()
            } else {
                CLAP_INVALID_ID
            },
        });
    }
    true
}

extern "C" fn count_configs(_: Plugin) -> u32 {
    (SPEAKER_CONFIGS + AMBISONIC_ORDERS) as u32
}

unsafe extern "C" fn describe_config(
    _: Plugin,
    index: u32,
    config: *mut clap_audio_ports_config,
) -> bool {
    let Some((name, ports)) = Ports::ready_made(index as usize).filter(|_| !config.is_null())
    else {
        return false;
    };
    let described = clap_audio_ports_config {
        id: index,
        name: name_field(&name),
        input_port_count: 1,
        output_port_count: 1,
        has_main_input: true,
        main_input_channel_count: ports.inputs as u32,
        main_input_port_type: ports.kind(true),
        has_main_output: true,
        main_output_channel_count: ports.outputs as u32,
        main_output_port_type: ports.kind(false),
    };
    // SAFETY: see the module.
    unsafe { config.write(described) };
    true
}

unsafe extern "C" fn select_config(plugin: Plugin, id: u32) -> bool {
    // SAFETY: see the module.
    Ports::ready_made(id as usize)
        .is_some_and(|(_, ports)| ports.apply(unsafe { Front::of(plugin) }))
}

extern "C" fn is_mask_supported(_: Plugin, mask: u64) -> bool {
    mask >> (CLAP_TOP_MIDDLE + 2) == 0 && (1..=MAX_CHANNELS).contains(&(mask.count_ones() as usize))
}

unsafe extern "C" fn get_channel_map(
    plugin: Plugin,
    is_input: bool,
    index: u32,
    map: *mut u8,
    capacity: u32,
) -> u32 {
    if index != 0 || map.is_null() {
        return 0;
    }
    // SAFETY: see the module.
    let (ports, map) = unsafe {
        (Ports::of(Front::of(plugin)), std::slice::from_raw_parts_mut(map, capacity as usize))
    };
    let known = if ports.channels(is_input) == 2 { ChannelMap::of_mask(0x3) } else { ports.map };
    let ids = known
        .bits()
        .filter(|_| !known.is_ambisonic())
        .map(|bit| renumber(bit, &[(TOP_MIDDLE, CLAP_TOP_MIDDLE), (WIDE, FRONT_CENTRE)]));
    map.iter_mut().zip(ids).map(|(slot, id)| *slot = id).count() as u32
}

unsafe extern "C" fn is_ambisonic_supported(
    _: Plugin,
    config: *const clap_ambisonic_config,
) -> bool {
    // SAFETY: see the module.
    unsafe { config.as_ref() }.is_some_and(is_ambix)
}

unsafe extern "C" fn get_ambisonic(
    plugin: Plugin,
    is_input: bool,
    index: u32,
    config: *mut clap_ambisonic_config,
) -> bool {
    // SAFETY: see the module.
    unsafe {
        let is_known = index == 0
            && !config.is_null()
            && text(Ports::of(Front::of(plugin)).kind(is_input)) == CLAP_PORT_AMBISONIC;
        if is_known {
            config.write(clap_ambisonic_config {
                ordering: CLAP_AMBISONIC_ORDERING_ACN,
                normalization: CLAP_AMBISONIC_NORMALIZATION_SN3D,
            });
        }
        is_known
    }
}

unsafe extern "C" fn can_configure(
    plugin: Plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: see the module.
    unsafe { Ports::of(Front::of(plugin)).changed(requests, count) }.is_some()
}

unsafe extern "C" fn configure(
    plugin: Plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: see the module.
    unsafe {
        let front = Front::of(plugin);
        Ports::of(front).changed(requests, count).is_some_and(|ports| ports.apply(front))
    }
}
