use crate::{Master, Programme};
use auricle_containers::{AdmChunks, TrackRow};
use auricle_engine::timeline::{Cursor, Role};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// One programme of one object, whose channel has these blocks.
fn document(object: &str, blocks: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><e:ebuCoreMain xmlns:e="urn:ebu"><e:audioFormatExtended>
<audioProgramme audioProgrammeID="APR_1001"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001"><audioObjectIDRef>ao_1001</audioObjectIDRef></audioContent>
<audioObject audioObjectID="AO_1001" audioObjectName="Bird &amp; bee" start="00:00:01.0">{object}
<audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef><audioTrackUIDRef>ATU_00000001</audioTrackUIDRef></audioObject>
<audioPackFormat audioPackFormatID="AP_00031001"><audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef></audioPackFormat>
<audioChannelFormat audioChannelFormatID="AC_00031001" typeLabel="0003">{blocks}</audioChannelFormat>
</e:audioFormatExtended></e:ebuCoreMain>"#
    )
}

fn block(times: &str, azimuth: f32, rest: &str) -> String {
    format!(
        r#"<audioBlockFormat audioBlockFormatID="AB_1" {times}><position coordinate="azimuth">{azimuth}</position>
<position coordinate="elevation">0</position>{rest}</audioBlockFormat>"#
    )
}

fn read(xml: &str) -> Result<Programme, String> {
    let row = TrackRow { track: 1, uid: "ATU_00000001".into(), format: "AC_00031001_00".into() };
    let chunks =
        AdmChunks { rows: vec![row], xml: Some(0..xml.len() as u64), ..AdmChunks::default() };
    let master = Master::read(&chunks, std::io::Cursor::new(xml), 1);
    master.and_then(|master| master.programme(0)).map_err(|error| error.to_string())
}

fn timed() -> String {
    [
        block(r#"rtime="1" duration="1""#, 170.0, ""),
        block(r#"rtime="2" duration="2""#, -150.0, r#"<gain gainUnit="dB">-20</gain>"#),
        block(
            r#"rtime="4" duration="1""#,
            -90.0,
            r#"<jumpPosition interpolationLength="0.5">1</jumpPosition>"#,
        ),
        block(r#"rtime="6" duration="1""#, 30.0, "<objectDivergence>0.5</objectDivergence>"),
    ]
    .concat()
}

#[test]
fn blocks_glide_the_short_way_jump_hold_and_are_silent_outside() {
    let programme = read(&document("<gain>0.5</gain>", &timed())).unwrap();
    let track = &programme.tracks[0];
    assert_eq!(
        (&*track.name, track.part.role, track.part.source.gain),
        ("Bird & bee", Role::Object, 0.5)
    );
    assert_eq!(programme.ignored, ["objectDivergence"]);
    let (path, mut cursor) = (track.part.path.as_ref().unwrap(), Cursor::default());
    for (seconds, azimuth, gain) in [
        (1.5, 170.0, 0.0),
        (2.1, 170.0, 1.0),
        (4.0, -170.0, 0.55),
        (5.25, -120.0, 0.55),
        (5.9, -90.0, 1.0),
        (6.5, -90.0, 0.0),
        (7.0, 30.0, 1.0),
        (8.0, 30.0, 0.0),
    ] {
        let values = path.at(&mut cursor, seconds);
        assert!(
            (values.place[0] - azimuth).abs() + (values.gain - gain).abs() < 1e-4,
            "{seconds}: {values:?}"
        );
    }
}

#[test]
fn broken_circular_and_oversized_metadata_is_refused_by_its_elements_name() {
    let still = block("", 0.0, "");
    let good = document("", &still);
    let deep = "<a>".repeat(100);
    let many = "<audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>".repeat(2000);
    for (xml, words) in [
        (document("<audioObjectIDRef>AO_1001</audioObjectIDRef>", &still), "AO_1001 holds itself"),
        (
            good.replace(
                "<audioChannelFormatIDRef>",
                "<audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef><audioChannelFormatIDRef>",
            ),
            "AP_00031001 holds itself",
        ),
        (good.replace(">ACO_1001<", ">ACO_1002<"), "APR_1001 refers to audioContent ACO_1002"),
        (
            good.replace(">AP_00031001<", ">AP_00031002<"),
            "AO_1001 refers to audioPackFormat AP_00031002",
        ),
        (good.replace(">ATU_00000001<", ">ATU_00000002<"), "ATU_00000002"),
        (document("", &block("", f32::NAN, "")), "AB_1 has azimuth \"NaN\""),
        (document("", &block(r#"rtime="soon""#, 0.0, "")), "AB_1 has the rtime \"soon\""),
        (
            document("", &(block(r#"rtime="2""#, 0.0, "") + &block(r#"rtime="1""#, 9.0, ""))),
            "AB_1 starts before",
        ),
        (document("", r#"<audioBlockFormat audioBlockFormatID="AB_2"/>"#), "AB_2 has no position"),
        (document("", ""), "AC_00031001 has no audioBlockFormat"),
        (document("<gain>1</gian>", &still), "AO_1001 is not valid XML"),
        (good[..good.find("</audioChannelFormat>").unwrap()].into(), "AC_00031001 is cut off"),
        (document(&deep, &still), "AO_1001 nests"),
        (document(&"x".repeat(3 << 20), &still), "AO_1001 has a tag or a text of over 1 MB"),
        (document(&many, &still), "AO_1001 comes after 1,024 tracks"),
    ] {
        let error = read(&xml).err().unwrap_or_default();
        assert!(error.contains(words), "{words}: {error}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_damage_to_the_xml_makes_it_panic(cuts in prop::collection::vec((0..2000usize, 0..40usize, "[-0-9.eS<>/\"é]{0,4}"), 1..4)) {
        let mut bytes = document("<gain>0.5</gain>", &timed()).into_bytes();
        for (at, length, text) in cuts {
            let at = at % bytes.len();
            bytes.splice(at..bytes.len().min(at + length * length / 400), text.into_bytes());
        }
        crate::exercise(&bytes);
    }
}
