//! Training a set, and scoring what the renderer makes of it.

use auricle_engine::lab::{self, Fidelity};
use auricle_engine::{
    MeasuredSet, Measurement, Model, PreparedSet, Progress, Quality, Scene, Tone,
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
