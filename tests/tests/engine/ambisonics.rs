//! Plane waves, encoded here and decoded by the renderer.

use crate::{built_in, play, public_set};
use auricle_engine::{Direction, Quality, Renderer, Rotation, Scene};
use auricle_tests::fidelity::{ambix, decoded, train};
use auricle_tests::signal::{RATE, balance_db, noise, null_db};

#[test]
fn the_band_error_is_within_half_a_decibel_of_magnitude_least_squares() {
    let Some(set) = public_set("thk_ku100_L2354") else { return };
    let model = train(&set, RATE, Quality::High);
    let errors = [1, 2, 3].map(|order| decoded(&set, &model, order).band_db);
    println!("{errors:.2?}");
    assert!(errors[0] < 3.0 && errors[1] < errors[0] && errors[2] < 2.0, "{errors:?}");
}

#[test]
fn turning_the_head_is_the_same_as_moving_the_wave() {
    let (from, turn) =
        (Direction::from_degrees(20.0, 10.0), Rotation::from_degrees(50.0, -20.0, 35.0));
    for order in 1..=3u8 {
        let render = |direction: Direction, head_rotation: Rotation| {
            let (channels, mut scene) = (usize::from(order + 1).pow(2), Scene::default());
            let mut renderer = Renderer::new(built_in(RATE), RATE, channels).unwrap();
            (scene.ambisonic_order, scene.head_rotation) = (order, head_rotation);
            renderer.set_scene(&scene);
            let wave = |gain: &f32| noise(1, 4000).iter().map(|x| gain * x).collect();
            let mut buffers: Vec<Vec<f32>> =
                ambix(direction)[..channels].iter().map(wave).collect();
            renderer.process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            buffers
        };
        let moved = render(turn.apply(from), Rotation::IDENTITY);
        assert!(
            balance_db(&moved) > 5.0 && null_db(&render(from, turn), &moved) < -80.0,
            "order {order}"
        );
    }
}

fn field(order: u8) -> Scene {
    let mut scene = Scene::default();
    scene.ambisonic_order = order;
    scene
}

fn renderer(scene: &Scene) -> Renderer {
    let mut renderer = Renderer::new(built_in(RATE), RATE, 16).unwrap();
    renderer.set_scene(scene);
    renderer
}

#[test]
fn a_change_of_order_takes_effect_at_once() {
    let inputs: Vec<Vec<f32>> = (0..16).map(|seed| noise(seed, 1024)).collect();
    for (from, to) in [(1, 3), (3, 1), (2, 3)] {
        let [changed, steady] = [from, to].map(|first| {
            let mut renderer = renderer(&field(first));
            play(&mut renderer, &inputs);
            renderer.set_scene(&field(to));
            // One segment of crossfade, and the filters' length.
            play(&mut renderer, &inputs).iter().map(|ear| ear[512..].to_vec()).collect::<Vec<_>>()
        });
        assert!(null_db(&changed, &steady) < -100.0, "from {from} to {to}");
    }
}

#[test]
fn a_field_has_no_echoes() {
    let inputs: Vec<Vec<f32>> = (0..16).map(|seed| noise(seed, 4000)).collect();
    let mut with_echoes = field(3);
    with_echoes.room_amount = 1.0;
    assert_eq!(play(&mut renderer(&with_echoes), &inputs), play(&mut renderer(&field(3)), &inputs));
}
