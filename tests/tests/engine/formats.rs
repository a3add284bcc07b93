//! The `.auricle` format, and training's repeatability.

use crate::{read, response};
use auricle_engine::{Cause, Model, Progress, Quality, Stored, lab};
use auricle_tests::fidelity::train;
use auricle_tests::signal::{RATE, balance_db};
use auricle_tests::sofa_writer::Sofa;
use proptest::prelude::*;
use std::sync::Arc;

const VERSION_1: &[u8] = include_bytes!("../../fixtures/model_v1.auricle");

fn fixture() -> Stored {
    Stored::from_bytes("fixture", VERSION_1).unwrap()
}

/// The balance in dB, the interaural delay in µs and the left level at 5 kHz, in one direction.
#[track_caller]
fn assert_cues(model: &Arc<Model>, wanted: [f64; 3]) {
    let ears = response(model, 60.0, 20.0);
    let got = [
        balance_db(&ears),
        lab::interaural_delay_micros(&ears, RATE),
        lab::level_db(&ears[0], RATE, 5000.0),
    ];
    assert!(got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 0.05), "{got:?}");
}

#[test]
fn a_version_1_model_opens_whole_and_sounds_as_it_did() {
    let Stored { set, model, .. } = fixture();
    assert_eq!((set.origin().file_name.as_str(), set.directions().len()), ("toy.sofa", 38));
    assert_cues(&model.unwrap(), [10.30, 466.54, 1.39]);
}

#[test]
fn a_version_2_model_opens_whole_and_sounds_as_it_did() {
    let bytes = include_bytes!("../../fixtures/model_v2.auricle");
    let stored = Stored::from_bytes("fixture", bytes).unwrap();
    assert!(bytes[8] == 2 && !stored.set.is_outdated() && fixture().set.is_outdated());
    let model = stored.model.unwrap();
    let taps = lab::even_directions(30).flat_map(|at| model.responses(at)).flat_map(|ear| ear.taps);
    assert!(taps.map(|[ms, _]| ms).fold(0.0, f64::max) > 2.0, "it has late taps");
    assert_cues(&model, [9.53, 466.14, 1.07]);
}

#[test]
fn a_version_3_model_opens_with_its_room() {
    let bytes = include_bytes!("../../fixtures/model_v3.auricle");
    let stored = Stored::from_bytes("fixture", bytes).unwrap();
    let room = stored.set.room().unwrap();
    assert!(bytes[8] == 3 && stored.model.is_some() && room.loudspeakers().count() == 2);
    assert!((room.length_seconds() - 0.06).abs() < 0.005, "{}", room.length_seconds());
}

#[test]
fn non_negative_training_keeps_the_papers_sign() {
    let set = train(&read(&Sofa::toy()), RATE, Quality::Eco).set().clone();
    let model =
        Model::train_non_negative(set, RATE, Quality::Standard, &Progress::default()).unwrap();
    let taps = lab::even_directions(30).flat_map(|at| model.responses(at)).flat_map(|ear| ear.taps);
    assert_eq!(taps.map(|[_, tap]| tap.signum()).reduce(f64::min), Some(1.0));
}

#[test]
fn a_model_sounds_exactly_the_same_after_storing_and_retraining() {
    let model = train(&read(&Sofa::toy()), RATE, Quality::High);
    let (bytes, progress) = (Stored::from(model.clone()).to_bytes(), Progress::default());
    let stored = Stored::from_bytes("toy", &bytes).unwrap();
    assert_eq!(response(stored.model.as_ref().unwrap(), 33.0, 12.0), response(&model, 33.0, 12.0));
    let elsewhere =
        Stored::from(stored.model_for(44_100.0, Quality::Eco, &progress).unwrap()).to_bytes();
    let back = Stored::from_bytes("toy", &elsewhere)
        .unwrap()
        .model_for(RATE, Quality::High, &progress)
        .unwrap();
    assert!(Stored::from(back).to_bytes() == bytes);
}

#[test]
fn a_newer_model_says_so() {
    let mut bytes = VERSION_1.to_vec();
    bytes[8] = 5;
    assert_eq!(
        Stored::from_bytes("new", &bytes).unwrap_err().cause,
        Cause::NewerFormat { found: 5, known: 4 }
    );
}

#[test]
fn cancelled_training_says_so() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(
        fixture().model_for(RATE, Quality::High, &progress).unwrap_err().cause,
        Cause::Cancelled
    );
}

proptest! {
    #![proptest_config(auricle_tests::seeded(300))]

    #[test]
    fn any_changed_or_missing_byte_is_noticed(at in 0..VERSION_1.len(), change in 1..=255u8) {
        let mut bytes = VERSION_1.to_vec();
        bytes[at] ^= change;
        prop_assert!(Stored::from_bytes("changed", &bytes).is_err() && Stored::from_bytes("cut", &VERSION_1[..at]).is_err());
    }

    #[test]
    fn whatever_passes_for_a_model_renders_finite_sound(changes in prop::collection::vec((0.0..1.0f64, any::<u8>()), 1..4)) {
        let mut payload = fixture().to_payload();
        for (at, byte) in changes {
            let at = (at * payload.len() as f64) as usize;
            payload[at] = byte;
        }
        if let Ok(Stored { model: Some(model), .. }) = Stored::from_payload(&payload) {
            for at in lab::even_directions(8) {
                let ears = lab::impulse_response(&model, model.sample_rate(), &Default::default(), at);
                prop_assert!(ears.concat().iter().all(|sample| sample.is_finite()));
            }
        }
    }
}
