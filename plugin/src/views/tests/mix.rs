//! Several tracks in one window.

use super::{Rig, automate, gestures};
use crate::audio::Player;
use crate::instance::threads::Threads;
use crate::instance::{Instance, TrackInfo};
use crate::settings::Settings;
use crate::transport::Transport;
use auricle_tests::signal::noise;
use auricle_tests::wait_until;
use egui::{Modifiers, Vec2, vec2};
use nice_plug::prelude::Params;
use std::sync::Arc;

/// A track whose window is closed.
struct Other {
    instance: Arc<Instance>,
    player: Player,
    _threads: Threads,
}

impl Other {
    fn new(rig: &Rig, name: &str, azimuth: f32) -> Self {
        let instance = Arc::new(Instance::new(Settings(Some(rig.folder.path().into()))));
        instance
            .host()
            .set_track(TrackInfo { name: Some(name.into()), colour: Some([200, 80, 40]) });
        automate(&instance.controls().azimuth, azimuth);
        let player = Player::activate(&instance, 48e3).unwrap();
        Self { _threads: Threads::start(instance.clone()), player, instance }
    }

    fn head(&self) -> String {
        self.instance.heads().status().model().unwrap().set().origin().file_name.clone()
    }
}

fn play(player: &mut Player, instance: &Instance, mut inputs: [Vec<f32>; 2], seconds: f64) {
    let transport = Transport { seconds: Some(seconds), ..Transport::default() };
    player.process(instance, &mut inputs.each_mut().map(Vec::as_mut_slice), &transport);
}

/// A window that is tall enough for the whole of each page.
fn tall() -> Rig {
    let mut rig = Rig::new(2);
    rig.ui.set_size(vec2(960.0, 800.0));
    rig.ui.run_steps(2);
    rig
}

#[test]
fn a_drag_on_another_tracks_dot_is_a_gesture_of_that_track_and_can_be_undone() {
    let mut rig = Rig::new(1);
    let bass = Other::new(&rig, "Bass", 90.0);
    assert!(rig.shows("Editing Track 1"));
    let (centre, dot) = (rig.rect("View from above").center(), rig.rect("Dot of Bass").center());
    rig.drag(dot, centre + vec2(0.0, 60.0) - dot, Modifiers::NONE);
    assert!(rig.shows("Editing Bass") && bass.instance.controls().azimuth.value().abs() > 179.0);
    assert_eq!([gestures(&bass.instance), rig.gestures()], ["Azimuth(=Distance(=))", ""]);
    rig.type_value("Gain", "-6");
    assert_eq!(gestures(&bass.instance), "Gain(=)");

    rig.click("Own track");
    rig.type_value("Gain", "-3");
    (0..3).for_each(|_| rig.click("Undo"));
    let controls = bass.instance.controls();
    assert_eq!(
        [controls.azimuth.value(), controls.gain.value(), rig.instance.controls().gain.value()],
        [90.0, 0.0, 0.0]
    );
    assert!(rig.shows("Editing Bass"));
}

#[test]
fn a_click_on_a_dot_or_a_name_selects_and_moves_nothing() {
    let mut rig = Rig::new(1);
    let others = [("Bass", 90.0), ("Under ours", 0.0)].map(|(name, at)| Other::new(&rig, name, at));
    rig.ui.run_steps(3);
    for (handle, name) in [("Name", "Under ours"), ("Dot", "Bass")] {
        rig.drag(rig.rect(&format!("{handle} of {name}")).center(), Vec2::ZERO, Modifiers::NONE);
        assert!(rig.shows(&format!("Editing {name}")));
    }
    assert!(
        rig.gestures().is_empty()
            && others.iter().all(|other| gestures(&other.instance).is_empty())
    );
}

#[test]
fn when_the_selected_track_is_deleted_the_window_goes_back_to_its_own() {
    let mut rig = Rig::new(1);
    let [bass, _keys] =
        [("Bass", 90.0), ("Keys", -90.0)].map(|(name, at)| Other::new(&rig, name, at));
    rig.ui.run_steps(3);
    rig.click("Name of Bass");
    rig.type_value("Gain", "-6");
    let gone = Arc::downgrade(&bass.instance);
    drop(bass);
    assert!(rig.shows("Editing Track 1") && gone.strong_count() == 0);
    rig.click("Undo");
    assert_eq!(rig.gestures(), "");
}

#[test]
fn twenty_four_names_overlap_nowhere_even_in_one_place_in_the_smallest_window() {
    let mut rig = Rig::new(1);
    let names: Vec<String> = (1..24).map(|number| format!("Backing vocal {number}")).collect();
    let others: Vec<Other> = names.iter().map(|name| Other::new(&rig, name, 0.0)).collect();
    for spread in [0.0, 3.0, 15.0] {
        for (other, place) in others.iter().zip(-11i8..) {
            automate(&other.instance.controls().azimuth, spread * f32::from(place));
        }
        rig.ui.run_steps(3);
        let all = names.iter().map(String::as_str).chain(["Track 1"]);
        let rects: Vec<_> = all.map(|name| rig.rect(&format!("Name of {name}"))).collect();
        for (index, rect) in rects.iter().enumerate() {
            assert!(
                !rects[..index].iter().any(|other| other.intersects(*rect)),
                "{spread}: {index}"
            );
        }
    }
}

#[test]
fn a_track_whose_song_is_elsewhere_is_another_projects_and_is_left_out() {
    let mut rig = Rig::new(2);
    let mut own = Player::activate(&rig.instance, 48e3).unwrap();
    let [mut near, mut far] = ["Ours", "Theirs"].map(|name| Other::new(&rig, name, 50.0));
    for step in 0..80 {
        let (seconds, sound) = (0.02 * f64::from(step), || [noise(1, 64), noise(1, 64)]);
        play(&mut own, &rig.instance, sound(), seconds);
        play(&mut near.player, &near.instance, sound(), seconds + 0.2);
        play(&mut far.player, &far.instance, sound(), 70.0);
        rig.ui.step();
    }
    assert!(rig.shows("Name of Ours") && !rig.shows("Name of Theirs"));
}

#[test]
fn an_edit_of_the_room_or_the_head_reaches_every_linked_track_and_no_other() {
    let mut rig = tall();
    let bass = Other::new(&rig, "Bass", 90.0);
    ["Room", "Room Studio", "Link with 1 track"].into_iter().for_each(|label| rig.click(label));
    let keys = Other::new(&rig, "Keys", -90.0);
    let decay = |other: &Other| (other.instance.controls().decay.value() * 100.0).round();
    assert_eq!([&bass, &keys].map(decay), [35.0, 60.0]);

    gestures(&bass.instance);
    rig.type_value("Decay", "2");
    rig.type_value("Direct", "50");
    assert_eq!(
        (gestures(&bass.instance).as_str(), [&bass, &keys].map(decay)),
        ("Decay(=)", [200.0, 60.0])
    );
    ["Head", "Head 1040"].into_iter().for_each(|label| rig.click(label));
    wait_until("the head has come", || bass.head().contains("1040"));
    assert!(keys.head().contains("KEMAR"));

    ["Name of Keys", "Join Track 1 and 1 more"].into_iter().for_each(|label| rig.click(label));
    wait_until("it has joined", || keys.head().contains("1040") && decay(&keys) == 200.0);
    rig.click("Undo");
    wait_until("it has left", || keys.head().contains("KEMAR") && decay(&keys) == 60.0);
    assert!(
        keys.instance.link().group().is_none()
            && bass.head().contains("1040")
            && decay(&bass) == 200.0
    );
}

#[test]
fn automation_and_opening_a_project_change_no_linked_track() {
    let mut rig = tall();
    let bass = Other::new(&rig, "Bass", 90.0);
    ["Room", "Link with 1 track"].into_iter().for_each(|label| rig.click(label));
    let saved = rig.instance.serialize_fields();
    ["Head", "Head 1040"].into_iter().for_each(|label| rig.click(label));
    wait_until("the head has come", || bass.head().contains("1040"));
    automate(&rig.instance.controls().reverb, 80.0);
    rig.instance.deserialize_fields(&saved);
    rig.wait_for_head("KEMAR");
    assert!(bass.head().contains("1040") && bass.instance.controls().reverb.value() == 0.0);
    rig.click("Match 1 track to this");
    wait_until("they agree", || {
        bass.head().contains("KEMAR") && bass.instance.controls().reverb.value() > 79.0
    });
}

#[test]
fn only_a_wide_input_at_no_width_brings_the_offer_to_open_it_up() {
    let mut rig = Rig::new(2);
    let mut player = Player::activate(&rig.instance, 48e3).unwrap();
    let panned = noise(1, 30_000).iter().map(|sample| 0.3 * sample).collect();
    for (right, is_wide) in [(panned, false), (vec![0.0; 30_000], false), (noise(2, 30_000), true)]
    {
        play(&mut player, &rig.instance, [noise(1, 30_000), right], 0.0);
        assert_eq!(rig.shows("folded"), is_wide);
    }
    rig.click("Open it up");
    assert!(rig.gestures() == "Width(=)" && !rig.shows("folded"));
}
