//! 7.1 through a measured room of one second, beside other convolvers.

use crate::case::Case;
use crate::speed::peers_instruction_set;
use crate::timing::{Runner, percentile, seconds};
use crate::track::{Buffers, LONGEST_BLOCK, Lane, Track};
use anyhow::Result;
use auricle_engine::{Direction, Layout, MeasuredSet, Model, Progress, Quality, Renderer, Stored};
use auricle_tests::allocations::{WATCHED, live_bytes};
use auricle_tests::host::Plugin;
use auricle_tests::rooms::*;
use auricle_tests::signal::noise;
use fft_convolver::TwoStageFFTConvolver;
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;

const LENGTH: usize = 48_000;
/// All repeat their work within this many frames, so the time for them is a true mean.
const PERIOD: usize = 32_768;
const ROUNDS: usize = 9;

fn auricle(model: &Arc<Model>, block: usize) -> Result<Runner<'static>> {
    let mut renderer = Renderer::with_measured_room(model.clone(), 48e3, 8)?;
    for channel in 0..8 {
        let source = Layout::Surround71.speaker(channel, 8, 0.0).unwrap_or_default().1;
        renderer.set_source(channel, renderer.at_loudspeaker(source));
    }
    Ok(Case::new(8, false, block).drive(renderer, |_, _| {}))
}

fn two_stage(block: usize, tail_block: usize) -> Result<Runner<'static>> {
    let convolver = |taps: Vec<f64>| -> Result<_> {
        let mut convolver = TwoStageFFTConvolver::default();
        convolver.init(
            block,
            tail_block,
            &taps.iter().map(|tap| *tap as f32).collect::<Vec<_>>(),
        )?;
        Ok(convolver)
    };
    let responses = IMPULCIFER_AZIMUTHS.iter().flat_map(|azimuth| loudspeaker(*azimuth, LENGTH));
    let mut convolvers = responses.map(convolver).collect::<Result<Vec<_>>>()?;
    let (input, mut output) = (noise(1, block), vec![0.0; block]);
    Ok(Box::new(move |blocks| {
        for _ in 0..blocks {
            for convolver in &mut convolvers {
                convolver.process(&input, black_box(&mut output)).expect("both are a block long");
            }
        }
    }))
}

/// The least time of any of `runners`, in nanoseconds per frame.
fn fastest(block: usize, runners: &mut [Runner]) -> f64 {
    let times = runners.iter_mut().map(|run| seconds(|| run(PERIOD / block)));
    1e9 * times.fold(f64::MAX, f64::min) / PERIOD as f64
}

/// A stereo track while the head turns at 90° a second: the mean and the slowest block of 32, in
/// microseconds. Each block's time is its median over many runs, which leaves out the scheduler's
/// interruptions.
fn with_a_turning_head(path: &Path) -> [f64; 2] {
    const BLOCK: usize = 32;
    const BLOCKS: usize = 2 * PERIOD / BLOCK;
    let mut plugin = Plugin::playing(2, &[("Width", "60")]);
    plugin.load(path);
    let [from, to] = ["-180", "180"].map(|text| plugin.change(0, "Yaw", text).2);
    let lane = Lane { id: plugin.ids["Yaw"].get(), from, to, seconds: 4.0, place: 0.1 };
    let mut track = Track::new(plugin, None);
    let mut buffers = Box::new(Buffers([[0.0; LONGEST_BLOCK]; _]));
    buffers.0[..2].iter_mut().for_each(|input| input.copy_from_slice(&noise(1, LONGEST_BLOCK)));
    let mut times = vec![Vec::new(); BLOCKS];
    for _ in 0..15 {
        track.set_lane(lane);
        (0..BLOCKS).for_each(|_| track.play(&mut buffers, BLOCK));
        for times in &mut times {
            times.push(1e6 * seconds(|| track.play(&mut buffers, BLOCK)));
        }
    }
    let mut medians: Vec<f64> = times.iter_mut().map(|times| percentile(times, 0.5)).collect();
    [medians.iter().sum::<f64>() / BLOCKS as f64, percentile(&mut medians, 1.0)]
}

/// The heap that 24 instances of one room take together.
fn megabytes_of_a_mix(path: &Path) -> isize {
    let state = {
        let mut first = Plugin::playing(2, &[]);
        first.load(path);
        first.save()
    };
    let before = live_bytes();
    let restored = |_| {
        let mut plugin = Plugin::new(2);
        plugin.restore(&state);
        plugin.activate(48e3);
        plugin.audio().shed_buffers();
        plugin
    };
    let _mix: Vec<Plugin> = (0..24).map(restored).collect();
    (live_bytes() - before) / 1_000_000
}

fn turning_and_memory(folder: &Path, surround: &Path) {
    let respond =
        |azimuth, row| room_responses(Direction::from_degrees(azimuth, 0.0), row as u64, LENGTH);
    let dense = with_turning_head(10, respond).write(folder, "dense.sofa");
    println!("\n| Room | Mean block, µs | Slowest | Times the mean | 24 instances, MB |");
    println!("|---|---|---|---|---|");
    for (name, path) in [("7 loudspeakers", surround), ("72 tails", &dense)] {
        let [mean, slowest] = with_a_turning_head(path);
        let megabytes = if WATCHED { megabytes_of_a_mix(path).to_string() } else { String::new() };
        println!("| {name} | {mean:.1} | {slowest:.1} | {:.1} | {megabytes} |", slowest / mean);
    }
}

pub fn run() -> Result<()> {
    let (folder, progress) = (tempfile::tempdir()?, Progress::default());
    let path = write_impulcifer(folder.path(), 48_000, LENGTH);
    let model = Stored::open(&path, &progress)?.model_for(48e3, Quality::High, &progress)?;
    let set = MeasuredSet::open(&path, &progress)?;
    println!(
        "\n### A measured room\n\nMean nanoseconds per frame. The peers are built for {}.\n",
        peers_instruction_set()
    );
    println!(
        "| Block | Auricle | fft-convolver | sofar | Share of the faster |\n|---|---|---|---|---|"
    );
    for block in [32, 64, 128, 256, 512] {
        let mut rivals = [
            vec![auricle(&model, block)?],
            [1024, 2048, 4096, 8192]
                .into_iter()
                .map(|tail| two_stage(block, tail))
                .collect::<Result<_>>()?,
            vec![Case::new(7, false, block).sofar(&set, LENGTH, block, true)?],
        ];
        let mut least = [f64::MAX; 3];
        for round in 0..2 + ROUNDS {
            for (least, runners) in least.iter_mut().zip(&mut rivals) {
                let time = fastest(block, runners);
                // The first rounds fill the lines.
                *least = if round < 2 { *least } else { least.min(time) };
            }
        }
        let [ours, two_stage, sofar] = least;
        println!(
            "| {block} | {ours:.0} | {two_stage:.0} | {sofar:.0} | {:.2} |",
            ours / two_stage.min(sofar)
        );
    }
    turning_and_memory(folder.path(), &path);
    Ok(())
}
