//! One arrival at the head: each ear's taps and delay.

use super::panning;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ear_filters::EarFilters;
use crate::dsp::fractional_delay::FractionalDelay;
use crate::dsp::kernel;
use crate::dsp::signal::Signal;
use crate::dsp::taps::{LAGS, TapPair};
use crate::model::Filters;
use crate::render::near_field::near_ear;
use crate::render::params::{Pose, ResonanceParams};
use crate::render::setup::Setup;

/// Which of the model's filters a voice plays.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arrival {
    Direct,
    /// The same, for the decorrelated copy of a source with a size.
    Copy,
    /// The short ones.
    Echo,
}

pub(super) struct Voice {
    setup: Setup,
    arrival: Arrival,
    resonance: ResonanceParams,
    /// Two slots, for the start and end of the segment. `newer` is that of the end.
    poses: [Pose; 2],
    filters: [EarFilters; 2],
    /// Filters are looked up only when they are played, so a silent voice costs nothing.
    is_looked_up: [bool; 2],
    newer: usize,
    is_moving: bool,
    /// Where the last look-up ended, for the centre of the head and each ear.
    triangles: [usize; 3],
    /// Each ear's signal between its taps and its delay.
    lines: [DelayLine; 2],
}

/// What plays in a chunk. `from` is there while the voice moves.
pub(super) struct Playing<'a> {
    pub from: Option<&'a EarFilters>,
    pub to: &'a EarFilters,
    pub lines: &'a mut [DelayLine; 2],
}

impl Voice {
    /// Allocates.
    pub fn new(setup: &Setup, arrival: Arrival) -> Self {
        let history = setup.delay_history().max(LAGS * setup.timing.stride);
        Self {
            setup: setup.clone(),
            arrival,
            resonance: ResonanceParams::default(),
            poses: [Pose::default(); 2],
            filters: [EarFilters::SILENT; 2],
            is_looked_up: [false; 2],
            newer: 0,
            is_moving: false,
            triangles: [0; 3],
            lines: [DelayLine::new(history), DelayLine::new(history)],
        }
    }

    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
    }

    /// For the poses that follow.
    pub fn set_resonance(&mut self, resonance: ResonanceParams) {
        self.resonance = resonance;
    }

    /// Begins a segment that ends at a new pose, or at the same.
    #[inline]
    pub fn update(&mut self, pose: Option<&Pose>, step: Step) {
        self.is_moving = pose.is_some() && !step.is_jump();
        if let Some(pose) = pose {
            self.newer = (self.newer ^ 1) & 1;
            self.poses[self.newer] = *pose;
            self.is_looked_up[self.newer] = false;
        }
    }

    fn look_up(&mut self, slot: usize) {
        let Setup { model, timing, kernels, delay_table, .. } = &self.setup;
        let pose = &self.poses[slot];
        let is_echo = self.arrival == Arrival::Echo;
        let filters = &mut self.filters[slot];
        let centre = model.set.blend(pose.in_model(pose.direction), &mut self.triangles[0]);
        let mut blends = [&centre; 2];
        let mut gains = [pose.gain; 2];
        let near_blends: [_; 2];
        if pose.near_metres < 1.0 {
            let mut seen_by = |ear: usize| {
                let (seen, ear_gain) = near_ear(pose.direction, pose.near_metres, ear);
                gains[ear] *= ear_gain;
                model.set.blend(pose.in_model(seen), &mut self.triangles[1 + ear])
            };
            near_blends = [seen_by(0), seen_by(1)];
            blends = [&near_blends[0], &near_blends[1]];
        }
        let taps = &mut filters.taps;
        match &model.late_reflections {
            Some(late) if !is_echo => {
                Filters::blend_into([&model.reflections, late], *kernels, blends, gains, taps)
            }
            _ => {
                let early = if is_echo { &model.echoes } else { &model.reflections };
                Filters::blend_into([early], *kernels, blends, gains, taps);
            }
        }
        let mut frames_per_micro = (1e-6 * timing.sample_rate) as f32;
        if self.resonance.plain > 0.0 {
            frames_per_micro *= panning::delay_share(self.resonance.plain);
        }
        if pose.gain == 0.0 {
            *taps = [TapPair::SILENT; 2];
        } else if self.resonance.plain > 0.0 {
            panning::morph(&model.colours().panning, self.resonance, pose, gains, taps);
        }
        let [left, right] = model.ear_delays_micros(&centre, pose.head_size, is_echo);
        filters.delays = [
            FractionalDelay::new(delay_table, left * frames_per_micro),
            FractionalDelay::new(delay_table, right * frames_per_micro),
        ];
        self.is_looked_up[slot] = true;
    }

    #[inline]
    pub fn playing(&mut self) -> Playing<'_> {
        let new = self.newer & 1;
        let old = self.is_moving.then_some(new ^ 1);
        if let Some(old) = old.filter(|old| !self.is_looked_up[*old]) {
            self.look_up(old);
        }
        if !self.is_looked_up[new] {
            self.look_up(new);
        }
        Playing {
            from: old.map(|old| &self.filters[old]),
            to: &self.filters[new],
            lines: &mut self.lines,
        }
    }

    /// Adds the voice to `ears`. The taps come first, so that both ears' read the same samples.
    #[inline]
    pub fn process(&mut self, chunk: &Chunk, input: Signal, ears: &mut [Bus; 2]) {
        let Playing { from, to, lines } = self.playing();
        kernel::voice(chunk, input, from, to, lines, ears);
    }
}
