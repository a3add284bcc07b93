//! What the tests of C and of the web compare with: the engine, called from Rust.

use auricle_engine::{Model, Progress, Quality, Renderer, RoomPreset, Scene, Source, Stored};
use std::path::Path;
use std::sync::Arc;

/// At 48 kHz and High.
pub fn model_of(stored: &Stored) -> Arc<Model> {
    stored.model_for(48e3, Quality::High, &Progress::default()).unwrap()
}

/// With all else as in a new instance of the plugin.
pub fn scene_in(room: RoomPreset) -> Scene {
    let mut scene = Scene::default();
    room.apply(&mut scene);
    (scene.near_limit, scene.room_low_cut_hz) = (true, 200.0);
    scene
}

/// Plays `sound` from each of the first of `count` sources that `places` gives for a time in seconds.
pub fn render(
    model: Arc<Model>,
    scene: &Scene,
    count: usize,
    sound: &[f32],
    places: impl Fn(f32) -> Vec<Source>,
) -> Vec<Vec<f32>> {
    const BLOCK: usize = 128;
    let mut renderer = Renderer::with_measured_room(model, 48e3, count).unwrap();
    renderer.set_scene(scene);
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; sound.len()]);
    let blocks = sound.chunks(BLOCK).zip(left.chunks_mut(BLOCK).zip(right.chunks_mut(BLOCK)));
    for (index, (samples, (left, right))) in blocks.enumerate() {
        let mut inputs = vec![&[0.0; BLOCK][..samples.len()]; count];
        for (seat, source) in places((index * BLOCK) as f32 / 48e3).into_iter().enumerate() {
            renderer.set_source(seat, source);
            inputs[seat] = samples;
        }
        renderer.process_into(&inputs, &mut [left, right]);
    }
    vec![left, right]
}

pub fn write_floats(path: &Path, samples: &[f32]) {
    let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
    std::fs::write(path, bytes).unwrap();
}

/// A file of the left and the right ear's floats in turn.
pub fn read_ears(path: &Path) -> Vec<Vec<f32>> {
    let bytes = std::fs::read(path).unwrap();
    let samples = bytes.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes));
    (0..2).map(|ear| samples.clone().skip(ear).step_by(2).collect()).collect()
}
