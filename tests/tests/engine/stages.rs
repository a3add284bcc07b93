//! The reverberator and the walls, each alone.

use crate::built_in;
use auricle_engine::Scene;
use auricle_engine::lab::{Isolated, IsolatedStage, Kernels};
use auricle_tests::acoustics::{Field, OCTAVES_HZ, decay_seconds};
use auricle_tests::signal::{RATE, balance_db, db, ears, energy, impulse};

fn response(stage: Isolated, scene: &Scene, frames: usize) -> [Vec<f64>; 2] {
    let mut outputs = [vec![0.0; frames], vec![0.0; frames]];
    IsolatedStage::new(stage, built_in(RATE), scene, Kernels::best())
        .process(&impulse(frames), outputs.each_mut().map(Vec::as_mut_slice));
    ears(&outputs)
}

#[test]
fn the_reverberator_alone_waits_for_its_pre_delay_and_decays_as_set() {
    let mut scene = Scene::default();
    (scene.reverb, scene.room_metres, scene.decay_seconds) = (1.0, 12.0, 0.8);
    let late = response(Isolated::Reverb, &scene, 76_800);
    assert_eq!(energy(&late[0][..900]), 0.0);
    assert!((decay_seconds(&late, RATE, 1e3) / 0.8 - 1.0).abs() < 0.05);
    assert!(balance_db(&late).abs() < 0.5);
}

#[test]
fn each_wall_alone_is_heard_from_its_side() {
    let mut scene = Scene::default();
    (scene.room_amount, scene.damping) = (1.0, 0.5);
    // The six taps are not fitted above the audible range, where an impulse has much of its energy.
    let audible_db = |ear: Vec<f64>| {
        let field = Field::of([[ear.clone(), ear]], RATE);
        db(OCTAVES_HZ.iter().map(|hz| 10f64.powf(0.1 * field.level_db(*hz))).sum())
    };
    let [front, back, left, right] = [0, 1, 2, 3].map(|wall| {
        let [left, right] = response(Isolated::Walls(wall), &scene, 1024).map(audible_db);
        left - right
    });
    assert!(front.abs() < 1.5 && back.abs() < 1.5, "{front} and {back} dB");
    assert!(left > 6.0 && right < -6.0, "{left} and {right} dB");
}
