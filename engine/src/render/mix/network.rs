//! A feedback delay network of 16 lines.
//!
//! ```text
//! input ─► 5 all-passes ─► 16 entry delays ─► + ─► H ─┬► two of the 16 are the output
//!                                             └─ loops ◄┘
//! ```
//!
//! H is a Hadamard matrix, so without its losses the network keeps energy at every frequency, and
//! its response has the statistics of noise. Each delay loses in proportion to its length, which
//! makes the decay one exponential. The delays depend on no control, so nothing in it can click.
//!
//! A long decay would let single modes ring. So for those, pairs of lines also turn slowly into
//! each other and back, which keeps their energy and smears the modes.

use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::kernel::all_pass::{ALL_PASSES, AllPasses};
use crate::dsp::kernel::network::{self, Circulation, LineGains, Sway};
use crate::dsp::loops::{LINES, Loops};
use crate::dsp::ring::Ring;
use crate::dsp::signal::{PADDING, Signal};
use crate::dsp::smoother::{CLOSE, Smoother};
use crate::dsp::timing::Timing;
use std::f32::consts::{LN_10, PI};

/// Of many random sets, these gave the evenest decay, the lowest spectral peaks and the least
/// correlation between the outputs.
///
/// The loops add up to a second. Longer ones would give more modes, but less damping and a
/// thinner start. The entry delays are spread like the time that sound has left in a loop, so
/// that the first round is as loud as the later ones. Every other one is inverted.
const ALL_PASSES_MS: [f32; ALL_PASSES] = [0.9, 3.1, 4.7, 1.81, 0.57];
const ENTRIES_MS: [f32; LINES] = [
    1.26, 29.74, 24.3, 12.31, 50.28, 4.39, 9.36, 61.79, 37.78, 21.42, 46.58, 57.8, 41.83, 17.33,
    74.22, 33.77,
];
const LOOPS_MS: [f32; LINES] = [
    61.22, 52.22, 68.61, 84.42, 41.57, 43.34, 93.66, 63.41, 78.87, 87.0, 48.22, 54.73, 75.1, 70.75,
    56.89, 46.83,
];
/// At full Damping, sound at [`DAMPED_HZ`] dies this many times as fast as at [`REFERENCE_HZ`],
/// as far as a filter of three taps can.
const FASTEST: f32 = 4.0;
const DAMPED_HZ: f32 = 8000.0;
const REFERENCE_HZ: f32 = 1000.0;
/// The pairs' sway grows from nothing to its whole angle between these time constants, which are
/// decays of 2.4 and 3.5 s. The first has this rate, and each of the others is a little faster.
const SWAY_SECONDS: [f32; 2] = [0.174, 0.253];
const SWAY_RADIANS: f32 = 1.5;
const SWAY_HZ: f64 = 0.6;
const SWAY_STEP_HZ: f64 = 0.114;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Losses {
    pub decay_seconds: f32,
    pub damping: f32,
}

impl Losses {
    /// The time in which power falls by a factor of e.
    fn time_constant(self) -> f32 {
        self.decay_seconds / (6.0 * LN_10)
    }
}

/// One line in 16 carries an output, once in a loop's mean time.
fn output_gain(level: Slope) -> Slope {
    level.between(0.0, (1e-3 * LOOPS_MS.iter().sum::<f32>()).sqrt())
}

#[derive(Clone, Copy, Default)]
struct Gains {
    all_passes: [f32; ALL_PASSES],
    lines: LineGains,
    sway_radians: f32,
}

pub(super) struct Network {
    timing: Timing,
    all_passes: AllPasses,
    diffused: Ring,
    entry_delays: [u32; LINES],
    loop_delays: [usize; LINES],
    loops: Loops,
    losses: Losses,
    sway: Smoother,
    /// At the start and end of the segment.
    gains: [Gains; 2],
    is_moving: bool,
    /// Frames since the first sound. The sway counts from there, so that all bounces agree.
    age: Option<i64>,
}

impl Network {
    /// Allocates.
    pub fn new(timing: Timing) -> Self {
        let frames = |ms: f32| (f64::from(ms) * 1e-3 * timing.sample_rate).round() as usize;
        let entry_delays = ENTRIES_MS.map(frames);
        // A loop's filter reaches a stride to each side.
        let loop_delays = LOOPS_MS.map(|ms| (frames(ms) + timing.stride).max(Loops::SHORTEST));
        Self {
            timing,
            all_passes: AllPasses::new(ALL_PASSES_MS.map(|ms| frames(ms).max(PADDING))),
            diffused: Ring::new(entry_delays.into_iter().max().unwrap_or(0)),
            entry_delays: entry_delays.map(|delay| delay as u32),
            loop_delays,
            loops: Loops::new(loop_delays),
            losses: Losses::default(),
            sway: Smoother::default(),
            gains: Default::default(),
            is_moving: false,
            age: None,
        }
    }

    pub fn clear(&mut self) {
        self.all_passes.clear();
        self.diffused.clear();
        self.loops.clear();
        self.age = None;
    }

    /// Begins a segment that ends at `losses`. Returns whether anything changes in it.
    pub fn update(&mut self, losses: Losses, step: Step) -> bool {
        let [from, to] = SWAY_SECONDS;
        let share = ((losses.time_constant() - from) / (to - from)).clamp(0.0, 1.0);
        self.sway.set_target(SWAY_RADIANS * share);
        // A quick turn of all that is ringing would click.
        let has_changed = self.sway.step(step.slowed(), CLOSE)
            | (std::mem::replace(&mut self.losses, losses) != losses);
        self.is_moving = has_changed && !step.is_jump();
        if has_changed {
            self.gains = [self.gains[1], self.gains_for(losses)];
        }
        self.is_moving
    }

    fn gains_for(&self, losses: Losses) -> Gains {
        let (time_constant, damping) = (losses.time_constant(), losses.damping);
        let left_after = |ms: f32| (-0.5e-3 * ms / time_constant).exp();
        // The filter [β, 1 − 2β, β] has the gain 1 − β times this.
        let slope =
            |hz: f32| 4.0 * (PI * (hz / self.timing.fit_rate as f32).min(0.5)).sin().powi(2);
        let (damped, reference) = (slope(DAMPED_HZ), slope(REFERENCE_HZ).min(0.1));
        let line = |line: usize| {
            let ms = 1e3 * self.loop_delays[line] as f32 / self.timing.sample_rate as f32;
            let outer = ((1.0 - left_after(ms * damping * (FASTEST - 1.0))) / damped).min(0.33);
            // H has a gain of 4, and so have the entries together.
            let gain = 0.25 * left_after(ms) / (1.0 - outer * reference);
            let entry =
                left_after(ENTRIES_MS[line]) / if line.is_multiple_of(2) { 16.0 } else { -16.0 };
            [entry, gain * (1.0 - 2.0 * outer), gain * outer]
        };
        Gains {
            all_passes: ALL_PASSES_MS.map(left_after),
            lines: std::array::from_fn(line),
            sway_radians: self.sway.value(),
        }
    }

    /// Writes two uncorrelated signals. For an impulse, each begins at a power of `level`² a second.
    /// [`Self::advance`] must follow.
    pub fn process(
        &mut self,
        chunk: &Chunk,
        input: Signal,
        level: Slope,
        outputs: [&mut [f32]; 2],
    ) {
        if self.age.is_none() {
            let first = input.present()[..chunk.frames].iter().position(|sample| *sample != 0.0);
            self.age = first.map(|frame| -(frame as i64));
        }
        let from = &self.gains[usize::from(!self.is_moving)];
        let to = &self.gains[1];
        let gains = [&from.all_passes, &to.all_passes];
        self.all_passes.process(chunk, input, gains, self.diffused.output().samples);
        self.diffused.advance(chunk.frames);

        let circulation = Circulation {
            input: &self.diffused,
            entry_delays: &self.entry_delays,
            from: self.is_moving.then_some(&from.lines),
            to: &to.lines,
            sway: (from.sway_radians + to.sway_radians > 0.0).then(|| Sway {
                radians: chunk.fade.between(from.sway_radians, to.sway_radians),
                cycles: self.sway_cycles(),
            }),
            level: output_gain(level),
        };
        network::circulate(chunk, &circulation, &mut self.loops, outputs);
    }

    /// What [`Self::process`] has just sent into any of the lines, and the gain for that `level`.
    pub fn line(&self, line: usize, level: Slope) -> (Signal<'_>, Slope) {
        let now = self.loops.write_at[line] as usize;
        (Signal { samples: &self.loops.samples, now }, output_gain(level))
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.loops.advance(frames);
        self.age = self.age.map(|age| age + frames as i64);
    }

    /// How far each pair is through its sway, in this chunk.
    fn sway_cycles(&self) -> [Slope; LINES / 2] {
        std::array::from_fn(|pair| {
            let step = (SWAY_HZ + SWAY_STEP_HZ * pair as f64) / self.timing.sample_rate;
            let start = step * self.age.unwrap_or(0) as f64;
            Slope { start: (start - start as i64 as f64) as f32, step: step as f32 }
        })
    }
}
