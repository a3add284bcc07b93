//! Works Ardour's own windows with the mouse and keys.

use super::Ardour;
use auricle_tests::display::{Display, Process};
use auricle_tests::looks::{ACCENT, Point};
use auricle_tests::{root, wait_until};
use std::fs;
use std::path::Path;
use std::process::Stdio;
use x11rb::protocol::xproto::ConnectionExt;

/// The one setting: a sound card, since the machine may have none. Its inputs carry a sine.
const SOUND_CARD: &str = r#"<Ardour><Config><Option name="hide-dummy-backend" value="0"/></Config>
<Extra><AudioMIDISetup><EngineStates><State backend="None (Dummy)" driver="Normal Speed"
 device="Sine Wave 1K, 1/3 Oct" input-device="" output-device="" sample-rate="48000" buffer-size="1024"
 n-periods="0" input-latency="0" output-latency="0" input-channels="0" output-channels="0"
 lm-input="" lm-output="" active="1" use-buffered-io="0" midi-option="No MIDI I/O" lru="1">
<MIDIDevices/></State></EngineStates></AudioMIDISetup></Extra></Ardour>"#;

/// The colour of the box named Fader in a mixer strip.
const FADER: [u8; 3] = [77, 102, 139];

/// Ardour's window. A failed test leaves a picture of it, before it closes.
pub struct Running<'a> {
    display: &'a Display,
    _process: Process,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.display.photograph(self.display.root(), "failure-ardour");
        }
    }
}

pub struct User {
    pub ardour: Ardour,
    pub display: Display,
}

impl User {
    pub fn new(ardour: Ardour, display: Display) -> Self {
        let settings = ardour.home.path().join(".config/ardour7");
        fs::create_dir_all(&settings).unwrap();
        fs::write(settings.join("config"), SOUND_CARD).unwrap();
        fs::write(settings.join(".a7"), "").unwrap();
        Self { ardour, display }
    }

    pub fn start_ardour(&self) -> Running<'_> {
        let mut command = self.ardour.command("ardour".as_ref());
        command.env("DISPLAY", &self.display.name).env_remove("DBUS_SESSION_BUS_ADDRESS");
        let process = Process::spawn(
            command.arg("--no-announcements").arg(self.ardour.project()).stdout(Stdio::null()),
        );
        let running = Running { display: &self.display, _process: process };
        self.display.wait_for("project - Ardour");
        self.act("sleep 2");
        running
    }

    pub fn act(&self, words: &str) {
        self.display.xdotool(&format!("{words} sleep 0.5"));
    }

    pub fn main_window(&self) -> u32 {
        self.display.wait_for("project - Ardour")
    }

    pub fn in_main_window(&self, words: &str) {
        self.act(&format!(
            "windowactivate --sync {} sleep 0.3 {words}",
            self.display.wait_for("project - Ardour")
        ));
    }

    /// Ardour drops input that comes before it is ready for it, and a user then tries again.
    #[track_caller]
    fn try_until(&self, what: &str, words: &str, is_done: impl Fn() -> bool) {
        wait_until(what, || {
            self.in_main_window(words);
            (0..12).any(|_| {
                self.act("sleep 0");
                is_done()
            })
        });
    }

    #[track_caller]
    pub fn open_dialog(&self, title: &str, words: &str) -> u32 {
        self.try_until(title, words, || self.display.find(title).is_some());
        self.display.wait_for(title)
    }

    /// Puts the main window in the corner, with the selected track's strip at its left.
    pub fn show_mixer_strip(&self) {
        let main = self.display.wait_for("project - Ardour");
        self.try_until(
            "the mixer strip shows",
            &format!("windowmove {main} 0 0 windowsize {main} 900 1100 key shift+e sleep 1"),
            // The window has about 1,300 such pixels without the strip, and 2,600 with it.
            || self.display.pixels_of(main, FADER) > 2000,
        );
    }

    /// Ardour's window around a track's editor.
    pub fn frame(&self, track: &str) -> u32 {
        self.display.wait_for(&format!("^{track}: Auricle"))
    }

    /// Our own window, once it has painted.
    pub fn editor(&self, track: &str) -> u32 {
        let children =
            |window| self.display.x11.query_tree(window).unwrap().reply().unwrap().children;
        let frame = self.frame(track);
        self.act(&format!("windowactivate --sync {frame}"));
        let mut editor = None;
        wait_until("the editor has painted", || {
            editor = children(frame).into_iter().flat_map(children).next();
            editor.is_some_and(|editor| self.display.pixels_of(editor, ACCENT) > 100)
        });
        editor.unwrap()
    }

    pub fn drag(&self, window: u32, path: &[Point]) {
        let moves: Vec<String> = path
            .iter()
            .map(|[x, y]| format!("mousemove --window {window} {x} {y} sleep 0.1"))
            .collect();
        self.act(&format!(
            "{} mousedown 1 sleep 0.2 {} sleep 0.3 mouseup 1",
            moves[0],
            moves.join(" ")
        ));
    }

    /// From another program, as from a file manager.
    pub fn drop_file(&self, file: &Path, window: u32) {
        let mut source = self.display.command("/usr/bin/python3");
        let _source =
            Process::spawn(source.arg(root().join("tests/hosts/drag_source.py")).arg(file));
        let source = self.display.wait_for("^drag source$");
        self.act(&format!("sleep 1 mousemove --window {source} 60 60 mousedown 1 sleep 0.2 mousemove_relative 30 0 sleep 0.2 mousemove_relative 0 30"));
        let (before, mut wiggle) = (self.display.pixels_of(window, ACCENT), 0);
        wait_until("the window highlights", || {
            wiggle = (wiggle + 3) % 20;
            self.act(&format!("mousemove --window {window} {} 300", 500 + wiggle));
            self.display.pixels_of(window, ACCENT) > before + 2000
        });
        self.act("mouseup 1 sleep 1");
    }

    pub fn save(&self) {
        let saved_at = || fs::metadata(self.ardour.project()).and_then(|file| file.modified()).ok();
        let before = saved_at();
        self.in_main_window("key ctrl+s");
        wait_until("the project is saved", || saved_at() != before);
        self.act("sleep 1");
    }
}
