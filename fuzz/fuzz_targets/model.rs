//! The `.auricle` decoder, and the renderer on whatever it accepts.
#![no_main]

use auricle_engine::{Cause, Renderer, Scene, Stored, lab};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // No mutation survives the checksum, so what lies under it is fed directly as well.
    let whole = Stored::from_bytes("fuzz", bytes).map_err(|error| error.cause);
    assert!(!matches!(whole, Err(Cause::Internal(_))));
    if let Ok(Stored { model: Some(model), .. }) = whole.or_else(|_| Stored::from_payload(bytes)) {
        let mut scene = Scene::default();
        (scene.head_size, scene.distance_metres) = (1.3, 0.5);
        for direction in lab::even_directions(4) {
            let ears = lab::impulse_response(&model, model.sample_rate(), &scene, direction);
            assert!(ears.concat().iter().all(|sample| sample.is_finite()));
        }
        if model.set().room().is_some() {
            let mut renderer =
                Renderer::with_measured_room(model.clone(), model.sample_rate(), 1).unwrap();
            let (mut left, mut right) = ([0.5; 1024], [0.5; 1024]);
            renderer.set_scene(&scene);
            renderer.process(&mut [&mut left, &mut right]);
            assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
        }
    }
});
