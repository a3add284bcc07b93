//! Builds the programs of `capi/tests` as a user would: outside the checkout, through pkg-config.
#![cfg(unix)]

use auricle_engine::{BuiltInHead, Progress, Quality, RoomPreset, Rotation, Source, Stored};
use auricle_tests::game::{model_of, read_ears, render, scene_in, write_floats};
use auricle_tests::signal::{balance_db, noise, null_db, tone, treble_peak_db};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::{output_of, program, root, target_folder};
use std::path::PathBuf;
use std::process::Command;

/// A folder with a copy of `target/c` and of the programs' sources.
struct Project(tempfile::TempDir);

impl Project {
    fn new() -> Option<Self> {
        ["pkg-config", "cc", "c++"].iter().try_for_each(|name| program(&[name]).map(drop))?;
        let project = Self(tempfile::tempdir().unwrap());
        let parts = [target_folder().join("c"), root().join("capi/tests/.")];
        output_of(Command::new("cp").arg("-R").args(parts).arg(project.0.path()));
        Some(project)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn shell(&self, line: &str) {
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).current_dir(self.0.path()).env_remove("LD_LIBRARY_PATH");
        output_of(shell.env("PKG_CONFIG_PATH", self.path("c/lib/pkgconfig")));
    }

    /// Into `program`, under the address sanitizer.
    fn build(&self, compiler_and_source: &str) {
        self.shell(&format!(
            "{compiler_and_source} -Wall -Wextra -Werror -pedantic -fsanitize=address \
             $(pkg-config --cflags --libs auricle) -lm -o program"
        ));
    }
}

#[test]
fn a_c_program_nulls_against_rust_with_a_head_of_each_kind() {
    let Some(project) = Project::new() else { return };
    project.build("cc -std=c99 scene.c");
    let sound = noise(1, 24_000);
    write_floats(&project.path("in"), &sound);
    let file = Sofa::toy().write(project.0.path(), "toy.sofa");
    let toy = model_of(&Stored::open(&file, &Progress::default()).unwrap());
    std::fs::write(project.path("toy.auricle"), Stored::from(toy.clone()).to_bytes()).unwrap();
    let person = BuiltInHead::named("listen-1040").unwrap().stored(48e3, Quality::High).unwrap();

    // The listener has turned to the right, which moves all sources to the left.
    let mut scene = scene_in(RoomPreset::Studio);
    scene.head_rotation = Rotation::from_degrees(90.0, 0.0, 0.0);
    let mut above = Source::at(180.0, 45.0).with_distance(8f32.sqrt());
    above.gain = 0.5;
    let places = |_| vec![Source::at(45.0, 0.0).with_distance(2f32.sqrt()), above];
    let heads = ["toy.sofa", "@toy.sofa", "toy.auricle", "@toy.auricle"].map(|name| (name, &toy));
    for (head, model) in heads.into_iter().chain([("listen-1040", &model_of(&person))]) {
        project.shell(&format!("./program {head} in out"));
        let wanted = render(model.clone(), &scene, 3, &sound, places);
        let null = null_db(&read_ears(&project.path("out")), &wanted);
        println!("{head}: {null:.0} dB");
        assert!(null < -100.0, "{head}: {null} dB");
    }
}

#[test]
fn each_mistake_in_c_gets_a_code_and_a_message() {
    let Some(project) = Project::new() else { return };
    let bytes = Sofa::toy().bytes();
    std::fs::write(project.path("half.sofa"), &bytes[..bytes.len() / 2]).unwrap();
    project.build("cc -std=c11 failures.c");
    project.shell("./program half.sofa");
}

#[test]
fn a_game_in_cpp_changes_everything_while_it_renders_with_no_allocation_or_click() {
    let Some(project) = Project::new() else { return };
    std::fs::copy(root().join("assets/mit_kemar.sofa"), project.path("set.sofa")).unwrap();
    project.build("c++ -std=c++17 -pthread game.cpp");
    project.shell("./program set.sofa out");
    let ears = read_ears(&project.path("out"));
    let click = treble_peak_db(&ears, 4800);
    assert!(click < -65.0, "{click} dB");

    let next = model_of(&BuiltInHead::all().nth(1).unwrap().stored(48e3, Quality::High).unwrap());
    let places = |_| vec![Source::at(0.0, 0.0)];
    let wanted = render(next, &scene_in(RoomPreset::Dry), 1, &tone(200.0, 48_000), places);
    let end = |ears: &[Vec<f32>]| ears.iter().map(|ear| ear[36_000..].to_vec()).collect::<Vec<_>>();
    let null = null_db(&end(&ears), &end(&wanted));
    assert!(null < -80.0, "the new head nulls at {null} dB");
}

#[test]
fn the_example_circles_the_head_with_the_shared_and_with_the_static_library() {
    let Some(project) = Project::new() else { return };
    project.build("cc c/examples/orbit.c");
    project.shell("./program shared.wav && rm c/lib/libauricle.[sd]*");
    project.build("cc c/examples/orbit.c $(pkg-config --static --libs auricle)");
    project.shell("./program static.wav && cmp shared.wav static.wav");
    let mut file = hound::WavReader::open(project.path("static.wav")).unwrap();
    let samples: Vec<f32> = file.samples::<i16>().map(|sample| sample.unwrap().into()).collect();
    let balance_at = |seconds: usize| {
        let second = samples[(2 * seconds - 1) * 48_000..][..96_000].iter().copied();
        balance_db(&[0, 1].map(|ear| second.clone().skip(ear).step_by(2).collect::<Vec<_>>()))
    };
    assert!(balance_at(2) > 4.0 && balance_at(6) < -4.0, "{} {}", balance_at(2), balance_at(6));
}
