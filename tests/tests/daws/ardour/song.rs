//! A song of 24 tracks, mixed from one window.

use super::Ardour;
use super::user::User;
use crate::preset::state_in;
use auricle_engine::wrap_degrees;
use auricle_tests::display::Display;
use auricle_tests::host::Plugin;
use auricle_tests::looks::{
    BOOTH_WHEN_LINKED, LINK_ALL, Point, SELECT_ALL, SIZE, STUDIO, at_azimuth, tab,
};
use auricle_tests::signal::{RATE, db, energy, impulse, null_db};
use auricle_tests::sofa_writer::Sofa;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use std::path::Path;

const TRACKS: usize = 24;
const TURN_FRAMES: usize = 12_000;

/// Each track's impulse response.
fn turns(bounce: &[Vec<f32>]) -> Vec<Vec<Vec<f32>>> {
    let turn = |track: usize| {
        bounce.iter().map(|ear| ear[track * TURN_FRAMES..][..TURN_FRAMES].to_vec()).collect()
    };
    (1..=TRACKS).map(turn).collect()
}

/// What comes after 20 ms, against the whole.
fn room_db(response: &[Vec<f32>]) -> f64 {
    db(energy(&response[0][960..]) / energy(&response[0]))
}

/// Of every Auricle in the project, in the mixer's order.
fn saved_states(ardour: &Ardour) -> Vec<Value> {
    let project = std::fs::read_to_string(ardour.project()).unwrap();
    let chunks =
        project.split("<chunk>").skip(1).map(|rest| rest.split_once("</chunk>").unwrap().0);
    chunks.map(|chunk| state_in(&BASE64_STANDARD.decode(chunk).unwrap())).collect()
}

fn value(state: &Value, id: &str) -> f32 {
    state["params"][id]["f32"].as_f64().unwrap() as f32
}

/// What a new instance gives with these parameters and this file, for an impulse of `height`.
fn expected(state: &Value, head: &Path, height: f32) -> Vec<Vec<f32>> {
    let mut plugin = Plugin::new(1);
    let mut own = plugin.save();
    own["params"] = state["params"].clone();
    plugin.restore(&own);
    plugin.load(head);
    plugin.activate(RATE);
    plugin.run(&[impulse(TURN_FRAMES).iter().map(|sample| height * sample).collect()])
}

impl User {
    /// Selects the track in this row of the editor, counted from the first after the master.
    fn select_track(&self, row: u32) -> String {
        format!("mousemove --window {} 215 {} click 1 sleep 1", self.main_window(), 346 + 68 * row)
    }

    /// The place of the selected track's Auricle in its strip.
    fn point_at_plugin(&self) -> String {
        format!("mousemove --window {} 55 220", self.main_window())
    }

    fn open_lead_vocal(&self) -> u32 {
        let words = format!(
            "{} {} click --repeat 2 --delay 80 1",
            self.select_track(0),
            self.point_at_plugin()
        );
        self.open_dialog("^Lead vocal: Auricle", &words);
        self.act(&format!("windowmove {} 1000 0", self.frame("Lead vocal")));
        self.editor("Lead vocal")
    }

    fn click(&self, window: u32, [x, y]: Point) {
        self.act(&format!("mousemove --window {window} {x} {y} sleep 0.2 click 1"));
    }

    /// Ardour cannot undo a deletion, so this is how its users take a plugin out and put it back.
    fn cut_and_paste_plugin(&self, row: u32) {
        let choose = |down: u32| {
            format!(
                "sleep 0.5 click 1 sleep 0.5 click 3 sleep 1 mousemove_relative 35 {down} sleep 0.3 click 1 sleep 1"
            )
        };
        self.in_main_window(&format!(
            "{} {} {}",
            self.select_track(row),
            self.point_at_plugin(),
            choose(336)
        ));
        self.save();
        assert_eq!(saved_states(&self.ardour).len(), TRACKS - 1);
        self.in_main_window(&format!(
            "mousemove --window {} 55 211 {}",
            self.main_window(),
            choose(372)
        ));
    }

    fn duplicate_track(&self, row: u32) {
        let menu =
            format!("mousemove --window {} 215 12 sleep 0.3 click 1 sleep 1", self.main_window());
        let words =
            format!("{} {menu} mousemove_relative 60 40 sleep 0.5 click 1", self.select_track(row));
        let dialog = self.open_dialog("^Duplicate", &words);
        let [width, height] = self.display.size_of(dialog);
        self.click(dialog, [width - 55, height - 28]);
        self.act("sleep 2");
    }

    fn photograph(&self, name: &str) {
        self.act("mousemove 2190 1390 sleep 1");
        self.display.photograph(self.display.root(), name);
    }
}

#[test]
fn in_ardour_one_window_mixes_24_tracks_through_a_duplicate_a_deletion_and_a_reopening() {
    let (Some(ardour), Some(display)) = (Ardour::new(), Display::start()) else { return };
    ardour.install_processor("turns.lua");
    ardour.script("ardour_song.lua", &[]);
    ardour.set_length(7);
    let before = turns(&ardour.bounce());
    assert!(before.iter().all(|track| room_db(track) < -100.0));
    let first = saved_states(&ardour);

    // Ardour would warn that the sound card is another than the script's.
    ardour.edit(|project| {
        project.lines().filter(|line| !line.contains("<EngineHints")).collect::<Vec<_>>().join("\n")
    });
    let user = User::new(ardour, display);
    let (running, head) =
        (user.start_ardour(), Sofa::toy().write(user.ardour.home.path(), "My ears.sofa"));
    user.show_mixer_strip();
    let editor = user.open_lead_vocal();
    user.save();
    [tab("room", SIZE), STUDIO, LINK_ALL].into_iter().for_each(|at| user.click(editor, at));
    user.display.wait_for("^\\*project - Ardour");
    user.drop_file(&head, editor);
    // Bass is dragged 30° to the right, and all turn with it.
    user.click(editor, SELECT_ALL);
    user.drag(editor, &[30.0, 20.0, 10.0, 0.0].map(at_azimuth));
    user.photograph("ardour-mix");
    user.display.photograph(editor, "editor-mix");
    user.cut_and_paste_plugin(2);
    user.duplicate_track(1);
    user.save();
    drop(running);

    // Reopened, with one track selected, a new room goes by the link alone.
    let running = user.start_ardour();
    let editor = user.editor("Lead vocal");
    [tab("room", SIZE), BOOTH_WHEN_LINKED].into_iter().for_each(|at| user.click(editor, at));
    user.photograph("ardour-reopened");
    user.save();
    drop(running);

    let states = saved_states(&user.ardour);
    assert_eq!(states.len(), TRACKS + 1);
    assert!(states[0]["fields"]["link"].is_string() && value(&states[0], "room_size") < 4.0);
    for (state, earlier) in states.iter().zip(first.iter().chain([&first[1]])) {
        assert_eq!(state["fields"]["link"], states[0]["fields"]["link"]);
        assert_eq!(value(state, "room_size"), value(&states[0], "room_size"));
        let turn = wrap_degrees(value(state, "azimuth") - value(earlier, "azimuth"));
        assert!((turn + 30.0).abs() < 1.0, "{turn}°");
    }
    let after = turns(&user.ardour.bounce());
    let null = |track: usize| {
        // Bass and its duplicate play together.
        null_db(&after[track], &expected(&states[track], &head, if track == 1 { 1.0 } else { 0.5 }))
    };
    let nulls: Vec<f64> = (0..TRACKS).map(null).collect();
    println!("{nulls:.0?}");
    // What is left is the end of the room of the track before.
    assert!(nulls.iter().all(|db| *db < -40.0), "{nulls:.0?}");
    assert!(after.iter().all(|track| room_db(track) > -40.0));
}
