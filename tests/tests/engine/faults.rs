//! Faults of home-made sets, put into a real head; and heads as WAV files.

use crate::{band_difference_db, level_db, read, response};
use auricle_engine::{Cause, Direction, MeasuredSet, Notice, Progress, Quality, lab};
use auricle_tests::fidelity::train;
use auricle_tests::signal::{RATE, noise, write_wav};
use auricle_tests::sofa_writer::{Sofa, toy_responses};
use std::sync::LazyLock;

type Ears = [Vec<f64>; 2];

fn grid() -> Vec<[f64; 2]> {
    let rings = [-40.0, 0.0, 30.0, 60.0]
        .into_iter()
        .flat_map(|up| (0..12).map(move |step| [30.0 * f64::from(step), up]));
    rings.chain([[0.0, 90.0]]).collect()
}

fn kemar(direction: Direction) -> Ears {
    static KEMAR: LazyLock<MeasuredSet> = LazyLock::new(|| MeasuredSet::built_in().unwrap());
    KEMAR.responses(KEMAR.nearest(direction)).map(|ear| ear[..256].to_vec())
}

fn faulty(spoil: impl Fn(Direction, &mut Ears)) -> Sofa {
    Sofa::of(&grid(), |direction| {
        let mut ears = kemar(direction);
        spoil(direction, &mut ears);
        ears
    })
}

fn scaled(gain: f64) -> Sofa {
    faulty(|_, [_, right]| right.iter_mut().for_each(|sample| *sample *= gain))
}

#[test]
fn what_has_one_remedy_is_repaired_and_told() {
    let good = train(&read(&scaled(1.0)), RATE, Quality::High);
    assert_eq!(good.set().notices(), []);
    let mut radians = scaled(1.0);
    radians
        .get("SourcePosition")
        .values
        .chunks_mut(3)
        .for_each(|row| (row[0], row[1]) = (row[0].to_radians(), row[1].to_radians()));
    let late_near_ear = faulty(|direction, ears| {
        let side = direction.vector()[1];
        ears[usize::from(side < 0.0)].rotate_right((60.0 * side.abs()) as usize);
    });
    for (sofa, words, delay_micros) in [
        (scaled(-1.0), "opposite polarity", 15.0),
        (scaled(0.25), "left ear is 12.0 dB louder", 15.0),
        (
            faulty(|_, ears| ears.iter_mut().for_each(|ear| ear.rotate_left(42))),
            "wrapped round",
            15.0,
        ),
        (faulty(|_, ears| ears.iter_mut().for_each(|ear| ear.reverse())), "backwards", 15.0),
        (radians, "radians", 15.0),
        (late_near_ear, "quieter ear first", 200.0),
    ] {
        let model = train(&read(&sofa), RATE, Quality::High);
        let notices: Vec<String> = model.set().notices().iter().map(Notice::to_string).collect();
        assert!(notices.len() == 1 && notices[0].contains(words), "{words}: {notices:?}");
        let [got, wanted] = [&model, &good].map(|model| response(model, 60.0, 0.0));
        let [bands, delay] = [
            band_difference_db(&got, &wanted, 16e3),
            lab::interaural_delay_micros(&got, RATE) - lab::interaural_delay_micros(&wanted, RATE),
        ];
        assert!(bands < 1.0 && delay.abs() < delay_micros, "{words}: {bands} dB, {delay} µs");
    }
}

#[test]
fn a_failed_measurement_is_skipped_and_leaves_no_hole() {
    let failed = [Direction::from_degrees(90.0, 0.0), Direction::from_degrees(120.0, 0.0)];
    let sofa = faulty(|direction, ears| {
        if failed.iter().any(|at| at.degrees_to(direction) < 1.0) {
            *ears =
                [1, 2].map(|seed| noise(seed, 256).iter().map(|x| 0.002 * f64::from(*x)).collect());
        }
    });
    let model = train(&read(&sofa), RATE, Quality::High);
    assert_eq!(model.set().notices(), [Notice::Skipped { skipped: 2, total: 49 }]);
    for azimuth in [90.0, 105.0, 120.0] {
        let [left, right] = [azimuth, -azimuth].map(|at| level_db(&response(&model, at, 0.0)));
        assert!((left - right).abs() < 3.0, "{left} dB at {azimuth}°, {right} dB opposite");
    }
}

#[test]
fn what_has_none_is_told_or_refused() {
    let turned = Sofa::of(&grid(), |at| {
        kemar(Direction::from_degrees(at.azimuth_degrees() + 60.0, at.elevation_degrees()))
    });
    assert!(matches!(read(&turned).notices(), [Notice::Askew { degrees: 50.0..70.0 }]));
    for highest in [90.0, 0.0] {
        let in_front =
            |[azimuth, up]: &[f64; 2]| azimuth.to_radians().cos() > 0.1 && up.abs() <= highest;
        let front: Vec<_> = grid().into_iter().filter(in_front).collect();
        let notices =
            train(&read(&Sofa::of(&front, kemar)), RATE, Quality::Eco).set().notices().to_vec();
        assert!(
            notices.iter().any(|notice| notice.to_string().contains("no measurements behind")),
            "{notices:?}"
        );
    }
    for gain in [0.0, 1e-4] {
        assert_eq!(
            MeasuredSet::from_bytes("dead.sofa", &scaled(gain).bytes()).unwrap_err().cause,
            Cause::DeadEar("right")
        );
    }
}

#[test]
fn hesuvi_files_of_14_and_7_channels_load_as_heads() {
    // Each channel's loudspeaker and ear.
    let azimuths = [30, 30, 90, 90, 135, 135, 0, -30, -30, -90, -90, -135, -135, 0i16];
    let channel = |(index, azimuth): (usize, i16)| -> Vec<f32> {
        toy_responses(Direction::from_degrees(azimuth.into(), 0.0))[index % 2]
            .iter()
            .map(|x| *x as f32)
            .collect()
    };
    let (channels, folder): (Vec<_>, _) =
        (azimuths.into_iter().enumerate().map(channel).collect(), tempfile::tempdir().unwrap());
    for count in [14, 7] {
        let path = folder.path().join("head.wav");
        write_wav(&path, 48_000, &channels[..count]).unwrap();
        let set = MeasuredSet::open(&path, &Progress::default()).unwrap();
        for direction in azimuths.map(|azimuth| Direction::from_degrees(azimuth.into(), 0.0)) {
            let peaks = |ears: [&[f64]; 2]| {
                ears.map(|ear| ear.iter().position(|x| *x > 0.1 * ear.iter().sum::<f64>()))
            };
            assert_eq!(
                peaks(set.responses(set.nearest(direction))),
                peaks(toy_responses(direction).each_ref().map(Vec::as_slice)),
                "{count} channels, {direction:?}"
            );
        }
    }
}
