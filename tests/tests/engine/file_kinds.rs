//! Kinds of SOFA file that the public ones lack, made here from a toy head.

use crate::{band_difference_db, level_db, read, response};
use auricle_engine::{
    Cause, Direction, MeasuredSet, Mirror, Model, Notice, PreparedSet, Progress, Quality, Scene,
    Stored, lab,
};
use auricle_tests::fidelity::train;
use auricle_tests::signal::{RATE, balance_db, null_db, write_wav};
use auricle_tests::sofa_writer::{Sofa, Storage, TOY_LENGTH, toy_grid, toy_responses};
use proptest::prelude::*;
use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

const COUNT: usize = 38;

fn model(sofa: &Sofa) -> Arc<Model> {
    train(&read(sofa), RATE, Quality::High)
}

fn toy_with(change: impl FnOnce(&mut Sofa)) -> Sofa {
    let mut sofa = Sofa::toy();
    change(&mut sofa);
    sofa
}

#[track_caller]
fn assert_sounds_like_the_toy(sofa: &Sofa, notices: &[Notice]) {
    static TOY: LazyLock<Arc<Model>> = LazyLock::new(|| model(&Sofa::toy()));
    let model = model(sofa);
    assert_eq!(model.set().notices(), notices);
    for (azimuth, elevation) in [(60.0, 0.0), (-120.0, 45.0), (150.0, -45.0)] {
        let (got, wanted) =
            (response(&model, azimuth, elevation), response(&TOY, azimuth, elevation));
        let delay =
            lab::interaural_delay_micros(&got, RATE) - lab::interaural_delay_micros(&wanted, RATE);
        let bands = band_difference_db(&got, &wanted, 16e3);
        assert!(bands < 0.7 && delay.abs() < 5.0, "at {azimuth}: {bands} dB, {delay} µs");
    }
}

fn positions(sofa: &mut Sofa, kind: &str, units: &str, convert: impl Fn([f64; 2]) -> [f64; 3]) {
    sofa.set("SourcePosition", &[COUNT, 3], toy_grid().into_iter().flat_map(convert).collect())
        .describe(kind, units);
}

fn vector([azimuth, elevation]: [f64; 2]) -> [f64; 3] {
    Direction::from_degrees(azimuth as f32, elevation as f32).vector().map(f64::from)
}

#[test]
fn positions_may_be_in_any_coordinates_units_and_range() {
    type Convert = fn([f64; 2]) -> [f64; 3];
    let forms: [(&str, &str, Convert); 7] = [
        ("cartesian", "metre", vector),
        ("Cartesian", "MM", |at| vector(at).map(|x| 1200.0 * x)),
        ("SPHERICAL", "Degrees,Degrees,Meters", |[a, e]| [a - 720.0, e, 2.0]),
        ("spherical", "radian, radian, metre", |[a, e]| [a.to_radians(), e.to_radians(), 1.0]),
        ("", "deg deg m", |[a, e]| [a + 180.0, 180.0 - e, 1.0]),
        ("spherical", "metre, degree, degree", |[a, e]| [1.0, a, e]),
        ("spherical", "", |[a, e]| [a, e, f64::NAN]),
    ];
    for (kind, units, convert) in forms {
        assert_sounds_like_the_toy(&toy_with(|sofa| positions(sofa, kind, units, convert)), &[]);
    }
    let backwards: Vec<[f64; 2]> = toy_grid().into_iter().rev().collect();
    assert_sounds_like_the_toy(&Sofa::of(&backwards, toy_responses), &[]);
}

#[test]
fn a_listener_may_turn_while_the_source_stands_still() {
    let ring: Vec<[f64; 2]> = (0..12).map(|step| [30.0 * f64::from(step), 0.0]).collect();
    for spherical in [false, true] {
        let mut sofa = Sofa::of(&ring, toy_responses);
        sofa.set("SourcePosition", &[1, 3], vec![3.0, 1.0, 0.0]).describe("cartesian", "metre");
        sofa.set("ListenerPosition", &[1, 3], vec![1.0, 1.0, 0.0]).describe("cartesian", "metre");
        let views = ring
            .iter()
            .flat_map(|&[a, _]| if spherical { [-a, 0.0, 1.0] } else { vector([-a, 0.0]) });
        sofa.set("ListenerView", &[12, 3], views.collect())
            .describe(if spherical { "spherical" } else { "cartesian" }, "");
        for (each, [azimuth, _]) in read(&sofa).measurements().iter().zip(&ring) {
            assert!(
                each.direction.degrees_to(Direction::from_degrees(*azimuth as f32, 0.0)) < 0.01
            );
        }
    }
}

#[test]
fn odd_metadata_is_ignored() {
    let sofa = toy_with(|sofa| {
        sofa.attributes.extend([
            ("RoomType", "my kitchen; quite dry".into()),
            ("SOFAConventions", "GeneralFIR".into()),
        ]);
        sofa.set("ListenerView", &[1, 3], vec![f64::NAN; 3]);
        sofa.set("ListenerUp", &[1, 3], vec![0.0; 3]);
        sofa.set("ListenerPosition", &[2], vec![7.0; 2]);
        sofa.set("Data.Delay", &[1, 2], vec![f64::NAN; 2]);
    });
    assert_sounds_like_the_toy(&sofa, &[]);
}

#[test]
fn numbers_may_be_of_any_type_and_scale() {
    for (storage, scale) in [
        (Storage::F32, 0.01),
        (Storage::I16, 3e4),
        (Storage::I32, 1e9),
        (Storage::Chunked(5), 100.0),
        (Storage::F64, 1e-200),
        (Storage::F64, 1e200),
    ] {
        let sofa = toy_with(|sofa| {
            sofa.get("Data.IR").values.iter_mut().for_each(|sample| *sample *= scale);
            sofa.get("Data.IR").storage = storage;
            sofa.get("Data.SamplingRate").storage = Storage::I32;
        });
        assert_sounds_like_the_toy(&sofa, &[]);
    }
}

#[test]
fn delays_may_be_stored_apart_or_as_long_silence() {
    let onset = |ear: &Vec<f64>| ear.iter().position(|sample| *sample != 0.0).unwrap();
    let mut each =
        Sofa::of(&toy_grid(), |at| toy_responses(at).map(|ear| ear[onset(&ear)..][..16].to_vec()));
    let onsets = toy_grid()
        .into_iter()
        .flat_map(|[a, e]| toy_responses(Direction::from_degrees(a as f32, e as f32)));
    each.set("Data.Delay", &[COUNT, 2], onsets.map(|ear| 500.0 + onset(&ear) as f64).collect());
    assert_sounds_like_the_toy(&each, &[]);

    let mut whole = Sofa::of(&toy_grid(), |at| {
        let mut ears = toy_responses(at);
        ears[1].rotate_left(5);
        ears
    });
    whole.set("Data.Delay", &[1, 2], vec![0.0, 5.0]);
    assert_sounds_like_the_toy(&whole, &[]);
    assert_sounds_like_the_toy(
        &Sofa::of(&toy_grid(), |at| toy_responses(at).map(|ear| [vec![0.0; 9000], ear].concat())),
        &[],
    );
}

#[test]
fn any_rate_gives_the_same_head() {
    let spread = |ear: Vec<f64>| ear.into_iter().flat_map(|sample| [sample, 0.0, 0.0]).collect();
    let mut sofa = Sofa::of(&toy_grid(), |at| toy_responses(at).map(spread));
    sofa.set("Data.SamplingRate", &[1], vec![144e3]);
    assert_sounds_like_the_toy(&sofa, &[]);
}

#[test]
fn transfer_functions_may_have_either_phase_sign_and_any_frequencies() {
    let even: Vec<f64> = (0..=128).map(|bin| 187.5 * f64::from(bin)).collect();
    let logarithmic: Vec<f64> =
        (0..=300).map(|step| 50.0 * 480f64.powf(f64::from(step) / 300.0)).collect();
    for (hz, sign) in [(&even, -1.0), (&even, 1.0), (&logarithmic, -1.0)] {
        let sofa = toy_with(|sofa| {
            let samples = sofa.variables.remove("Data.IR").unwrap().values;
            for (name, wave) in [("Data.Real", f64::cos as fn(f64) -> f64), ("Data.Imag", f64::sin)]
            {
                let part = |ear: &[f64], hz: f64| {
                    ear.iter()
                        .zip(0..)
                        .map(|(x, n)| x * wave(sign * TAU * hz * f64::from(n) / RATE))
                        .sum()
                };
                let values = samples
                    .chunks(TOY_LENGTH)
                    .flat_map(|ear| hz.iter().map(move |&hz| part(ear, hz)));
                sofa.set(name, &[COUNT, 2, hz.len()], values.collect());
            }
            sofa.set("N", &[hz.len()], hz.clone());
            sofa.variables.remove("Data.SamplingRate");
            sofa.attributes
                .extend([("SOFAConventions", "GeneralTF".into()), ("DataType", "TF".into())]);
        });
        assert_sounds_like_the_toy(&sofa, &[]);
    }
}

#[test]
fn second_order_sections_are_rung_and_unstable_ones_skipped() {
    let sofa = toy_with(|sofa| {
        sofa.variables.remove("Data.IR");
        let ear = |nearness: f64| {
            [1.2 + nearness, 0.0, 0.0, 2.0, -1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0]
        };
        let sides = toy_grid().into_iter().map(|at| vector(at)[1]);
        let mut sections: Vec<f64> =
            sides.clone().flat_map(|left| [ear(left), ear(-left)].concat()).collect();
        sections[4] = -2.5;
        sofa.set("Data.SOS", &[COUNT, 2, 12], sections);
        sofa.set(
            "Data.Delay",
            &[COUNT, 2],
            sides.flat_map(|left| [15.0 - 15.0 * left, 15.0 + 15.0 * left]).collect(),
        );
    });
    let set = read(&sofa);
    assert_eq!(set.notices(), [Notice::Skipped { skipped: 1, total: 38 }]);
    // 0.6 (1 + 1/z) / (1 - 0.5/z)
    let front = set.responses(set.nearest(Direction::FRONT))[0];
    assert!(
        front.iter().zip([0.6, 0.9, 0.45, 0.225]).all(|(got, wanted)| (got - wanted).abs() < 1e-9)
    );
    assert!(
        (lab::interaural_delay_micros(&response(&model(&sofa), 90.0, 0.0), RATE) - 625.0).abs()
            < 5.0
    );
}

#[test]
fn each_emitter_of_a_loudspeaker_set_is_a_direction() {
    let sofa = toy_with(|sofa| {
        let samples = sofa.get("Data.IR").values.clone();
        let by_ear = (0..2)
            .flat_map(|ear| samples.chunks(TOY_LENGTH).skip(ear).step_by(2).flatten().copied());
        sofa.set("Data.IR", &[1, 2, COUNT, TOY_LENGTH], by_ear.collect());
        let emitters = sofa.get("SourcePosition").clone();
        sofa.variables.insert("EmitterPosition", emitters);
        sofa.set("SourcePosition", &[1, 3], vec![0.0; 3]).describe("cartesian", "metre");
        sofa.attributes.insert("DataType", "FIRE".into());
    });
    assert_sounds_like_the_toy(&sofa, &[]);
}

#[test]
fn repeats_nearer_radii_and_bad_measurements_are_left_out_with_a_notice() {
    let twice = [toy_grid(), toy_grid()].concat();
    assert_sounds_like_the_toy(&Sofa::of(&twice, toy_responses), &[Notice::Duplicates(38)]);

    let half = COUNT * 2 * TOY_LENGTH;
    let mut radii = Sofa::of(&twice, toy_responses);
    radii
        .get("SourcePosition")
        .values
        .iter_mut()
        .skip(2)
        .step_by(3)
        .take(COUNT)
        .for_each(|metres| *metres = 0.5);
    radii.get("Data.IR").values[..half].fill(0.1);
    assert_sounds_like_the_toy(&radii, &[Notice::SeveralRadii { distances: 2, metres: 1.5 }]);

    let mut bad = Sofa::of(&twice, toy_responses);
    for (row, samples) in bad.get("Data.IR").values[..half].chunks_mut(2 * TOY_LENGTH).enumerate() {
        match row % 4 {
            0 => samples.fill(0.0),
            1 => samples[70] = f64::NAN,
            2 => samples[3] = f64::INFINITY,
            _ => samples[TOY_LENGTH..].fill(0.0),
        }
    }
    assert_sounds_like_the_toy(&bad, &[Notice::Skipped { skipped: 38, total: 76 }]);
}

#[test]
fn room_responses_give_their_direct_sound() {
    let echo = |ear: Vec<f64>| {
        [ear.clone(), vec![0.0; 500], ear.iter().map(|x| 0.5 * x).collect(), vec![0.0; 900]]
            .concat()
    };
    assert_sounds_like_the_toy(
        &Sofa::of(&toy_grid(), |at| toy_responses(at).map(echo)),
        &[Notice::RoomResponses],
    );
}

#[test]
fn a_mirrored_set_is_corrected_unless_the_user_overrules_it() {
    let mirrored = Sofa::of(&toy_grid(), |at| toy_responses(at.mirrored()));
    assert_sounds_like_the_toy(&mirrored, &[Notice::Mirrored]);
    for (sofa, sides) in [(mirrored, [true, false, true]), (Sofa::toy(), [true, true, false])] {
        let (model, mut scene) = (model(&sofa), Scene::default());
        let on_the_left = [Mirror::Auto, Mirror::Off, Mirror::On].map(|mirror| {
            scene.mirror = mirror;
            balance_db(&lab::impulse_response(
                &model,
                RATE,
                &scene,
                Direction::from_degrees(70.0, 0.0),
            )) > 0.0
        });
        assert_eq!(on_the_left, sides);
    }
}

#[test]
fn a_ring_ignores_elevation_and_a_half_sphere_sounds_all_round() {
    let ring = model(&Sofa::of(&toy_grid()[12..24], toy_responses));
    assert!(null_db(&response(&ring, 50.0, 60.0), &response(&ring, 50.0, 0.0)) < -60.0);
    let upper = model(&Sofa::of(&toy_grid()[12..37], toy_responses));
    assert!(
        upper.set().covers(Direction::from_degrees(10.0, 30.0))
            && !upper.set().covers(Direction::from_degrees(10.0, -60.0))
    );
    for model in [ring, upper] {
        for pole in [89.99, -89.99] {
            assert!(level_db(&response(&model, 0.0, pole)) > -6.0);
            assert!(
                null_db(&response(&model, 70.0, pole), &response(&model, -110.0, pole)) < -35.0
            );
        }
    }
}

#[test]
fn a_very_dense_grid_is_thinned_evenly() {
    let grid: Vec<[f64; 2]> = lab::even_directions(65_000)
        .map(|at| [at.azimuth_degrees().into(), at.elevation_degrees().into()])
        .collect();
    let mut sofa = Sofa::of(&grid, toy_responses);
    sofa.get("Data.IR").storage = Storage::Chunked(3000);
    let set = PreparedSet::new(&read(&sofa), &Progress::default()).unwrap();
    assert!(
        matches!(set.notices(), [Notice::Thinned { kept: 2000..=4000, total: 65_000 }]),
        "{:?}",
        set.notices()
    );
    assert!(
        lab::even_directions(100)
            .all(|probe| set.directions().iter().any(|kept| kept.degrees_to(probe) < 4.0))
    );
}

#[test]
fn what_cannot_be_a_head_is_refused_with_its_name_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |name: &str| {
        let error = Stored::open(&folder.path().join(name), &Progress::default()).unwrap_err();
        assert!(error.to_string().starts_with(&format!("{name}: ")), "{error}");
        error.cause
    };
    let made = |sofa: Sofa| {
        sofa.write(folder.path(), "made.sofa");
        refusal("made.sofa")
    };
    let declared = |shape: [usize; 3]| {
        made(toy_with(|sofa| sofa.set("Data.IR", &shape, Vec::new()).storage = Storage::Unwritten))
    };
    assert_eq!(
        made(toy_with(
            |sofa| _ = sofa.attributes.insert("SOFAConventions", "SimpleHeadphoneIR".into())
        )),
        Cause::Headphones
    );
    assert_eq!(
        made(toy_with(|sofa| sofa.get("Data.IR").shape = vec![COUNT, 4, TOY_LENGTH / 2])),
        Cause::Receivers(4)
    );
    assert_eq!(made(toy_with(|sofa| sofa.get("Data.IR").values.fill(0.0))), Cause::NothingUsable);
    assert_eq!(
        made(toy_with(|sofa| sofa.get("Data.SamplingRate").values[0] = f64::NAN)),
        Cause::Lacks("sample rate")
    );
    assert_eq!(
        made(toy_with(|sofa| _ = sofa.variables.remove("SourcePosition"))),
        Cause::Lacks("SourcePosition")
    );
    assert!(matches!(
        declared([300_000, 2, 8]),
        Cause::TooLarge { what: "directions", found: 300_000, .. }
    ));
    assert!(matches!(
        declared([60_000, 2, 1_000_000]),
        Cause::TooLarge { found: 120_000_000_000, .. }
    ));

    let whole = Sofa::toy().bytes();
    std::fs::write(folder.path().join("cut.sofa"), &whole[..whole.len() / 2]).unwrap();
    std::fs::write(folder.path().join("empty.sofa"), []).unwrap();
    std::fs::create_dir(folder.path().join("folder.sofa")).unwrap();
    write_wav(&folder.path().join("song.sofa"), 48_000, &[vec![0.0; 100]]).unwrap();
    assert!(matches!(refusal("cut.sofa"), Cause::Truncated { .. }));
    let causes = ["empty.sofa", "folder.sofa", "song.sofa", "gone.sofa"].map(refusal);
    assert_eq!(causes, [Cause::Empty, Cause::Folder, Cause::NotSofa("a WAV file"), Cause::Missing]);
}

#[test]
fn a_path_may_be_in_any_script_and_case() {
    let folder = tempfile::tempdir().unwrap();
    let stored =
        Stored::open(&Sofa::toy().write(folder.path(), "моя 頭 é.SOFA"), &Progress::default())
            .unwrap();
    assert_eq!(stored.set.origin().file_name, "моя 頭 é.SOFA");
    assert!(stored.set.origin().is_unchanged(&Progress::default()));
}

proptest! {
    #![proptest_config(auricle_tests::seeded(48))]

    #[test]
    fn any_numbers_give_a_refusal_or_bounded_sound(
        (count, length) in (1..7usize, 1..24usize),
        rate in prop_oneof![Just(1e3), Just(48e3), 1e3..4e5],
        numbers in prop::collection::vec(prop_oneof![20 => -1.0..1.0, 9 => Just(0.0), 4 => -400.0..400.0, 1 => prop::num::f64::ANY], 400),
    ) {
        let mut sofa = Sofa::toy();
        sofa.set("Data.IR", &[count, 2, length], numbers[..2 * count * length].into());
        sofa.set("SourcePosition", &[count, 3], numbers[300..][..3 * count].iter().map(|x| 90.0 * x).collect());
        sofa.set("Data.Delay", &[count, 2], numbers[350..][..2 * count].into());
        sofa.set("Data.SamplingRate", &[1], vec![rate]);
        match MeasuredSet::from_bytes("any.sofa", &sofa.bytes()) {
            Err(error) => prop_assert!(matches!(error.cause, Cause::NothingUsable | Cause::NoDirections | Cause::DeadEar(_))),
            Ok(set) => {
                let model = train(&set, RATE, Quality::Eco);
                for at in lab::even_directions(12) {
                    let level = level_db(&response(&model, at.azimuth_degrees(), at.elevation_degrees()));
                    prop_assert!(level < 18.1, "{level} dB");
                }
            }
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_read_whole(changes in prop::collection::vec((0.0..1.0f64, any::<u8>()), 1..12)) {
        let mut bytes = Sofa::of(&toy_grid()[..3], |_| [vec![1.0], vec![0.5]]).bytes();
        for (at, byte) in changes {
            let at = (at * bytes.len() as f64) as usize;
            bytes[at] = byte;
        }
        match MeasuredSet::from_bytes("bad.sofa", &bytes) {
            Err(error) => prop_assert!(error.to_string().starts_with("bad.sofa: ")),
            Ok(set) => prop_assert!(set.measurements().iter().all(|each| set.responses(each).concat().iter().all(|x| x.is_finite()))),
        }
    }
}
