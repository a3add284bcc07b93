//! Six fixed directions, one towards each wall, that carry the echoes of all sources.
//!
//! An echo is panned between the three directions around it. So the filters cost the same for any
//! number of sources, and stay still unless the head turns.

use super::stage::Stage;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::kernel;
use crate::dsp::signal::{Scratch, Signal};
use crate::dsp::taps::{LAGS, TapPair, Taps, lags_in};
use crate::render::buses::Buses;
use crate::render::params::{BusParams, Pose};
use crate::render::setup::Setup;

pub(in crate::render) struct Walls {
    setup: Setup,
    poses: [Pose; 6],
    /// Where each one's last look-up ended.
    triangles: [usize; 6],
    /// At the start and end of the segment.
    filters: [[TapPair; 6]; 2],
    is_moving: bool,
}

/// An echo filter with the interaural delay in its taps. Linear interpolation is enough for that,
/// since a wall has taken the highs already.
fn filter(Setup { model, timing, .. }: &Setup, pose: &Pose, triangle: &mut usize) -> TapPair {
    let blend = model.set.blend(pose.in_model(pose.direction), triangle);
    let micros = model.ear_delays_micros(&blend, pose.head_size, true);
    let plain = model.echoes.blend(&blend);
    let mut delayed = [Taps([0.0; LAGS]); 2];
    for (ear, delayed) in delayed.iter_mut().enumerate() {
        let samples = micros[ear] * (1e-6 * timing.fit_rate) as f32;
        let whole = samples as usize;
        let share = samples - whole as f32;
        for lag in lags_in(plain.masks[ear]) {
            let tap = plain.taps[ear].0[lag];
            delayed.0[(lag + whole).min(LAGS - 1)] += (1.0 - share) * tap;
            delayed.0[(lag + whole + 1).min(LAGS - 1)] += share * tap;
        }
    }
    TapPair::new(delayed)
}

impl Walls {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            poses: [Pose::default(); 6],
            triangles: [0; 6],
            filters: [[TapPair::SILENT; 6]; 2],
            is_moving: false,
        }
    }

    fn crossfade(&self, chunk: &Chunk, inputs: &[Signal; 6], ears: &mut [Bus; 2]) {
        let mut sums = [[Scratch::ZERO; 2]; 2];
        for (filters, [left, right]) in self.filters.iter().zip(&mut sums) {
            kernel::add_sparse_pairs(chunk, inputs, filters, [&mut left.0, &mut right.0]);
        }
        for ((old, new), ear) in sums[0].iter().zip(&sums[1]).zip(ears) {
            kernel::crossfade(chunk, [old.signal(), new.signal()], chunk.fade, ear.input(chunk));
        }
    }

    fn play(&self, chunk: &Chunk, buses: &mut Buses) {
        let mut inputs = [Signal { samples: &[], now: 0 }; 6];
        inputs.iter_mut().zip(&mut buses.walls).for_each(|(input, wall)| *input = wall.read(chunk));
        if self.is_moving {
            self.crossfade(chunk, &inputs, &mut buses.room);
        } else {
            let ears = buses.room.each_mut().map(|ear| ear.sum(chunk));
            kernel::add_sparse_pairs(chunk, &inputs, &self.filters[1], ears);
        }
        buses.walls.iter_mut().for_each(|wall| wall.advance(chunk));
    }
}

impl Stage for Walls {
    fn update(&mut self, BusParams { walls: params, .. }: &BusParams, _: Step) -> bool {
        self.is_moving = false;
        let Some(step) = params.step else { return false };
        if step.is_jump() || params.poses != self.poses {
            self.poses = params.poses;
            self.filters[0] = self.filters[1];
            self.filters[1] = std::array::from_fn(|wall| {
                filter(&self.setup, &self.poses[wall], &mut self.triangles[wall])
            });
            self.is_moving = !step.is_jump();
        }
        false
    }

    fn is_on(&self, params: &BusParams) -> bool {
        params.walls.step.is_some()
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        if !buses.walls.iter().all(Bus::is_silent) {
            self.play(chunk, buses);
        }
    }
}
