//! Runs the scripts of `web/tests` in Chromium, and measures the audio that they leave.

use auricle_engine::{Progress, Quality, RoomPreset, Rotation, Source, Stored};
use auricle_tests::game::{model_of, read_ears, render, scene_in, write_floats};
use auricle_tests::signal::{
    balance_db, energy, loudness_db, noise, null_db, pink, read_wav, treble_peak_db, write_wav,
};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::{output_of, program, root, skip, target_folder};
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// The name and title of a head, which must be shown as they are.
const MARKUP: &str = "<img src=x onerror=alert(1)>";

/// Gives the script a folder with these inputs, and returns that with what the script has added.
fn run(script: &str) -> Option<TempDir> {
    let needs = "Node.js and `rustup target add wasm32-unknown-unknown`";
    let built = std::env::var_os("AURICLE_WEB").or_else(|| skip(needs))?;
    let chromium = program(&["chromium", "chromium-browser", "google-chrome"])?;
    let scratch = tempfile::tempdir().unwrap();
    let (folder, mut toy) = (scratch.path(), Sofa::toy());
    toy.attributes.insert("DatabaseName", MARKUP.into());
    std::fs::write(folder.join("toy.sofa"), toy.bytes()).unwrap();
    std::fs::write(folder.join("half.sofa"), &toy.bytes()[..4000]).unwrap();
    std::fs::copy(root().join("assets/mit_kemar.sofa"), folder.join("kemar.sofa")).unwrap();
    write_floats(&folder.join("noise"), &noise(1, 48_000));
    let quiet = pink(2, 96_000).iter().map(|sample| 0.3 * sample).collect();
    write_wav(&folder.join("pink.wav"), 48_000, &[quiet]).unwrap();

    let mut node = Command::new("node");
    node.arg(root().join(format!("web/build/tests/{script}.js"))).arg(built).arg(folder);
    node.arg(target_folder().join("screenshots")).env("AURICLE_CHROMIUM", chromium);
    print!("{}", output_of(&mut node));
    Some(scratch)
}

fn assert_nulls(path: &Path, wanted: &[Vec<f32>]) {
    let null = null_db(&read_ears(path), wanted);
    println!("{:?}: {null:.0} dB", path.file_name().unwrap());
    assert!(null < -80.0, "{path:?}: {null} dB");
}

#[test]
fn the_web_nulls_against_the_native_engine() {
    let Some(scratch) = run("sound") else { return };
    let (path, sound) = (|name| scratch.path().join(name), noise(1, 48_000));
    let kemar = model_of(&Stored::built_in(48e3, Quality::High).unwrap());
    let trained = model_of(&Stored::open(&path("toy.auricle"), &Progress::default()).unwrap());

    // One goes from the right to the left, a metre in front, and a wide one stands above and behind.
    let places = |seconds: f32| {
        let (left, mut wide) = (4.0 * seconds - 2.0, Source::at(180.0, 45.0));
        wide.spread_degrees = 90.0;
        let passing = Source::at(left.atan().to_degrees(), 0.0).with_distance(left.hypot(1.0));
        vec![passing, wide.with_distance(8f32.sqrt())]
    };
    let dry = scene_in(RoomPreset::Dry);
    let mut turned = scene_in(RoomPreset::Chamber);
    turned.head_rotation = Rotation::from_degrees(90.0, 0.0, 0.0);
    assert_nulls(&path("dry"), &render(kemar.clone(), &dry, 64, &sound, places));
    assert_nulls(&path("after-bad-files"), &render(kemar.clone(), &dry, 64, &sound, places));
    assert_nulls(&path("turned-in-a-room"), &render(kemar, &turned, 64, &sound, places));
    assert_nulls(&path("trained"), &render(trained, &dry, 64, &sound, places));

    let click = treble_peak_db(&read_ears(&path("change-of-head")), 4800);
    assert!(click < -65.0, "{click} dB");
}

#[test]
fn the_web_module_works_from_a_script_tag_and_from_the_package_in_vite() {
    let Some(scratch) = run("package") else { return };
    for name in ["script-tag", "vite-build", "vite-dev"] {
        let ears = read_ears(&scratch.path().join(name));
        assert!(balance_db(&ears) > 6.0, "{name}: {} dB", balance_db(&ears));
    }
}

#[test]
fn the_page_plays_places_compares_and_saves_by_mouse_keyboard_and_touch() {
    let Some(scratch) = run("page") else { return };
    let saved = |name: &str| read_wav(&scratch.path().join(name).with_extension("wav"));
    let balance = |ears: &[Vec<f32>], from: usize, to: usize| {
        balance_db(&[0, 1].map(|ear| ears[ear][48_000 * from..48_000 * to].to_vec()))
    };
    let orbit = saved("orbit");
    assert!(balance(&orbit, 1, 3) > 3.0 && balance(&orbit, 5, 7) < -3.0);
    assert!(orbit.iter().flatten().all(|sample| sample.abs() < 1.0));
    assert!(balance_db(&saved("dragged")) < -3.0 && balance_db(&saved("keyboard")) > 3.0);
    assert!(balance_db(&saved("touched")) > 2.0);
    let tail = |name: &str| saved(name)[0].get(100_000..).map_or(0.0, energy);
    assert!(tail("hall") > 0.01 && tail("dry") == 0.0);
    for name in ["hall", "dry"] {
        let step = loudness_db(&saved(name)) - loudness_db(&saved(&format!("{name}-browser")));
        println!("{name}: {step:+.2} LU over the browser's panner");
        assert!(step.abs() < 0.3, "{name}: {step} LU");
    }
}
