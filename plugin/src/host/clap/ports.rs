//! The CLAP's channels: ready-made configurations, `clap.surround`, `clap.ambisonic`, and maps that a host sets.
//! Hosts make these calls on their main thread, with our plugin and pointers that are null or valid.

use super::front::Front;
use super::layouts::{self, Port, Ports, is_ambix};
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

/// # Safety
///
/// The plugin must be ours.
unsafe fn ports_of(plugin: Plugin) -> Ports {
    // SAFETY: the caller's promise.
    *unsafe { Front::of(plugin) }.ports.lock()
}

/// Fails while the plugin is active.
fn apply(ports: Ports, front: &Front) -> bool {
    let is_inactive = !front.is_active.load(Relaxed);
    if is_inactive {
        let counts = [ports.input.channels, ports.output.channels];
        front.instance.host().wiring().configure(counts, ports.input.map);
        *front.ports.lock() = ports;
    }
    is_inactive
}

/// As a C string in one of CLAP's fields for a name.
fn name_field<const LENGTH: usize>(name: &str) -> [c_char; LENGTH] {
    std::array::from_fn(|at| name.as_bytes().get(at).map_or(0, |byte| *byte as c_char))
}

fn kind_of(port: Port) -> *const c_char {
    port.kind.map_or(std::ptr::null(), CStr::as_ptr)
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
        let ports = ports_of(plugin);
        info.write(clap_audio_port_info {
            id: (!is_input).into(),
            name: name_field(if is_input { "Input" } else { "Output" }),
            flags: CLAP_AUDIO_PORT_IS_MAIN,
            channel_count: ports.port(is_input).channels as u32,
            port_type: kind_of(ports.port(is_input)),
            in_place_pair: if ports.input.channels == ports.output.channels {
                is_input.into()
            } else {
                CLAP_INVALID_ID
            },
        });
    }
    true
}

extern "C" fn count_configs(_: Plugin) -> u32 {
    layouts::CONFIGS as u32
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
        main_input_channel_count: ports.input.channels as u32,
        main_input_port_type: kind_of(ports.input),
        has_main_output: true,
        main_output_channel_count: ports.output.channels as u32,
        main_output_port_type: kind_of(ports.output),
    };
    // SAFETY: see the module.
    unsafe { config.write(described) };
    true
}

unsafe extern "C" fn select_config(plugin: Plugin, id: u32) -> bool {
    // SAFETY: see the module.
    Ports::ready_made(id as usize)
        .is_some_and(|(_, ports)| apply(ports, unsafe { Front::of(plugin) }))
}

extern "C" fn is_mask_supported(_: Plugin, mask: u64) -> bool {
    layouts::is_mask_supported(mask)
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
    let (ports, map) =
        unsafe { (ports_of(plugin), std::slice::from_raw_parts_mut(map, capacity as usize)) };
    map.iter_mut().zip(ports.port(is_input).speaker_ids()).map(|(slot, id)| *slot = id).count()
        as u32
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
            && ports_of(plugin).port(is_input).kind == Some(CLAP_PORT_AMBISONIC);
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
    unsafe { ports_of(plugin).changed(requests, count) }.is_some()
}

unsafe extern "C" fn configure(
    plugin: Plugin,
    requests: *const clap_audio_port_configuration_request,
    count: u32,
) -> bool {
    // SAFETY: see the module.
    unsafe {
        let front = Front::of(plugin);
        ports_of(plugin).changed(requests, count).is_some_and(|ports| apply(ports, front))
    }
}
