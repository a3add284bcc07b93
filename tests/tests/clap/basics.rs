use crate::mono_response;
use auricle_tests::allocations;
use auricle_tests::host::Plugin;
use auricle_tests::signal::{
    balance_db, click_size, db, energy, impulse, loudness_db, noise, null_db, pink, sine,
};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui};
use clack_extensions::latency::PluginLatency;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

#[test]
fn the_very_first_block_is_panned_with_no_latency_and_no_glide() {
    let mut plugin = Plugin::playing(1, &[]);
    plugin.set("Azimuth", "90 L");
    let tail = plugin.audio().tail_frames();
    assert!((600..9600).contains(&tail), "{tail}");
    let first = plugin.run(&[impulse(600)]);
    assert!(balance_db(&first) > 6.0 && first[0].iter().position(|x| x.abs() > 0.1) <= Some(12));
    let handle = plugin.instance.plugin_handle();
    assert_eq!(handle.get_extension::<PluginLatency>().unwrap().get(&handle), 0);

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
fn it_plays_at_any_rate_from_1_to_768_khz() {
    for rate in [1_000.0, 1_234.57, 4_000.0, 7_999.0, 123_456.78, 768_000.0] {
        let mut plugin = Plugin::playing(1, &[("Azimuth", "70 R"), ("Room Amount", "30")]);
        plugin.activate(rate);
        let (input, ears) = (noise(1, 4000), plugin.run(&[noise(1, 4000)]));
        let level = db(energy(&ears[1]) / energy(&input));
        assert!(
            balance_db(&ears) < -0.3 && (-12.0..12.0).contains(&level),
            "{rate} Hz: {level} dB"
        );
    }
}

#[test]
fn a_mono_recording_on_a_stereo_track_sounds_as_a_mono_input_does() {
    let doubled = Plugin::playing(2, &[("Azimuth", "40")]).run(&[impulse(600), impulse(600)]);
    assert!(null_db(&doubled, &mono_response(&[("Azimuth", "40")])) < -100.0);
}

#[test]
fn a_stereo_mix_keeps_its_loudness_at_any_width() {
    // Neighbouring seeds give correlated noise, so these are parts of one.
    let noise = pink(1, 3 * 96_000);
    let [common, left, right] = [0, 1, 2].map(|part| noise[part * 96_000..][..96_000].to_vec());
    for correlation in [1f32, 0.75, 0.0] {
        let mix = |own: &[f32]| -> Vec<f32> {
            let samples = common.iter().zip(own);
            samples.map(|(a, b)| correlation.sqrt() * a + (1.0 - correlation).sqrt() * b).collect()
        };
        let dry = [mix(&left), mix(&right)];
        let changes: Vec<f64> = (0..=180)
            .step_by(15)
            .map(|width| {
                loudness_db(&Plugin::playing(2, &[("Width", &width.to_string())]).run(&dry))
                    - loudness_db(&dry)
            })
            .collect();
        println!("correlation {correlation}: {changes:.2?} LU");
        // At no width, what the channels do not share loses 3 dB, as in any fold to mono.
        let wide_enough = if correlation == 0.0 { 2 } else { 0 };
        assert!(
            changes[wide_enough..].iter().all(|change| change.abs() < 1.5),
            "{correlation}: {changes:.2?}"
        );
    }
}

#[test]
fn a_host_without_the_gui_extension_can_make_an_editor_scale_it_and_make_another() {
    let mut plugin = Plugin::in_host(false);
    let handle = plugin.instance.plugin_handle();
    let gui = handle.get_extension::<PluginGui>().unwrap();
    let api_type = GuiApiType::default_for_current_platform().unwrap();
    for scale in [1.0, 2.0] {
        let handle = plugin.instance.plugin_handle();
        gui.create(&handle, GuiConfiguration { api_type, is_floating: false }).unwrap();
        assert!(gui.create(&handle, GuiConfiguration { api_type, is_floating: false }).is_err());
        // macOS counts in points, and refuses a scale.
        let scale = if gui.set_scale(&handle, scale).is_ok() { scale as u32 } else { 1 };
        let size = gui.get_size(&handle).unwrap();
        assert_eq!([size.width, size.height], auricle_tests::looks::SIZE.map(|side| side * scale));
        plugin.idle();
        gui.destroy(&plugin.instance.plugin_handle());
        assert!(gui.get_size(&plugin.instance.plugin_handle()).is_none());
    }
}

#[test]
fn a_stereo_input_is_two_sources_a_width_apart() {
    let settings = [("Azimuth", "20"), ("Width", "100"), ("Even Level", "Off")];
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
fn bypass_to_stereo_is_an_ordinary_downmix() {
    const HALF: f32 = std::f32::consts::FRAC_1_SQRT_2;
    let of_5_1 = [[1.0, 0.0], [0.0, 1.0], [HALF, HALF], [0.0, 0.0], [HALF, 0.0], [0.0, HALF]];
    let of_field = [[0.5, 0.5], [0.5, -0.5], [0.0, 0.0], [0.0, 0.0]];
    for (ports, layout, gains) in [
        ("5.1 to stereo", "Auto", &of_5_1[..]),
        ("5.1 to stereo", "Custom", &of_5_1),
        ("Ambisonics of order 1 to stereo", "Auto", &of_field),
    ] {
        let mut plugin = Plugin::new(2);
        plugin.select(|name, _| name == ports);
        [("Bypass", "On"), ("Gain", "-9"), ("Layout", layout)]
            .iter()
            .for_each(|(name, text)| plugin.set(name, text));
        plugin.activate(48e3);
        for (channel, gains) in gains.iter().enumerate() {
            let mut inputs = vec![vec![0.0; 100]; channel + 1];
            inputs[channel] = impulse(100);
            assert_eq!(
                plugin.run(&inputs).iter().map(|ear| ear[0]).collect::<Vec<_>>(),
                gains,
                "{ports}: {channel}"
            );
        }
        let changes =
            [(8000, "Off"), (16_000, "On")].map(|(at, to)| plugin.change(at, "Bypass", to));
        let output = plugin.audio().run(&vec![sine(24_000); 3], &[512], &changes);
        assert!(click_size(&output) < 2e-3, "{ports}: {}", click_size(&output));
    }
}

#[test]
fn left_is_mono_plays_the_left_input_as_a_mono_track_does() {
    let settings = [("Azimuth", "40"), ("Width", "60"), ("Left Is Mono", "On")];
    let played = Plugin::playing(2, &settings).run(&[impulse(600), noise(1, 600)]);
    assert!(null_db(&played, &mono_response(&settings[..1])) < -100.0);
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
    assert_eq!(shown, ["0°", "0°", "0°", "0 dB", "1 m", "100%", "Neutral", "High", "9000"]);
    for (name, typed, shown) in [
        ("Azimuth", "30", "30° L"),
        ("Azimuth", "30,5° R", "30.5° R"),
        ("Distance", "50 cm", "0.5 m"),
        ("Elevation", "200", "90°"),
        ("Yaw", "350", "-10°"),
        ("Roll", "-190°", "170°"),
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
