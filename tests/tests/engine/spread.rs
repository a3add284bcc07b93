//! A source's size, and places that are reached on time.

use crate::{built_in, play};
use auricle_engine::{Renderer, RoomPreset, Scene, Source, lab};
use auricle_tests::acoustics::{Ears, interaural_correlation};
use auricle_tests::signal::*;

fn spread_at(azimuth: f32, elevation: f32, degrees: f32) -> Source {
    let mut source = Source::at(azimuth, elevation);
    source.spread_degrees = degrees;
    source
}

fn heard(source: Source, input: Vec<f32>) -> Vec<Vec<f32>> {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    renderer.set_source(0, source);
    play(&mut renderer, &[input])
}

const SIZES: [f32; 9] = [0.0, 15.0, 30.0, 60.0, 90.0, 135.0, 180.0, 270.0, 360.0];

#[test]
fn coherence_falls_steadily_and_loudness_stays_within_1_lu() {
    for (azimuth, elevation) in
        [(0.0, 0.0), (40.0, 0.0), (90.0, 0.0), (-120.0, 40.0), (180.0, -20.0)]
    {
        let at = |degrees| spread_at(azimuth, elevation, degrees);
        let coherences = SIZES
            .map(|degrees| interaural_correlation(&ears(&heard(at(degrees), impulse(8000))), RATE));
        let levels = SIZES.map(|degrees| loudness_db(&heard(at(degrees), pink(1, 96_000))));
        let rises = levels.map(|db| db - levels[0]);
        println!("{azimuth}°: {coherences:.2?}, {rises:.2?} LU");
        assert!(coherences.is_sorted_by(|a, b| a + 0.01 > *b) && coherences[8] < 0.3);
        assert!(rises.iter().all(|lu| lu.abs() < 1.0));
    }
}

#[test]
fn a_source_in_front_keeps_each_ears_third_octaves_within_3_db() {
    let bands = |ears: Ears| {
        ears.map(|ear| {
            let power = lab::power_spectrum(&ear);
            let edge = |band: i32| (1e3 * ((f64::from(band) - 0.5) / 3.0).exp2()) as usize;
            (-15..13)
                .map(|band| db(power[edge(band)..edge(band + 1)].iter().sum()))
                .collect::<Vec<_>>()
        })
        .concat()
    };
    let all =
        SIZES.map(|degrees| bands(ears(&heard(spread_at(0.0, 0.0, degrees), impulse(48_000)))));
    let gaps = all.iter().flat_map(|bands| bands.iter().zip(&all[0]).map(|(a, b)| (a - b).abs()));
    let worst = gaps.fold(0.0, f64::max);
    println!("at worst {worst:.1} dB");
    assert!(worst < 3.0);
}

#[test]
fn all_round_a_source_at_the_side_is_about_as_loud_in_both_ears() {
    let balance = |degrees| balance_db(&heard(spread_at(90.0, 0.0, degrees), noise(1, 24_000)));
    let [small, all_round] = [15.0, 360.0].map(balance);
    println!("the near ear is louder by {small:.1} dB at 15°, and {all_round:.1} dB at 360°");
    assert!(small > 10.0 && all_round.abs() < 2.5);
}

#[test]
fn spread_comes_and_goes_without_a_click_and_leaves_no_trace() {
    let mut scene = Scene::default();
    (scene.air, scene.doppler, scene.distance_metres) = (true, true, 4.0);
    for sources in [1, 3] {
        let [changed, plain] = [200.0, 0.0].map(|degrees| {
            let mut renderer = Renderer::new(built_in(RATE), RATE, sources).unwrap();
            renderer.set_scene(&scene);
            let mut output = vec![Vec::new(); 2];
            for (piece, degrees) in
                tone(200.0, 120_000).chunks(24_000).zip([0.0, degrees, 0.0, 0.0, 0.0])
            {
                renderer.set_source(0, spread_at(50.0, 0.0, degrees));
                let mut inputs = vec![vec![0.0; piece.len()]; sources];
                inputs[0] = piece.into();
                output
                    .iter_mut()
                    .zip(play(&mut renderer, &inputs))
                    .for_each(|(all, ear)| all.extend(ear));
            }
            output
        });
        assert!(treble_peak_db(&changed, 8000) < -70.0, "{}", treble_peak_db(&changed, 8000));
        assert!(changed[0][100_000..] == plain[0][100_000..] && changed != plain);
    }
}

#[test]
fn the_tail_of_a_source_with_a_size_is_whole() {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    renderer.set_source(0, spread_at(30.0, 0.0, 360.0));
    let tail = renderer.tail_frames(false);
    let left = &play(&mut renderer, &[impulse(2 * tail)])[0];
    assert!(renderer.is_silent() && db(energy(&left[tail..]) / energy(left)) < -110.0);
}

#[test]
fn a_source_that_is_added_or_stepped_in_silence_plays_as_one_that_was_always_there() {
    let mut scene = Scene::default();
    RoomPreset::Studio.apply(&mut scene);
    scene.doppler = true;
    let source = spread_at(70.0, 20.0, 40.0).with_distance(5.0);
    let new = |sources| {
        let mut renderer = Renderer::new(built_in(RATE), RATE, sources).unwrap();
        renderer.set_scene(&scene);
        renderer
    };
    let mut inputs = vec![vec![0.0; 8000]; 4];
    let (mut always, mut added) = (new(4), new(3));
    always.set_source(3, source);
    play(&mut added, &vec![vec![0.0; 1280]; 3]);
    assert_eq!(added.add_source(), 3);
    added.step_source(3, source);
    inputs[3] = noise(1, 8000);
    assert!(null_db(&play(&mut added, &inputs), &play(&mut always, &inputs)) < -100.0);
}
