//! A mix of 16 instances of the built CLAP, beside the same mix with another release's.

use crate::case::Case;
use crate::timing::{Runner, interleaved, slowest_in_a_thousand, table};
use crate::track::{Buffers, LONGEST_BLOCK, Lane, RATE, Track};
use anyhow::{Context, Result};
use auricle_tests::host::Plugin;
use auricle_tests::signal::noise;
use clack_host::prelude::PluginEntry;
use std::cell::RefCell;
use std::path::Path;

pub const INSTANCES: usize = 16;
/// In one repetition. A turn has at least four, so that it is not spent refilling the caches.
pub const FRAMES: usize = 4096;

type Settings = &'static [(&'static str, &'static str)];

const STANDARD: Settings = &[("Quality", "Standard")];
const AMBIX: Settings = &[("Output", "ambiX 3")];
const STUDIO: Settings = &[("Room Amount", "60"), ("Reverb", "60"), ("Decay", "0.35")];
const HALL: Settings = &[
    ("Room Amount", "100"),
    ("Room Size", "20"),
    ("Reverb", "100"),
    ("Decay", "2.3"),
    ("Damping", "45"),
];
const STANDARD_STUDIO: Settings =
    &[("Quality", "Standard"), ("Room Amount", "60"), ("Reverb", "60"), ("Decay", "0.35")];
const SEND: Settings =
    &[("Room Amount", "60"), ("Reverb", "60"), ("Decay", "0.35"), ("Direct", "0")];
const DOPPLER: Settings = &[("Quality", "Standard"), ("Doppler", "On"), ("Distance", "5")];

/// A parameter, its first and last value, and the seconds between them.
type Sweep = (&'static str, [&'static str; 2], f64);

const ORBIT: Sweep = ("Azimuth", ["-180", "180"], 4.0);
const APPROACH: Sweep = ("Distance", ["10", "2"], 4.0);

#[derive(Clone, Copy)]
struct Row {
    name: &'static str,
    inputs: usize,
    block: usize,
    settings: Settings,
    sweep: Sweep,
    is_silent: bool,
}

const fn row(name: &'static str, inputs: usize, block: usize, settings: Settings) -> Row {
    Row { name, inputs, block, settings, sweep: ORBIT, is_silent: false }
}

const ROWS: [Row; 20] = [
    row("Dry, block 32", 2, 32, &[]),
    row("Dry, block 128", 2, 128, &[]),
    row("Dry, block 512", 2, 512, &[]),
    row("Studio, block 32", 2, 32, STUDIO),
    row("Studio, block 128", 2, 128, STUDIO),
    row("Studio, block 512", 2, 512, STUDIO),
    row("Hall", 2, 128, HALL),
    row("Studio at Direct 0, as on a send", 2, 128, SEND),
    row("Width 60", 2, 128, &[("Width", "60")]),
    row("ambiX 3, dry, block 32", 2, 32, AMBIX),
    row("ambiX 3, dry, block 128", 2, 128, AMBIX),
    row("ambiX 3, dry, block 512", 2, 512, AMBIX),
    row("Standard", 2, 128, STANDARD),
    row("Standard, block 32", 2, 32, STANDARD),
    row("Mono at Standard", 1, 128, STANDARD),
    row(
        "Mono at Standard, Tone at Measured",
        1,
        128,
        &[("Quality", "Standard"), ("Tone", "Measured")],
    ),
    row("Mono at Standard in the Studio", 1, 128, STANDARD_STUDIO),
    row("The same, block 512", 1, 512, STANDARD_STUDIO),
    Row { sweep: APPROACH, ..row("Mono at Standard, Air and Doppler", 1, 128, DOPPLER) },
    Row { is_silent: true, ..row("Silence, if the host does not let it sleep", 2, 128, &[]) },
];

fn tracks(entry: &PluginEntry, row: &Row, is_moving: bool) -> Vec<Track> {
    let track = |index: usize| {
        let place = index as f64 * 0.382 % 1.0;
        let mut plugin = Plugin::of_entry(entry, false);
        let is_field = row.settings == AMBIX && plugin.ids.contains_key("Output");
        plugin.select(|name, inputs| {
            inputs == row.inputs && (!is_field || name.ends_with("ambiX 3"))
        });
        plugin.set("Azimuth", &(360.0 * place - 143.0).to_string());
        plugin.set("Elevation", &(index as i32 * 23 % 64 - 18).to_string());
        // An earlier release may lack a parameter.
        for (name, text) in row.settings {
            if plugin.ids.contains_key(*name) {
                plugin.set(name, text);
            }
        }
        let (name, ends, seconds) = row.sweep;
        let [from, to] = ends.map(|text| plugin.change(0, name, text).2);
        let lane = Lane { id: plugin.ids[name].get(), from, to, seconds, place };
        plugin.activate(RATE);
        Track::new(plugin, is_moving.then_some(lane))
    };
    (0..INSTANCES).map(track).collect()
}

fn runner<'a>(
    tracks: &'a RefCell<Vec<Track>>,
    row: &'a Row,
    blocks_in_a_repetition: usize,
) -> Runner<'a> {
    let mut buffers = Box::new(Buffers([[0.0; LONGEST_BLOCK]; _]));
    for (seed, input) in (1..).zip(&mut buffers.0[..2]).filter(|_| !row.is_silent) {
        input.copy_from_slice(&noise(seed, LONGEST_BLOCK));
    }
    Box::new(move |repetitions| {
        let mut tracks = tracks.borrow_mut();
        (0..repetitions * blocks_in_a_repetition)
            .for_each(|_| tracks.iter_mut().for_each(|track| track.play(&mut buffers, row.block)));
    })
}

fn load(path: &Path) -> Result<PluginEntry> {
    // SAFETY: it is our own build, or the user says that it is a release of this plugin.
    unsafe { PluginEntry::load(std::path::absolute(path)?) }
        .with_context(|| format!("could not load {path:?}"))
}

/// Runs what `case` describes on instances of the built CLAP, one for each source.
pub fn instances(case: Case, has_room: bool) -> Result<Runner<'static>> {
    let row = row("", 2, case.block, if has_room { STUDIO } else { &[] });
    let tracks = RefCell::new(tracks(&load(&auricle_tests::bundle("clap"))?, &row, case.moving));
    Ok(Box::new(move |blocks| runner(&tracks, &row, 1)(blocks)))
}

/// Times the rows whose names hold `filter`, and prints them.
pub fn run(other: Option<&Path>, filter: &str) -> Result<()> {
    let ours = auricle_tests::bundle("clap");
    let entries = [&*ours].into_iter().chain(other).map(load).collect::<Result<Vec<_>>>()?;
    let mixes = |row: &Row| -> Vec<_> {
        entries
            .iter()
            .flat_map(|entry| {
                [false, true].map(|is_moving| RefCell::new(tracks(entry, row, is_moving)))
            })
            .collect()
    };
    let rows: Vec<_> = ROWS
        .iter()
        .filter(|row| filter.split('|').any(|part| row.name.contains(part)))
        .map(|row| (row, mixes(row)))
        .collect();
    let times = table(&rows, |(row, mixes)| {
        let times = interleaved(
            &mut mixes
                .iter()
                .map(|tracks| runner(tracks, row, FRAMES / row.block))
                .collect::<Vec<_>>(),
        );
        let slowest =
            mixes[..2].iter().map(|tracks| slowest_in_a_thousand(&mut runner(tracks, row, 1)));
        let slowest = slowest.map(|ns| ns / (row.block * INSTANCES) as f64);
        Ok(slowest.chain(times.iter().map(|ns| ns / (FRAMES * INSTANCES) as f64)).collect())
    })?;

    println!("\n### A mix of {INSTANCES} instances\n\nNanoseconds per frame and instance.\n");
    print!("| | Still: mean | 99.9% | Moving: mean | 99.9% |");
    match other {
        Some(_) => println!(" The other's means | Shares |\n|---|---|---|---|---|---|---|"),
        None => println!("\n|---|---|---|---|---|"),
    }
    for ((row, _), times) in rows.iter().zip(&times) {
        print!(
            "| {} | {:.2} | {:.1} | {:.2} | {:.1} |",
            row.name, times[2], times[0], times[3], times[1]
        );
        if let [_, _, still, moving, other_still, other_moving] = times[..] {
            print!(
                " {other_still:.2}, {other_moving:.2} | {:.2}, {:.2} |",
                still / other_still,
                moving / other_moving
            );
        }
        println!();
    }
    for (_, mixes) in rows.iter().filter(|(row, _)| row.is_silent) {
        let asleep = mixes[0].borrow().iter().filter(|track| track.may_sleep).count();
        println!("\nIn silence, {asleep} of the {INSTANCES} ask to sleep.");
    }

    Ok(())
}
