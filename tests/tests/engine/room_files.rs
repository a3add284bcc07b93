//! Rooms in the many ways that their files describe them.

use crate::measured_room::{at, open, renderer, residue_db, response};
use crate::{built_in, read};
use auricle_engine::*;
use auricle_tests::rooms::{room_responses, with_turning_head};
use auricle_tests::signal::{RATE, write_wav};
use auricle_tests::sofa_writer::{Sofa, TOY_LENGTH, toy_responses};
use std::sync::Arc;

const FRAMES: usize = 3000;

fn prepared(sofa: &Sofa) -> Stored {
    let set = Arc::new(PreparedSet::new(&read(sofa), &Progress::default()).unwrap());
    Stored::from_bytes("stored", &Stored::from(set).to_bytes()).unwrap()
}

fn place(name: &str, rear_degrees: f32) -> Direction {
    let (azimuth, elevation) = match &name[..name.len() - 1] {
        _ if name == "FC" || name == "LFE" => (0.0, 0.0),
        "F" => (30.0, 0.0),
        "W" => (60.0, 0.0),
        "S" => (90.0, 0.0),
        "B" => (rear_degrees, 0.0),
        "TF" => (45.0, 45.0),
        "TS" => (90.0, 45.0),
        _ => (135.0, 45.0),
    };
    Direction::from_degrees(if name.ends_with('R') { -azimuth } else { azimuth }, elevation)
}

/// KEMAR, and a tail that is this loudspeaker's own.
fn heard(model: &Arc<Model>, direction: Direction, seed: usize) -> [Vec<f64>; 2] {
    let direct = lab::impulse_response(model, RATE, &Scene::default(), direction);
    let mut ears = room_responses(direction, seed as u64, FRAMES);
    for (ear, direct) in ears.iter_mut().zip(direct) {
        ear.iter_mut().for_each(|sample| *sample *= 0.3);
        ear[..260].fill(0.0);
        ear.iter_mut().zip(direct).for_each(|(sample, direct)| *sample += direct);
    }
    ears
}

fn narrow(ear: &[f64]) -> Vec<f32> {
    ear.iter().map(|sample| *sample as f32).collect()
}

#[test]
fn a_wav_files_order_is_told_from_its_sound() {
    let (folder, kemar) = (tempfile::tempdir().unwrap(), built_in(RATE));
    for (names, rear_degrees) in [
        ("FL FR FC LFE BL BR SL SR", 150.0),
        ("FL FR FC LFE SL SR BL BR", 135.0),
        ("FL FC FR SL SR BL BR LFE", 135.0),
        ("FL FR FC BL BR SL SR", 135.0),
        ("FL FR FC LFE BL BR SL SR TFL TFR TBL TBR", 150.0),
        ("FL FR FC LFE BL BR SL SR WL WR TFL TFR", 150.0),
        ("FL FR FC LFE BL BR SL SR WL WR TFL TFR TSL TSR TBL TBR", 150.0),
        ("FL SL BL FC FR SR BR WL WR TFL TFR TSL TSR TBL TBR", 135.0),
    ] {
        let places = names.split(' ').map(|name| place(name, rear_degrees));
        let pairs: Vec<_> =
            places.clone().zip(0..).map(|(at, seed)| heard(&kemar, at, seed)).collect();
        let mut channels: Vec<Vec<f32>> = pairs.iter().flatten().map(|ear| narrow(ear)).collect();
        if names.starts_with("FL SL") {
            let order = [0, 1, 2, 3, 4, 5, 6, 9, 8, 11, 10, 13, 12, 7].into_iter().chain(14..30);
            channels = order.map(|index| channels[index].clone()).collect();
        }
        write_wav(&folder.path().join("room.wav"), 48_000, &channels).unwrap();
        let stored = open(&folder.path().join("room.wav"));
        let is_a_guess =
            stored.set.notices().iter().any(|each| matches!(each, Notice::AssumedOrder { .. }));
        assert!(!is_a_guess || pairs.len() == 12, "{names}");
        let mut renderer = renderer(&stored, RATE, 1);
        for ((name, direction), wanted) in names.split(' ').zip(places).zip(&pairs) {
            let mut scene = at(direction.azimuth_degrees(), 0.0);
            scene.elevation_degrees = direction.elevation_degrees();
            let residue = residue_db(&response(&mut renderer, &scene), wanted);
            assert!(name == "LFE" || residue < -60.0, "{name} of {names}: {residue} dB");
        }
    }
}

#[test]
fn an_order_that_the_sound_does_not_show_is_said_and_the_files_name_changes_it() {
    let folder = tempfile::tempdir().unwrap();
    let pairs: Vec<_> = (0..8).map(|seed| room_responses(Direction::FRONT, seed, FRAMES)).collect();
    let channels: Vec<Vec<f32>> = pairs.iter().flatten().map(|ear| narrow(ear)).collect();
    for (name, is_told, side) in
        [("room.wav", true, 6), ("my fl,fr,fc,lfe,sl,sr,bl,br.wav", false, 4)]
    {
        write_wav(&folder.path().join(name), 48_000, &channels).unwrap();
        let stored = Stored::from_bytes(name, &open(&folder.path().join(name)).to_bytes()).unwrap();
        let said: String = stored.set.notices().iter().map(Notice::to_string).collect();
        assert_eq!(said.contains("FL,FR,FC,LFE,BL,BR,SL,SR. If that is wrong"), is_told, "{said}");
        let got = response(&mut renderer(&stored, RATE, 1), &at(90.0, 0.0));
        assert!(residue_db(&got, &pairs[side]) < -60.0);
    }
}

#[test]
fn a_dense_room_keeps_the_standard_loudspeakers() {
    let ring: Vec<[f64; 2]> = (0..360).map(|azimuth| [azimuth.into(), 0.0]).collect();
    let respond = |at: Direction| room_responses(at, (at.azimuth_degrees() + 360.5) as u64, FRAMES);
    let mut renderer = renderer(&prepared(&Sofa::of(&ring, respond)), RATE, 1);
    for azimuth in [0.0, 30.0, -30.0, 45.0, 60.0, -90.0, 110.0, -135.0, 150.0] {
        let got = response(&mut renderer, &at(azimuth, 0.0));
        let residue = residue_db(&got, &respond(Direction::from_degrees(azimuth, 0.0)));
        assert!(residue < -60.0, "{azimuth}: {residue} dB");
    }
}

/// With nothing between the direct sound and the tail, where one loudspeaker's would stand for another's.
fn spaced(azimuth: f32, row: usize) -> [Vec<f64>; 2] {
    let mut ears = room_responses(Direction::from_degrees(azimuth, 0.0), row as u64, FRAMES / 2);
    ears.iter_mut().for_each(|ear| ear[100..260].fill(0.0));
    ears
}

/// The right loudspeaker stands twice as far away as the left.
fn unequal(azimuth: f32, row: usize) -> [Vec<f64>; 2] {
    spaced(azimuth, row).map(|mut ear| {
        ear.resize(FRAMES / 2 + 280, 0.0);
        ear.rotate_right(280 * (row % 2));
        ear.iter().map(|sample| sample / (1 + row % 2) as f64).collect()
    })
}

fn unequal_room() -> Sofa {
    let mut sofa = with_turning_head(60, unequal);
    sofa.get("SourcePosition")
        .values
        .iter_mut()
        .skip(5)
        .step_by(6)
        .for_each(|metres| *metres = 4.0);
    sofa
}

#[test]
fn loudspeakers_at_unequal_distances_keep_their_level_and_delay_as_the_head_turns() {
    let fixture =
        Stored::from_bytes("", include_bytes!("../../fixtures/model_v4.auricle")).unwrap();
    for stored in [prepared(&unequal_room()), fixture] {
        assert_eq!(stored.to_bytes()[8], 4);
        let mut renderer = renderer(&stored, RATE, 1);
        for turn in [0u8, 1, 2, 5] {
            let yaw = -60.0 * f32::from(turn);
            let [left, right] =
                [30.0, -30.0].map(|azimuth| response(&mut renderer, &at(azimuth, yaw)));
            let row = 2 * usize::from(turn);
            let wanted = [unequal(30.0 + yaw, row), unequal(-30.0 + yaw, row + 1)];
            let together = |[left, right]: [[Vec<f64>; 2]; 2]| {
                [0, 1].map(|ear| left[ear].iter().zip(&right[ear]).map(|(a, b)| a + b).collect())
            };
            let residue = residue_db(&together([left, right]), &together(wanted));
            assert!(residue < -60.0, "at {yaw}: {residue} dB");
        }
    }
}

#[test]
fn straight_ahead_is_where_the_listener_faces() {
    // A whole turn that begins there, an arc round it, and a head that stays.
    for (turns, offset) in [(0..12, 90.0), (0..12, 200.0), (0..3, 90.0), (0..1, -70.0)] {
        let middle = if turns.len() == 3 { 1 } else { 0 };
        let mut sofa =
            with_turning_head(30, |azimuth, row| spaced(azimuth + 30.0 * middle as f32, row));
        for (name, turned) in
            [("SourcePosition", offset), ("ListenerView", offset - 30.0 * middle as f64)]
        {
            sofa.get(name).values.iter_mut().step_by(3).for_each(|azimuth| *azimuth += turned);
        }
        for variable in sofa.variables.values_mut().filter(|each| each.shape[0] == 24) {
            variable.shape[0] = 2 * turns.len();
            variable.values.truncate(variable.shape.iter().product());
        }
        let stored = prepared(&sofa);
        let azimuths =
            stored.set.room().unwrap().loudspeakers().map(|at| at.azimuth_degrees().round());
        assert_eq!(azimuths.collect::<Vec<_>>(), [30.0, -30.0], "{turns:?} from {offset}");
        let got = response(&mut renderer(&stored, RATE, 1), &at(30.0, 0.0));
        assert!(residue_db(&got, &spaced(30.0, 2 * middle)) < -60.0, "{turns:?} from {offset}");
    }
}

#[test]
fn of_several_seats_one_plays() {
    let seen = [[30.0, 0.0], [-30.0, 0.0], [0.0, 0.0], [-49.1, 0.0]];
    let mut sofa = Sofa::of(&seen, |at| room_responses(at, 1, FRAMES));
    let sources = [1.732, 1.0, 0.0, 1.732, -1.0, 0.0].repeat(2);
    let seats = [[0.0; 6], [0.0, 1.0, 0.0, 0.0, 1.0, 0.0]].concat();
    for (name, values) in [("SourcePosition", sources), ("ListenerPosition", seats)] {
        sofa.set(name, &[4, 3], values).describe("cartesian", "metre");
    }
    let set = prepared(&sofa).set;
    let azimuths: Vec<f32> =
        set.directions().iter().map(|at| at.azimuth_degrees().round()).collect();
    assert!(azimuths == [30.0, -30.0] && set.notices()[0].to_string().contains("2 seats"));
}

#[test]
fn the_delay_is_right_in_each_shape_that_several_emitters_allow() {
    const ROWS: usize = 4;
    const EMITTERS: usize = 3;
    for shape in [
        &[1, 2, 1][..],
        &[ROWS, 2, 1],
        &[1, 2, EMITTERS],
        &[ROWS, 2, EMITTERS],
        &[ROWS, 2],
        &[1, 2],
    ] {
        let mut sofa = Sofa::of(&[[0.0; 2]; ROWS * EMITTERS], toy_responses);
        let ear = toy_responses(Direction::FRONT)[0].clone();
        sofa.attributes.insert("DataType", "FIRE".into());
        sofa.set("Data.IR", &[ROWS, 2, EMITTERS, TOY_LENGTH], ear.repeat(2 * ROWS * EMITTERS));
        sofa.set(
            "SourcePosition",
            &[ROWS, 3],
            (0..ROWS).flat_map(|row| [1.0, 0.0, row as f64]).collect(),
        )
        .describe("cartesian", "metre");
        sofa.set(
            "EmitterPosition",
            &[EMITTERS, 3, 1],
            vec![0.0, 0.0, 0.1, 0.0, 0.0, 0.3, 0.0, 0.0, 0.5],
        );
        let emitters = *shape.get(2).unwrap_or(&1);
        let late =
            |row: usize, emitter: usize| (1 + row % shape[0] + 5 * (emitter % emitters)) as f64;
        let row =
            |row| vec![0.0; emitters].into_iter().chain((0..emitters).map(move |at| late(row, at)));
        sofa.set("Data.Delay", shape, (0..shape[0]).flat_map(row).collect());
        let set = read(&sofa);
        assert_eq!(set.measurements().len(), ROWS * EMITTERS);
        for each in set.measurements() {
            let wanted = late(each.index / EMITTERS, each.index % EMITTERS);
            assert_eq!(each.delay_samples, [0.0, wanted], "{shape:?}");
        }
    }
}

#[test]
fn a_whole_turn_may_begin_with_its_back_to_the_loudspeakers() {
    let mut sofa = with_turning_head(30, |azimuth, row| spaced(azimuth + 180.0, row));
    for (name, turned) in [("SourcePosition", 90.0), ("ListenerView", -90.0)] {
        sofa.get(name).values.iter_mut().step_by(3).for_each(|azimuth| *azimuth += turned);
    }
    let got = response(&mut renderer(&prepared(&sofa), RATE, 1), &at(30.0, 0.0));
    assert!(residue_db(&got, &spaced(30.0, 12)) < -60.0);
}
