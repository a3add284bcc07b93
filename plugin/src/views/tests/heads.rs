use super::{Rig, automate};
use crate::audio::ClipPlayer;
use auricle_tests::signal::{db, energy};
use auricle_tests::sofa_writer::Sofa;
use auricle_tests::wait_until;
use nice_plug::prelude::Params;

/// Plays the audio thread's part on a silent track, and returns the level in dB.
fn listen(rig: &mut Rig, player: &mut ClipPlayer, frames: usize) -> f64 {
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    player.process(&rig.instance, &mut left, &mut right);
    rig.ui.step();
    db((energy(&left) + energy(&right)) / (2 * frames) as f64)
}

fn begin(rig: &mut Rig) -> ClipPlayer {
    ["Head", "Find my head", "Start"].into_iter().for_each(|label| rig.click(label));
    ClipPlayer::new(48e3)
}

#[test]
fn a_scripted_chooser_finds_its_favourite_blind_among_equally_loud_heads() {
    let mut rig = Rig::new(1);
    let file = Sofa::toy().write(rig.folder.path(), "recent.sofa");
    rig.instance.settings().add_recent(&file);
    let (mut player, mut rounds, mut levels) = (begin(&mut rig), Vec::new(), Vec::new());
    while !rig.shows("You chose") {
        for side in ["Sound Play A", "Sound Play B"] {
            rig.click(side);
            wait_until("it sounds", || {
                listen(&mut rig, &mut player, 2400).is_finite()
                    && rig.instance.audio().audition().progress_frames().is_some()
            });
            levels.push(listen(&mut rig, &mut player, 240_000));
        }
        let finder = rig.ui.state().memory.finder.as_ref().unwrap();
        let names = [0, 1].map(|side| finder.name_of(side).unwrap());
        assert!(names.iter().all(|name| !rig.shows(name)), "a name is shown");
        rig.click(if names[0].contains("1040") {
            "A follows it better"
        } else {
            "B follows it better"
        });
        rounds.push(names);
    }
    assert!(rounds.as_flattened().iter().any(|name| name == "recent.sofa"));
    let [.., first, again] = &rounds[..] else { panic!() };
    assert!(first.iter().all(|name| again.contains(name)), "the final is not repeated");
    levels.sort_by(f64::total_cmp);
    assert!(
        levels[levels.len() - 1] < -36.0 && levels[levels.len() - 1] - levels[0] < 2.0,
        "{levels:?}"
    );
    assert_eq!(rig.instance.serialize_fields()["set"], "built-in");
    rig.click("Use this head");
    rig.wait_for_head("1040");
}

#[test]
fn the_test_says_when_no_audio_comes_and_leaving_or_closing_ends_it_with_nothing_changed() {
    for closes in [false, true] {
        let mut rig = Rig::new(1);
        let (instance, before) = (rig.instance.clone(), rig.instance.serialize_fields());
        let mut player = begin(&mut rig);
        wait_until("it says so", || rig.shows("sending Auricle no audio"));
        assert!(listen(&mut rig, &mut player, 24_000) > -60.0 && !rig.shows("no audio"));
        assert!(instance.serialize_fields() == before && rig.gestures().is_empty());
        if closes {
            drop(rig)
        } else {
            rig.click("Leave")
        }
        let (mut left, mut right) = (vec![0.5; 9600], vec![0.5; 9600]);
        player.process(&instance, &mut left, &mut right);
        assert!(
            left[4800..].iter().all(|sample| *sample == 0.5)
                && instance.serialize_fields() == before
        );
    }
}

#[test]
fn the_test_waits_on_another_page_and_a_choice_can_be_taken_back() {
    let mut rig = Rig::new(1);
    let mut player = begin(&mut rig);
    let pair = |rig: &Rig| rig.ui.state().memory.finder.as_ref().unwrap().knockout().pair();
    let first = pair(&rig);
    wait_until("both have sounded", || {
        listen(&mut rig, &mut player, 24_000);
        rig.ui.state().memory.finder.as_ref().unwrap().can_choose()
    });
    rig.click("A follows it better");
    rig.click("Room");
    assert!(rig.shows("Decay") && rig.instance.audio().audition().wanted() == 0);
    rig.click("Head");
    assert!(rig.shows("Pair 2 of") && pair(&rig) != first);
    rig.click("Back");
    assert!(rig.shows("Pair 1 of") && pair(&rig) == first);
}

#[test]
fn the_default_head_is_for_new_instances_and_a_project_keeps_its_own() {
    let mut rig = Rig::new(1);
    let project = rig.instance.serialize_fields();
    ["Head", "Head 1028"].into_iter().for_each(|label| rig.click(label));
    rig.wait_for_head("1028");
    automate(&rig.instance.controls().head_size, 112.0);
    rig.click("Use for new instances");
    let mut new = Rig::with_settings(1, rig.folder.clone());
    new.wait_for_head("1028");
    assert!((new.instance.controls().head_size.value() - 112.0).abs() < 0.01);
    new.instance.deserialize_fields(&project);
    new.wait_for_head("KEMAR");

    let stored = rig.folder.path().join("default-head.json");
    std::fs::write(&stored, include_str!("../../../../tests/fixtures/default-head_v1.json"))
        .unwrap();
    assert_eq!(rig.instance.settings().default_head().unwrap().size_percent, 108.0);
    std::fs::write(&stored, r#"{"version": 1, "head_size": 100, "set": "AAAA"}"#).unwrap();
    let mut damaged = Rig::with_settings(1, rig.folder.clone());
    damaged.wait_for_head("KEMAR");
    assert!(damaged.shows("it is damaged"));
}

#[test]
fn one_click_gives_the_head_to_every_track_and_can_be_undone() {
    let mut rig = super::mix::tall();
    let other = super::mix::Other::new(&rig, "Bass", 90.0);
    ["Head", "Head 1053"].into_iter().for_each(|label| rig.click(label));
    rig.wait_for_head("1053");
    automate(&rig.instance.controls().head_size, 90.0);
    rig.click("Use on all tracks");
    let has = |head, size: f32| {
        other.head().contains(head) && other.instance.controls().head_size.value().round() == size
    };
    auricle_tests::wait_until("it has the head", || has("1053", 90.0));
    rig.click("Undo");
    auricle_tests::wait_until("it has its own again", || has("KEMAR", 100.0));
}
