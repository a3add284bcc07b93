//! Measures Auricle, and makes what the repository derives from it. Run through `cargo xtask`.

mod assets;
mod case;
mod fidelity;
mod hearing;
mod host;
mod kernels;
mod localisation;
mod measured_room;
mod mix;
mod objects;
mod paper;
mod plot;
mod rivals;
mod room;
mod spectra;
mod speed;
mod subject;
mod timing;
mod track;
mod training;

use anyhow::{Context, Result};
use auricle_tests::data_folder;
use clap::{Args, Parser, ValueEnum};
use std::path::PathBuf;
use subject::Subject;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Print the benchmarks as Markdown
    Bench(Bench),
    /// Regenerate the table and plots in docs/paper.md
    Paper,
    /// Regenerate the plots in docs/room.md
    Room,
    /// Train the built-in models that assets/ lacks
    Assets {
        /// Train all of them again, which changes their sound
        #[arg(long)]
        afresh: bool,
    },
}

#[derive(Args)]
struct Bench {
    /// Which parts to run [default: all]
    parts: Vec<Part>,
    /// Also write the main grid here
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Time the mix beside this Auricle.clap, of another release
    #[arg(long, value_name = "BUNDLE")]
    against: Option<PathBuf>,
    /// Time only the rows of the mix whose names hold this, or one of several with | between them
    #[arg(long, value_name = "TEXT", default_value = "")]
    rows: String,
    /// Redraw the plot of the rivals in docs/speed.md
    #[arg(long)]
    plot: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Rivals,
    Mix,
    Peers,
    Room,
    MeasuredRoom,
    Settings,
    Kernels,
    Host,
    Objects,
    Training,
    Fidelity,
}

fn bench(Bench { parts, json, against, rows, plot }: Bench) -> Result<()> {
    let (subject, wanted) = (Subject::open()?, |part| parts.is_empty() || parts.contains(&part));
    if wanted(Part::Rivals)
        && let Err(error) = rivals::run(plot)
    {
        anyhow::ensure!(parts.is_empty(), error);
        eprintln!("Skipped the rivals: {error}");
    }
    if wanted(Part::Mix) {
        mix::run(against.as_deref(), &rows)?;
    }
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
    if wanted(Part::MeasuredRoom) {
        measured_room::run()?;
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
    if wanted(Part::Objects) {
        objects::run()?;
    }
    if wanted(Part::Training) {
        training::run(&subject)?;
    }
    match data_folder() {
        Some(data) if wanted(Part::Fidelity) => {
            hearing::run(&data)?;
            fidelity::run(&data)?;
        }
        None if wanted(Part::Fidelity) => {
            eprintln!("Skipped fidelity: it needs AURICLE_TEST_DATA.")
        }
        _ => {}
    }
    Ok(())
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench(options),
        Task::Paper => paper::run(
            &data_folder()
                .context("set AURICLE_TEST_DATA to the folder that holds cipic_003.sofa")?,
        ),
        Task::Room => {
            room::run(&data_folder().context(
                "set AURICLE_TEST_DATA to the folder that holds 3dti_brir_small_44k.sofa",
            )?)
        }
        Task::Assets { afresh } => assets::run(afresh),
    }
}
