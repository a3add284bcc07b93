//! Sources with distances of their own.

use crate::{built_in, play};
use auricle_engine::{Renderer, RoomPreset, Scene, Source};
use auricle_tests::signal::{RATE, click_size, noise, null_db, sine};

fn studio() -> Scene {
    let mut scene = Scene::default();
    RoomPreset::Studio.apply(&mut scene);
    scene.doppler = true;
    scene
}

#[test]
fn sources_at_their_own_distances_add_up_to_scenes_at_those_distances() {
    // The azimuth, and the distance before and after a move.
    let places = [(70.0, [0.3, 0.6]), (-20.0, [1.0, 4.0]), (150.0, [17.0, 9.0])];
    for (count, distance_level) in [(2, 1.0), (3, 1.0), (3, 0.4)] {
        let mut scene = studio();
        scene.distance_level = distance_level;
        // With three, f comes after Doppler and not before. That is the same only at rest.
        let parts = if count == 2 { 2 } else { 1 };
        let inputs: Vec<Vec<f32>> = (0..count).map(|seed| noise(seed as u64, 12_800)).collect();
        let renderer = |sources| Renderer::new(built_in(RATE), RATE, sources).unwrap();
        let mut together = renderer(count);
        let mut apart: Vec<Renderer> = (0..count).map(|_| renderer(1)).collect();
        together.set_scene(&scene);
        for part in 0..parts {
            let mut sum = vec![vec![0.0; inputs[0].len()]; 2];
            for (index, (alone, (azimuth, metres))) in apart.iter_mut().zip(places).enumerate() {
                together.set_source(index, Source::at(azimuth, 0.0).with_distance(metres[part]));
                let mut own = scene;
                own.distance_metres = metres[part];
                alone.set_scene(&own);
                alone.set_source(0, Source::at(azimuth, 0.0));
                let ears = play(alone, &inputs[index..=index]);
                sum.iter_mut()
                    .flatten()
                    .zip(ears.concat())
                    .for_each(|(sum, sample)| *sum += sample);
            }
            let null = null_db(&play(&mut together, &inputs), &sum);
            assert!(null < -80.0, "{count} sources, part {part}: {null:.1} dB");
        }
    }
}

#[test]
fn taking_and_giving_up_a_distance_glides() {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    let source = Source::at(40.0, 0.0);
    let mut ears = vec![Vec::new(); 2];
    for source in [source, source.with_distance(3.0), source] {
        renderer.set_source(0, source);
        ears.iter_mut()
            .zip(play(&mut renderer, &[sine(9600)]))
            .for_each(|(all, more)| all.extend(more));
    }
    assert!(click_size(&ears) < 0.01);
    let last = |end: usize| ears.iter().map(|ear| ear[end - 480..end].to_vec()).collect::<Vec<_>>();
    assert!(null_db(&last(28_800), &last(9600)) < -90.0);
    assert!(null_db(&last(19_200), &last(9600)) > -6.0);
}
