//! The `auricle` command.

mod args;
mod export;
mod factor;
mod heads;
mod inspect;
mod listener;
mod master;
mod output;
mod render;
mod scene_file;
mod suggest;
mod temporary;
mod terminal;

use anyhow::Result;
use args::{Command, Train};
use auricle_engine::{Model, Stored};
use output::Output;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

fn main() -> ExitCode {
    let outcome = args::parse().and_then(|command| {
        match command.unwrap_or_else(|error| terminal::usage_error(&error)) {
            Command::Render(args) => render::run(&args),
            Command::Export(args) => export::run(&args),
            Command::Heads { json } => heads::list(json),
            Command::Train(args) => train(&args),
            Command::Inspect(args) => inspect::run(&args),
            Command::Factor(args) => factor::run(&args),
        }
    });
    let closed_pipe = |error: &anyhow::Error| {
        error
            .downcast_ref::<std::io::Error>()
            .is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
    };
    match outcome {
        Err(error) if !closed_pipe(&error) => {
            terminal::say("error", &format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn train(args: &Train) -> Result<()> {
    let mut output = Output::create(&args.output, &[&args.set])?;
    let model = terminal::with_progress("Training", |progress| {
        let set = heads::open(&args.set, progress)?.set;
        let train = if args.non_negative { Model::train_non_negative } else { Model::train };
        train(set, args.rate.into(), args.quality, progress)
    })?;
    for notice in model.set().notices() {
        terminal::say("notice", &terminal::notice_of(model.set(), notice));
    }
    let summary = model.summary();
    output.write_all(&Stored::from(Arc::new(model)).to_bytes())?;
    output.finish()?;
    terminal::print(&format_args!(
        "Wrote {}: {:.1} taps per ear, {:.2} dB from the measurements.",
        args.output.display(),
        summary.mean_taps,
        summary.error_db
    ))
}
