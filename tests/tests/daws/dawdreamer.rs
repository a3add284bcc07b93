//! The VST3 in DawDreamer, a JUCE host with a tempo.
#![cfg(not(windows))]

use auricle_tests::host::{Plugin, Song};
use auricle_tests::signal::{noise, null_db, read_wav, write_wav};
use auricle_tests::{bundle, output_of, root, skip};
use std::process::Command;

/// The two ears, which must be the same in a second bounce.
fn dawdreamer(inputs: &[Vec<f32>], options: &[&str]) -> Option<Vec<Vec<f32>>> {
    let python = std::env::var_os("AURICLE_PYTHON").or_else(|| skip("DawDreamer"))?;
    let folder = tempfile::tempdir().unwrap();
    write_wav(&folder.path().join("in.wav"), 48_000, inputs).unwrap();
    let mut command = Command::new(python);
    command.arg(root().join("tests/hosts/dawdreamer_host.py")).arg(bundle("vst3"));
    output_of(command.args(["in.wav", "out.wav"]).args(options).current_dir(&folder));
    let mut first = read_wav(&folder.path().join("out.wav"));
    let null = null_db(&first.split_off(2), &first);
    assert!(null < -100.0, "the second bounce differs by {null} dB");
    Some(first)
}

#[test]
fn in_dawdreamer_mono_and_stereo_sound_as_in_the_clap_whether_or_not_the_bus_is_set() {
    for (channels, set_bus) in [(1, false), (1, true), (2, false)] {
        let inputs: Vec<Vec<f32>> = (0..channels).map(|seed| noise(seed as u64, 6000)).collect();
        let options = ["--set", "Azimuth", "0.75", "--set", "Width", "0.5", "--set-bus"];
        let Some(ears) = dawdreamer(&inputs, &options[..6 + usize::from(set_bus)]) else { return };
        let null = null_db(
            &ears,
            &Plugin::playing(channels, &[("Azimuth", "90"), ("Width", "90")]).run(&inputs),
        );
        assert!(null < -100.0, "{channels} channels, {set_bus}: {null} dB");
    }
}

#[test]
fn in_dawdreamer_a_bypassed_mono_source_is_in_both_ears() {
    let input = noise(1, 6000);
    let Some(ears) = dawdreamer(std::slice::from_ref(&input), &["--set", "Bypass", "1"]) else {
        return;
    };
    assert!(null_db(&ears, &[input.clone(), input]) < -100.0);
}

#[test]
fn in_dawdreamer_a_synced_orbit_follows_the_tempo() {
    let inputs = [noise(1, 48_000), noise(2, 48_000)];
    let options =
        ["--set", "Motion", "0.1667", "--set", "Motion Sync", "1", "--set", "Reverb", "0.5"];
    let Some(ears) = dawdreamer(&inputs, &options) else { return };
    let mut clap =
        Plugin::playing(2, &[("Motion", "Orbit"), ("Motion Sync", "On"), ("Reverb", "50")]);
    clap.audio().song = Some(Song { frame: 0, tempo: 90.0, is_playing: true });
    clap.audio().metres = &[4];
    let null = null_db(&ears, &clap.run(&inputs));
    assert!(null < -80.0, "{null} dB");
}
