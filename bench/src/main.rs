//! Measures Auricle, and makes what the repository derives from it. Run through `cargo xtask`.

mod assets;
mod case;
mod fidelity;
mod host;
mod kernels;
mod openal;
mod paper;
mod plot;
mod room;
mod speed;
mod subject;
mod timing;
mod training;

use anyhow::{Context, Result};
use auricle_tests::data_folder;
use clap::{Parser, ValueEnum};
use std::path::PathBuf;
use subject::Subject;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Print the benchmarks as Markdown
    Bench {
        /// Which parts to run [default: all]
        parts: Vec<Part>,
        /// Also write the main grid here
        #[arg(long, value_name = "FILE")]
        json: Option<PathBuf>,
    },
    /// Regenerate the table and plots in docs/paper.md
    Paper,
    /// Regenerate the plots in docs/room.md
    Room,
    /// Retrain the built-in models in assets/
    Assets,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Peers,
    Room,
    Settings,
    Kernels,
    Host,
    Training,
    Fidelity,
}

fn bench(parts: &[Part], json: Option<PathBuf>) -> Result<()> {
    let (subject, wanted) = (Subject::open()?, |part| parts.is_empty() || parts.contains(&part));
    if wanted(Part::Peers) || json.is_some() {
        let grid = speed::grid(&subject)?;
        if let Some(path) = json {
            std::fs::write(&path, serde_json::to_string_pretty(&grid)?)
                .context("writing the JSON file")?;
        }
    }
    if wanted(Part::Room) {
        speed::room(&subject)?;
    }
    if wanted(Part::Settings) {
        speed::variants(&subject)?;
    }
    if wanted(Part::Kernels) {
        kernels::run(&subject)?;
    }
    if wanted(Part::Host) {
        host::run(&subject)?;
    }
    if wanted(Part::Training) {
        training::run(&subject)?;
    }
    match data_folder() {
        Some(data) if wanted(Part::Fidelity) => fidelity::run(&data)?,
        None if wanted(Part::Fidelity) => {
            eprintln!("Skipped fidelity: it needs AURICLE_TEST_DATA.")
        }
        _ => {}
    }
    Ok(())
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench { parts, json } => bench(&parts, json),
        Task::Paper => paper::run(
            &data_folder()
                .context("set AURICLE_TEST_DATA to the folder that holds cipic_003.sofa")?,
        ),
        Task::Room => {
            room::run(&data_folder().context(
                "set AURICLE_TEST_DATA to the folder that holds 3dti_brir_small_44k.sofa",
            )?)
        }
        Task::Assets => assets::run(),
    }
}
