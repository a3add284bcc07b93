use super::{Rig, automate};
use crate::settings::{FACTORY_PRESETS, Preset, open_preset, preset_of};
use auricle_tests::sofa_writer::Sofa;
use egui::{Modifiers, vec2};

#[test]
fn undo_and_redo_take_whole_gestures_and_loads_but_not_automation() {
    let mut rig = Rig::new(1);
    let (instance, front) = (rig.instance.clone(), rig.rect("Source from above").center());
    let place = || {
        [&instance.controls().azimuth, &instance.controls().distance]
            .map(|param| (100.0 * param.value()).round())
    };
    rig.drag(front, vec2(90.0, -40.0), Modifiers::NONE);
    let dragged = place();
    rig.drop_file(&Sofa::toy().write(rig.folder.path(), "mine.sofa"));
    rig.wait_for_head("mine.sofa");
    automate(&instance.controls().gain, -6.0);
    rig.click("Undo");
    rig.wait_for_head("KEMAR");
    assert_eq!(place(), dragged);
    rig.click("Undo");
    assert!(
        place() == [0.0, 100.0] && place() != dragged && instance.controls().gain.value() < -5.9
    );
    (0..2).for_each(|_| rig.click("Redo"));
    rig.wait_for_head("mine.sofa");
    assert_eq!(place(), dragged);
}

#[test]
fn a_and_b_keep_their_own_settings_and_heads() {
    let mut rig = Rig::new(1);
    rig.type_value("Azimuth", "30");
    rig.click("Side B");
    rig.type_value("Azimuth", "-70");
    ["Head", "Head 1012"].into_iter().for_each(|label| rig.click(label));
    rig.wait_for_head("1012");
    for (side, azimuth, head) in [("Side A", 30.0, "KEMAR"), ("Side B", -70.0, "1012")] {
        rig.click(side);
        rig.wait_for_head(head);
        assert!((rig.instance.controls().azimuth.value() - azimuth).abs() < 0.01);
    }
}

#[test]
fn presets_leave_the_head_alone_and_a_bad_one_changes_nothing() {
    let mut rig = Rig::new(1);
    let instance = rig.instance.clone();
    ["Head", "Head 1012"].into_iter().for_each(|label| rig.click(label));
    automate(&instance.controls().head_size, 110.0);
    ["Presets", "Slow orbit", "Presets", "Save as a preset…"]
        .into_iter()
        .for_each(|label| rig.click(label));
    rig.enter("mine / 1");
    let saved = preset_of(instance.controls());
    assert!(instance.controls().motion.is_on());
    ["Presets", "Start afresh"].into_iter().for_each(|label| rig.click(label));
    assert!(!instance.controls().motion.is_on());

    let (bad, afresh) =
        (rig.folder.path().join("bad.auricle-preset"), preset_of(instance.controls()));
    std::fs::write(&bad, r#"{"auricle_preset": 1, "values": {"azimuth": 20, "elevation": 200}}"#)
        .unwrap();
    rig.drop_file(&bad);
    assert!(
        rig.shows("elevation is not a number from -90 to 90")
            && preset_of(instance.controls()) == afresh
    );
    rig.drop_file(&instance.settings().presets()[0]);
    assert!(
        preset_of(instance.controls())
            .0
            .iter()
            .all(|(id, value)| (value - saved.0[id]).abs() < 1e-3)
    );
    rig.wait_for_head("1012");
    assert!((instance.controls().head_size.value() - 110.0).abs() < 0.01);
}

#[test]
fn factory_presets_and_a_version_1_file_are_valid() {
    for factory in &FACTORY_PRESETS {
        assert_eq!(Preset::from_json(factory.preset().to_json().as_bytes()), Ok(factory.preset()));
    }
    let stored =
        open_preset(&auricle_tests::root().join("tests/fixtures/preset_v1.auricle-preset"))
            .unwrap();
    assert_eq!((stored.0["azimuth"], stored.0["motion"], stored.0["reverb"]), (30.0, 1.0, 60.0));
    assert_eq!((stored.0["near_limit"], stored.0["room_low_cut"]), (0.0, 0.0));
}

#[test]
fn a_version_2_preset_opens_in_utf_8_and_utf_16() {
    let text = include_str!("../../../../tests/fixtures/preset_v2.auricle-preset");
    let stored = Preset::from_json(text.as_bytes()).unwrap();
    assert_eq!((stored.0["binaural"], stored.0["room_low_cut"]), (70.0, 120.0));
    let wide =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(Preset::from_json(&wide), Ok(stored));
}

#[test]
fn a_version_3_preset_has_a_spread() {
    let text = include_str!("../../../../tests/fixtures/preset_v3.auricle-preset");
    assert_eq!(Preset::from_json(text.as_bytes()).unwrap().0["spread"], 75.0);
}
