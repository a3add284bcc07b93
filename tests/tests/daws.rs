//! The built VST3, in pedalboard and in Ardour.

use auricle_tests::host::Plugin;
use auricle_tests::signal::{balance_db, noise, null_db, read_wav, write_wav};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::{bundle, output_of, program, root, skip};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A `.vstpreset` is a header of 48 bytes, the plugin's state, and a list that points to it.
const HEADER: usize = 48;

fn preset(state: &Value) -> Vec<u8> {
    let (json, class) =
        (state.to_string(), b"AuricleBinaural1".map(|byte| format!("{byte:02X}")).concat());
    let [end, start, length] =
        [HEADER + json.len(), HEADER, json.len()].map(|number| (number as u64).to_le_bytes());
    [
        b"VST3\x01\0\0\0",
        class.as_bytes(),
        &end,
        json.as_bytes(),
        b"List\x01\0\0\0Comp",
        &start,
        &length,
    ]
    .concat()
}

fn state_in(preset: &[u8]) -> Value {
    serde_json::Deserializer::from_slice(&preset[HEADER..]).into_iter().next().unwrap().unwrap()
}

/// Plays `inputs` through the VST3 in a new process.
fn pedalboard(folder: &Path, inputs: &[Vec<f32>], options: &str) -> Option<Vec<Vec<f32>>> {
    let python = std::env::var_os("AURICLE_PYTHON").or_else(|| skip("pedalboard"))?;
    write_wav(&folder.join("in.wav"), 48_000, inputs).unwrap();
    let mut command = Command::new(python);
    command
        .arg(root().join("tests/hosts/pedalboard_host.py"))
        .arg(bundle("vst3"))
        .args(["in.wav", "out.wav"]);
    assert_eq!(
        output_of(command.args(options.split(' ')).current_dir(folder)).trim(),
        "0",
        "the latency"
    );
    Some(read_wav(&folder.join("out.wav")))
}

#[test]
fn in_pedalboard_the_vst3_sounds_like_the_clap() {
    let folder = tempfile::tempdir().unwrap();
    for (channels, block) in [(2, 1), (2, 512), (6, 300)] {
        let inputs: Vec<Vec<f32>> = (0..channels).map(|seed| noise(seed as u64, 3000)).collect();
        let Some(output) =
            pedalboard(folder.path(), &inputs, &format!("--azimuth 90 --block {block}"))
        else {
            return;
        };
        assert!(channels > 2 || balance_db(&output) > 6.0);
        let null = null_db(&output, &Plugin::playing(channels, &[("Azimuth", "90")]).run(&inputs));
        assert!(null < -100.0, "{channels} channels: {null} dB");
    }
}

#[test]
fn in_pedalboard_a_restored_project_nulls_without_its_file() {
    let (folder, inputs) = (tempfile::tempdir().unwrap(), [noise(1, 3000), noise(2, 3000)]);
    let (mut clap, file) =
        (Plugin::playing(2, &[("Azimuth", "40")]), Sofa::toy().write(folder.path(), "toy.sofa"));
    let mut state = clap.save();
    state["fields"]["loading"] = file.to_str().unwrap().into();
    fs::write(folder.path().join("dropped.vstpreset"), preset(&state)).unwrap();
    let Some(original) =
        pedalboard(folder.path(), &inputs, "--restore dropped.vstpreset --save saved.vstpreset")
    else {
        return;
    };
    clap.load(&file);
    assert!(null_db(&original, &clap.run(&inputs)) < -100.0);
    fs::remove_file(file).unwrap();
    for options in ["--restore saved.vstpreset", "--restore saved.vstpreset --active"] {
        assert_eq!(pedalboard(folder.path(), &inputs, options).unwrap(), original, "{options}");
    }
}

/// Ardour, with a home folder of its own that holds the plugin and one project.
struct Ardour {
    home: tempfile::TempDir,
    lua: PathBuf,
    export: PathBuf,
}

impl Ardour {
    fn with_project(channels: usize) -> Option<Self> {
        let (lua, export) = (
            program(&["ardour7-lua", "ardour8-lua"])?,
            program(&["ardour7-export", "ardour8-export"])?,
        );
        let libraries = ["/usr/lib/ardour7", "/usr/lib/ardour8"]
            .map(Path::new)
            .into_iter()
            .find(|folder| folder.is_dir());
        let (libraries, ardour) = (
            libraries.or_else(|| skip("Debian's Ardour"))?,
            Self { home: tempfile::tempdir().unwrap(), lua, export },
        );
        let plugins = ardour.home.path().join(".vst3");
        fs::create_dir(&plugins).unwrap();
        output_of(Command::new("cp").arg("-r").arg(bundle("vst3")).arg(&plugins));
        // Ardour trusts a scan only if it is dated later than the plugin, in whole seconds.
        std::thread::sleep(std::time::Duration::from_secs(2));
        output_of(
            ardour
                .command(&libraries.join("ardour-vst3-scanner"))
                .env("LD_LIBRARY_PATH", libraries)
                .arg("-f")
                .arg(plugins.join("Auricle.vst3")),
        );
        ardour.script(&[&channels.to_string()]);
        let range = r#"<Locations><Location id="9001" name="session" start="a0" end="a564480000" flags="IsSessionRange" locked="0" timestamp="0" cue="0"/></Locations>"#;
        ardour.edit(|project| project.replace("<Locations/>", range));
        Some(ardour)
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        command
            .env("HOME", self.home.path())
            .env_remove("XDG_CONFIG_HOME")
            .env_remove("XDG_CACHE_HOME")
            .current_dir(self.home.path());
        command
    }

    fn script(&self, arguments: &[&str]) {
        let script = root().join("tests/hosts/ardour_project.lua");
        output_of(
            self.command(&self.lua)
                .arg(script)
                .arg(self.home.path().join("project"))
                .args(arguments),
        );
    }

    fn edit(&self, change: impl FnOnce(String) -> String) {
        let path = self.home.path().join("project/project.ardour");
        fs::write(&path, change(fs::read_to_string(&path).unwrap())).unwrap();
    }

    fn edit_state(&self, change: impl FnOnce(&mut Value)) {
        self.edit(|project| {
            let chunk = project
                .split_once("<chunk>")
                .and_then(|(_, rest)| rest.split_once("</chunk>"))
                .unwrap()
                .0;
            let mut state = state_in(&BASE64_STANDARD.decode(chunk).unwrap());
            change(&mut state);
            project.replace(chunk, &BASE64_STANDARD.encode(preset(&state)))
        });
    }

    fn bounce(&self) -> Vec<Vec<f32>> {
        let path = self.home.path().join("bounce.wav");
        let mut export = self.command(Path::new("timeout"));
        export
            .args(["--signal=KILL", "30"])
            .arg(&self.export)
            .args(["-b", "float", "-o"])
            .arg(&path);
        export.arg(self.home.path().join("project")).arg("project");
        // Under load, Ardour 7.3's exporter corrupts its heap or hangs in about one run in ten,
        // also on a project without Auricle. A fault of ours that fails every run still shows.
        if !(0..5).any(|_| export.output().unwrap().status.success()) {
            output_of(&mut export);
        }
        let bounce = read_wav(&path);
        fs::remove_file(path).unwrap();
        bounce
    }
}

#[test]
fn in_ardour_an_azimuth_lane_moves_the_bounce_from_left_to_right() {
    for channels in [1, 2] {
        let Some(ardour) = Ardour::with_project(channels) else { return };
        let bounce = ardour.bounce();
        let balance = |at: usize| {
            balance_db(&[bounce[0][at..at + 9600].to_vec(), bounce[1][at..at + 9600].to_vec()])
        };
        let [start, middle, end] = [0, 43_200, 86_000].map(balance);
        assert!(
            start > 3.0 && middle.abs() < 1.5 && end < -3.0,
            "{channels} channels: {start}, {middle}, {end} dB"
        );
    }
}

#[test]
fn in_ardour_a_saved_project_nulls_without_its_file() {
    let Some(ardour) = Ardour::with_project(2) else { return };
    let (built_in, file) = (ardour.bounce(), Sofa::toy().write(ardour.home.path(), "toy.sofa"));
    ardour.edit_state(|state| state["fields"]["loading"] = file.to_str().unwrap().into());
    let original = ardour.bounce();
    assert!(null_db(&original, &built_in) > -20.0);

    ardour.script(&[]);
    ardour.edit_state(|state| {
        assert!(state["fields"]["loading"].is_null() && state["fields"]["set"] != "built-in")
    });
    fs::remove_file(file).unwrap();
    let null = null_db(&ardour.bounce(), &original);
    assert!(null < -100.0, "{null} dB");
}
