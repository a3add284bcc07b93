//! Times several things against each other.

use std::time::Instant;

const PASSES: usize = 15;
const ROUNDS: usize = 9;
const ROUND_SECONDS: f64 = 0.001;

/// Does its work a given number of times.
pub type Runner<'a> = Box<dyn FnMut(usize) + 'a>;

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn percentile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

/// Each runner's nanoseconds per repetition in its fastest round, which other load disturbs least.
/// They take turns, so that a change of clock speed falls on all alike.
pub fn interleaved(runners: &mut [Runner]) -> Vec<f64> {
    let calibrate = |run: &mut Runner| {
        let mut repetitions = 4;
        while seconds(|| run(repetitions)) < ROUND_SECONDS {
            repetitions *= 2;
        }
        repetitions
    };
    let repetitions: Vec<usize> = runners.iter_mut().map(calibrate).collect();
    let mut times = vec![Vec::new(); runners.len()];
    for _ in 0..ROUNDS {
        for ((run, &repetitions), times) in runners.iter_mut().zip(&repetitions).zip(&mut times) {
            times.push(1e9 * seconds(|| run(repetitions)) / repetitions as f64);
        }
    }
    times.iter_mut().map(|times| percentile(times, 0.0)).collect()
}

/// Times a whole table several times over, and keeps each cell's least time. On a shared machine,
/// other load comes in spells that outlast any one row.
pub fn table<Row>(
    rows: &[Row],
    time: impl Fn(&Row) -> anyhow::Result<Vec<f64>>,
) -> anyhow::Result<Vec<Vec<f64>>> {
    let mut least = rows.iter().map(&time).collect::<anyhow::Result<Vec<_>>>()?;
    for _ in 1..PASSES {
        for (row, least) in rows.iter().zip(&mut least) {
            least.iter_mut().zip(time(row)?).for_each(|(least, ns)| *least = least.min(ns));
        }
    }
    Ok(least)
}

/// The 99.9th percentile of the nanoseconds that one repetition takes.
pub fn slowest_in_a_thousand(run: &mut Runner) -> f64 {
    run(100);
    percentile(&mut (0..2000).map(|_| 1e9 * seconds(|| run(1))).collect::<Vec<_>>(), 0.999)
}
