//! The direct sound of a measured room: a dense filter for each ear, with the file's own phase.

use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::fractional_delay::{DELAY_TAPS, FractionalDelay};
use crate::dsp::kernel::{self, FIR_STEP};
use crate::dsp::signal::{Output, Scratch, Signal};
use crate::model::PlayedRoom;
use crate::render::near_field::near_ear;
use crate::render::params::Pose;
use crate::render::setup::Setup;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
struct Filter {
    taps: Vec<f32>,
    /// The rest are zeros. Its length is a multiple of [`FIR_STEP`].
    used: Range<usize>,
}

impl Filter {
    fn clear(&mut self) {
        self.taps[std::mem::take(&mut self.used)].fill(0.0);
    }

    /// Adds `taps` times `gain` at `lag`. What would fall outside is dropped.
    fn add(&mut self, lag: isize, taps: &[f32], gain: f32) {
        let taps = taps.get((-lag).max(0) as usize..).unwrap_or_default();
        let room = self.taps.len() - FIR_STEP;
        let start = (lag.max(0) as usize).min(room);
        let end = (start + taps.len()).min(room);
        self.taps[start..end].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += gain * tap);
        self.used = if self.used.is_empty() {
            start..end
        } else {
            self.used.start.min(start)..self.used.end.max(end)
        };
    }

    fn round_up(&mut self) {
        self.used.end = self.used.start + self.used.len().next_multiple_of(FIR_STEP);
    }

    fn play(&self, chunk: &Chunk, input: Signal, output: Output) {
        let chunk = &Chunk { stride: 1, ..*chunk };
        kernel::fir(chunk, input.delayed(self.used.start), &self.taps[self.used.clone()], output);
    }
}

pub(super) struct MeasuredVoice {
    setup: Setup,
    room: Arc<PlayedRoom>,
    /// At the start and end of the segment. Filters are made only when they are played.
    poses: [Pose; 2],
    filters: [[Filter; 2]; 2],
    is_made: [bool; 2],
    is_moving: bool,
    triangle: usize,
}

impl MeasuredVoice {
    /// Allocates.
    pub fn new(setup: &Setup, room: Arc<PlayedRoom>) -> Self {
        let filter =
            Filter { taps: vec![0.0; room.direct_lags + DELAY_TAPS + FIR_STEP], used: 0..0 };
        Self {
            setup: setup.clone(),
            room,
            poses: [Pose::default(); 2],
            filters: std::array::from_fn(|_| [filter.clone(), filter.clone()]),
            is_made: [false; 2],
            is_moving: false,
            triangle: 0,
        }
    }

    /// Begins a segment that ends at a new pose, or at the same.
    pub fn update(&mut self, pose: Option<&Pose>, step: Step) {
        self.is_moving = pose.is_some() && !step.is_jump();
        if let Some(pose) = pose {
            self.poses = [self.poses[1], *pose];
            self.filters.swap(0, 1);
            self.is_made = [self.is_made[1], false];
        }
    }

    /// Moves the three directions round the pose to one time of arrival, and blends them. At a
    /// measured direction nothing is moved, and the filter is the file's.
    fn make(&mut self, slot: usize) {
        let pose = &self.poses[slot];
        let blend = self.setup.model.set.blend(pose.in_model(pose.direction), &mut self.triangle);
        let corners = || blend.corners().filter(|(_, weight)| *weight > 0.0);
        let directs = &self.room.directs;
        let arrivals: [f32; 2] = [0, 1].map(|ear| {
            corners().map(|(vertex, weight)| weight * directs[vertex][ear].arrival).sum()
        });
        let earlier = arrivals[0].min(arrivals[1]);
        for (ear, filter) in self.filters[slot].iter_mut().enumerate() {
            let arrival = arrivals[ear] + (pose.head_size - 1.0) * (arrivals[ear] - earlier);
            let near_gain = if pose.near_metres < 1.0 {
                near_ear(pose.direction, pose.near_metres, ear).1
            } else {
                1.0
            };
            filter.clear();
            for (vertex, weight) in corners() {
                let direct = &directs[vertex][ear];
                let shift = arrival - direct.arrival + pose.late_samples;
                let delay = FractionalDelay::new(self.setup.delay_table, shift - shift.floor());
                let first = (direct.start + delay.whole) as isize + shift.floor() as isize;
                for (lag, share) in
                    (first..).zip(delay.taps).filter(|(_, share)| share.abs() > 1e-6)
                {
                    filter.add(lag, &direct.taps, share * weight * near_gain * pose.gain);
                }
            }
            filter.round_up();
        }
        self.is_made[slot] = true;
    }

    pub fn process(&mut self, chunk: &Chunk, input: Signal, ears: &mut [Bus; 2]) {
        for slot in usize::from(!self.is_moving)..2 {
            if !self.is_made[slot] {
                self.make(slot);
            }
        }
        let [old, new] = &self.filters;
        for ((old, new), ear) in old.iter().zip(new).zip(ears) {
            if self.is_moving {
                let [mut from, mut to] = [Scratch::ZERO; 2];
                old.play(chunk, input, from.output());
                new.play(chunk, input, to.output());
                kernel::crossfade(
                    chunk,
                    [from.signal(), to.signal()],
                    chunk.fade,
                    ear.input(chunk),
                );
            } else {
                new.play(chunk, input, ear.input(chunk));
            }
        }
    }
}
