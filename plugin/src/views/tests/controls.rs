use super::{Rig, automate};
use egui::{Event, Key, Modifiers, MouseWheelUnit, TouchPhase, Vec2, vec2};
use nice_plug::prelude::Params;

#[test]
fn a_slider_drags_finely_with_shift_steps_with_arrows_and_resets_on_a_double_click() {
    let mut rig = Rig::new(2);
    let (instance, rail) =
        (rig.instance.clone(), rig.rect("Elevation").center_bottom() - vec2(0.0, 9.0));
    let elevation = || instance.controls().elevation.value();
    rig.drag(rail, vec2(40.0, 0.0), Modifiers::NONE);
    let coarse = elevation();
    assert!(coarse > 30.0 && rig.gestures() == "Elevation(=)");
    rig.drag(rail, vec2(40.0, 0.0), Modifiers::SHIFT);
    assert!((elevation() - 1.1 * coarse).abs() < 0.01);
    rig.press(Key::ArrowLeft);
    assert!((elevation() - 1.1 * coarse + 1.0).abs() < 0.01);
    rig.gestures();
    rig.ui.run_steps(40);
    (0..2).for_each(|_| rig.drag(rail, Vec2::ZERO, Modifiers::NONE));
    assert_eq!((elevation(), rig.gestures().as_str()), (0.0, "Elevation(=)"));
}

#[test]
fn values_can_be_typed_and_nonsense_changes_nothing() {
    let mut rig = Rig::new(2);
    for (text, degrees, gestures) in [
        ("30 L", 30.0, "Azimuth(=)"),
        ("-30", -30.0, "Azimuth(=)"),
        ("30,5°", 30.5, "Azimuth(=)"),
        ("up", 30.5, ""),
    ] {
        rig.click("Azimuth value");
        rig.enter(text);
        assert!((rig.instance.controls().azimuth.value() - degrees).abs() < 1e-3, "{text}");
        assert_eq!(rig.gestures(), gestures);
        assert_eq!(rig.shows("cannot be read as a value of Azimuth"), gestures.is_empty());
    }
}

#[test]
fn the_wheel_turns_a_slider_and_tab_goes_to_the_next_value() {
    let mut rig = Rig::new(1);
    let notch = Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 1.0),
        modifiers: Modifiers::NONE,
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
    };
    rig.send([
        Event::PointerMoved(rig.rect("Elevation").center_bottom() - vec2(0.0, 9.0)),
        notch.clone(),
        notch,
    ]);
    assert!((rig.instance.controls().elevation.value() - 2.0).abs() < 0.01);
    rig.click("Elevation value");
    rig.press(Key::Tab);
    rig.enter("3 m");
    assert!((rig.instance.controls().distance.value() - 3.0).abs() < 0.01);
}

#[test]
fn every_parameter_has_a_control_and_the_tabs_keep_their_place() {
    let mut rig = Rig::new(8);
    assert!(!rig.shows("Yaw") && !rig.shows("Room Amount") && !rig.shows("Taps"));
    let mut missing: Vec<String> = (rig.instance.param_map().iter())
        // SAFETY: the instance keeps the parameters alive.
        .map(|(_, param, _)| unsafe { param.name() }.to_owned())
        .filter(|name| {
            name != "Set Revision" && (!name.starts_with("Ch ") || name.starts_with("Ch 4 "))
        })
        .collect();
    let places = |rig: &Rig| ["Place", "Analysis", "View from above"].map(|label| rig.rect(label));
    let before = places(&rig);
    rig.drop_file(&auricle_tests::root().join("tests/fixtures/headphones.txt"));
    for label in [
        "Sound",
        "Place",
        "Motion",
        "Motion Sync",
        "Room",
        "Head",
        "Tracking",
        "Input",
        "Edit as Custom",
        "Channel 4",
    ] {
        rig.click(label);
        missing.retain(|name| !rig.shows(name));
        assert_eq!(places(&rig), before);
    }
    assert_eq!(
        missing,
        [
            "Width",
            "Even Level",
            "Top Pair",
            "Detect Mono",
            "Measured Room",
            "Left Is Mono",
            "Stereo Input"
        ],
        "stereo's own, part of Layout, a room file's own, and a wide bus's"
    );
    rig.gestures();
    rig.drag(rig.rect("Source 5 from above").center(), vec2(20.0, 40.0), Modifiers::NONE);
    assert!(
        rig.gestures() == "Ch 5 Azimuth(=)"
            && rig.instance.controls().speakers[4].azimuth.value() > 140.0
    );
}

#[test]
fn a_room_is_one_click() {
    let mut rig = Rig::new(1);
    rig.click("Room");
    rig.click("Room Hall");
    let (got, mut wanted) = (rig.instance.scene(), auricle_engine::Scene::default());
    auricle_engine::RoomPreset::Hall.apply(&mut wanted);
    let [got, wanted] = [got, wanted].map(|room| {
        [room.room_amount, room.room_metres, room.reverb, room.decay_seconds, room.damping]
    });
    assert!(got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 0.01), "{got:?}");
}

#[test]
fn analysis_plots_what_plays() {
    let mut rig = Rig::new(1);
    rig.click("Analysis");
    assert!(rig.shows("Fit by direction") && !rig.shows("Error"));
    let lowest_db = |rig: &mut Rig| {
        rig.ui.run_steps(2);
        rig.ui.state().analysis.last_curves().unwrap().played[0][0][1]
    };
    let neutral = lowest_db(&mut rig);
    automate(&rig.instance.controls().tone, crate::controls::Tone::Measured);
    // KEMAR was measured with a small loudspeaker.
    assert!(lowest_db(&mut rig) < neutral - 6.0);
}

#[test]
fn the_clip_mark_stays_until_it_is_clicked() {
    let mut rig = Rig::new(2);
    rig.instance.audio().output_peaks()[1].measure(&[1.2]);
    assert!(rig.ui.state().is_stale());
    rig.ui.run_steps(150);
    assert!(!rig.ui.state().is_stale());
    rig.click("Output, clipped");
    assert!(!rig.shows("clipped"));
}

#[test]
fn the_editor_shows_what_the_host_has_connected() {
    let mut rig = Rig::new(16);
    rig.instance.host().wiring().connect(8, 2);
    rig.click("Input");
    assert!(rig.shows("8 channels: L R C LFE Lrs Rrs Lss Rss") && !rig.shows("only one output"));
    rig.click("Layout 7.1.4");
    assert_eq!(rig.gestures(), "");
    rig.click("Layout 5.1.2");
    assert!(rig.shows("Ls Rs Ltm Rtm"));
    rig.instance.host().wiring().connect(1, 1);
    assert!(rig.ui.state().is_stale() && rig.shows("only one output"));
}
