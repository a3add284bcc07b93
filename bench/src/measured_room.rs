//! 7.1 through a measured room of one second, beside other convolvers.

use crate::case::Case;
use crate::speed::peers_instruction_set;
use crate::timing::{Runner, percentile, seconds};
use anyhow::Result;
use auricle_engine::{Layout, MeasuredSet, Model, Progress, Quality, Renderer, Stored};
use auricle_tests::rooms::{IMPULCIFER_AZIMUTHS, loudspeaker, write_impulcifer};
use auricle_tests::signal::noise;
use fft_convolver::TwoStageFFTConvolver;
use std::hint::black_box;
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

/// The slowest block of the cycle over the mean. Each block's time is its median over many cycles,
/// which leaves out the scheduler's interruptions.
fn peak_over_mean(model: &Arc<Model>) -> Result<f64> {
    let mut run = auricle(model, 128)?;
    run(2 * PERIOD / 128);
    let mut times = vec![Vec::new(); PERIOD / 128];
    for _ in 0..31 {
        times.iter_mut().for_each(|times| times.push(seconds(|| run(1))));
    }
    let medians: Vec<f64> = times.iter_mut().map(|times| percentile(times, 0.5)).collect();
    Ok(medians.iter().copied().fold(0.0, f64::max) * medians.len() as f64
        / medians.iter().sum::<f64>())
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
    println!(
        "\nAt block 128, the slowest block takes {:.1} times the mean.",
        peak_over_mean(&model)?
    );
    Ok(())
}
