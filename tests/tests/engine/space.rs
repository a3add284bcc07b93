//! Distance, head size and the room, against the geometry that they stand for.

use crate::{built_in, level_db, read, response};
use auricle_engine::{Direction, Quality, Rotation, Scene, lab};
use auricle_tests::fidelity::{measured_tone, train};
use auricle_tests::signal::{RATE, db, energy, null_db};
use auricle_tests::sofa_writer::Sofa;
use num_complex::Complex64 as Complex;
use std::f64::consts::TAU;

/// The pressure on a rigid sphere of 8.75 cm, over that at its centre with the sphere gone:
/// Rayleigh's series, for a source `metres` away at an angle with this cosine.
fn sphere(hz: f64, metres: f64, cosine: f64) -> Complex {
    let (mu, rho) = (TAU * hz * 0.0875 / 343.0, metres / 0.0875);
    let hankel = |x: f64| {
        let mut orders = vec![Complex::cis(x) / x, -Complex::i() * Complex::cis(x) / x];
        (0..70).for_each(|n| {
            orders.push(f64::from(2 * n + 1) / x * orders[n as usize + 1] - orders[n as usize])
        });
        orders
    };
    let (far, surface, mut legendre, mut sum) =
        (hankel(mu * rho), hankel(mu), [0.0, 1.0], Complex::ZERO);
    for n in 0..(mu as usize + 22) {
        let (order, slope) = (n as f64, surface[n] - (n as f64 + 1.0) / mu * surface[n + 1]);
        sum += (2.0 * order + 1.0) * legendre[1] * far[n + 1] / slope;
        legendre = [
            legendre[1],
            ((2.0 * order + 1.0) * cosine * legendre[1] - order * legendre[0]) / (order + 1.0),
        ];
    }
    -rho / mu * Complex::cis(-mu * rho) * sum
}

#[test]
fn up_close_the_level_difference_follows_a_rigid_sphere() {
    let (grid, hz): (Vec<_>, Vec<_>) = (
        (0..72).map(|i| [5.0 * f64::from(i), 0.0]).collect(),
        (1..=120).map(|bin| 200.0 * f64::from(bin)).collect(),
    );
    let mut sofa = Sofa::of(&grid, |_| [vec![0.0], vec![0.0]]);
    let cosines = grid
        .iter()
        .flat_map(|[azimuth, _]| [1.0, -1.0].map(|side| side * azimuth.to_radians().sin()));
    let values: Vec<Complex> =
        cosines.flat_map(|cosine| hz.iter().map(move |&hz| sphere(hz, 1.0, cosine))).collect();
    sofa.variables.remove("Data.IR");
    sofa.set("Data.Real", &[72, 2, 120], values.iter().map(|value| value.re).collect());
    sofa.set("Data.Imag", &[72, 2, 120], values.iter().map(|value| value.im).collect());
    sofa.set("N", &[120], hz);
    let (model, mut scene) = (train(&read(&sofa), RATE, Quality::High), measured_tone());

    for (metres, azimuth) in [0.2, 0.3, 0.5]
        .into_iter()
        .flat_map(|metres| [20.0, 45.0, 90.0, 140f64].map(|azimuth| (metres, azimuth)))
    {
        scene.distance_metres = metres as f32;
        let ears = lab::impulse_response(
            &model,
            RATE,
            &scene,
            Direction::from_degrees(azimuth as f32, 0.0),
        );
        let error = |hz: f64| {
            let wanted = db((sphere(hz, metres, azimuth.to_radians().sin())
                / sphere(hz, metres, -azimuth.to_radians().sin()))
            .norm_sqr());
            lab::level_db(&ears[0], RATE, hz) - lab::level_db(&ears[1], RATE, hz) - wanted
        };
        let (bass, broad) = (
            error(250.0),
            (0..24).map(|step| error(250.0 * 2f64.powf(f64::from(step) / 4.6))).sum::<f64>() / 24.0,
        );
        assert!(
            bass.abs() < 1.0 && broad.abs() < 1.5,
            "{metres} m at {azimuth}°: {bass} dB in the bass, {broad} dB to 8 kHz"
        );
    }
}

#[test]
fn distance_changes_the_level_within_bounds_and_never_the_time() {
    let (model, mut scene) = (built_in(RATE), Scene::default());
    let mut at = |metres: f32| {
        scene.distance_metres = metres;
        lab::impulse_response(&model, RATE, &scene, Direction::FRONT)
    };
    let neutral = at(1.0);
    assert!(
        null_db(&at(10.0).map(|ear| ear.iter().map(|x| 10.0 * x).collect()), &neutral) < -100.0
    );
    assert!(null_db(&at(0.999), &neutral) < -45.0);
    assert!((6.0..12.5).contains(&(level_db(&at(0.2)) - level_db(&neutral))));
}

#[test]
fn head_size_scales_the_interaural_delay() {
    let (model, mut scene) = (built_in(RATE), Scene::default());
    for (azimuth, size) in [(90.0, 0.7), (-35.0, 1.3)] {
        scene.head_size = size;
        let scaled = lab::interaural_delay_micros(
            &lab::impulse_response(&model, RATE, &scene, Direction::from_degrees(azimuth, 0.0)),
            RATE,
        );
        assert!(
            (scaled
                - f64::from(size)
                    * lab::interaural_delay_micros(&response(&model, azimuth, 0.0), RATE))
            .abs()
                < 5.0
        );
    }
}

#[test]
fn each_echo_comes_when_and_from_where_its_image_source_is() {
    // Each ear is one click, whose levels and delay tell all three coordinates of its direction.
    let gains = |[front, left, up]: [f32; 3]| {
        [1.0 + 0.3 * up + 0.3 * front + 0.3 * left, 1.0 + 0.3 * up - 0.3 * front - 0.3 * left]
            .map(f64::from)
    };
    let clicks = |at: Direction| {
        let onsets = [-1.0, 1.0].map(|side| (8.0 + 6.0 * side * at.vector()[1]).round() as usize);
        [0, 1].map(|ear| {
            (0..20).map(|n| if n == onsets[ear] { gains(at.vector())[ear] } else { 0.0 }).collect()
        })
    };
    let grid: Vec<[f64; 2]> = lab::even_directions(400)
        .map(|at| [at.azimuth_degrees().into(), at.elevation_degrees().into()])
        .collect();
    let (model, mut scene) =
        (train(&read(&Sofa::of(&grid, clicks)), RATE, Quality::High), measured_tone());
    let (source, length) = (Direction::from_degrees(25.0, 10.0), 18.0);
    (scene.room_amount, scene.room_metres, scene.distance_metres) = (1.0, length, 2.0);
    scene.head_rotation = Rotation::from_degrees(40.0, 0.0, 0.0);
    let ears = lab::impulse_response(&model, RATE, &scene, source);
    let heard = |start: usize| [0, 1].map(|ear| ears[ear][start..start + 90].to_vec());
    let scale =
        (energy(&heard(0)[0]).sqrt() / gains(scene.head_rotation.apply(source).vector())[0]) * 2.0;

    let mut explained = energy(&heard(0).concat());
    // The walls as docs/room.md gives them.
    for (axis, wall) in [(0, 0.56), (0, -0.44), (1, 0.37), (1, -0.43), (2, 0.32), (2, -0.23)] {
        let mut image = source.vector().map(|part| 2.0 * part);
        image[axis] = 2.0 * wall * length - image[axis];
        let path = f64::from(image.iter().map(|part| part * part).sum::<f32>().sqrt());
        let (echo, from) = (
            heard(((path - 2.0) / 343.0 * RATE).round() as usize),
            scene.head_rotation.apply(Direction::from_vector(image).unwrap()),
        );
        let onset = echo
            .iter()
            .filter_map(|ear| ear.iter().position(|x| x.abs() > 0.3 * scale / path))
            .min();
        assert!(
            onset.is_some_and(|onset| (2..=4).contains(&onset)),
            "wall {wall}: onset {onset:?}"
        );
        let micros =
            lab::interaural_delay_micros(&echo, RATE) - 250.0 * f64::from(from.vector()[1]);
        let levels = [0, 1].map(|ear| {
            db(energy(&echo[ear]) / (0.9 * scale / path * gains(from.vector())[ear]).powi(2))
        });
        assert!(
            micros.abs() < 30.0 && levels.iter().all(|db| db.abs() < 0.7),
            "wall {wall}: {micros} µs, {levels:?} dB off"
        );
        explained += energy(&echo.concat());
    }
    assert!(explained > 0.9999 * energy(&ears.concat()));
}
