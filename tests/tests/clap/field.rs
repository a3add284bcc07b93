//! ambiX out.

use auricle_tests::host::Plugin;
use auricle_tests::root;
use auricle_tests::signal::{RATE, energy, noise, null_db, tone, treble_peak_db};

fn playing(config: &str, settings: &[(&str, &str)]) -> Plugin {
    let mut plugin = Plugin::in_host(true);
    plugin.select(|name, _| name == config);
    settings.iter().for_each(|(name, text)| plugin.set(name, text));
    plugin.activate(RATE);
    plugin
}

const SCENE: [(&str, &str); 7] = [
    ("Azimuth", "50"),
    ("Width", "40"),
    ("Spread", "30"),
    ("Distance", "2"),
    ("Room Amount", "60"),
    ("Reverb", "60"),
    ("Motion", "Orbit"),
];

fn in_the_scene(config: &str, settings: &[(&str, &str)]) -> Plugin {
    playing(config, &[&SCENE, settings].concat())
}

fn stereo() -> [Vec<f32>; 2] {
    [noise(1, 9600), noise(2, 9600)]
}

#[test]
fn a_lower_order_is_the_first_channels_and_a_wide_bus_plays_its_first_two() {
    let third = in_the_scene("Stereo to ambiX 3", &[("Output", "ambiX 3")]).run(&stereo());
    for (config, output, channels) in [
        ("Stereo to ambiX 1", "ambiX 1", 4),
        ("Stereo to ambiX 2", "ambiX 2", 9),
        ("Stereo to ambiX 3", "ambiX 1", 4),
        ("9.1.6", "ambiX 3", 16),
    ] {
        let field = in_the_scene(config, &[("Output", output)]).run(&stereo());
        let null = null_db(&field[..channels], &third[..channels]);
        assert!(null < -90.0, "{config}, {output}: {null} dB");
        assert!(field[channels..].iter().all(|channel| energy(channel) == 0.0));
    }
}

#[test]
fn nothing_of_the_listener_is_in_a_field() {
    let wanted = in_the_scene("Stereo to ambiX 3", &[("Output", "ambiX 3")]).run(&stereo());
    let listener = [
        ("Yaw", "70"),
        ("Tone", "Measured"),
        ("Head Size", "120"),
        ("Binaural", "20"),
        ("Mirror", "On"),
    ];
    let settings = [&listener[..], &[("Output", "ambiX 3")]].concat();
    let mut plugin = in_the_scene("Stereo to ambiX 3", &settings);
    let mut state = plugin.save();
    let stored: serde_json::Value = serde_json::from_slice(
        &std::fs::read(root().join("tests/fixtures/state_v4.json")).unwrap(),
    )
    .unwrap();
    for key in ["filters", "headphones"] {
        state["fields"][key] = stored["fields"][key].clone();
    }
    plugin.restore(&state);
    plugin.activate(RATE);
    assert!(plugin.run(&stereo()) == wanted);
}

#[test]
fn a_bus_that_is_too_narrow_and_a_wide_one_at_binaural_give_the_same_two_ears() {
    let wanted = in_the_scene("Stereo", &[]).run(&stereo());
    for (config, settings) in [
        ("Stereo", [("Output", "ambiX 1")]),
        ("Stereo to ambiX 2", [("Output", "ambiX 3")]),
        ("Stereo to ambiX 3", [("Output", "Binaural")]),
        ("9.1.6", [("Stereo Input", "On")]),
    ] {
        let ears = in_the_scene(config, &settings).run(&stereo());
        // With many inputs the resonance filter comes last, which a moving source can just tell.
        let (null, limit) =
            (null_db(&ears[..2], &wanted), if config == "9.1.6" { -50.0 } else { -100.0 });
        assert!(null < limit, "{config}: {null} dB");
        assert!(ears[2..].iter().all(|channel| energy(channel) == 0.0));
    }
}

#[test]
fn switching_the_output_or_bypass_makes_no_click_and_leaves_no_trace() {
    let settings = [("Azimuth", "50"), ("Motion", "Orbit")];
    let (mut plugin, input) = (playing("Mono to ambiX 3", &settings), [tone(200.0, 96_000)]);
    let changes = [
        (9000, "Output", "ambiX 3"),
        (18_000, "Output", "ambiX 1"),
        (27_000, "Bypass", "On"),
        (36_000, "Bypass", "Off"),
        (45_000, "Output", "Binaural"),
        (45_500, "Output", "ambiX 2"),
        (54_000, "Output", "Binaural"),
        (63_000, "Output", "ambiX 3"),
    ]
    .map(|(frame, name, text)| plugin.change(frame, name, text));
    let field = plugin.audio().run(&input, &[100], &changes);
    for (index, pair) in field.chunks(2).enumerate() {
        assert!(treble_peak_db(pair, 4800) < -55.0, "pair {index}: {}", treble_peak_db(pair, 4800));
    }
    let steady =
        playing("Mono to ambiX 3", &[settings[0], settings[1], ("Output", "ambiX 3")]).run(&input);
    let end = |all: &[Vec<f32>]| all.iter().map(|each| each[80_000..].to_vec()).collect::<Vec<_>>();
    assert!(null_db(&end(&field), &end(&steady)) < -50.0);
}

#[test]
fn bypass_passes_every_channel_of_a_wide_bus() {
    let inputs: Vec<_> = (0..16).map(|seed| noise(seed, 500)).collect();
    assert_eq!(playing("9.1.6", &[("Output", "ambiX 1"), ("Bypass", "On")]).run(&inputs), inputs);
}
