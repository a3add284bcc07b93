//! What CLAP's headers ask of a plugin.

use auricle_tests::host::Plugin;
use clack_extensions::configurable_audio_ports::{AudioPortRequest, PluginConfigurableAudioPorts};
use clack_extensions::params::ParamInfoBuffer;
use clack_extensions::render::PluginRender;
use clack_extensions::surround::{PluginSurround, SurroundChannel, SurroundConfig};

#[test]
fn a_parameter_past_the_last_is_refused_and_the_render_mode_can_be_set() {
    let mut plugin = Plugin::new(2);
    let handle = plugin.instance.plugin_handle();
    let count = plugin.params.count(&handle);
    for index in [count, count + 1, u32::MAX] {
        assert!(plugin.params.get_info(&handle, index, &mut ParamInfoBuffer::new()).is_none());
    }
    assert!(handle.get_extension::<PluginRender>().is_some());
}

#[test]
fn maps_that_are_accepted_are_the_ones_reported_and_others_change_nothing() {
    use SurroundChannel::*;
    let film = [FrontLeft, FrontCenter, FrontRight, SideLeft, SideRight, LowFrequency];
    let usual = [FrontLeft, FrontRight, FrontCenter, LowFrequency, BackLeft, BackRight];
    let mut plugin = Plugin::new(2);
    let mut handle = plugin.instance.inactive_plugin_handle().unwrap();
    let ports = handle.get_extension::<PluginConfigurableAudioPorts>().unwrap();
    // The ears need the first two outputs.
    for (maps, is_possible) in [([&film, &usual], true), ([&usual, &film], false)] {
        let requests = [true, false].map(|is_input| {
            AudioPortRequest::new(is_input, 0, SurroundConfig::new(maps[usize::from(!is_input)]))
        });
        assert_eq!(ports.can_apply_configuration(&mut handle, &requests), is_possible);
        assert_eq!(ports.apply_configuration(&mut handle, &requests), is_possible);
    }
    let handle = plugin.instance.plugin_handle();
    let surround = handle.get_extension::<PluginSurround>().unwrap();
    for (is_input, wanted) in [(true, film), (false, usual)] {
        assert_eq!(
            surround.get_channel_map(&handle, is_input, 0, &mut [0; 16]).as_raw(),
            wanted.map(SurroundChannel::to_raw)
        );
    }
}
