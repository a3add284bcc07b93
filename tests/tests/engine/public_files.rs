//! Real SOFA files from many writers.

use crate::{band_difference_db, level_db, public_set, response};
use auricle_engine::Notice::*;
use auricle_engine::{Cause, Notice, Progress, Quality, Stored, lab};
use auricle_tests::data_file;
use auricle_tests::fidelity::train;
use auricle_tests::signal::{RATE, balance_db, null_db};

/// Each file, its directions, and its notices.
const LOADS: [(&str, usize, &[Notice]); 25] = [
    ("cipic_003", 1250, &[]),
    ("cipic_003_itd_in_delay", 1250, &[]),
    ("cipic_008_old", 1250, &[Mirrored]),
    ("ari_dtf_nh2", 1550, &[]),
    ("hutubs_pp91", 440, &[]),
    ("listen_1002", 187, &[]),
    ("sonicom_example1", 793, &[]),
    ("sonicom_44k_smoothed", 793, &[NoInterauralDelay]),
    ("thk_ku100_L2354", 2354, &[]),
    ("thk_ku100_circ360_nf025", 360, &[HorizontalOnly]),
    ("sadie1_003", 170, &[]),
    ("supdeq_sparse_L14", 14, &[]),
    ("3dti_irc1008_256_44k", 187, &[]),
    ("3dti_irc1032_512_96k", 187, &[]),
    ("3dti_brir_small_44k", 4, &[RoomResponses, HorizontalOnly]),
    (
        "berta_lattest",
        3626,
        &[
            Skipped { skipped: 37_884, total: 41_527 },
            Duplicates(17),
            Uncovered([false, true, false, false, false, false]),
            NoInterauralDelay,
        ],
    ),
    ("mesh2hrtf_hrir_4pt", 4, &[HorizontalOnly]),
    ("mesh2hrtf_hrir_6pt", 6, &[]),
    ("mesh2hrtf_hrtf_4pt", 4, &[HorizontalOnly]),
    ("mit_kemar_normal_old", 710, &[]),
    (
        "surrey_anechoic_16k",
        37,
        &[Mirrored, HorizontalOnly, Uncovered([false, true, false, false, false, false])],
    ),
    ("pulse", 1250, &[NoInterauralDelay]),
    ("pysofar_my_first", 1, &[CannotPan]),
    (
        "sofasonix_synth",
        8,
        &[Uncovered([false, false, false, false, true, false]), NoInterauralDelay],
    ),
    ("pyfar_generalfir", 1, &[RoomResponses, CannotPan]),
];

#[test]
fn every_loadable_file_has_its_notices_and_plays_in_all_directions() {
    for (name, directions, notices) in LOADS {
        let Some(set) = public_set(name) else { return };
        let model = train(&set, RATE, Quality::High);
        assert_eq!(
            (model.set().directions().len(), model.set().notices()),
            (directions, notices),
            "{name}"
        );
        // That set's measurements fade out towards its silent ones.
        let quietest = if name == "berta_lattest" { -40.0 } else { -30.0 };
        let poles = [90.0, -90.0].map(|elevation| (0.0, elevation));
        let all = lab::even_directions(200)
            .map(|each| (each.azimuth_degrees(), each.elevation_degrees()));
        for (azimuth, elevation) in all.chain(poles) {
            let level = level_db(&response(&model, azimuth, elevation));
            assert!(
                (quietest..18.1).contains(&level),
                "{name} at {azimuth}, {elevation}: {level} dB"
            );
        }
        if notices.contains(&NoInterauralDelay) || notices.contains(&CannotPan) {
            continue;
        }
        for side in [1.0, -1.0] {
            let ears = response(&model, 80.0 * side as f32, 0.0);
            let (louder, earlier) =
                (side * balance_db(&ears), side * lab::interaural_delay_micros(&ears, RATE));
            assert!(
                louder > 3.0 && (400.0..1000.0).contains(&earlier),
                "{name}: {louder} dB, {earlier} µs"
            );
            let onset = ears[usize::from(side < 0.0)].iter().position(|sample| sample.abs() > 0.1);
            assert!(onset.is_some_and(|onset| onset <= 24), "{name} starts at {onset:?}");
        }
    }
}

#[test]
fn files_that_are_no_head_are_refused_by_name_and_cause() {
    for (name, cause) in [
        ("pulse_old", Cause::AxisOrder),
        ("pyfar_fabian_ctf", Cause::Receivers(1)),
        ("brt_nearfield_sos_48k", Cause::Receivers(1)),
        ("resaved/truncated_half", Cause::Truncated { found: 828_999, expected: 1_657_998 }),
    ] {
        let Some(path) = data_file(name) else { return };
        let error = Stored::open(&path, &Progress::default()).unwrap_err();
        assert_eq!(error, cause.about(path.file_name().unwrap().to_str().unwrap()));
    }
}

#[test]
fn every_storage_layout_sounds_like_the_original() {
    let Some(original) = public_set("hutubs_pp91") else { return };
    let sound = |set| {
        let model = train(&set, RATE, Quality::Eco);
        [response(&model, 40.0, 10.0), response(&model, -130.0, -50.0)].concat()
    };
    let wanted = sound(original);
    for name in [
        "h5_earliest_contig",
        "h5_earliest_f32",
        "h5_latest_gzip_shuffle",
        "h5_latest_vlen",
        "nc_bigendian",
        "nc_edited_in_place",
        "nc_fletcher32",
        "nc_many_chunks",
        "nc_zlib_noshuffle",
    ] {
        let null = null_db(&sound(public_set(&format!("resaved/{name}")).unwrap()), &wanted);
        assert!(null < -100.0, "{name}: {null} dB");
    }
}

#[test]
fn the_same_head_in_another_form_gives_the_same_cues() {
    for (names, top_hz) in [
        (["mesh2hrtf_hrir_4pt", "mesh2hrtf_hrtf_4pt"], 4800.0),
        (["cipic_003", "cipic_003_itd_in_delay"], 16e3),
    ] {
        let [Some(first), Some(second)] = names.map(public_set) else { return };
        let models = [first, second].map(|set| train(&set, RATE, Quality::High));
        for azimuth in [0.0, 80.0, 180.0, -80.0] {
            let [a, b] = models.each_ref().map(|model| response(model, azimuth, 0.0));
            let (bands, [first, second]) = (
                band_difference_db(&a, &b, top_hz),
                [a, b].map(|ears| lab::interaural_delay_micros(&ears, RATE)),
            );
            assert!(
                bands < 0.8 && (first - second).abs() < 15.0,
                "{names:?} at {azimuth}: {bands} dB, {first} and {second} µs"
            );
        }
    }
}

#[test]
fn attributes_that_are_not_utf_8_are_read() {
    let Some(set) = public_set("thk_ku100_L2354") else { return };
    assert_eq!(
        (set.origin().title.as_str(), set.origin().licence.as_str()),
        ("FHK HRIR_L2354", "CC 3.0 BY-SA")
    );
}
