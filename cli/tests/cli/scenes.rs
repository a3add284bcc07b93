//! Scene files.

use crate::{Desk, stretch};
use auricle_tests::signal::{
    balance_db, db, energy, noise, null_db, read_wav, sine, splatter_db, write_wav,
};

#[track_caller]
fn play(desk: &Desk, scene: &str, flags: &str) -> Vec<Vec<f32>> {
    desk.write("scene.toml", scene);
    desk.run(0, format!("render scene.toml scene.wav {flags}").trim());
    read_wav(&desk.path("scene.wav"))
}

#[test]
fn a_still_source_is_its_file_placed_by_flags_which_win_over_the_scenes_options() {
    let desk = Desk::new(&[noise(1, 9600)]);
    let scene = "room-preset = 'hall'\ntone = 'measured'\n[[source]]\nfile = 'in.wav'\nstart = 0.5
        azimuth = 50\nelevation = 10\ndistance = 3\nspread = 40\ngain = -6";
    let got = play(&desk, scene, "--room-preset booth");
    let flags = "--azimuth 50 --elevation 10 --distance 3 --spread 40 --gain -6 --tone measured";
    let wanted = desk.render(&format!("{flags} --room-preset booth"));
    assert_eq!(energy(&got[0][..24_000]), 0.0);
    let null = null_db(&stretch(&got, 24_000..36_000), &stretch(&wanted, 0..12_000));
    assert!(null < -80.0, "{null} dB");
}

#[test]
fn values_move_evenly_between_keys_and_one_left_out_is_kept() {
    let desk = Desk::new(&[vec![0.25; 96_000]]);
    let scene = "[[source]]\nfile = 'in.wav'\nstart = 1
        keys = [{ at = 0, azimuth = 90 }, { at = 1, azimuth = -90 }, { at = 2, gain = -20 }]";
    let field = play(&desk, scene, "--to ambix1");
    for (seconds, azimuth, gain_db) in [(1.25, 45.0, 0.0), (1.5, 0.0, 0.0), (2.5, -90.0, -10.0)] {
        let [all, left, _, front] = [0, 1, 2, 3].map(|at| field[at][(seconds * 48e3) as usize]);
        let got = [left.atan2(front).to_degrees(), 20.0 * (4.0 * all).log10()];
        assert!((got[0] - azimuth).abs() < 0.3 && (got[1] - gain_db).abs() < 0.05, "{got:?}");
    }
}

#[test]
fn hundreds_of_sources_at_several_rates_play_at_their_own_pitch_and_time() {
    let desk = Desk::new(&[sine(4800)]);
    let slow = (0..44_100).map(|n| 0.5 * (std::f32::consts::TAU * (n % 441) as f32 / 44.1).sin());
    write_wav(&desk.path("slow.wav"), 44_100, &[slow.collect()]).unwrap();
    let many = "[[source]]\nfile = 'in.wav'\nazimuth = -90\ngain = -60\n".repeat(300);
    let ears = play(&desk, &(many + "[[source]]\nfile = 'slow.wav'\nstart = 1\nazimuth = 90"), "");
    let one = desk.render("--azimuth -90");
    let level = db(energy(&ears[1][..4800]) / energy(&one[1][..4800]));
    assert!((level - (db(300.0 * 300.0) - 60.0)).abs() < 0.01, "{level} dB");
    let late = stretch(&ears, 50_000..95_000);
    assert!(splatter_db(&late) < -80.0 && balance_db(&late) > 3.0);
    assert!(energy(&ears[0][6000..47_800]) < 1e-9 && (96_000..97_000).contains(&ears[0].len()));
}

#[test]
fn a_mistake_gets_its_line_and_the_nearest_word() {
    let desk = Desk::new(&[sine(10)]);
    for (scene, line, word) in [
        ("\nroom-perset = 'hall'\n[[source]]\nfile = 'in.wav'", 2, "room-preset"),
        ("room-preset = 'studoi'\n[[source]]\nfile = 'in.wav'", 1, "\"studio\""),
        ("gain = 90\n[[source]]\nfile = 'in.wav'", 1, "-60 to 12"),
        ("[[source]]\nfile = 'in.wav'\nkeys = [\n{ at = 0, azimut = 1 }]", 4, "\"azimuth\""),
        ("[[source]]\nfile = 'in.wav'\nkeys = [{ at = 2 },\n{ at = 1 }]", 4, "in order"),
        ("[[source]]\n\nfile = 'gone.wav'", 3, "gone.wav"),
        ("[source]\nfile = 'in.wav'", 1, "[[source]]"),
        ("[[source]]\nfile = in.wav", 2, "TOML"),
        ("version = 2", 1, "newer"),
    ] {
        desk.write("scene.toml", scene);
        let said = desk.run(1, "render scene.toml out.wav");
        assert!(said.contains(&format!("line {line}:")) && said.contains(word), "{scene}: {said}");
    }
    desk.write("scene.toml", "[[source]]\nfile = 'in.wav'");
    assert!(desk.run(1, "render scene.toml in.wav").contains("would overwrite an input"));
    assert!(!desk.path("out.wav").exists());
}

#[test]
fn a_scene_of_version_1_sounds_as_it_did() {
    let (desk, fixtures) =
        (Desk::new(&[noise(1, 2400)]), auricle_tests::root().join("tests/fixtures"));
    let got = play(&desk, &std::fs::read_to_string(fixtures.join("scene_v1.toml")).unwrap(), "");
    let wanted = read_wav(&fixtures.join("scene_v1.wav"));
    assert!(null_db(&stretch(&got, 0..4800), &wanted) < -80.0);
}
