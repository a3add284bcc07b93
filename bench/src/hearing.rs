//! What a listener would hear of the difference between a file and its rendering.
//! `docs/fidelity.md` defines each figure.

use crate::localisation::Listener;
use crate::spectra::{Bands, Ears, STEP_HZ, mean, transform};
use crate::timing::percentile;
use anyhow::Result;
use auricle_engine::{Direction, MeasuredSet, Measurement, Model, Quality, Scene, Tone, lab};
use auricle_tests::fidelity::{reference_sets, train};
use std::f64::consts::TAU;
use std::sync::Arc;

const SAMPLED: usize = 300;
const PAIRS: usize = 600;
const TITLES: &str = "Confusions, % | With the file itself | Interaural phase, µs | Phantom source, dB | Fine level, dB";

type Figures = [f64; 5];

/// The gain in each bin that makes the file's own mean over the sphere flat, in thirds of an octave.
fn diffuse_field_equaliser(set: &MeasuredSet, measured: impl Fn(&Measurement) -> Ears) -> Vec<f64> {
    let all: Vec<Ears> =
        lab::even_directions(400).map(|direction| measured(set.nearest(direction))).collect();
    let power: Vec<f64> = (0..all[0][0].len())
        .map(|bin| mean(all.as_flattened().iter().map(|ear| ear[bin].norm_sqr())))
        .collect();
    let near = |bin: usize| &power[bin - bin / 9..(bin + bin / 8 + 1).min(power.len())];
    (0..power.len()).map(|bin| mean(near(bin).iter().copied()).powf(-0.5)).collect()
}

fn phase_error_micros(got: &Ears, wanted: &Ears) -> f64 {
    let errors = (20..=140).map(|bin| {
        let [got, wanted] = [got, wanted].map(|[left, right]| left[bin] * right[bin].conj());
        1e6 * (got * wanted.conj()).arg() / (TAU * bin as f64 * STEP_HZ)
    });
    mean(errors.map(|micros| micros * micros)).sqrt()
}

/// Pairs of directions that are from 20° to 70° apart.
fn phantom_pairs(directions: &[Direction]) -> Vec<[usize; 2]> {
    let all = (0..directions.len()).flat_map(|first| (0..first).map(move |second| [first, second]));
    let mut pairs: Vec<_> = all
        .filter(|[a, b]| (20.01..69.99).contains(&directions[*a].degrees_to(directions[*b])))
        .collect();
    fastrand::Rng::with_seed(0).shuffle(&mut pairs);
    pairs.truncate(PAIRS);
    pairs
}

fn score(set: &MeasuredSet, model: &Arc<Model>, tone: Tone) -> Figures {
    let rate = set.origin().sample_rate;
    let transform = transform(rate);
    let measured = |each: &Measurement| transform(set.responses(each), each.delay_samples);
    let equaliser = (tone == Tone::Neutral).then(|| diffuse_field_equaliser(set, measured));
    let wanted = |each: &&Measurement| {
        let mut ears = measured(each);
        for ear in &mut ears {
            ear.iter_mut().zip(equaliser.iter().flatten()).for_each(|(value, gain)| *value *= gain);
        }
        ears
    };
    let mut scene = Scene::default();
    scene.tone = tone;
    let rendered = |each: &&Measurement| {
        let [left, right] = lab::impulse_response(model, rate, &scene, each.direction);
        transform([&left, &right], [0.0; 2])
    };
    let both = |chosen: &[&Measurement]| -> [Vec<Ears>; 2] {
        [chosen.iter().map(rendered).collect(), chosen.iter().map(wanted).collect()]
    };

    let median: Vec<_> =
        set.measurements().iter().filter(|each| each.direction.vector()[1].abs() < 0.03).collect();
    let over_the_top = median
        .iter()
        .map(|each| each.direction.vector().map(f64::from))
        .map(|[front, _, up]| up.atan2(front));
    let [got, known] = both(&median);
    let listener = Listener::new(over_the_top.collect(), &known);
    let [confusions, own_confusions] =
        [got, known].map(|heard| 100.0 * listener.confusions(&heard));

    let mut sample: Vec<_> = set.measurements().iter().collect();
    fastrand::Rng::with_seed(0).shuffle(&mut sample);
    sample.truncate(SAMPLED);
    let [got, wanted] = both(&sample);
    let pairs = phantom_pairs(&sample.iter().map(|each| each.direction).collect::<Vec<_>>());
    let phantoms = |singles: &[Ears]| -> Vec<Ears> {
        let sum = |[a, b]: &[usize; 2]| {
            [0, 1].map(|ear| {
                singles[*a][ear].iter().zip(&singles[*b][ear]).map(|(a, b)| a + b).collect()
            })
        };
        pairs.iter().map(sum).collect()
    };
    [
        confusions,
        own_confusions,
        mean(got.iter().zip(&wanted).map(|(got, wanted)| phase_error_micros(got, wanted))),
        Bands::auditory().error_db(&phantoms(&got), &phantoms(&wanted)),
        Bands::fine().error_db(&got, &wanted),
    ]
}

fn print_row(name: &str, [confusions, own, phase, phantom, fine]: Figures) {
    println!("| {name} | {confusions:.1} | {own:.1} | {phase:.0} | {phantom:.2} | {fine:.2} |");
}

fn over_sets(rows: &[Figures], summarise: impl Fn(Vec<f64>) -> f64) -> Figures {
    std::array::from_fn(|figure| summarise(rows.iter().map(|row| row[figure]).collect()))
}

pub fn run(data: &std::path::Path) -> Result<()> {
    let sets = reference_sets(data)?;
    let models = Quality::ALL.map(|quality| {
        sets.iter()
            .map(|(_, set)| train(set, set.origin().sample_rate, quality))
            .collect::<Vec<_>>()
    });
    let scores = |quality: Quality, tone: Tone| -> Vec<Figures> {
        sets.iter()
            .zip(&models[quality as usize])
            .map(|((_, set), model)| score(set, model, tone))
            .collect()
    };
    let means = |rows: &[Figures]| over_sets(rows, |values| mean(values.into_iter()));

    for (title, tone) in [
        ("A new instance: High and Neutral", Tone::Neutral),
        ("High, with Tone at Measured", Tone::Measured),
    ] {
        println!("\n### {title}\n\n| Set | {TITLES} |\n|---|---|---|---|---|---|");
        let rows = scores(Quality::High, tone);
        sets.iter().zip(&rows).for_each(|((name, _), row)| print_row(&format!("`{name}`"), *row));
        print_row("**mean**", means(&rows));
        print_row("median", over_sets(&rows, |mut values| percentile(&mut values, 0.5)));
    }
    println!(
        "\n### The other qualities\n\nMeans over the sets.\n\n| | {TITLES} |\n|---|---|---|---|---|---|"
    );
    for (quality, tone) in [Quality::Standard, Quality::Eco]
        .into_iter()
        .flat_map(|quality| [(quality, Tone::Neutral), (quality, Tone::Measured)])
    {
        print_row(&format!("{quality:?}, {tone:?}"), means(&scores(quality, tone)));
    }
    Ok(())
}
