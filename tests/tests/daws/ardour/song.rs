//! A song of 24 tracks, mixed from one window.

use super::Ardour;
use super::user::User;
use crate::preset::state_in;
use auricle_tests::display::Display;
use auricle_tests::looks::{LINK_ALL, Point, SIZE, STUDIO, at_azimuth, tab};
use auricle_tests::signal::{balance_db, db, energy};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::collections::BTreeSet;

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

/// Before the first echo.
fn direct_balance_db(response: &[Vec<f32>]) -> f64 {
    let onset = response[1].iter().position(|sample| sample.abs() > 0.01).unwrap();
    balance_db(&[0, 1].map(|ear| response[ear][onset..onset + 60].to_vec()))
}

fn group_ids(ardour: &Ardour) -> Vec<String> {
    let project = std::fs::read_to_string(ardour.project()).unwrap();
    let chunks =
        project.split("<chunk>").skip(1).map(|rest| rest.split_once("</chunk>").unwrap().0);
    let states = chunks.map(|chunk| state_in(&BASE64_STANDARD.decode(chunk).unwrap()));
    states
        .filter_map(|state| Some(state["fields"]["link"].as_str()?.split_once(',')?.0.to_owned()))
        .collect()
}

#[test]
fn in_ardour_one_window_moves_another_track_and_puts_24_in_one_room() {
    let (Some(ardour), Some(display)) = (Ardour::new(), Display::start()) else { return };
    ardour.install_processor("turns.lua");
    ardour.script("ardour_song.lua", &[]);
    ardour.set_length(7);
    let before = turns(&ardour.bounce());
    assert!(balance_db(&before[1]) > 4.0 && before.iter().all(|track| room_db(track) < -100.0));

    // Ardour would warn that the sound card is another than the script's.
    ardour.edit(|project| {
        project.lines().filter(|line| !line.contains("<EngineHints")).collect::<Vec<_>>().join("\n")
    });
    let user = User::new(ardour, display);
    let running = user.start_ardour();
    let main = user.display.wait_for("project - Ardour");
    user.show_mixer_strip();
    user.open_dialog(
        "^Lead vocal: Auricle", &format!("mousemove --window {main} 215 346 click 1 sleep 1 mousemove --window {main} 55 220 click --repeat 2 --delay 80 1"),
    );
    user.act(&format!("windowmove {} 1000 0", user.frame("Lead vocal")));
    user.save();
    let editor = user.editor("Lead vocal");
    let click =
        |[x, y]: Point| user.act(&format!("mousemove --window {editor} {x} {y} sleep 0.2 click 1"));

    user.drag(editor, &[30.0, 10.0, -20.0, -75.0].map(at_azimuth));
    user.display.wait_for("^\\*project - Ardour");
    [tab("room", SIZE), STUDIO, LINK_ALL].into_iter().for_each(click);
    user.act("mousemove 2190 1390 sleep 1");
    user.display.photograph(editor, "editor-mix");
    user.display.photograph(user.display.root(), "ardour-mix");
    user.save();
    drop(running);

    let ids = group_ids(&user.ardour);
    assert_eq!((ids.len(), ids.iter().collect::<BTreeSet<_>>().len()), (TRACKS, 1));
    let after = turns(&user.ardour.bounce());
    let rooms: Vec<f64> = after.iter().map(|track| room_db(track)).collect();
    assert!(rooms.iter().all(|db| *db > -25.0), "{rooms:.0?}");
    let [bass, vocal, vocal_before] =
        [&after[1], &after[0], &before[0]].map(|track| direct_balance_db(track));
    assert!(bass < -8.0 && (vocal - vocal_before).abs() < 0.1, "{bass}, {vocal}, {vocal_before}");
}
