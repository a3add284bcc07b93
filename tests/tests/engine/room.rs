//! The late reverberation, and what distance does in a room and in air.

use crate::{built_in, level_db, public_set};
use auricle_engine::{Direction, MeasuredSet, Quality, Renderer, RoomPreset, Scene, lab};
use auricle_tests::acoustics::*;
use auricle_tests::fidelity::train;
use auricle_tests::signal::{RATE, db, energy, loudness_db, noise, pink};

fn room(metres: f32, decay_seconds: f32) -> Scene {
    let mut scene = Scene::default();
    (scene.room_amount, scene.reverb, scene.damping) = (1.0, 1.0, 0.5);
    (scene.room_metres, scene.decay_seconds) = (metres, decay_seconds);
    scene
}

#[test]
fn the_decay_time_at_1_khz_is_what_was_set() {
    let mut worst = 0f64;
    for rate in [44_100.0, RATE, 96e3, 192e3] {
        for (metres, decay, damping) in [
            (3.0, 0.2, 0.0),
            (6.0, 0.2, 1.0),
            (20.0, 0.2, 0.5),
            (6.0, 0.6, 0.5),
            (3.0, 2.0, 1.0),
            (20.0, 1.0, 0.0),
            (12.0, 5.0, 1.0),
        ] {
            let mut scene = room(metres, decay);
            scene.damping = damping;
            let measured = decay_seconds(&reverberation(&built_in(rate), rate, &scene), rate, 1e3);
            let error = (measured / f64::from(decay) - 1.0).abs();
            println!("{rate} Hz, {metres} m, {decay} s: {measured:.3} s");
            worst = worst.max(error);
        }
    }
    assert!(worst < 0.1, "{worst}");
}

#[test]
fn its_coherence_and_spectrum_are_those_of_the_heads_diffuse_field() {
    let sets =
        [MeasuredSet::built_in().ok(), public_set("thk_ku100_L2354"), public_set("hutubs_pp91")];
    for set in sets.into_iter().flatten() {
        let (model, mut scene, head) =
            (train(&set, RATE, Quality::High), room(6.0, 2.0), Field::of_set(&set));
        scene.damping = 0.0;
        let late = Field::of([reverberation(&model, RATE, &scene)], RATE);
        let dry = lab::even_directions(200)
            .map(|at| lab::impulse_response(&model, RATE, &Scene::default(), at));
        let dry = Field::of(dry, RATE);
        let errors = OCTAVES_HZ.map(|hz| late.coherence(hz) - head.coherence(hz));
        let tilts = OCTAVES_HZ.map(|hz| {
            late.level_db(hz) - late.level_db(1e3) - dry.level_db(hz) + dry.level_db(1e3)
        });
        println!("{}: coherence {errors:.3?}, level {tilts:.1?}", set.origin().file_name);
        assert!(errors.iter().all(|error| error.abs() < 0.1));

        assert!(tilts.iter().all(|db| db.abs() < 2.0), "{tilts:.1?}");
    }
}

#[test]
fn it_is_dense_by_80_ms_and_rings_no_more_than_noise() {
    for decay in [0.35, 0.6, 1.0, 1.5, 2.3, 2.7, 3.5, 5.0] {
        let (model, mut scene) = (built_in(RATE), room(6.0, decay));
        scene.damping = 0.0;
        let (whole, late) = (response(&model, RATE, &scene), reverberation(&model, RATE, &scene));
        let density = whole.each_ref().map(|ear| echo_density(ear, RATE, 0.08));
        let peak = late.each_ref().map(|ear| highest_peak_db(ear, RATE));
        let peak_in_noise = |seed: u64| {
            let envelope =
                (0..).map(|frame| 1e-3f64.powf(f64::from(frame) / RATE / f64::from(decay)));
            let noise: Vec<f64> = noise(seed, late[0].len())
                .iter()
                .zip(envelope)
                .map(|(x, gain)| f64::from(*x) * gain)
                .collect();
            highest_peak_db(&noise, RATE)
        };
        let usual = (0..10).map(peak_in_noise).sum::<f64>() / 10.0;
        println!("{decay} s: density {density:.2?}, peaks {peak:.1?} dB, in noise {usual:.1} dB");
        assert!(
            density.iter().all(|density| *density > 0.9) && peak.iter().all(|db| *db < usual + 2.0)
        );
    }
}

#[test]
fn it_follows_on_from_the_echoes_with_no_gap_or_bump() {
    for (metres, decay) in [(3.0, 0.3), (6.0, 0.5), (10.0, 1.0), (15.0, 1.5), (20.0, 2.0)] {
        let mut scene = room(metres, decay);
        scene.damping = 0.0;
        let ears = part(&built_in(RATE), RATE, &scene, |scene| {
            (scene.reverb, scene.room_amount) = (0.0, 0.0)
        });
        // In steps of the time that sound takes to cross half of the room, with the decay undone.
        let (step, first) = (
            (0.5 * f64::from(metres) / 343.0 * RATE) as usize,
            ears[0].iter().position(|x| x.abs() > 1e-4).unwrap(),
        );
        let level = |index: usize| {
            let frames = first + index * step..first + (index + 1) * step;
            db(energy(&ears[0][frames.clone()]) + energy(&ears[1][frames]))
                + 60.0 * (index * step) as f64 / RATE / f64::from(decay)
        };
        let levels: Vec<f64> = (0..12).map(|index| level(index) - level(12)).collect();
        println!("{metres} m: {levels:.1?}");
        assert!(
            levels[2..].iter().all(|db| db.abs() < 3.0) && levels[..2].iter().all(|db| *db > -3.0),
            "{metres} m"
        );
    }
}

#[test]
fn walls_absorb_highs() {
    let (model, mut scene) = (built_in(RATE), room(6.0, 1.0));
    let late = reverberation(&model, RATE, &scene);
    assert!(decay_seconds(&late, RATE, 8e3) < 0.75 * decay_seconds(&late, RATE, 1e3));
    scene.reverb = 0.0;
    let [bare, damped] = [0.01, 1.0].map(|damping| {
        scene.damping = damping;
        let echoes = Field::of([part(&model, RATE, &scene, |scene| scene.room_amount = 0.0)], RATE);
        echoes.level_db(8e3) - echoes.level_db(250.0)
    });
    assert!(damped < bare - 6.0, "{bare} and {damped} dB");
}

#[test]
fn direct_against_reverberant_falls_by_6_db_for_each_doubling_at_any_distance_level() {
    let (model, mut scene) = (built_in(RATE), room(12.0, 1.0));
    scene.room_amount = 0.0;
    for distance_level in [1.0, 0.5, 0.0] {
        let levels = [1.0, 2.0, 4.0, 8.0, 16.0].map(|metres| {
            (scene.distance_metres, scene.distance_level) = (metres, distance_level);
            let ears = response(&model, RATE, &scene);
            [0..480, 480..ears[0].len()]
                .map(|frames| level_db(&ears.each_ref().map(|ear| ear[frames.clone()].to_vec())))
        });
        for pair in levels.windows(2) {
            let [direct, late] = [0, 1].map(|part| pair[1][part] - pair[0][part]);
            assert!((direct - late + 6.02).abs() < 0.3, "{levels:.1?}");
            assert!(distance_level < 1.0 || late.abs() < 0.1, "{levels:.1?}");
        }
        scene.reverb = 0.0;
        let fall = level_db(&response(&model, RATE, &scene)) - levels[0][0];
        assert!((fall + 24.08 * f64::from(distance_level)).abs() < 0.3, "{fall} dB");
        scene.reverb = 1.0;
    }
}

#[test]
fn air_follows_iso_9613() {
    let (model, mut scene) = (built_in(RATE), Scene::default());
    scene.distance_metres = 20.0;
    let [clear, dull] = [false, true].map(|air| {
        scene.air = air;
        lab::impulse_response(&model, RATE, &scene, Direction::FRONT)
    });
    // At 20 °C and 50% humidity. The set has the first metre already.
    for (hz, db_per_km) in
        [(1e3, 4.66), (2e3, 9.86), (4e3, 29.7), (8e3, 105.0), (10e3, 159.0), (16e3, 364.0)]
    {
        let loss = lab::level_db(&clear[0], RATE, hz) - lab::level_db(&dull[0], RATE, hz);
        println!("{hz} Hz: {loss:.2} dB for {:.2}", 0.019 * db_per_km);
        assert!((loss - 0.019 * db_per_km).abs() < 0.6);
    }
}

#[test]
fn the_near_ear_gains_what_the_manual_says() {
    let (model, mut scene) = (built_in(RATE), Scene::default());
    let [usual, near] = [1.0, 0.2].map(|metres| {
        scene.distance_metres = metres;
        db(energy(
            &lab::impulse_response(&model, RATE, &scene, Direction::from_degrees(90.0, 0.0))[0],
        ))
    });
    assert!((near - usual - 18.0).abs() < 0.5, "{} dB", near - usual);
}

#[test]
fn each_named_room_is_within_2_lu_of_dry() {
    for azimuth in [0.0, 90.0, 180.0] {
        let loudness = |room: &RoomPreset| {
            let (mut renderer, mut scene) =
                (Renderer::new(built_in(RATE), RATE, 1).unwrap(), Scene::default());
            room.apply(&mut scene);
            scene.azimuth_degrees = azimuth;
            renderer.set_scene(&scene);
            let (mut left, mut right) = (pink(1, 240_000), vec![0.0; 240_000]);
            renderer.process(&mut [&mut left, &mut right]);
            loudness_db(&[left, right])
        };
        let rises: Vec<f64> = RoomPreset::ALL
            .iter()
            .map(|room| loudness(room) - loudness(&RoomPreset::Dry))
            .collect();
        println!("{azimuth}°: {rises:.2?}");
        assert!(rises.iter().all(|lu| lu.abs() < 2.0));
    }
}

#[test]
fn the_tail_is_whole_and_ends_in_true_silence() {
    for (metres, decay) in [(3.0, 0.2), (20.0, 0.2), (6.0, 5.0)] {
        let (mut renderer, mut scene) =
            (Renderer::new(built_in(RATE), RATE, 1).unwrap(), room(metres, decay));
        (scene.doppler, scene.air, scene.distance_metres) = (true, true, 20.0);
        renderer.set_scene(&scene);
        let (tail, mut left) = (renderer.tail_frames_in(&scene), noise(1, 4800));
        left.resize(4800 + 2 * tail, 0.0);
        let mut right = left.clone();
        renderer.process(&mut [&mut left, &mut right]);
        let end = left.iter().rposition(|sample| *sample != 0.0).unwrap();
        assert!(end < 4800 + tail && renderer.is_silent(), "sound until {end} of {tail}");
        assert!(db(energy(&left[end - 480..end]) / energy(&left[4000..4480])) < -80.0);
        assert!(!left.iter().chain(&right).any(|sample| sample.is_subnormal()));
    }
}
