//! The engine through its public interface: files in, audio out.

mod ambisonics;
#[cfg(target_arch = "x86_64")]
mod denormals;
mod dry;
mod equalizer_apo;
mod faults;
mod fidelity;
mod field;
mod file_kinds;
mod formats;
mod geometry;
mod headphones;
mod heads;
mod measured_room;
mod nearness;
mod paper;
mod public_files;
mod rendering;
mod room;
mod room_files;
mod sources;
mod space;
mod spread;
mod stages;

use auricle_engine::{
    Direction, MeasuredSet, Model, Progress, Quality, Renderer, Scene, Stored, lab,
};
use auricle_tests::signal::{RATE, db, energy};
use auricle_tests::sofa_writer::Sofa;
use std::sync::Arc;

fn built_in(sample_rate: f64) -> Arc<Model> {
    built_in_at(sample_rate, Quality::High)
}

fn built_in_at(sample_rate: f64, quality: Quality) -> Arc<Model> {
    let stored = Stored::built_in(sample_rate, quality).unwrap();
    stored.model_for(sample_rate, quality, &Progress::default()).unwrap()
}

fn public_set(name: &str) -> Option<MeasuredSet> {
    Some(MeasuredSet::open(&auricle_tests::data_file(name)?, &Progress::default()).unwrap())
}

fn read(sofa: &Sofa) -> MeasuredSet {
    MeasuredSet::from_bytes("made.sofa", &sofa.bytes()).unwrap()
}

/// The response at 48 kHz with the default settings.
fn response(model: &Arc<Model>, azimuth: f32, elevation: f32) -> [Vec<f64>; 2] {
    lab::impulse_response(
        model,
        RATE,
        &Scene::default(),
        Direction::from_degrees(azimuth, elevation),
    )
}

/// The two ears that `renderer` makes of `inputs`.
fn play(renderer: &mut Renderer, inputs: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut buffers = inputs.to_vec();
    buffers.resize(inputs.len().max(2), vec![0.0; inputs[0].len()]);
    renderer.process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    buffers.truncate(2);
    buffers
}

/// Both ears together.
fn level_db(ears: &[Vec<f64>; 2]) -> f64 {
    db(0.5 * (energy(&ears[0]) + energy(&ears[1])))
}

/// The RMS difference of the band levels, in the worse ear.
fn band_difference_db(a: &[Vec<f64>; 2], b: &[Vec<f64>; 2], top_hz: f64) -> f64 {
    let ear = |ear: usize| {
        let [a, b] = [a, b].map(|ears| lab::band_levels_db(&ears[ear], RATE, top_hz));
        (a.iter().zip(&b).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / a.len() as f64).sqrt()
    };
    ear(0).max(ear(1))
}
