//! The command line's grammar. Flags are a promise: scripts rely on them.

use super::choices::{choice, quality};
use super::fixed;
use super::options::Options;
use crate::scene_file::SceneFile;
use auricle_engine::Quality;
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::path::PathBuf;

/// Places sound around the head, for headphones.
#[derive(Parser)]
#[command(
    name = "auricle",
    version,
    after_help = "\
Examples:
  auricle render voice.wav out.wav --azimuth 60 --elevation 20
  auricle export films.conf --hrtf me.sofa --room-preset studio
  auricle heads
  auricle train me.sofa -o me.auricle
  auricle inspect me.sofa
  auricle factor me.sofa --method spectral --taps 11

Exit status: 0 done, 1 bad input, 2 bad usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Render an audio file, an ADM master or a scene, binaurally or as ambisonics
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  auricle render voice.wav out.wav --azimuth -45 --distance 2 --room-preset studio
  auricle render drums.flac out.wav --hrtf me.sofa --motion orbit --period 8
  auricle render forest.wav out.wav --layout ambix --normalize -1 --bits 24
  auricle render film.mkv out.wav --track 2 --quality high
  auricle render atmos_master.wav out.wav --preset default --loudness -18
  auricle render scene.toml out.wav --to ambix3
  auricle render three.wav out.wav --speaker 45,0 --speaker -45,0 --speaker 180,30,-6"
    )]
    Render(Box<Render>),
    /// Write a head, a room and a correction as 7.1 filters, for HeSuVi or PipeWire
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  auricle export me.wav --hrtf me.sofa --preset studio --headphones phones.txt
  auricle export films.conf --hrtf hrir.wav --measured-room 100"
    )]
    Export(Box<Export>),
    /// List the built-in heads
    #[command(after_help = "Example:\n  auricle render voice.wav out.wav --hrtf listen-1005")]
    Heads {
        /// Print a JSON list
        #[arg(long)]
        json: bool,
    },
    /// Train a model from a SOFA file
    #[command(
        after_help = "Example:\n  auricle train me.sofa -o me.auricle --rate 44100 --quality high"
    )]
    Train(Train),
    /// Describe a SOFA file, a model or an ADM master
    #[command(
        after_help = "Examples:\n  auricle inspect me.sofa\n  auricle inspect me.auricle --json"
    )]
    Inspect(Inspect),
    /// Run the paper's factorisation on a SOFA file and report its error
    #[command(
        allow_negative_numbers = true,
        after_help = "\
Examples:
  auricle factor cipic_003.sofa --lambda 0.001
  auricle factor cipic_003.sofa --transform window --sigma tuned
  auricle factor cipic_003.sofa --method spectral --taps 11 --dump factors.json"
    )]
    Factor(Factor),
}

#[derive(Args)]
pub struct Render {
    /// WAV, W64, FLAC, AIFF, CAF, MP3 or Ogg Vorbis, ADM, a scene in TOML, or with ffmpeg a film; - for standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Replaced only when the whole render has succeeded; - for standard output
    #[arg(value_name = "OUT.wav")]
    pub output: PathBuf,
    #[command(flatten)]
    pub options: Options,
    /// The input, if it is one.
    #[arg(skip)]
    pub scene: Option<SceneFile>,
    /// Those of the given flags that describe a listener.
    #[arg(skip)]
    pub head_flags: Vec<String>,
}

#[derive(Args)]
#[command(mut_args = |flag| if fixed::is_refused(flag.get_id().as_str()) { flag.hide(true) } else { flag })]
pub struct Export {
    /// A .wav file of 14 channels for HeSuVi, or a .conf file for PipeWire
    #[arg(value_name = "OUT.wav|OUT.conf")]
    pub output: PathBuf,
    /// The sample rate that it will play at
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = value_parser!(u32).range(8_000..=768_000))]
    pub rate: u32,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Train {
    /// A SOFA or HeSuVi file, a built-in head, or a model to train again
    #[arg(value_name = "SET.sofa")]
    pub set: PathBuf,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL.auricle")]
    pub output: PathBuf,
    /// The sample rate that it will play at
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = value_parser!(u32).range(8_000..=768_000))]
    pub rate: u32,
    /// At most 8, 16 or 32 taps per ear
    #[arg(long, default_value = "standard", value_parser = quality())]
    pub quality: Quality,
    /// Keep the paper's g ≥ 0, which is less accurate
    #[arg(long)]
    pub non_negative: bool,
}

#[derive(Args)]
pub struct Inspect {
    /// A .sofa, HeSuVi, .auricle or ADM file, or a built-in head
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TransformKind {
    Identity,
    Convolution,
    Window,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sigma {
    Samples(f64),
    Tuned,
}

fn sigma(text: &str) -> Result<Sigma, String> {
    match text.parse() {
        _ if text == "tuned" => Ok(Sigma::Tuned),
        Ok(samples) if (0.01..=1e9).contains(&samples) => Ok(Sigma::Samples(samples)),
        _ => Err("expected a number of samples, 0.01 or more, or \"tuned\"".into()),
    }
}

fn lambda(text: &str) -> Result<f64, String> {
    let lambda = text.parse().ok().filter(|lambda| (0.0..=1e3).contains(lambda));
    lambda.ok_or("expected a number from 0 to 1000".into())
}

#[derive(Args)]
pub struct Factor {
    /// Factored at its own rate and length
    #[arg(value_name = "SET.sofa")]
    pub set: PathBuf,
    /// Least squares in time, or that refined to fit the log spectrum
    #[arg(long = "method", value_name = "METHOD", default_value = "paper", action = clap::ArgAction::Set,
        value_parser = choice(&[("paper", false), ("spectral", true)]))]
    pub spectral: bool,
    /// Whose responses share the resonance filter
    #[arg(long, default_value = "left",
        value_parser = choice(&[("left", [true, false]), ("right", [false, true]), ("both", [true, true])]))]
    pub ears: [bool; 2],
    /// The length of each reflection filter
    #[arg(long, value_name = "K", default_value_t = 25, value_parser = value_parser!(u16).range(1..))]
    pub length: u16,
    /// The most non-zero taps in each
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub taps: Option<u16>,
    /// The weight of the L1 penalty
    #[arg(long, value_name = "L", default_value_t = 0.0, value_parser = lambda)]
    pub lambda: f64,
    /// How the residual is weighed [default: window if --sigma is given, else identity]
    #[arg(long)]
    pub transform: Option<TransformKind>,
    /// The transform's width in samples, or the best for each direction [default: window 30, convolution 0.6]
    #[arg(long, value_name = "S|tuned", value_parser = sigma)]
    pub sigma: Option<Sigma>,
    /// Exactly this many multiplicative iterations [default: run to convergence]
    #[arg(long, value_name = "T", value_parser = value_parser!(u32).range(1..=100_000))]
    pub iterations: Option<u32>,
    /// With density, directions count for less where they are crowded
    #[arg(long = "weights", value_name = "WEIGHTS", default_value = "equal", action = clap::ArgAction::Set,
        value_parser = choice(&[("equal", false), ("density", true)]))]
    pub weigh_directions: bool,
    /// Write the resonance filter, reflection filters and gains
    #[arg(long, value_name = "FILE.json")]
    pub dump: Option<PathBuf>,
}
