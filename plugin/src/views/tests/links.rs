//! Which tracks a window takes in, and what a link passes on.

use super::mix::{Other, play, tall};
use super::{Rig, automate, gestures};
use crate::audio::Player;
use crate::roster::ProjectId;
use auricle_tests::signal::noise;
use auricle_tests::wait_until;
use egui::{Event, Modifiers, PointerButton, vec2};
use nice_plug::prelude::Params;

fn click_all<const N: usize>(rig: &mut Rig, labels: [&str; N]) {
    rig.ui.run_steps(3);
    labels.into_iter().for_each(|label| rig.click(label));
}

fn decay(other: &Other) -> f32 {
    (other.instance.controls().decay.value() * 100.0).round()
}

fn linked_with_bass() -> (Rig, Other) {
    let mut rig = tall();
    let bass = Other::new(&rig, "Bass", 90.0);
    click_all(&mut rig, ["Room", "Room Studio", "Link with 1 track"]);
    gestures(&bass.instance);
    (rig, bass)
}

#[test]
fn a_track_that_may_be_another_projects_is_left_out_until_one_click_adds_it() {
    let mut rig = tall();
    let [unknown, foreign] = ["Bass", "Theirs"].map(|name| Other::unplaced(&rig, name, 50.0));
    rig.instance.name_project(ProjectId(1));
    foreign.instance.name_project(ProjectId(2));
    click_all(&mut rig, ["Room", "Room Studio"]);
    assert!(!rig.shows("Name of Bass") && !rig.shows("Link with") && !rig.shows("Theirs"));
    rig.click("Left out: add Bass");
    assert!(rig.shows("Name of Bass") && rig.shows("Changes Bass.") && decay(&unknown) == 60.0);
    rig.click("Undo");
    assert!(rig.shows("Left out: add Bass"));
}

#[test]
fn a_duplicate_that_the_host_does_not_explain_is_shown_and_linked_by_one_click() {
    let mut rig = tall();
    let _bass = Other::unplaced(&rig, "Bass", 90.0);
    click_all(&mut rig, ["Left out: add Bass", "Room", "Link with 1 track"]);
    let copy = Other::unplaced(&rig, "Copy", 0.0);
    copy.instance.deserialize_fields(&rig.instance.serialize_fields());
    click_all(&mut rig, ["Left out: add Copy"]);
    assert!(rig.shows("Shared with Bass, Copy."));
}

#[test]
fn an_edit_of_the_room_or_the_head_reaches_every_linked_track_and_no_other() {
    let (mut rig, bass) = linked_with_bass();
    let keys = Other::new(&rig, "Keys", -90.0);
    assert_eq!([&bass, &keys].map(decay), [35.0, 60.0]);
    assert!(rig.shows("Linked with Bass"));

    rig.type_value("Decay", "2");
    rig.type_value("Direct", "50");
    assert_eq!(
        (gestures(&bass.instance).as_str(), [&bass, &keys].map(decay)),
        ("Decay(=)", [200.0, 60.0])
    );
    click_all(&mut rig, ["Head", "Head 1040"]);
    wait_until("the head has come", || bass.head().contains("1040"));
    assert!(keys.head().contains("KEMAR"));

    click_all(&mut rig, ["Name of Keys", "Join Track 1 and 1 more"]);
    wait_until("it has joined", || keys.head().contains("1040") && decay(&keys) == 200.0);
    rig.click("Undo");
    wait_until("it has left", || keys.head().contains("KEMAR") && decay(&keys) == 60.0);
    assert!(rig.shows("Join Track 1") && bass.head().contains("1040") && decay(&bass) == 200.0);
}

#[test]
fn presets_and_sides_change_the_selected_tracks_alone() {
    let (mut rig, bass) = linked_with_bass();
    let dry = crate::settings::FACTORY_PRESETS[0].name;
    click_all(&mut rig, ["Side B", "Presets", dry, "Side A", "Side B", "Undo", "Undo"]);
    assert_eq!((gestures(&bass.instance).as_str(), decay(&bass)), ("", 35.0));
    click_all(&mut rig, ["Side A", "All", "Side B", "Presets", dry]);
    assert_eq!(decay(&bass), 60.0);
    rig.click("Side A");
    assert_eq!(decay(&bass), 35.0);
}

#[test]
fn an_instance_that_monitors_is_not_swept_into_a_link() {
    let mut rig = tall();
    let [bass, monitor] = ["Bass", "Monitor"].map(|name| Other::new(&rig, name, 50.0));
    automate(&monitor.instance.controls().binaural_input, true);
    click_all(&mut rig, ["Head", "Head 1040", "Use on all tracks"]);
    wait_until("the head has come", || bass.head().contains("1040"));
    click_all(&mut rig, ["Room", "Room Studio"]);
    assert!(rig.shows("Changes Bass."));
    rig.click("Link with 1 track");
    assert!(gestures(&monitor.instance).is_empty() && monitor.head().contains("KEMAR"));
    assert!(!rig.shows("Link with"));
}

#[test]
fn what_a_host_may_be_recording_changes_only_the_selected_tracks() {
    let (mut rig, bass) = linked_with_bass();
    let mut player = Player::activate(&rig.instance, 48e3).unwrap();
    play(&mut player, &rig.instance, [noise(1, 64), noise(1, 64)], true);
    rig.ui.run_steps(3);
    rig.type_value("Decay", "2");
    assert_eq!(decay(&bass), 35.0);
    rig.click("Link paused: select all 2");
    rig.type_value("Decay", "3");
    assert_eq!(gestures(&bass.instance), "Decay(=)");

    rig.click("Own track");
    rig.instance.host().set_writes_automation(false);
    rig.type_value("Decay", "1");
    assert_eq!(decay(&bass), 100.0);
}

#[test]
fn automation_and_a_hosts_preset_change_no_linked_track() {
    let (mut rig, bass) = linked_with_bass();
    let saved = rig.instance.serialize_fields();
    click_all(&mut rig, ["Head", "Head 1040"]);
    wait_until("the head has come", || bass.head().contains("1040"));
    automate(&rig.instance.controls().reverb, 80.0);
    rig.instance.deserialize_fields(&saved);
    rig.wait_for_head("KEMAR");
    assert!(bass.head().contains("1040") && gestures(&bass.instance).find("Reverb").is_none());
    rig.click("Match 1 track to this");
    wait_until("they agree", || {
        bass.head().contains("KEMAR") && bass.instance.controls().reverb.value() > 79.0
    });
}

#[test]
fn a_window_that_closes_in_a_drag_ends_the_gesture_in_every_track() {
    let (mut rig, bass) = linked_with_bass();
    let pos = rig.rect("Decay").center();
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    rig.send([
        Event::PointerMoved(pos),
        Event::PointerButton { pos, button, pressed: true, modifiers },
        Event::PointerMoved(pos + vec2(20.0, 0.0)),
    ]);
    assert_eq!(gestures(&bass.instance), "Decay(=");
    drop(rig);
    assert_eq!(gestures(&bass.instance), ")");
}
