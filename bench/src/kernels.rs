//! The inner loops on their own: against the core's peak, a dense filter, and the FFT.

use crate::case::Case;
use crate::fidelity::{cut_fir, rendered};
use crate::subject::Subject;
use crate::timing::{Runner, interleaved, table};
use anyhow::Result;
use auricle_engine::lab::{Kernel, Kernels};
use auricle_engine::{Quality, Tone};

/// Nanoseconds per frame for each kernel.
fn time(list: &[Kernel], kernels: Kernels) -> Result<Vec<f64>> {
    let runners = || list.iter().map(|kernel| Box::new(kernel.runner(kernels)) as Runner);
    let times = table(&[()], |()| Ok(interleaved(&mut runners().collect::<Vec<_>>())))?;
    Ok(times[0].iter().map(|ns| ns / Kernel::FRAMES as f64).collect())
}

pub fn run(subject: &Subject) -> Result<()> {
    let model = subject.model(48e3, Quality::Standard)?;
    let (resonance, taps) =
        (model.resonance(Tone::Neutral).len(), model.summary().mean_blend_taps.round() as usize);
    let f = Kernel::Dense { taps: resonance, moving: false };
    let sparse = |moving| Kernel::Ears { taps, moving };

    println!("\n### Share of the multiply-add peak\n");
    println!(
        "| Kernels | Peak, multiply-adds per ns | f, {resonance} taps | {taps} taps, still | {taps} taps, moving |\n|---|---|---|---|---|"
    );
    for (name, kernels) in Kernels::available() {
        let list = [Kernel::Peak, f, sparse(false), sparse(true)];
        let rates: Vec<f64> = list
            .iter()
            .zip(time(&list, kernels)?)
            .map(|(kernel, ns)| kernel.multiply_adds() as f64 / ns)
            .collect();
        let shares: Vec<String> =
            rates[1..].iter().map(|rate| format!("{:.0}%", 100.0 * rate / rates[0])).collect();
        println!("| {name} | {:.1} | {} |", rates[0], shares.join(" | "));
    }

    // The errors are compared at the file's own rate, where a cut response needs no resampling.
    let file_rate = subject.measured.origin().sample_rate;
    let error_db =
        rendered(&subject.measured, &subject.model(file_rate, Quality::Standard)?, file_rate)
            .band_db;
    let equal = (8..=subject.measured.length())
        .find(|&taps| cut_fir(&subject.measured, taps).band_db <= error_db);
    let equal = (equal.unwrap_or(subject.measured.length()) as f64 * 48e3 / file_rate).round();
    let padded = (equal as usize).next_multiple_of(16);
    println!("\n### Against a dense filter of equal error\n");
    println!(
        "A minimum-phase FIR needs {equal} taps at 48 kHz to reach our {error_db:.2} dB. It is timed at {padded} taps and scaled down."
    );
    println!("Nanoseconds per frame, without the delay and control work that both need.\n");
    println!(
        "| Motion | Dense, per source | Sparse, per source | f, once or twice | Factorised wins from |\n|---|---|---|---|---|"
    );
    for moving in [false, true] {
        let times =
            time(&[Kernel::Dense { taps: padded, moving }, sparse(moving), f], Kernels::best())?;
        let (dense, sparse, f) = (2.0 * times[0] * equal / padded as f64, times[1], times[2]);
        let wins = (1..=1000)
            .find(|&n| f64::from(n) * sparse + f64::from(n.min(2)) * f < f64::from(n) * dense);
        let wins =
            wins.map_or("never".into(), |n| format!("{n} source{}", if n == 1 { "" } else { "s" }));
        println!(
            "| {} | {dense:.2} | {sparse:.2} | {f:.2} | {wins} |",
            if moving { "moving" } else { "still" }
        );
    }

    println!(
        "\n### Direct convolution against the FFT\n\nOne source to two ears: our dense kernel, and sofar at its best partition.\n"
    );
    println!("| Block | The FFT wins from |\n|---|---|");
    for block in [32, 128, 512, 2048] {
        let mut from = None;
        for taps in (32..=256).step_by(16).chain((288..=1024).step_by(32)) {
            let case = Case::new(1, false, block);
            let mut runners: Vec<Runner> =
                vec![Box::new(Kernel::Dense { taps, moving: false }.runner(Kernels::best()))];
            for partition in case.partitions().filter(|partition| 8 * partition >= block.min(taps))
            {
                runners.push(case.sofar(&subject.measured, taps, partition, false)?);
            }
            let times = interleaved(&mut runners);
            if times[1..]
                .iter()
                .any(|fft| fft / (block as f64) < 2.0 * times[0] / Kernel::FRAMES as f64)
            {
                from = Some(taps);
                break;
            }
        }
        println!("| {block} | {} taps |", from.map_or("over 1024".into(), |taps| taps.to_string()));
    }
    Ok(())
}
