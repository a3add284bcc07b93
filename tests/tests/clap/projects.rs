//! Saved state: the set is never lost.

use auricle_tests::acoustics::{Field, OCTAVES_HZ, decay_seconds};
use auricle_tests::host::Plugin;
use auricle_tests::signal::{RATE, balance_db, ears, impulse, noise, null_db, read_wav, write_wav};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::{data_file, output_of, wait_until};
use serde_json::Value;
use std::path::Path;

fn bounce(plugin: &mut Plugin) -> Vec<Vec<f32>> {
    plugin.run(&[noise(1, 6000), noise(2, 6000)])
}

/// All that an older project held is saved again, in today's version.
#[track_caller]
fn assert_is_whole(saved: &Value, older: &Value) {
    for part in ["params", "fields"] {
        for (name, value) in older[part].as_object().unwrap() {
            assert!(
                saved[part][name] == if name == "format" { "4".into() } else { value.clone() },
                "{name}"
            );
        }
    }
}

/// An instance that plays the toy head, whose file is gone.
fn with_toy() -> Plugin {
    let (folder, mut plugin) = (
        tempfile::tempdir().unwrap(),
        Plugin::playing(2, &[("Azimuth", "40"), ("Room Amount", "30")]),
    );
    plugin.load(&Sofa::toy().write(folder.path(), "tête 頭.sofa"));
    plugin
}

#[test]
fn a_project_restored_in_a_new_process_without_its_file_nulls_from_sample_0() {
    const FOLDER: &str = "AURICLE_RESTORE_IN";
    if let Some(folder) = std::env::var_os(FOLDER) {
        let folder = Path::new(&folder);
        let state: Value =
            serde_json::from_slice(&std::fs::read(folder.join("state.json")).unwrap()).unwrap();
        let mut before = Plugin::new(2);
        before.restore(&state);
        before.activate(RATE);
        let mut after = Plugin::playing(2, &[]);
        after.run(&[vec![0.0; 1000]]);
        after.restore(&state);
        return write_wav(
            &folder.join("again.wav"),
            48_000,
            &[bounce(&mut before), bounce(&mut after)].concat(),
        )
        .unwrap();
    }
    let (folder, mut original) = (tempfile::tempdir().unwrap(), with_toy());
    let wanted = bounce(&mut original);
    assert!(
        null_db(
            &bounce(&mut Plugin::playing(2, &[("Azimuth", "40"), ("Room Amount", "30")])),
            &wanted
        ) > -10.0
    );
    std::fs::write(folder.path().join("state.json"), original.save().to_string()).unwrap();
    output_of(
        std::process::Command::new(std::env::current_exe().unwrap())
            .arg("restored_in_a_new_process")
            .env(FOLDER, folder.path()),
    );
    assert_eq!(read_wav(&folder.path().join("again.wav")), [wanted.clone(), wanted].concat());
}

#[test]
fn other_rates_and_qualities_retrain_without_the_file_and_lose_nothing() {
    let mut plugin = with_toy();
    let original = plugin.save();
    plugin.activate(44_100.0);
    plugin.set("Quality", "Eco");
    assert!(balance_db(&plugin.run(&[impulse(600)])) > 6.0);
    let other_rate = plugin.save()["fields"]["set"].clone();
    assert_ne!(other_rate, original["fields"]["set"]);
    wait_until("Eco is stored", || plugin.save()["fields"]["set"] != other_rate);

    plugin.deactivate();
    plugin.set("Quality", "High");
    plugin.activate(RATE);
    assert!(plugin.save() == original);
}

#[test]
fn damaged_or_newer_state_plays_the_built_in_set_and_is_saved_again_untouched() {
    let (good, wanted) = (
        with_toy().save(),
        bounce(&mut Plugin::playing(2, &[("Azimuth", "40"), ("Room Amount", "30")])),
    );
    let cut = good["fields"]["set"].as_str().unwrap()[..400].to_owned();
    for (field, value) in [("set", cut.as_str()), ("set", "not base64!"), ("format", "5")] {
        let (mut state, mut plugin) = (good.clone(), with_toy());
        (state["fields"][field], state["fields"]["from_the_future"]) =
            (value.into(), "kept".into());
        plugin.restore(&state);
        assert_eq!(bounce(&mut plugin), wanted);
        plugin.activate(44_100.0);
        assert!(plugin.save() == state);
    }
}

#[test]
fn a_file_that_cannot_be_loaded_leaves_the_set_in_use() {
    let mut plugin = with_toy();
    let (state, wanted) = (plugin.save(), bounce(&mut with_toy()));
    plugin.load(&auricle_tests::root().join("Cargo.toml"));
    assert!(bounce(&mut plugin) == wanted && plugin.save() == state);
}

#[test]
fn a_version_1_project_opens_whole() {
    let (state, mut plugin): (Value, _) = (
        serde_json::from_str(include_str!("../../fixtures/state_v1.json")).unwrap(),
        Plugin::playing(2, &[]),
    );
    plugin.restore(&state);
    let saved = plugin.save();
    assert_is_whole(&saved, &state);
    assert_eq!(
        ["Azimuth", "Tone", "Room Size"].map(|name| plugin.text(name)),
        ["40° L", "Measured", "9 m"]
    );
    assert!((balance_db(&plugin.run(&[impulse(4000)])) - 13.27).abs() < 0.05);
}

/// The recordings were made by release 0.1, from this very input.
#[test]
fn a_project_of_the_first_release_sounds_as_it_did() {
    let state: Value = serde_json::from_str(include_str!("../../fixtures/state_v1.json")).unwrap();
    for channels in [2, 16] {
        let mut plugin = Plugin::new(channels);
        // Whatever the instance was set to before must not show through.
        [("LFE Gain", "-20"), ("Invert", "On")]
            .iter()
            .for_each(|(name, value)| plugin.set(name, value));
        plugin.restore(&state);
        plugin.set("Layout", "Auto");
        plugin.set("Room Amount", "60");
        plugin.activate(RATE);
        let inputs: Vec<Vec<f32>> = (0..channels).map(|seed| noise(seed as u64, 5000)).collect();
        let changes =
            [plugin.change(2500, "Azimuth", "-70"), plugin.change(3000, "Distance", "0.5")];
        let output = plugin.audio().run(&inputs, &[512], &changes);
        let recording =
            auricle_tests::root().join(format!("tests/fixtures/state_v1_{channels}_channels.wav"));
        let null = null_db(&output[..2], &read_wav(&recording));
        assert!(null < -100.0, "{channels} channels: {null} dB");
    }
}

/// Each ear's level in dB and the decay in seconds, in each octave, of what is not direct.
fn room_of(plugin: &mut Plugin) -> Vec<[f64; 3]> {
    [("Direct", "0"), ("Motion", "Off")].iter().for_each(|(name, text)| plugin.set(name, text));
    plugin.activate(RATE);
    let room = ears(&plugin.run(&[impulse(48_000), impulse(48_000)]));
    let [left, right] = room.each_ref().map(|ear| Field::of([[ear.clone(), ear.clone()]], RATE));
    OCTAVES_HZ
        .map(|hz| [left.level_db(hz), right.level_db(hz), decay_seconds(&room, RATE, hz)])
        .into()
}

fn without_room(plugin: &mut Plugin) -> Vec<Vec<f32>> {
    ["Room Amount", "Reverb", "Measured Room"].iter().for_each(|name| plugin.set(name, "0"));
    plugin.activate(RATE);
    plugin.run(&[noise(1, 5000), noise(2, 5000)])
}

/// The direct sound nulls against its recording. The room is held to what is promised of it, so
/// that it may be made in another way.
#[track_caller]
fn assert_opens_whole_and_sounds_as_it_did(name: &str) -> Plugin {
    let fixture =
        |ending: &str| auricle_tests::root().join(format!("tests/fixtures/{name}{ending}"));
    let state: Value = serde_json::from_slice(&std::fs::read(fixture(".json")).unwrap()).unwrap();
    let opened = || {
        let mut plugin = Plugin::new(2);
        plugin.restore(&state);
        plugin.activate(RATE);
        plugin
    };
    assert_is_whole(&opened().save(), &state);
    let null = null_db(&without_room(&mut opened()), &read_wav(&fixture("_direct.wav")));
    assert!(null < -80.0, "{null} dB");
    let stored: Vec<[f64; 3]> =
        serde_json::from_slice(&std::fs::read(fixture("_room.json")).unwrap()).unwrap();
    assert_eq!(stored.len(), OCTAVES_HZ.len());
    for (got, stored) in room_of(&mut opened()).into_iter().zip(stored) {
        let is_as_loud = (0..2).all(|ear| (got[ear] - stored[ear]).abs() < 1.0);
        assert!(is_as_loud && (got[2] / stored[2] - 1.0).abs() < 0.05, "{got:?} for {stored:?}");
    }
    opened()
}

#[test]
fn a_version_2_project_opens_whole_and_sounds_as_it_did() {
    let mut plugin = assert_opens_whole_and_sounds_as_it_did("state_v2");
    assert_eq!(["Near Limit", "Detect Mono"].map(|name| plugin.text(name)), ["Off"; 2]);
}

/// Its head is `model_v3.auricle`, with a measured room.
#[test]
fn a_version_3_project_opens_whole_and_sounds_as_it_did() {
    assert_opens_whole_and_sounds_as_it_did("state_v3");
}

/// It is linked, and its correction is stored as filters.
#[test]
fn a_version_4_project_opens_whole_and_sounds_as_it_did() {
    let fixtures = auricle_tests::root().join("tests/fixtures");
    let state: Value =
        serde_json::from_slice(&std::fs::read(fixtures.join("state_v4.json")).unwrap()).unwrap();
    let mut plugin = Plugin::new(2);
    plugin.restore(&state);
    plugin.activate(RATE);
    assert_is_whole(&plugin.save(), &state);
    let output = plugin.run(&[noise(1, 2000), noise(2, 2000)]);
    let null = null_db(&output, &read_wav(&fixtures.join("state_v4.wav")));
    assert!(null < -80.0, "{null} dB");
}

#[test]
fn the_state_with_cipic_003_fits_in_400_kb_at_every_quality() {
    let Some(path) = data_file("cipic_003") else { return };
    for quality in ["Standard", "High"] {
        let mut plugin = Plugin::playing(2, &[("Quality", quality)]);
        plugin.load(&path);
        let bytes = plugin.save().to_string().len();
        println!("{quality}: {bytes} bytes");
        assert!((100_000..=400_000).contains(&bytes), "{quality}: {bytes} bytes");
    }
}

#[test]
fn a_bounce_is_the_same_beside_an_instance_that_holds_an_earlier_fit_of_its_head() {
    let older: Value = serde_json::from_str(include_str!("../../fixtures/state_v2.json")).unwrap();
    let opened = |state: &Value, rate: f64| {
        let mut plugin = Plugin::new(2);
        plugin.restore(state);
        plugin.activate(rate);
        plugin
    };
    let saved = opened(&older, 44_100.0).save();
    let alone = bounce(&mut opened(&saved, RATE));
    let _other = opened(&older, RATE);
    assert!(bounce(&mut opened(&saved, RATE)) == alone);
}

#[test]
fn a_correction_plays_as_the_release_that_stored_it_read_it_and_is_then_stored_as_filters() {
    let played = |state: &Value| {
        let mut plugin = Plugin::playing(2, &[]);
        plugin.restore(state);
        (bounce(&mut plugin), plugin.save())
    };
    let project = |format: &str, text: &str| {
        let mut state = Plugin::new(2).save();
        state["fields"]["format"] = format.into();
        state["fields"]["headphones"] = serde_json::to_string(&["eq.txt", text]).unwrap().into();
        state
    };
    let text = "Filter: ON LS 6 dB Fc 105 Hz Gain 9 dB Q 0.7\nStage: capture\nPreamp: -6 dB";
    for (format, meaning) in [
        ("2", "Filter: ON LS Fc 105 Hz Gain 9 dB Q 0.7\nPreamp: -6 dB"),
        ("3", "Filter: ON LS 6 dB Fc 105 Hz Gain 9 dB"),
    ] {
        let (sound, mut saved) = played(&project(format, text));
        assert!(sound == played(&project("3", meaning)).0, "{format}");
        saved["fields"]["headphones"] = r#"["eq.txt", "Preamp: -20 dB"]"#.into();
        assert!(sound == played(&saved).0, "{format}");
        saved["fields"]["filters"] = "AAAA".into();
        let (uncorrected, again) = played(&saved);
        assert!(
            uncorrected == played(&Plugin::new(2).save()).0 && again["fields"]["filters"] == "AAAA"
        );
    }
}
