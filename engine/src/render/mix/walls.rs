//! Six fixed directions, one towards each wall, that carry the echoes of all sources.
//!
//! An echo is panned between the three directions around it. So the filters cost the same for any
//! number of sources, and stay still unless the head turns.

use super::stage::Stage;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::kernel::{self, WallTap};
use crate::dsp::signal::Scratch;
use crate::dsp::taps::{LAGS, TapPair, Taps, lags_in};
use crate::dsp::wide_bus::WideBus;
use crate::render::buses::Buses;
use crate::render::params::{BusParams, Pose};
use crate::render::setup::Setup;

pub(in crate::render) struct Walls {
    setup: Setup,
    poses: [Pose; 6],
    /// Where each one's last look-up ended.
    triangles: [usize; 6],
    /// At the start and end of the segment. Neither outgrows its capacity.
    taps: [Vec<WallTap>; 2],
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
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            poses: [Pose::default(); 6],
            triangles: [0; 6],
            taps: std::array::from_fn(|_| Vec::with_capacity(6 * LAGS)),
            is_moving: false,
        }
    }

    fn list_taps(&mut self) {
        let Self { setup, poses, triangles, taps: [old, new], .. } = self;
        std::mem::swap(old, new);
        new.clear();
        let history = setup.walls_history();
        for (wall, (pose, triangle)) in poses.iter().zip(triangles).enumerate() {
            let TapPair { taps, masks } = filter(setup, pose, triangle);
            let present = wall * WideBus::spacing_for(history) + history;
            new.extend(lags_in(masks[0] | masks[1]).map(|lag| WallTap {
                offset: (present - lag * setup.timing.stride) as u32,
                gains: [taps[0].0[lag], taps[1].0[lag]],
            }));
        }
    }

    #[inline(never)]
    fn crossfade(&self, chunk: &Chunk, input: &[f32], ears: &mut [Bus; 2]) {
        let mut sums = [[Scratch::ZERO; 2]; 2];
        for (taps, [left, right]) in self.taps.iter().zip(&mut sums) {
            kernel::wall_taps(chunk, input, taps, [left.output(), right.output()]);
        }
        for ((old, new), ear) in sums[0].iter().zip(&sums[1]).zip(ears) {
            kernel::crossfade(chunk, [old.signal(), new.signal()], chunk.fade, ear.input(chunk));
        }
    }

    fn play(&self, chunk: &Chunk, buses: &mut Buses) {
        let input = buses.walls.read(chunk).delayed(self.setup.walls_history()).present();
        if self.is_moving {
            self.crossfade(chunk, input, &mut buses.room);
        } else {
            let [left, right] = &mut buses.room;
            kernel::wall_taps(chunk, input, &self.taps[1], [left.input(chunk), right.input(chunk)]);
        }
        buses.walls.advance(chunk);
    }
}

impl Stage for Walls {
    fn update(
        &mut self,
        BusParams { walls: params, has_new_settings, .. }: &BusParams,
        _: Step,
    ) -> bool {
        self.is_moving = false;
        let Some(step) = params.step else { return false };
        if step.is_jump() || *has_new_settings && params.poses != self.poses {
            self.poses = params.poses;
            self.list_taps();
            self.is_moving = !step.is_jump();
        }
        false
    }

    fn is_on(&self, params: &BusParams) -> bool {
        params.walls.step.is_some()
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        if !buses.walls.is_silent() {
            self.play(chunk, buses);
        }
    }
}
