//! A delay that changes on every sample.

use super::tile::{load, store};
use crate::dsp::clock::Chunk;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::Signal;
use fearless_simd::prelude::*;
use std::f64::consts::PI;
use std::sync::LazyLock;

pub(crate) const SINC_TAPS: usize = 32;
const PHASES: usize = 128;

/// Windowed sincs that pass 0.9 of the Nyquist band, oldest sample first, for delays from 15 to
/// 16 samples. A delay that changes on every sample turns any ripple between phases into noise,
/// so a short interpolator would not do.
#[repr(align(64))]
pub(crate) struct SincTable([[f32; SINC_TAPS]; PHASES + 1]);

impl SincTable {
    /// The shortest delay, in samples.
    pub const LEAD: f64 = 15.0;

    /// Works it out the first time.
    pub fn shared() -> &'static Self {
        static TABLE: LazyLock<SincTable> = LazyLock::new(|| SincTable(std::array::from_fn(sinc)));
        &TABLE
    }

    /// A delay that stands still, as whole samples and a filter.
    pub fn filter(&self, delay: f64) -> (usize, [f32; SINC_TAPS]) {
        let place = delay * PHASES as f64;
        let steps = place as usize;
        let share = (place - steps as f64) as f32;
        let [early, late] = [0, 1].map(|next| &self.0[steps % PHASES + next]);
        let mut taps = std::array::from_fn(|tap| early[tap] + share * (late[tap] - early[tap]));
        taps.reverse();
        (steps / PHASES, taps)
    }
}

fn sinc(phase: usize) -> [f32; SINC_TAPS] {
    let taps: [f64; SINC_TAPS] = std::array::from_fn(|tap| {
        let x = PI * (tap as f64 - 16.0 + phase as f64 / PHASES as f64);
        let window = 0.42 + 0.5 * (x / 16.0).cos() + 0.08 * (x / 8.0).cos();
        window * if x == 0.0 { 0.9 } else { (0.9 * x).sin() / x }
    });
    taps.map(|tap| (tap / taps.iter().sum::<f64>()) as f32)
}

/// Delays `input` by [`SincTable::LEAD`] and by samples that go evenly from `delays[0]` at the
/// start of the segment to `delays[1]` at its end.
pub(crate) fn variable_delay(
    chunk: &Chunk,
    table: &SincTable,
    input: Signal,
    delays: [f64; 2],
    output: &mut [f32],
) {
    vectorised!(chunk.kernels, simd => run(simd, chunk, table, input, delays, output));
}

#[inline(always)]
fn run<S: Simd>(
    simd: S,
    chunk: &Chunk,
    table: &SincTable,
    Signal { samples, now }: Signal,
    [from, to]: [f64; 2],
    output: &mut [f32],
) {
    // Places count in phases, with 32 bits for the share of the next.
    const SCALE: f64 = (PHASES as u64 * (1 << 32)) as f64;
    let lanes = S::f32s::LEN;
    let step = ((to - from) / f64::from(chunk.total) * SCALE) as i64;
    let first = (from * SCALE) as i64 + step * i64::from(chunk.done + 1);
    for at in (0..chunk.frames).step_by(lanes) {
        let mut sums = [S::f32s::splat(simd, 0.0); 16];
        for (lane, sum) in sums.iter_mut().enumerate().take(lanes) {
            let frame = (at + lane).min(chunk.frames - 1);
            let place = first + step * frame as i64;
            let steps = (place >> 32) as usize;
            let share = (place as u32 >> 8) as i32 as f32 * (1.0 / (1 << 24) as f32);
            let window = &samples[now + frame + 1 - SINC_TAPS - steps / PHASES..][..SINC_TAPS];
            for tap in (0..SINC_TAPS).step_by(lanes) {
                let early = load(simd, &table.0[steps % PHASES], tap);
                let late = load(simd, &table.0[steps % PHASES + 1], tap);
                *sum = (late - early).mul_add(share, early).mul_add(load(simd, window, tap), *sum);
            }
        }
        store::<S>(totals::<S>(sums), output, at);
    }
}

/// Each lane is the sum of one vector's lanes. Adding up all together takes a quarter of the steps.
#[inline(always)]
fn totals<S: Simd>(mut vectors: [S::f32s; 16]) -> S::f32s {
    for count in [8, 4, 2, 1] {
        for index in 0..if count < S::f32s::LEN { count } else { 0 } {
            let (even, odd) = vectors[2 * index].deinterleave(vectors[2 * index + 1]);
            vectors[index] = even + odd;
        }
    }
    vectors[0]
}
