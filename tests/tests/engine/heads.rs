//! The built-in heads, and Clarity.

use crate::{built_in, level_db, response};
use auricle_engine::{
    BuiltInHead, Direction, Model, Progress, Quality, Renderer, Scene, Source, lab,
};
use auricle_tests::acoustics::Field;
use auricle_tests::signal::{RATE, balance_db, db, ears, impulse, loudness_db, pink};
use std::sync::Arc;

fn models() -> impl Iterator<Item = (String, Arc<Model>)> {
    BuiltInHead::all().map(|head| {
        let stored = head.stored(RATE, Quality::High).unwrap();
        (head.name().into(), stored.model_for(RATE, Quality::High, &Progress::default()).unwrap())
    })
}

fn play(model: &Arc<Model>, scene: &Scene, azimuths: &[f32], signal: &[f32]) -> Vec<Vec<f32>> {
    let mut renderer = Renderer::new(model.clone(), RATE, azimuths.len()).unwrap();
    renderer.set_scene(scene);
    azimuths
        .iter()
        .enumerate()
        .for_each(|(index, azimuth)| renderer.set_source(index, Source::at(*azimuth, 0.0)));
    let (mut left, mut right) = (signal.to_vec(), signal.to_vec());
    renderer.process(&mut [&mut left, &mut right]);
    vec![left, right]
}

#[test]
fn every_built_in_head_is_ready_at_high_without_training() {
    for head in BuiltInHead::all() {
        for rate in [44_100.0, 48_000.0, 96_000.0] {
            let stored = head.stored(rate, Quality::High).unwrap();
            assert!(stored.ready_model(rate, Quality::High).is_some(), "{} at {rate}", head.name());
        }
    }
}

#[test]
fn twelve_heads_are_equally_loud_and_their_sound_tells_left_front_and_up() {
    let mut levels = Vec::new();
    for (name, model) in models() {
        let left = response(&model, 90.0, 0.0);
        assert!(
            balance_db(&left) > 8.0 && lab::interaural_delay_micros(&left, RATE) > 550.0,
            "{name}"
        );
        let level = |places: &[(f32, f32)], hz: f64| {
            let field = Field::of(
                places.iter().flat_map(|&(a, e)| [response(&model, a, e), response(&model, -a, e)]),
                RATE,
            );
            field.level_db(hz) - field.level_db(700.0)
        };
        // The pinna shades sound from behind about 4 kHz, and notches sound from below about 7 kHz.
        let front =
            level(&[(0.0, 0.0), (30.0, 0.0)], 4e3) - level(&[(180.0, 0.0), (150.0, 0.0)], 4e3);
        let up =
            level(&[(0.0, 45.0), (45.0, 45.0)], 7e3) - level(&[(0.0, -40.0), (45.0, -40.0)], 7e3);
        let loudness = |step: u8| {
            loudness_db(&play(
                &model,
                &Scene::default(),
                &[30.0 * f32::from(step)],
                &pink(1, 24_000),
            ))
        };
        levels.push([loudness(0), db((0..12).map(|step| 10f64.powf(loudness(step) / 10.0)).sum())]);
        println!(
            "{name}: front {front:.1} dB, up {up:.1} dB, loudness {:.2?}",
            levels[levels.len() - 1]
        );
        assert!(front > 1.0 && up > 1.0, "{name}");
    }
    assert!(
        levels.len() == 12
            && levels.iter().all(|[front, all_round]| (front - levels[0][0]).abs() < 1.0
                && (all_round - levels[0][1]).abs() < 1.8)
    );
}

#[test]
fn no_head_drops_out_in_any_direction() {
    for (name, model) in models() {
        let level = |at: &Direction| {
            level_db(&response(&model, at.azimuth_degrees(), at.elevation_degrees()))
        };
        let measured = model.set().directions().iter().map(level);
        let quietest = measured.fold(f64::MAX, f64::min) - level(&Direction::FRONT);
        assert!(quietest > -15.0, "{name}: {quietest} dB");
    }
}

/// The worst of both ears together, in third octaves from 40 Hz to 12 kHz, about the middle.
fn unevenness_db(ears: &[Vec<f64>; 2]) -> f64 {
    let band = |third: i32| {
        let hz =
            (-4..=4).map(|step| 1e3 * 2f64.powf((f64::from(third) + f64::from(step) / 9.0) / 3.0));
        db(hz
            .flat_map(|hz| {
                ears.iter().map(move |ear| 10f64.powf(lab::level_db(ear, RATE, hz) / 10.0))
            })
            .sum())
    };
    let levels: Vec<f64> = (-14..=11).map(band).collect();
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    levels.iter().fold(0.0, |worst, db| worst.max((db - mean).abs()))
}

#[test]
fn full_clarity_flattens_a_source_in_front_and_the_middle_of_a_pair() {
    let mut scene = Scene::default();
    scene.clarity = 1.0;
    for (name, model) in models() {
        let [mono, pair] = [&[0.0][..], &[30.0, -30.0]]
            .map(|azimuths| unevenness_db(&ears(&play(&model, &scene, azimuths, &impulse(2400)))));
        println!("{name}: ±{mono:.2} dB in front, ±{pair:.2} dB in the middle of a pair");
        assert!(mono < 1.5 && pair < 3.0, "{name}");
    }
}

#[test]
fn clarity_leaves_interaural_cues_alone() {
    let (model, mut scene) = (built_in(RATE), Scene::default());
    let [plain, clear] = [0.0, 1.0].map(|clarity| {
        scene.clarity = clarity;
        lab::impulse_response(&model, RATE, &scene, Direction::from_degrees(50.0, 20.0))
    });
    let change = |ear: usize, hz: f64| {
        lab::level_db(&clear[ear], RATE, hz) - lab::level_db(&plain[ear], RATE, hz)
    };
    assert!(
        [300.0, 1e3, 4e3, 8e3, 12e3]
            .iter()
            .all(|hz| (change(0, *hz) - change(1, *hz)).abs() < 0.01)
    );
    assert!(change(0, 8e3).abs() > 1.0);
    assert!(
        (lab::interaural_delay_micros(&clear, RATE) - lab::interaural_delay_micros(&plain, RATE))
            .abs()
            < 2.0
    );
}
