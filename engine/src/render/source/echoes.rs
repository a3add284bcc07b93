//! One source's six echoes, on their way to the shared walls.

use super::own_echoes::OwnEchoes;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::crossfaded_delay::CrossfadedDelays;
use crate::dsp::kernel::{self, FIR_STEP, WallGains};
use crate::dsp::ring::Ring;
use crate::dsp::signal::{Scratch, Signal};
use crate::render::buses::Buses;
use crate::render::params::EchoParams;
use crate::render::setup::{Setup, longest_echo};

/// At full Damping, a wall is a low-pass of the first order from here.
const ABSORPTION_HZ: f64 = 2500.0;

pub(super) struct Echoes {
    absorption: [f32; FIR_STEP],
    /// The same at the present Damping, times Amount.
    steady_filter: [f32; FIR_STEP],
    /// The source times Amount. Scaling what goes in lets echoes begin and ring out smoothly.
    line: Ring,
    delays: CrossfadedDelays<6>,
    /// At the start and end of the segment.
    wall_gains: [WallGains; 2],
    are_gains_moving: bool,
    spare: [Scratch; 6],
}

fn absorbed_share(damping: f32) -> f32 {
    damping * (2.0 - damping)
}

impl Echoes {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let pole = (-std::f64::consts::TAU * ABSORPTION_HZ / setup.timing.fit_rate).exp();
        let first = (1.0 - pole) / (1.0 - pole.powi(FIR_STEP as i32));
        Self {
            absorption: std::array::from_fn(|lag| (first * pole.powi(lag as i32) + 1e-9) as f32),
            steady_filter: [0.0; FIR_STEP],
            are_gains_moving: false,
            line: Ring::new(longest_echo(setup.timing)),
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
        let [from, to] = &mut self.wall_gains;
        *from = if step.is_jump() { params.images.wall_gains } else { *to };
        *to = params.images.wall_gains;
        self.are_gains_moving = from != to;
        let share = absorbed_share(params.damping.end);
        self.steady_filter = self.absorption.map(|tap| params.amount.end * share * tap);
        self.steady_filter[0] += params.amount.end * (1.0 - share);
        self.delays.move_to(params.images.delays, step)
    }

    /// Writes what the walls return of `sound` to the line.
    fn absorb(&mut self, chunk: &Chunk, params: &EchoParams, sound: Signal) {
        let output = self.line.output();
        if params.damping.is(0.0) {
            kernel::scale(chunk, sound, params.amount.within(chunk), output);
        } else if params.damping.is_steady() && params.amount.is_steady() {
            kernel::fir(chunk, sound, &self.steady_filter, output);
        } else {
            let [dulled, blend, ..] = &mut self.spare;
            let share = params.damping.map(absorbed_share).within(chunk);
            kernel::fir(chunk, sound, &self.absorption, dulled.output());
            kernel::crossfade(chunk, [sound, dulled.signal()], share, blend.output());
            kernel::scale(chunk, blend.signal(), params.amount.within(chunk), output);
        }
    }

    /// Sends the echoes of `sound` to the shared walls, or their `own` ways.
    pub fn process(
        &mut self,
        chunk: &Chunk,
        params: &EchoParams,
        sound: Signal,
        own: &mut OwnEchoes,
        buses: &mut Buses,
    ) {
        self.absorb(chunk, params, sound);
        self.line.advance(chunk.frames);
        let mut echoes = [sound; 6];
        for (index, (echo, spare)) in echoes.iter_mut().zip(&mut self.spare).enumerate() {
            *echo = self.delays.read(chunk, index, &self.line, spare);
        }
        if !params.shared.is(0.0) {
            let [from, to] = &self.wall_gains;
            kernel::pan_to_walls(
                chunk,
                &echoes,
                self.are_gains_moving.then_some(from),
                to,
                &mut buses.walls,
            );
        }
        if !params.shared.is(1.0) {
            own.process(chunk, params, &echoes, buses);
        }
    }
}
