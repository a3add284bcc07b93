//! One source's six echoes, on their way to the shared walls.

use crate::dsp::clock::{Chunk, Step};
use crate::dsp::crossfaded_delay::CrossfadedDelays;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::kernel::{self, FIR_STEP};
use crate::dsp::signal::{Scratch, Signal};
use crate::render::buses::Bus;
use crate::render::params::EchoParams;
use crate::render::setup::{Setup, longest_echo};

/// At full Damping, a wall is a low-pass of the first order from here.
const ABSORPTION_HZ: f64 = 2500.0;

pub(super) struct Echoes {
    absorption: [f32; FIR_STEP],
    /// The source times Amount. Scaling what goes in lets echoes begin and ring out smoothly.
    line: DelayLine,
    delays: CrossfadedDelays<6>,
    /// At the start and end of the segment.
    wall_gains: [[[f32; 6]; 6]; 2],
    spare: [Scratch; 6],
}

impl Echoes {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let pole = (-std::f64::consts::TAU * ABSORPTION_HZ / setup.timing.fit_rate).exp();
        let first = (1.0 - pole) / (1.0 - pole.powi(FIR_STEP as i32));
        Self {
            absorption: std::array::from_fn(|lag| (first * pole.powi(lag as i32) + 1e-9) as f32),
            line: DelayLine::new(longest_echo(setup.timing)),
            delays: CrossfadedDelays::new(),
            wall_gains: Default::default(),
            spare: [Scratch::ZERO; 6],
        }
    }

    pub fn clear(&mut self) {
        self.line.clear();
    }

    /// Begins a segment. Returns whether the delays are fading.
    pub fn update(&mut self, params: &EchoParams, step: Step) -> bool {
        let new = params.images.wall_gains;
        self.wall_gains = [if step.is_jump() { new } else { self.wall_gains[1] }, new];
        self.delays.move_to(params.images.delays, step)
    }

    /// Sends the echoes of `sound` to the `walls`, and gives each as it is to `also`.
    pub fn process(
        &mut self,
        chunk: &Chunk,
        params: &EchoParams,
        sound: Signal,
        walls: &mut [Bus; 6],
        also: impl FnOnce(&[Signal; 6]),
    ) {
        let mut absorbed = sound;
        if !params.damping.is(0.0) {
            let [dulled, blend, ..] = &mut self.spare;
            let share = params.damping.map(|damping| damping * (2.0 - damping)).within(chunk);
            kernel::fir(chunk, sound, &self.absorption, dulled.output());
            kernel::crossfade(chunk, [sound, dulled.signal()], share, blend.output());
            absorbed = blend.signal();
        }
        kernel::scale(chunk, absorbed, params.amount.within(chunk), self.line.output(chunk.frames));

        let mut echoes = [sound; 6];
        for (index, (echo, spare)) in echoes.iter_mut().zip(&mut self.spare).enumerate() {
            *echo = self.delays.read(chunk, index, self.line.signal(), spare);
        }
        let [from, to] = &self.wall_gains;
        for ((wall, from), to) in walls.iter_mut().zip(from).zip(to) {
            let mask =
                (0..6).fold(0, |mask, echo| mask | u64::from(from[echo] + to[echo] > 0.0) << echo);
            if mask != 0 {
                kernel::weighted_sum(chunk, &echoes, [from, to], mask, wall.input(chunk));
            }
        }
        also(&echoes);
        self.line.advance(chunk.frames);
    }
}
