//! The built CLAP in a host.

use crate::case::Case;
use crate::subject::Subject;
use crate::timing::{Runner, interleaved, percentile, seconds, table};
use anyhow::Result;
use auricle_engine::Quality;
use auricle_tests::allocations::{self, live_bytes};
use auricle_tests::host::{Audio, Plugin};
use auricle_tests::signal::noise;
use std::time::Duration;

const BLOCK: usize = 128;

fn playing(subject: &Subject, channels: usize) -> Plugin {
    let mut plugin = Plugin::playing(channels, &[("Azimuth", "-143"), ("Elevation", "-18")]);
    plugin.load(&subject.path);
    plugin.audio().inputs.iter_mut().for_each(|input| *input = noise(1, BLOCK));
    plugin
}

/// Returns a function that plays one block, with a new azimuth if `moving`.
fn stepper(plugin: &Plugin, moving: bool) -> impl FnMut(&mut Audio) + use<> {
    let (azimuth, mut turns) = (plugin.ids["Azimuth"], 0.0);
    move |audio| {
        turns += 0.25 * BLOCK as f64 / 48e3;
        turns -= f64::from(turns >= 1.0);
        audio.block(BLOCK, moving.then_some((0, azimuth, turns)));
    }
}

fn overhead(subject: &Subject) -> Result<()> {
    println!("\n### In a host\n\nNanoseconds per block of {BLOCK}, less the host's own work.\n");
    println!("| Input | Motion | Engine | CLAP | Overhead |\n|---|---|---|---|---|");
    let model = subject.model(48e3, Quality::High)?;
    // While this instance lives, the others share its model instead of training their own.
    let _first = playing(subject, 1);
    let rows: Vec<(usize, bool)> =
        [1, 2, 16].into_iter().flat_map(|channels| [(channels, false), (channels, true)]).collect();
    let times = table(&rows, |&(channels, moving)| {
        let hosted = |rehearsing: bool| -> Runner {
            let mut plugin = playing(subject, channels);
            let mut step = stepper(&plugin, moving);
            plugin.audio().rehearsing = rehearsing;
            Box::new(move |blocks| (0..blocks).for_each(|_| step(plugin.audio())))
        };
        let engine = Case::new(channels, moving, BLOCK).as_in_plugin(&model)?;
        Ok(interleaved(&mut [engine, hosted(false), hosted(true)]))
    })?;
    for ((channels, moving), times) in rows.into_iter().zip(times) {
        let (engine, clap, motion) =
            (times[0], times[1] - times[2], if moving { "moving" } else { "still" });
        println!(
            "| {channels} | {motion} | {engine:.0} | {clap:.0} | {:.0}% |",
            100.0 * (clap / engine - 1.0)
        );
    }
    Ok(())
}

/// Blocks are paced as by a sound card, but eight times as fast, so the trainer competes for cores.
fn block_times(subject: &Subject) {
    println!("\nMicroseconds per block, stereo and moving. A block lasts 2,667.\n");
    println!("| While | Median | 99.9th percentile |\n|---|---|---|");
    for (name, swapping) in [("playing", false), ("training and swapping models", true)] {
        let mut plugin = playing(subject, 2);
        let (mut step, mut micros) = (stepper(&plugin, true), Vec::new());
        plugin.audio().stopwatch = Some(Duration::ZERO);
        for block in 0..40_000 {
            if swapping && block % 4000 == 0 {
                plugin.set("Quality", ["Eco", "Standard"][block / 4000 % 2]);
            }
            step(plugin.audio());
            micros.extend(plugin.audio().stopwatch.map(|time| 1e6 * time.as_secs_f64()));
            std::thread::sleep(Duration::from_micros(280));
        }
        println!(
            "| {name} | {:.1} | {:.1} |",
            percentile(&mut micros, 0.5),
            percentile(&mut micros, 0.999)
        );
    }
}

fn instances(subject: &Subject) {
    println!("\n| Instances | |\n|---|---|");
    for rate in [44_100.0, 48_000.0] {
        // Each is the only instance, so none finds the model already unpacked.
        let mut times: Vec<f64> =
            (0..9).map(|_| 1e3 * seconds(|| Plugin::new(2).activate(rate))).collect();
        println!(
            "| A new one with the built-in set is ready at {} kHz in | {:.0} ms |",
            rate / 1e3,
            percentile(&mut times, 0.5)
        );
    }
    let mut first = playing(subject, 2);
    let (state, before) = (first.save(), live_bytes());
    let restored = |_| {
        let mut plugin = Plugin::new(2);
        plugin.restore(&state);
        plugin.activate(48e3);
        // The host's buffers and event lists are not the plugin's memory.
        plugin.audio().shed_buffers();
        plugin
    };
    let others: Vec<Plugin> = (0..49).map(restored).collect();
    if allocations::WATCHED {
        println!(
            "| Heap for each further stereo one | {} KB |",
            (live_bytes() - before) / 1000 / others.len() as isize
        );
    }
    println!("| Saved state | {} KB |", state.to_string().len() / 1000);
}

pub fn run(subject: &Subject) -> Result<()> {
    overhead(subject)?;
    block_times(subject);
    instances(subject);
    Ok(())
}
