//! The VST3 in Ardour, at its default settings.

mod bounces;
mod by_hand;
mod field;
mod song;
mod user;

use crate::preset::{preset, state_in};
use auricle_tests::signal::read_wav;
use auricle_tests::{bundle, output_of, program, root, skip};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Ardour runs in real time, and the more often fails by itself the busier the machine is.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// Ardour, with a home folder of its own that holds the plugin and one project.
struct Ardour {
    home: tempfile::TempDir,
    lua: PathBuf,

    _turn: MutexGuard<'static, ()>,
}

impl Ardour {
    fn new() -> Option<Self> {
        let lua = program(&["ardour7-lua", "ardour8-lua"])?;
        let libraries = ["/usr/lib/ardour7", "/usr/lib/ardour8"]
            .map(Path::new)
            .into_iter()
            .find(|folder| folder.is_dir());
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let (libraries, ardour) = (
            libraries.or_else(|| skip("Debian's Ardour"))?,
            Self { home: tempfile::tempdir().unwrap(), lua, _turn },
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
        Some(ardour)
    }

    /// With a track that has these channels, and `plugin` on it. See `ardour_project.lua`.
    fn with_project(channels: usize, plugin: &str) -> Option<Self> {
        let ardour = Self::new()?;
        ardour.install_processor("signal.lua");
        ardour.script("ardour_project.lua", &[&channels.to_string(), plugin]);
        ardour.set_length(2);
        Some(ardour)
    }

    fn install_processor(&self, name: &str) {
        let scripts = self.home.path().join(".config/ardour7/scripts");
        fs::create_dir_all(&scripts).unwrap();
        fs::copy(root().join("tests/hosts").join(name), scripts.join(name)).unwrap();
    }

    fn set_length(&self, seconds: u64) {
        let end = 282_240_000 * seconds;
        let range = format!(
            r#"<Locations><Location id="9001" name="session" start="a0" end="a{end}" flags="IsSessionRange" locked="0" timestamp="0" cue="0"/></Locations>"#
        );
        self.edit(|project| project.replace("<Locations/>", &range));
    }

    fn project(&self) -> PathBuf {
        self.home.path().join("project/project.ardour")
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

    fn script(&self, name: &str, arguments: &[&str]) {
        let script = root().join("tests/hosts").join(name);
        output_of(
            self.command(&self.lua)
                .arg(script)
                .arg(self.home.path().join("project"))
                .args(arguments),
        );
    }

    /// Opens the project, sets a parameter in its own unit, and saves.
    fn set(&self, name: &str, value: f32) {
        self.script("ardour_project.lua", &["set", name, &value.to_string()]);
    }

    fn edit(&self, change: impl FnOnce(String) -> String) {
        let path = self.project();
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

    /// Under load, Ardour 7.3's export corrupts its own heap now and then, with or without Auricle.
    /// That mostly shows once the file is written, so the file is what is judged. Only the C
    /// library's abort before then gets a second run: a panic, a fault or a hang does not.
    fn bounce(&self) -> Vec<Vec<f32>> {
        const PRESET: &str = "11111111-1111-4111-8111-111111111111";
        /// Ardour's own "BWAV 32float".
        const FORMAT: &str = "20b4ab09-6452-4cb3-bd66-b921cdbd2942";
        let (home, presets) = (self.home.path(), self.home.path().join(".config/ardour7/export"));
        let preset = format!(
            r#"<ExportPreset id="{PRESET}" name="Float"><ExportFormat id="{FORMAT}"/></ExportPreset>"#
        );
        fs::create_dir_all(&presets).unwrap();
        fs::write(presets.join("float.preset"), preset).unwrap();
        let mut export = self.command(Path::new("timeout"));
        export
            .args(["--signal=KILL", "120"])
            .arg(&self.lua)
            .arg(root().join("tests/hosts/ardour_bounce.lua"));
        let path = home.join("bounce.wav");
        let mut output = export.arg(home.join("project")).arg(home).arg(PRESET).output().unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        let is_unwritten = fs::metadata(&path).map_or(true, |file| file.len() < 2000);
        if is_unwritten && ["free", "corrupt"].iter().any(|word| complaint.contains(word)) {
            eprintln!("Ardour aborted before it exported: {complaint}");
            output = export.output().unwrap();
        }
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(path.exists(), "{output:?}");
        let bounce = read_wav(&path);
        assert!(printed.contains(&format!("frames {}\n", bounce[0].len())), "{output:?}");
        fs::remove_file(path).unwrap();
        bounce
    }
}
