//! Nothing that comes close startles.

use crate::{built_in, play};
use auricle_engine::{
    BuiltInHead, Model, MotionShape, Progress, Quality, Renderer, RoomPreset, Scene, Source, lab,
};
use auricle_tests::signal::{RATE, balance_db, loudness_db, noise, pink, tone};
use std::sync::Arc;

fn rendered(renderer: &mut Renderer, scene: &Scene, input: &[f32]) -> Vec<Vec<f32>> {
    renderer.reset();
    renderer.set_scene(scene);
    play(renderer, &[input.to_vec()])
}

fn limited() -> Scene {
    let mut scene = Scene::default();
    scene.near_limit = true;
    scene
}

/// The most that any near place is louder than the front at one metre.
fn loudest_place_lu(model: Arc<Model>, base: Scene, input: &[f32]) -> f64 {
    let mut renderer = Renderer::new(model, RATE, 1).unwrap();
    let front = loudness_db(&rendered(&mut renderer, &base, input));
    let mut loudest = f64::MIN;
    for (direction, metres) in lab::even_directions(120).flat_map(|at| [(at, 0.2), (at, 0.5)]) {
        let mut scene = base;
        (scene.azimuth_degrees, scene.elevation_degrees) =
            (direction.azimuth_degrees(), direction.elevation_degrees());
        scene.distance_metres = metres;
        loudest = loudest.max(loudness_db(&rendered(&mut renderer, &scene, input)) - front);
    }
    loudest
}

#[test]
fn with_any_built_in_head_no_place_is_6_lu_louder_than_the_front() {
    for head in BuiltInHead::all() {
        let model = head
            .stored(RATE, Quality::High)
            .unwrap()
            .model_for(RATE, Quality::High, &Progress::default())
            .unwrap();
        let rises = [pink(1, 8000), noise(1, 8000), tone(100.0, 8000)]
            .map(|input| loudest_place_lu(model.clone(), limited(), &input));
        println!("{}: {rises:.1?} LU", head.title());
        assert!(rises.iter().all(|lu| (2.0..6.0).contains(lu)), "{}: {rises:.1?}", head.title());
    }
    let mut studio = limited();
    RoomPreset::Studio.apply(&mut studio);
    assert!(loudest_place_lu(built_in(RATE), studio, &pink(1, 12_000)) < 6.0);
}

#[test]
fn the_limit_leaves_the_difference_between_the_ears_and_all_from_one_metre_on() {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    for metres in [0.2, 0.6, 1.0, 3.0] {
        let [free, held] = [Scene::default(), limited()].map(|mut scene| {
            (scene.azimuth_degrees, scene.distance_metres) = (80.0, metres);
            rendered(&mut renderer, &scene, &noise(1, 2000))
        });
        assert!((balance_db(&free) - balance_db(&held)).abs() < 0.01);
        assert_eq!(free == held, metres >= 1.0);
    }
}

#[test]
fn an_lfe_is_limited_too() {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 1).unwrap();
    renderer.set_source(0, Source::LFE);
    let [far, near] = [1.0, 0.2].map(|metres| {
        let mut scene = limited();
        scene.distance_metres = metres;
        loudness_db(&rendered(&mut renderer, &scene, &tone(80.0, 4000)))
    });
    assert!((1.0..6.0).contains(&(near - far)));
}

#[test]
fn no_path_comes_nearer_than_half_its_distance_or_jumps() {
    use MotionShape::*;
    for (shape, percent) in [Orbit, Swing, FigureEight, Spiral, FlyBy, Wander]
        .into_iter()
        .flat_map(|shape| (0..=100u8).step_by(5).map(move |percent| (shape, percent)))
    {
        let mut scene = Scene::default();
        (scene.motion.shape, scene.motion.depth, scene.elevation_degrees) =
            (shape, f32::from(percent) / 100.0, -20.0);
        let path: Vec<Scene> =
            (0..=3000).map(|step| scene.after(f64::from(step) / 3000.0)).collect();
        assert!(path.iter().all(|place| place.distance_metres >= 0.5), "{shape:?} at {percent}%");
        let direction = |place: &Scene| place.direction_of(&Source::at(0.0, 0.0));
        assert!(
            path.windows(2).all(|pair| direction(&pair[0]).degrees_to(direction(&pair[1])) < 2.0),
            "{shape:?} at {percent}%"
        );
    }
}
