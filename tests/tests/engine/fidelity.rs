//! What the plugin plays, against what was measured.

use crate::{built_in, level_db, public_set, read, response};
use auricle_engine::lab::{self, Fidelity};
use auricle_engine::{Direction, MeasuredSet, Model, Quality, Scene, Stored};
use auricle_tests::fidelity::{REFERENCE_SETS, halves, measured_tone, rendered, sample, train};
use auricle_tests::signal::{RATE, db};
use auricle_tests::sofa_writer::{Sofa, toy_grid, toy_responses};
use std::sync::Arc;

/// The power average over the sphere and both ears, at each frequency.
fn diffuse_db(model: &Arc<Model>, sample_rate: f64, hz: &[f64]) -> Vec<f64> {
    let ears: Vec<Vec<f64>> = lab::even_directions(300)
        .flat_map(|at| lab::impulse_response(model, sample_rate, &Scene::default(), at))
        .collect();
    let mean = |hz: f64| {
        ears.iter().map(|ear| 10f64.powf(0.1 * lab::level_db(ear, sample_rate, hz))).sum::<f64>()
            / ears.len() as f64
    };
    hz.iter().map(|&hz| db(mean(hz))).collect()
}

#[track_caller]
fn assert_neutral(name: &str, model: &Arc<Model>, sample_rate: f64) {
    let hz: Vec<f64> = (0..=104).map(|step| 40.0 * 400f64.powf(f64::from(step) / 104.0)).collect();
    let levels = diffuse_db(model, sample_rate, &hz);
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    for (hz, level) in hz.iter().zip(&levels) {
        assert!((level - mean).abs() <= 1.5, "{name}: {} dB at {hz} Hz", level - mean);
    }
    // Evenly spaced in octaves, as pink noise is; and white noise.
    let front = lab::impulse_response(model, sample_rate, &Scene::default(), Direction::FRONT);
    let powers = hz.iter().flat_map(|&hz| {
        front.iter().map(move |ear| 10f64.powf(0.1 * lab::level_db(ear, sample_rate, hz)))
    });
    let (pink, white) = (db(powers.sum::<f64>() / (2 * hz.len()) as f64), level_db(&front));
    assert!(
        pink.abs() <= 2.0 && white.abs() <= 2.0,
        "{name}: {pink} dB for pink noise, {white} dB for white"
    );
}

#[test]
fn the_seven_sets_meet_each_qualitys_targets() {
    let Some(mut sets) = REFERENCE_SETS.into_iter().map(public_set).collect::<Option<Vec<_>>>()
    else {
        return;
    };
    sets.push(MeasuredSet::built_in().unwrap());
    for (quality, target_db) in Quality::ALL.into_iter().zip([1.1, 0.55, 0.3]) {
        let mut mean_db = 0.0;
        for set in &sets {
            let (name, rate) = (&set.origin().file_name, set.origin().sample_rate);
            let model = train(set, rate, quality);
            let (Fidelity { band_db, ild_db, itd_micros }, summary) =
                (rendered(set, &model, rate), model.summary());
            mean_db += band_db / sets.len() as f64;
            assert!(ild_db <= 0.3 && itd_micros <= 15.0, "{name}: {ild_db} dB, {itd_micros} µs");
            assert!(summary.mean_blend_taps <= 1.3 * summary.mean_taps, "{name}: {summary:?}");
            let taps = |at: &Direction| model.responses(*at).map(|ear| ear.taps.len());
            assert!(
                model
                    .set()
                    .directions()
                    .iter()
                    .step_by(23)
                    .flat_map(taps)
                    .all(|taps| taps <= quality.taps()),
                "{name}"
            );
            assert_neutral(name, &model, rate);
            for each in sample(set) {
                let ears = lab::impulse_response(&model, rate, &Scene::default(), each.direction);
                let peak = ears.concat().iter().fold(0f64, |peak, x| peak.max(x.abs()));
                let onset = ears
                    .iter()
                    .filter_map(|ear| ear.iter().position(|x| x.abs() > 0.1 * peak))
                    .min();
                assert!(onset <= Some((0.5e-3 * rate) as usize), "{name} starts at {onset:?}");
            }
        }
        assert!(mean_db <= target_db, "{quality:?}: {mean_db} dB");
    }
}

#[test]
fn directions_between_measurements_are_nearly_as_good() {
    let Some(set) = public_set("thk_ku100_L2354") else { return };
    let [trained, held_out] = halves(&set);
    let [[at, between], [_, at_high]] = [Quality::Standard, Quality::High].map(|quality| {
        let model = train(&trained, RATE, quality);
        [&trained, &held_out].map(|half| rendered(half, &model, RATE).band_db)
    });
    assert!(between - at <= 0.3, "{at} dB at the measurements, {between} dB between");
    // High fits the measurements so closely that what is left between them is the blend's.
    assert!(at_high <= between, "{at_high} dB at High, {between} dB at Standard");
}

#[test]
fn the_level_has_no_dip_between_measurements() {
    let Some(sparse) = public_set("listen_1002") else { return };
    for (model, step) in [(built_in(RATE), 5.0), (train(&sparse, RATE, Quality::High), 15.0)] {
        let level = |azimuth: f32| level_db(&response(&model, azimuth, 0.0));
        for from in (0..(360.0 / step) as u16).map(|index| f32::from(index) * step) {
            let dip = level(from).min(level(from + step)) - level(from + 0.5 * step);
            assert!(dip < 0.7, "{dip} dB after {from}°");
        }
    }
}

#[test]
fn notches_level_and_interaural_delay_agree_between_rates() {
    let (set, at) = (MeasuredSet::built_in().unwrap(), Direction::from_degrees(30.0, 0.0));
    let cues = |rate: f64| {
        let model = built_in(rate);
        let ears = lab::impulse_response(&model, rate, &measured_tone(), at);
        let level = |hz: &f64| lab::level_db(&ears[0], rate, *hz);
        let notch_hz = (120..200)
            .map(|step| 50.0 * f64::from(step))
            .min_by(|a, b| level(a).total_cmp(&level(b)))
            .unwrap();
        let bands = lab::band_levels_db(
            &lab::impulse_response(&model, rate, &Scene::default(), at)[0],
            rate,
            8e3,
        );
        [
            notch_hz,
            bands.iter().sum::<f64>() / 33.0,
            lab::interaural_delay_micros(&ears, rate),
            rendered(&set, &model, rate).band_db,
        ]
    };
    let wanted = cues(RATE);
    for rate in [22_050.0, 32_000.0, 44_100.0, 64_000.0, 88_200.0, 96_000.0, 192_000.0] {
        let (got, tolerances) = (cues(rate), [300.0, 1.0, 5.0, 0.2]);
        assert!(
            (0..4).all(
                |i| (got[i] - wanted[i]).abs() <= tolerances[i] || i == 3 && got[i] < wanted[i]
            ),
            "{rate} Hz: {got:?}, not {wanted:?}"
        );
    }
}

#[test]
fn the_pinna_notch_lies_where_it_was_measured() {
    let (set, model) = (MeasuredSet::built_in().unwrap(), built_in(RATE));
    let notch_hz = |ear: &[f64], rate: f64| {
        let level = |hz: &f64| lab::level_db(ear, rate, *hz);
        (250..600)
            .map(|step| 20.0 * f64::from(step))
            .min_by(|a, b| level(a).total_cmp(&level(b)))
            .unwrap()
    };
    let in_front = |at: Direction| {
        (0.0..70.0).contains(&at.azimuth_degrees())
            && (-35.0..25.0).contains(&at.elevation_degrees())
    };
    let errors = set.measurements().iter().filter(|each| in_front(each.direction)).map(|each| {
        let rendered = lab::impulse_response(&model, RATE, &measured_tone(), each.direction);
        (notch_hz(&rendered[0], RATE) / notch_hz(set.responses(each)[0], 44_100.0) - 1.0).abs()
    });
    let errors: Vec<f64> = errors.collect();
    let close = errors.iter().filter(|error| **error < 0.03).count();
    assert!(10 * close >= 8 * errors.len(), "{close} of {} notches are within 3%", errors.len());
}

#[test]
fn the_built_in_models_are_what_training_gives_and_are_neutral() {
    let set = MeasuredSet::built_in().unwrap();
    for (rate, quality) in
        [44_100.0, RATE].into_iter().flat_map(|rate| Quality::ALL.map(|quality| (rate, quality)))
    {
        let shipped = Stored::built_in(rate, quality).unwrap().model.unwrap();
        assert_eq!(
            (shipped.sample_rate(), shipped.quality(), shipped.set().origin()),
            (rate, quality, set.origin())
        );
        let [shipped_db, fresh_db] = [&shipped, &train(&set, rate, quality)]
            .map(|model| rendered(&set, model, rate).band_db);
        assert!(
            (shipped_db - fresh_db).abs() < 0.05,
            "run `cargo xtask assets`: {shipped_db} dB against {fresh_db}"
        );
        assert_neutral("built-in", &shipped, rate);
    }
}

#[test]
fn neutral_does_not_fill_in_a_notch_that_all_of_a_few_directions_share() {
    // 1 + 0.99/z³ has a notch of 46 dB at 8 kHz.
    let notched = |ear: Vec<f64>| {
        (0..ear.len()).map(|n| ear[n] + n.checked_sub(3).map_or(0.0, |n| 0.99 * ear[n])).collect()
    };
    let model = train(
        &read(&Sofa::of(&toy_grid()[12..24], |at| toy_responses(at).map(notched))),
        RATE,
        Quality::High,
    );
    let [neutral, measured] = [Scene::default(), measured_tone()]
        .map(|scene| lab::impulse_response(&model, RATE, &scene, Direction::FRONT));
    let boost =
        |hz: f64| lab::level_db(&neutral[0], RATE, hz) - lab::level_db(&measured[0], RATE, hz);
    let most = (20..160).map(|step| boost(100.0 * f64::from(step))).fold(f64::MIN, f64::max)
        - boost(3000.0);
    assert!((6.0..16.0).contains(&most), "{most} dB");
}
