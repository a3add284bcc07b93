//! Gives a source a size.
//!
//! A share of its highs is taken from it, and smeared in time in another way for each ear. The ears'
//! coherence falls as that share grows, while their power stays. The bass is left whole, as it is
//! coherent even in a diffuse field.
//!
//! ```text
//! sound ─┬──────────────────────────── − ─► the source's own panner
//!        └► high-pass ─┬► share taken ─┘
//!                      └► gain ─► delay ─► a second panner ═► each ear's all-passes
//! ```
//!
//! In an ambiX field the copy is of the whole sound, and the two encoders share out the energy.

use super::encoder;
use super::panner::Panner;
use super::voice::Arrival;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::gate::TailGate;
use crate::dsp::kernel;
use crate::dsp::kernel::all_pass::{ALL_PASSES, AllPasses};
use crate::dsp::signal::{Output, PADDING, QUIETEST, Scratch, Signal};
use crate::dsp::timing::Timing;
use crate::render::buses::Buses;
use crate::render::params::{ResonanceParams, SpreadParams};
use crate::render::setup::Setup;

/// A first-order crossover, whose two parts' powers add up to 1.
const CROSSOVER_HZ: f64 = 450.0;
/// Long enough that its comb with the source is finer than a third of an octave.
const DELAY_MS: f64 = 8.0;
/// For each ear. They add up alike, so that neither leads.
const ALL_PASSES_MS: [[f64; ALL_PASSES]; 2] =
    [[0.47, 1.13, 1.71, 0.79, 2.29], [0.61, 0.97, 1.43, 2.53, 0.85]];
const LOSSLESS: [&[f32; ALL_PASSES]; 2] = [&[1.0; ALL_PASSES]; 2];
/// In this time the copy falls by 120 dB.
const TAIL_MS: f64 = 110.0;

fn frames(timing: Timing, ms: f64) -> usize {
    (1e-3 * ms * timing.sample_rate).round() as usize
}

/// How much longer a source sounds for having a size.
pub(in crate::render) fn tail(timing: Timing) -> usize {
    frames(timing, TAIL_MS)
}

pub(super) struct Spreader {
    pub gate: TailGate,
    tail_frames: usize,
    /// Of the crossover's integrator, and its state.
    pace: f32,
    state: f32,
    narrowed: DelayLine,
    delay: usize,
    copy: DelayLine,
    panner: Box<Panner>,
    /// Between the second panner and the all-passes.
    ears: Box<[Bus; 2]>,
    all_passes: Box<[AllPasses; 2]>,
}

impl Spreader {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let Setup { timing, .. } = *setup;
        let warped = (std::f64::consts::PI * (CROSSOVER_HZ / timing.sample_rate).min(0.25)).tan();
        let delay = frames(timing, DELAY_MS);
        Self {
            gate: TailGate::Closed,
            tail_frames: tail(timing) + setup.direct_tail(),
            pace: (warped / (1.0 + warped)) as f32,
            state: 0.0,
            narrowed: DelayLine::new(setup.voice_history()),
            ears: [Bus::new(0), Bus::new(0)].into(),
            all_passes: ALL_PASSES_MS
                .map(|ear| AllPasses::new(ear.map(|ms| frames(timing, ms).max(PADDING))))
                .into(),
            delay,
            copy: DelayLine::new(delay + setup.voice_history().max(encoder::history(setup))),
            panner: Panner::new(setup, Arrival::Copy).into(),
        }
    }

    /// Memory that was never used is left untouched.
    pub fn clear(&mut self) {
        self.gate = TailGate::Closed;
    }

    pub fn tail(&self) -> usize {
        usize::from(self.gate.is_open()) * self.tail_frames
    }

    pub fn set_resonance(&mut self, resonance: ResonanceParams) {
        self.panner.set_resonance(resonance);
    }

    /// Begins a segment, in which the source has a size or has just had one. `sound` has the past of
    /// what [`Self::process`] will be given.
    #[inline(never)]
    pub fn update(&mut self, params: &SpreadParams, has_moved: bool, step: Step, sound: Signal) {
        let starts = self.gate.set(!params.gain.is(0.0), self.tail_frames);
        if starts {
            self.state = 0.0;
            self.narrowed.copy_past_from(sound);
            self.all_passes.iter_mut().for_each(AllPasses::clear);
            self.copy.clear();
            self.panner.clear();
        }
        let pose = (has_moved || starts).then_some(&params.pose);
        self.panner.update(pose, if starts { Step::Jump } else { step });
    }

    fn high_pass(&mut self, input: &[f32], highs: &mut [f32]) {
        let (pace, mut state) = (self.pace, self.state);
        for (sample, high) in input.iter().zip(highs) {
            *high = (1.0 - pace) * (sample - state);
            state = (1.0 - 2.0 * pace) * state + 2.0 * pace * sample;
        }
        self.state = if state.abs() > QUIETEST { state } else { 0.0 };
    }

    /// Plays `sound` through the source's `own` panner and the second.
    #[inline(never)]
    pub fn process(
        &mut self,
        chunk: &Chunk,
        params: &SpreadParams,
        sound: Signal,
        own: &mut Panner,
        buses: &mut Buses,
    ) {
        let (frames, gain, mut spare) = (chunk.frames, params.gain.within(chunk), Scratch::ZERO);
        if let Panner::Harmonics(_) = own {
            own.process(chunk, sound, buses);
            kernel::scale(chunk, sound, gain, spare.output());
            self.all_passes[0].process(chunk, spare.signal(), LOSSLESS, self.copy.space(frames));
            self.panner.process(chunk, self.copy.signal().delayed(self.delay), buses);
            return self.copy.advance(frames);
        }
        self.high_pass(&sound.present()[..frames], &mut spare.0);
        let taken = params.gain.map(|gain| (1.0 - gain * gain).sqrt() - 1.0).within(chunk);
        let samples = self.narrowed.space(frames);
        samples[..frames].copy_from_slice(&sound.present()[..frames]);
        kernel::scale(chunk, spare.signal(), taken, Output { samples, adds: true });
        own.process(chunk, self.narrowed.signal(), buses);
        self.narrowed.advance(frames);

        kernel::scale(chunk, spare.signal(), gain, self.copy.output(frames));
        let copy = self.copy.signal().delayed(self.delay);
        self.panner.process_to(chunk, copy, &mut self.ears, &mut buses.field);
        self.copy.advance(frames);
        let ears = self.ears.iter_mut().zip(&mut *self.all_passes).zip(own.ears(&mut buses.ears));
        for ((panned, all_passes), ear) in ears {
            all_passes.process(chunk, panned.read(chunk), LOSSLESS, &mut spare.0);
            panned.advance(chunk);
            kernel::scale(chunk, spare.signal(), Slope::ONE, ear.input(chunk));
        }
    }
}
