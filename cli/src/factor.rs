//! `auricle factor`: the paper's experiments.

use crate::args::{Factor, Sigma, TransformKind};
use crate::output::Output;
use crate::terminal;
use anyhow::Result;
use auricle_engine::MeasuredSet;
use auricle_engine::factor::{Experiment, Factorisation, Plane, Transform};
use serde_json::{Value, json};

fn experiment(args: &Factor) -> Experiment {
    let sigma_or =
        |usual| if let Some(Sigma::Samples(samples)) = args.sigma { samples } else { usual };
    let mut experiment = Experiment::default();
    experiment.transform = match (args.transform, args.sigma) {
        (Some(TransformKind::Identity), Some(_)) => {
            terminal::conflict("the identity transform has no --sigma")
        }
        (Some(TransformKind::Identity), _) | (None, None) => Transform::Identity,
        (Some(TransformKind::Convolution), _) => Transform::Convolution(sigma_or(0.6)),
        _ => Transform::Window(sigma_or(30.0)),
    };
    experiment.tune_sigma = args.sigma == Some(Sigma::Tuned);
    experiment.spectral = args.spectral;
    experiment.ears = args.ears;
    experiment.length = args.length.into();
    experiment.taps = args.taps.map(usize::from);
    experiment.lambda = args.lambda;
    experiment.iterations = args.iterations.map(|iterations| iterations as usize);
    experiment.weigh_directions = args.weigh_directions;
    experiment
}

/// One row for each of the file's measurements and chosen ears. A skipped one has zeros.
fn dump(set: &MeasuredSet, experiment: &Experiment, result: &Factorisation) -> Value {
    let ears = if experiment.ears == [true; 2] { 2 } else { 1 };
    let mut reflections = vec![vec![0.0; experiment.length]; ears * set.rows()];
    let mut gains = vec![0.0; ears * set.rows()];
    for row in &result.rows {
        let place = ears * row.index + row.ear % ears;
        (reflections[place], gains[place]) = (row.reflection.clone(), row.gain);
    }
    json!({"resonance": result.resonance, "reflections": reflections, "gains": gains})
}

pub fn run(args: &Factor) -> Result<()> {
    let experiment = experiment(args);
    let output = args.dump.as_ref().map(|path| Output::create(path, &[&args.set])).transpose()?;
    let (set, result) = terminal::with_progress("Factoring", |progress| {
        let set = MeasuredSet::open(&args.set, progress)?;
        experiment.run(&set, progress).map(|result| (set, result))
    })?;
    terminal::notices(set.notices());
    if let Some(mut output) = output {
        serde_json::to_writer(&mut output, &dump(&set, &experiment, &result))?;
        output.finish()?;
    }

    terminal::print(&format_args!(
        "{}: {} responses of {} samples at {} Hz; f has {} taps, K = {}; {} iterations",
        set.origin().file_name,
        result.rows.len(),
        set.length(),
        set.origin().sample_rate,
        result.resonance.len(),
        experiment.length,
        result.history.len()
    ))?;
    terminal::print(&"Directions  Mean taps      RMSE  SD, dB  L1-LS SD, dB")?;
    for (name, plane) in
        [("all", Plane::All), ("horizontal", Plane::Horizontal), ("median", Plane::Median)]
    {
        if let Some((ours, baseline)) = result.mean(plane) {
            terminal::print(&format_args!(
                "{name:<10} {:>10.2} {:>9.6} {:>7.2} {:>13.2}",
                ours.taps, ours.rmse, ours.sd_db, baseline.sd_db
            ))?;
        }
    }
    Ok(())
}
