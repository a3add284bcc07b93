//! Training a set, and scoring what the renderer makes of it.

use crate::signal::{ears, impulse};
use auricle_engine::lab::{self, Fidelity};
use auricle_engine::{
    Direction, MeasuredSet, Measurement, Model, PreparedSet, Progress, Quality, Renderer, Scene,
    Tone,
};
use std::sync::Arc;

/// With the built-in set, the seven that fidelity is judged on.
pub const REFERENCE_SETS: [&str; 6] = [
    "cipic_003",
    "hutubs_pp91",
    "thk_ku100_L2354",
    "ari_dtf_nh2",
    "sonicom_example1",
    "listen_1002",
];

/// All seven by name, from the folder of public files.
pub fn reference_sets(
    data: &std::path::Path,
) -> Result<Vec<(&'static str, MeasuredSet)>, auricle_engine::Error> {
    let open = |name| {
        Ok((name, MeasuredSet::open(&data.join(format!("{name}.sofa")), &Progress::default())?))
    };
    [MeasuredSet::built_in().map(|set| ("built-in", set))]
        .into_iter()
        .chain(REFERENCE_SETS.map(open))
        .collect()
}

pub fn train(set: &MeasuredSet, sample_rate: f64, quality: Quality) -> Arc<Model> {
    let progress = Progress::default();
    let prepared = PreparedSet::new(set, &progress).unwrap();
    Model::train(prepared.into(), sample_rate, quality, &progress).unwrap().into()
}

pub fn measured_tone() -> Scene {
    let mut scene = Scene::default();
    scene.tone = Tone::Measured;
    scene
}

/// A seeded choice of up to 120 measurements.
pub fn sample(set: &MeasuredSet) -> Vec<&Measurement> {
    let mut all: Vec<_> = set.measurements().iter().collect();
    fastrand::Rng::with_seed(0).shuffle(&mut all);
    all.truncate(120);
    all
}

/// A seeded random half of the set, and the other half.
pub fn halves(set: &MeasuredSet) -> [MeasuredSet; 2] {
    let mut in_first: Vec<bool> = (0..set.rows()).map(|row| row % 2 == 0).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut in_first);
    [true, false].map(|first| set.clone().subset(|each| in_first[each.index] == first))
}

pub fn rendered(set: &MeasuredSet, model: &Arc<Model>, sample_rate: f64) -> Fidelity {
    let respond = |each: &Measurement| {
        lab::impulse_response(model, sample_rate, &measured_tone(), each.direction)
    };
    Fidelity::of(set, sample(set), sample_rate, respond)
}

/// A plane wave's gains in ambiX, up to the third order.
pub fn ambix(direction: Direction) -> [f32; 16] {
    let [x, y, z] = direction.vector();
    let [r3, r15, r5_8, r3_8] = [3.0, 15.0, 0.625, 0.375].map(f32::sqrt);
    let (flat, tall) = (x * x - y * y, 5.0 * z * z - 1.0);
    #[rustfmt::skip]
    let gains = [
        1.0, y, z, x,
        r3 * x * y, r3 * y * z, 1.5 * z * z - 0.5, r3 * x * z, 0.5 * r3 * flat,
        r5_8 * y * (3.0 * x * x - y * y), r15 * x * y * z, r3_8 * y * tall, 0.5 * z * (tall - 2.0),
        r3_8 * x * tall, 0.5 * r15 * z * flat, r5_8 * x * (x * x - 3.0 * y * y),
    ];
    gains
}

/// Plane waves, decoded from ambisonics of this order, against the measurements.
pub fn decoded(set: &MeasuredSet, model: &Arc<Model>, order: u8) -> Fidelity {
    let (rate, channels, mut scene) =
        (model.sample_rate(), usize::from(order + 1).pow(2), measured_tone());
    let mut renderer = Renderer::new(model.clone(), rate, channels).unwrap();
    scene.ambisonic_order = order;
    renderer.set_scene(&scene);
    Fidelity::of(set, sample(set), rate, |each| {
        let pulse = |gain: &f32| {
            impulse(renderer.tail_frames_in(&scene)).iter().map(|x| gain * x).collect()
        };
        let mut buffers: Vec<Vec<f32>> =
            ambix(each.direction)[..channels].iter().map(pulse).collect();
        renderer.reset();
        renderer.process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
        ears(&buffers)
    })
}
