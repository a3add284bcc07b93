//! A measured room, and the monitoring bus.

use auricle_tests::host::Plugin;
use auricle_tests::rooms::{loudspeaker, write_impulcifer};
use auricle_tests::signal::*;

const FRAMES: usize = 30_000;

/// One whose file is gone.
fn in_room(channels: usize) -> Plugin {
    let (folder, mut plugin) = (tempfile::tempdir().unwrap(), Plugin::playing(channels, &[]));
    plugin.load(&write_impulcifer(folder.path(), 48_000, FRAMES));
    plugin
}

fn peak_at(ear: &[f64]) -> usize {
    (0..ear.len()).max_by(|a, b| ear[*a].total_cmp(&ear[*b])).unwrap()
}

#[test]
fn a_new_instance_plays_the_rears_of_7_1_whole_from_the_files_own_loudspeakers() {
    let mut plugin = in_room(8);
    let mut inputs = vec![vec![0.0; 2 * FRAMES]; 8];
    inputs[4][0] = 1.0;
    let (got, wanted) = (ears(&plugin.run(&inputs)), loudspeaker(150.0, FRAMES));
    let (early, late) = (peak_at(&got[0]), peak_at(&wanted[0]));
    let gain = got[0][early] / wanted[0][late];
    let wanted =
        wanted.map(|ear| ear[late..].iter().map(|sample| gain * sample).collect::<Vec<_>>());
    assert!(
        early < 24
            && null_db(&got.map(|ear| ear[early..][..FRAMES - late].to_vec()), &wanted) < -70.0
    );
    assert!(plugin.audio().tail_frames() as usize > FRAMES);
}

#[test]
fn the_project_keeps_the_room_at_any_rate_and_the_level_scales_its_tail_alone() {
    let mut original = in_room(1);
    let (state, wanted) = (original.save(), original.run(&[impulse(FRAMES)]));
    let mut reopened = Plugin::new(1);
    reopened.restore(&state);
    reopened.activate(44_100.0);
    assert!(energy(&reopened.run(&[impulse(FRAMES)])[0][10_000..]) > 1e-4);
    reopened.activate(RATE);
    assert_eq!(reopened.run(&[impulse(FRAMES)]), wanted);

    reopened.deactivate();
    reopened.set("Measured Room", "50");
    reopened.activate(RATE);
    let half = reopened.run(&[impulse(FRAMES)]);
    assert_eq!(half[0][..100], wanted[0][..100]);
    assert!((db(energy(&half[0][400..]) / energy(&wanted[0][400..])) + 6.02).abs() < 0.01);
}

#[test]
fn a_binaural_input_gets_only_gain() {
    let settings = [
        ("Binaural Input", "On"),
        ("Gain", "-6"),
        ("Azimuth", "70"),
        ("Distance", "4"),
        ("Reverb", "80"),
    ];
    let inputs = [noise(1, 3000), noise(2, 3000)];
    let wanted: Vec<Vec<f32>> =
        inputs.iter().map(|ear| ear.iter().map(|sample| 0.501_187 * sample).collect()).collect();
    assert!(null_db(&Plugin::playing(2, &settings).run(&inputs), &wanted) < -100.0);

    let mut plugin = Plugin::playing(2, &settings[1..]);
    let changes = [(8000, "On"), (16_000, "Off")]
        .map(|(frame, text)| plugin.change(frame, "Binaural Input", text));
    assert!(
        click_size(&plugin.audio().run(&[sine(24_000), sine(24_000)], &[512], &changes)) < 3e-3
    );
}
