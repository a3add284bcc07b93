use super::{Rig, automate};
use crate::heads::saved::Fields;
use auricle_tests::signal::{null_db, read_wav};
use auricle_tests::sofa_writer::{Sofa, toy_grid, toy_responses};
use auricle_tests::wait_until;
use nice_plug::prelude::Params;
use std::path::Path;

fn hovering_shows(rig: &mut Rig, path: &Path, text: &str) -> bool {
    rig.ui
        .input_mut()
        .hovered_files
        .push(egui::HoveredFile { path: Some(path.into()), mime: String::new() });
    let shows = rig.shows(text);
    rig.ui.input_mut().hovered_files.clear();
    shows
}

#[test]
fn a_hovering_file_highlights_and_a_drop_loads_it_and_marks_the_project() {
    let mut rig = Rig::new(2);
    let path = Sofa::of(&toy_grid()[12..24], toy_responses)
        .write(rig.folder.path(), &format!("{}.sofa", "頭のかたち ".repeat(12)));
    assert!(hovering_shows(&mut rig, &path, "Drop to load"));
    assert!(!hovering_shows(
        &mut rig,
        &auricle_tests::root().join("docs/images/editor.png"),
        "Drop to load"
    ));
    let before = rig.rect("View from above");
    rig.drop_file(&path);
    rig.wait_for("horizontal ring only");
    wait_until("the project is marked", || rig.instance.host().outbox().take_project_changed());
    assert_eq!(rig.gestures(), "Set Revision(=)");
    assert!(rig.shows("頭のかたち") && rig.rect("View from above") == before);
    rig.click("Dismiss");
    assert!(!rig.shows("horizontal ring only"));

    rig.click("Head");
    rig.click("Head KEMAR");
    rig.wait_for_head("KEMAR");
    rig.click("Recent");
    rig.click(path.file_name().unwrap().to_str().unwrap());
    rig.wait_for("horizontal ring only");
}

#[test]
fn a_bad_file_shows_its_error_and_keeps_the_set_and_a_good_one_clears_it() {
    let mut rig = Rig::new(2);
    std::fs::write(rig.folder.path().join("empty.sofa"), "").unwrap();
    ["Head", "Recent", "Type a path…"].into_iter().for_each(|label| rig.click(label));
    rig.enter(&format!("\"{}\"", rig.folder.path().join("empty.sofa").display()));
    rig.wait_for("empty.sofa: the file is empty");
    rig.wait_for_head("KEMAR");
    assert!(!rig.instance.host().outbox().take_project_changed() && rig.gestures().is_empty());
    rig.drop_file(&Sofa::toy().write(rig.folder.path(), "good.sofa"));
    rig.wait_for_head("good.sofa");
    assert!(!rig.shows("the file is empty"));
}

#[test]
fn training_shows_progress_and_can_be_cancelled() {
    let mut rig = Rig::new(2);
    let busy = crate::heads::library::hold_up_training();
    rig.drop_file(&Sofa::toy().write(rig.folder.path(), "slow.sofa"));
    wait_until("it trains", || {
        rig.shows("Training slow.sofa") && rig.instance.serialize_fields()["set"] != "built-in"
    });
    rig.click("Cancel");
    rig.wait_for_head("KEMAR");
    drop(busy);
    assert!(
        rig.shows("MIT KEMAR")
            && !rig.shows("Dismiss")
            && rig.instance.serialize_fields()["set"] == "built-in"
    );
}

#[test]
fn state_from_a_newer_version_is_explained() {
    let mut rig = Rig::new(2);
    rig.instance.deserialize_fields(&Fields::from([("format".into(), "7".into())]));
    assert!(rig.shows("comes from a newer Auricle") && rig.shows("MIT KEMAR"));
}

#[test]
fn a_model_from_0_1_is_refitted_only_when_asked() {
    let mut rig = Rig::new(1);
    automate(&rig.instance.controls().quality, crate::controls::Quality::Standard);
    rig.drop_file(&auricle_tests::root().join("tests/fixtures/model_v1.auricle"));
    rig.wait_for("Fitted by 0.1");
    rig.click("Refit");
    wait_until("it is refitted", || !rig.shows("Fitted by 0.1") && !rig.shows("Training"));
    rig.wait_for_head("toy.sofa");
    assert!(!rig.instance.heads().status().model().unwrap().is_outdated());
}

#[test]
fn a_dropped_room_shows_its_loudspeakers_and_decay_beside_the_built_in_room() {
    let mut rig = Rig::new(2);
    rig.drop_file(&auricle_tests::rooms::write_impulcifer(rig.folder.path(), 48_000, 24_000));
    rig.wait_for_head("hrir.wav");
    rig.click("Room");
    assert!(
        rig.shows("7 loudspeakers\nDecay 0.5")
            && rig.shows("added on top")
            && !rig.shows("Only their direct sound")
    );
    rig.type_value("Measured Room", "40");
    assert_eq!(rig.instance.scene().measured_room, 0.4);
}

#[test]
fn a_correction_is_drawn_and_stored_and_a_bad_one_is_named_with_its_line() {
    let mut rig = Rig::new(2);
    rig.drop_file(&auricle_tests::root().join("tests/fixtures/headphones.txt"));
    assert!(rig.shows("Correction curve") && rig.shows("monitoring bus"));
    let bad = rig.folder.path().join("config.txt");
    std::fs::write(&bad, "Preamp: -3 dB\nInclude: other.txt\n").unwrap();
    rig.drop_file(&bad);
    assert!(rig.shows("line 2") && rig.shows("Include"));
    let reopened = Rig::new(2);
    reopened.instance.deserialize_fields(&rig.instance.serialize_fields());
    assert_eq!(reopened.instance.headphones().correction().unwrap().name(), "headphones.txt");
}

#[test]
fn the_menu_exports_the_sound_in_use_and_says_what_it_cannot() {
    let mut rig = Rig::new(2);
    let room = auricle_tests::rooms::write_impulcifer(rig.folder.path(), 48_000, 9000);
    rig.drop_file(&room);
    rig.wait_for_head("hrir.wav");
    let export = |rig: &mut Rig, item: &str, name: &str| {
        ["Menu", item].into_iter().for_each(|label| rig.click(label));
        rig.enter(rig.folder.path().join(name).to_str().unwrap());
    };
    export(&mut rig, "Export for HeSuVi…", "plain");
    assert!(rig.shows("dB of headroom") && !rig.shows("left out"));
    std::fs::write(rig.folder.path().join("eq.txt"), "Preamp: -20 dB").unwrap();
    rig.drop_file(&rig.folder.path().join("eq.txt"));
    automate(&rig.instance.controls().azimuth, 70.0);
    export(&mut rig, "Export for PipeWire…", "films.conf");
    assert!(rig.shows("pipewire.conf.d") && rig.shows("Motion are left out"));
    let [plain, corrected] =
        ["plain.wav", "films-responses.wav"].map(|name| read_wav(&rig.folder.path().join(name)));
    let louder: Vec<Vec<f32>> =
        corrected[..14].iter().map(|ear| ear.iter().map(|x| 10.0 * x).collect()).collect();
    assert!(plain[0].len() > 8000 && null_db(&louder, &plain) < -100.0);

    let before = std::fs::read(&room).unwrap();
    export(&mut rig, "Export for HeSuVi…", "hrir.wav");
    assert!(rig.shows("would overwrite") && std::fs::read(&room).unwrap() == before);
    automate(&rig.instance.controls().reverb, 50.0);
    automate(&rig.instance.controls().decay, 4.0);
    export(&mut rig, "Export for HeSuVi…", "long.wav");
    assert!(rig.shows("decay of over 2.4 s") && !rig.folder.path().join("long.wav").exists());
}
