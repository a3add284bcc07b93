use crate::mono_response;
use auricle_tests::allocations;
use auricle_tests::host::Plugin;
use auricle_tests::signal::{balance_db, db, energy, impulse, noise, null_db};
use clack_extensions::latency::PluginLatency;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

#[test]
fn the_very_first_block_is_panned_with_no_latency_and_no_glide() {
    let mut plugin = Plugin::playing(1, &[]);
    plugin.set("Azimuth", "90 L");
    let first = plugin.run(&[impulse(600)]);
    assert!(balance_db(&first) > 6.0 && first[0].iter().position(|x| x.abs() > 0.1) <= Some(12));
    let handle = plugin.instance.plugin_handle();
    assert_eq!(handle.get_extension::<PluginLatency>().unwrap().get(&handle), 0);
    assert!((600..4800).contains(&plugin.audio().tail_frames()));

    plugin.set("Azimuth", "40 R");
    plugin.run(&[noise(1, 100)]);
    plugin.set("Azimuth", "90 L");
    plugin.audio().reset();
    assert!(null_db(&plugin.run(&[impulse(600)]), &first) < -100.0);
}

#[test]
fn it_pans_at_every_rate() {
    for rate in [22_050.0, 44_100.0, 88_200.0, 192_000.0] {
        let mut plugin = Plugin::playing(1, &[("Azimuth", "70 R")]);
        plugin.activate(rate);
        assert!(balance_db(&plugin.run(&[noise(1, 4000)])) < -6.0, "{rate} Hz");
    }
}

#[test]
fn a_stereo_input_is_two_sources_a_width_apart() {
    let settings = [("Azimuth", "20"), ("Width", "100")];
    for (inputs, azimuth) in
        [([impulse(600), vec![0.0; 600]], "70"), ([vec![0.0; 600], impulse(600)], "-30")]
    {
        assert!(
            null_db(
                &Plugin::playing(2, &settings).run(&inputs),
                &mono_response(&[("Azimuth", azimuth)])
            ) < -90.0
        );
    }
}

#[test]
fn gain_is_in_decibels_and_bypass_passes_the_input_untouched() {
    let change =
        db(energy(&mono_response(&[("Gain", "-12 dB")])[0]) / energy(&mono_response(&[])[0]));
    assert!((change + 12.0).abs() < 0.01);
    for channels in [1, 2, 6] {
        let inputs: Vec<Vec<f32>> = (0..channels).map(|seed| noise(seed as u64, 1000)).collect();
        let output = Plugin::playing(channels, &[("Bypass", "On"), ("Gain", "-20")]).run(&inputs);
        assert_eq!(output, if channels == 1 { vec![inputs[0].clone(); 2] } else { inputs });
    }
}

#[test]
fn parameters_are_shown_and_typed_with_their_units() {
    let mut plugin = Plugin::new(2);
    let shown = [
        "Azimuth",
        "Elevation",
        "Width",
        "Gain",
        "Distance",
        "Head Size",
        "Tone",
        "Quality",
        "OSC Port",
    ]
    .map(|name| plugin.text(name));
    assert_eq!(shown, ["0°", "0°", "60°", "0 dB", "1 m", "100%", "Neutral", "Standard", "9000"]);
    for (name, typed, shown) in [
        ("Azimuth", "30", "30° L"),
        ("Azimuth", "30,5° R", "30.5° R"),
        ("Distance", "50 cm", "0.5 m"),
        ("Elevation", "200", "90°"),
    ] {
        plugin.set(name, typed);
        assert_eq!(plugin.text(name), shown);
    }
    assert_eq!(
        ["180 R", "0", "90 L"].map(|text| plugin.change(0, "Azimuth", text).2),
        [0.0, 0.5, 0.75]
    );
}

#[test]
fn remote_controls_start_with_the_position() {
    let (mut plugin, mut buffer) = (Plugin::new(2), RemoteControlsPageBuffer::new());
    let handle = plugin.instance.plugin_handle();
    let page = handle
        .get_extension::<PluginRemoteControls>()
        .unwrap()
        .get(&handle, 0, &mut buffer)
        .unwrap();
    assert_eq!(
        page.param_ids[..3],
        ["Azimuth", "Elevation", "Width"].map(|name| Some(plugin.ids[name]))
    );
}

#[test]
fn bad_samples_count_as_silence() {
    let (mut clean, mut dirty) = (noise(1, 3000), noise(1, 3000));
    for (frame, bad) in [(10, f32::NAN), (700, f32::INFINITY), (701, -f32::MAX), (1500, 1e-41)] {
        (clean[frame], dirty[frame]) = (0.0, bad);
    }
    let [clean, dirty] =
        [clean, dirty].map(|input| Plugin::playing(1, &[("Room Amount", "50")]).run(&[input]));
    assert_eq!(clean, dirty);
    assert!(
        Plugin::playing(1, &[])
            .run(&[vec![1e-39; 500]])
            .concat()
            .iter()
            .all(|sample| *sample == 0.0)
    );
}

#[test]
fn the_allocation_watch_sees_into_the_bundle() {
    if !allocations::WATCHED {
        return auricle_tests::skip("glibc, to watch the audio thread for allocation")
            .unwrap_or(());
    }
    let mut plugin = Plugin::new(1);
    let (handle, mut buffer, before) =
        (plugin.instance.plugin_handle(), [0; 64], allocations::calls());
    // The plugin formats the value in a String of its own, and the host allocates nothing.
    plugin.params.value_to_text(&handle, plugin.ids["Azimuth"], 0.7, &mut buffer).unwrap();
    assert!(allocations::calls() >= before + 2);
}
