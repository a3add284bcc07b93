//! Several tracks in one window.

use super::{Rig, automate, gestures};
use crate::audio::Player;
use crate::instance::threads::Threads;
use crate::instance::{Instance, TrackInfo};
use crate::roster::ProjectId;
use crate::settings::Settings;
use crate::transport::Transport;
use auricle_tests::signal::noise;
use egui::{Modifiers, Rect, Vec2, vec2};

use std::sync::Arc;

/// A track whose window is closed.
pub struct Other {
    pub instance: Arc<Instance>,
    _threads: Threads,
}

impl Other {
    /// In a host that says that both are in one project.
    pub fn new(rig: &Rig, name: &str, azimuth: f32) -> Self {
        let other = Self::unplaced(rig, name, azimuth);
        [&rig.instance, &other.instance].iter().for_each(|track| track.name_project(ProjectId(1)));
        other
    }

    pub fn unplaced(rig: &Rig, name: &str, azimuth: f32) -> Self {
        let instance = Arc::new(Instance::new(Settings::default(), rig.registry.clone()));
        let (name, colour) = (Some(name.into()), Some([200, 80, 40]));
        instance.host().set_track(TrackInfo { name, colour, is_master: false });
        automate(&instance.controls().azimuth, azimuth);
        instance.heads().activate(48e3, 2, instance.controls()).unwrap();
        Self { _threads: Threads::start(instance.clone()), instance }
    }

    pub fn head(&self) -> String {
        self.instance.heads().status().model().unwrap().set().origin().file_name.clone()
    }
}

pub fn play(player: &mut Player, instance: &Instance, mut inputs: [Vec<f32>; 2], is_playing: bool) {
    let transport = Transport { is_playing, ..Transport::default() };
    player.process(instance, None, &mut inputs.each_mut().map(Vec::as_mut_slice), &transport);
}

/// A window that is tall enough for the whole of each page.
pub fn tall() -> Rig {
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
fn shift_clicks_and_a_band_select_several_which_then_turn_together() {
    let mut rig = tall();
    let others = [("Bass", 90.0), ("Keys", 150.0), ("Voice", -90.0)];
    let others = others.map(|(name, at)| Other::new(&rig, name, at));
    let azimuths =
        || others.each_ref().map(|other| other.instance.controls().azimuth.value().round());
    rig.ui.run_steps(3);
    for (name, editing) in [("Bass", "Bass and 1 more"), ("Track 1", "Bass"), ("Bass", "Bass")] {
        rig.drag(rig.rect(&format!("Name of {name}")).center(), Vec2::ZERO, Modifiers::SHIFT);
        rig.ui.run_steps(30);
        rig.rect(&format!("Editing {editing}"));
    }
    rig.click("Own track");
    let band: Rect = rig.rect("Dot of Bass").union(rig.rect("Dot of Keys")).expand(30.0);
    rig.drag(band.left_bottom(), band.right_top() - band.left_bottom(), Modifiers::NONE);
    assert!(rig.shows("Editing Bass and 1 more") && rig.gestures().is_empty());

    let (centre, dot) = (rig.rect("View from above").center(), rig.rect("Dot of Keys").center());
    rig.drag(dot, vec2(0.0, dot.distance(centre)) + (centre - dot), Modifiers::NONE);
    assert_eq!(azimuths().map(f32::abs), [120.0, 180.0, 90.0]);
    rig.click("Undo");
    assert_eq!((azimuths(), rig.gestures().as_str()), ([90.0, 150.0, -90.0], ""));
    rig.drag(centre + vec2(150.0, 150.0), Vec2::ZERO, Modifiers::NONE);
    rig.ui.run_steps(3);
    rig.rect("Editing Keys");
    assert_eq!(azimuths(), [90.0, 150.0, -90.0]);
}

#[test]
fn one_gesture_sets_all_tracks_but_the_one_that_monitors_and_undo_gives_each_its_own() {
    let mut rig = tall();
    let [bass, keys, master] = ["Bass", "Keys", "Master"].map(|name| Other::new(&rig, name, 50.0));
    master
        .instance
        .host()
        .set_track(TrackInfo { is_master: true, ..master.instance.host().track() });
    automate(&bass.instance.controls().binaural, 40.0);
    let tracks = [&bass, &keys, &master].map(|other| other.instance.controls());
    rig.ui.run_steps(3);
    ["All", "Sound"].into_iter().for_each(|label| rig.click(label));
    rig.type_value("Binaural", "0");
    assert_eq!(tracks.map(|track| track.binaural.value()), [0.0, 0.0, 100.0]);
    rig.click("Undo");
    assert_eq!(tracks.map(|track| track.binaural.value().round()), [40.0, 100.0, 100.0]);
    assert_eq!(
        [&keys, &master].map(|other| gestures(&other.instance)),
        ["Binaural(=)Binaural(=)", ""]
    );
}

#[test]
fn only_a_wide_input_at_no_width_brings_the_offer_to_open_it_up() {
    let mut rig = Rig::new(2);
    let mut player = Player::activate(&rig.instance, 48e3).unwrap();
    let panned = noise(1, 30_000).iter().map(|sample| 0.3 * sample).collect();
    for (right, is_wide) in [(panned, false), (vec![0.0; 30_000], false), (noise(2, 30_000), true)]
    {
        play(&mut player, &rig.instance, [noise(1, 30_000), right], false);
        assert_eq!(rig.shows("folded"), is_wide);
    }
    rig.click("Open it up");
    assert!(rig.gestures() == "Width(=)" && !rig.shows("folded"));
}

#[test]
fn sound_on_the_left_input_alone_brings_the_offer_to_play_it_as_mono() {
    let mut rig = Rig::new(2);
    let mut player = Player::activate(&rig.instance, 48e3).unwrap();
    for (right, is_offered) in [(noise(1, 96_000), false), (vec![0.0; 96_000], true)] {
        play(&mut player, &rig.instance, [noise(1, 96_000), right], true);
        assert_eq!(rig.shows("Only the left input"), is_offered);
    }
    rig.click("Play as mono");
    assert!(rig.gestures() == "Left Is Mono(=)" && !rig.shows("Only the left input"));
}
