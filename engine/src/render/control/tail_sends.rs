//! Fades each source from one of a measured room's tails to the next. What was sent to the last
//! rings on there, as it would in the room.

use crate::dsp::clock::Step;
use crate::render::params::{BusTails, TailSend};
use crate::render::setup::Setup;
use std::f32::consts::FRAC_PI_2;

const FADE_SEGMENTS: usize = 24;

#[derive(Clone, Copy, Default)]
struct Lease {
    senders: usize,
    /// The frame from which the bus may go to another tail, once it has no senders.
    free_from: u64,
}

/// Hands out the buses that lead to the tails.
pub(super) struct TailBuses {
    pub tails: BusTails,
    leases: Vec<Lease>,
    /// The convolver's longest, within which a bus must keep its tail.
    block: u64,
}

impl TailBuses {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            tails: BusTails::default(),
            leases: vec![Lease::default(); setup.tail_buses()],
            block: setup.room.as_ref().map_or(1, |room| room.tails.longest_block() as u64),
        }
    }

    pub fn reset(&mut self) {
        self.tails = BusTails::default();
        self.leases.fill(Lease::default());
    }

    /// `None` while all are in use for other tails.
    fn take(&mut self, tail: usize, now: u64) -> Option<usize> {
        let is_free = |lease: &Lease| lease.senders == 0 && lease.free_from <= now;
        let bus = (0..self.leases.len())
            .find(|bus| usize::from(self.tails.0[*bus]) == tail)
            .or_else(|| self.leases.iter().position(is_free))?;
        self.tails.0[bus] = tail as u8;
        self.leases[bus].senders += 1;
        Some(bus)
    }

    fn give_back(&mut self, bus: usize, now: u64) {
        self.leases[bus].senders -= 1;
        self.leases[bus].free_from = now.next_multiple_of(self.block);
    }
}

/// One source's way between two buses.
#[derive(Default)]
pub(super) struct TailFade {
    /// `None` while the tails are off.
    pub wanted: Option<usize>,
    buses: [Option<usize>; 2],
    segments_left: usize,
}

impl TailFade {
    /// Goes on by a segment that begins at frame `now`. Returns whether a fade is under way or due.
    /// The `buses` have been reset before a jump.
    pub fn step(
        &mut self,
        buses: &mut TailBuses,
        now: u64,
        step: Step,
        sends: &mut [TailSend; 2],
    ) -> bool {
        if step.is_jump() {
            self.buses = [None, self.wanted.and_then(|tail| buses.take(tail, now))];
            self.segments_left = 0;
        } else if self.segments_left == 0 {
            self.begin_next(buses, now, sends);
        }
        let is_fading = self.segments_left > 0;
        self.segments_left -= usize::from(is_fading);
        let x = self.segments_left as f32 / FADE_SEGMENTS as f32;
        // The tails are unrelated, so it is their powers that must add up.
        let gains =
            if x > 0.0 { (FRAC_PI_2 * x * x * (3.0 - 2.0 * x)).sin_cos() } else { (0.0, 1.0) };
        for ((send, bus), gain) in sends.iter_mut().zip(self.buses).zip(<[f32; 2]>::from(gains)) {
            send.bus = bus.unwrap_or(0);
            send.gain.move_to(bus.map_or(0.0, |_| gain), step);
        }
        is_fading || self.held(buses) != self.wanted
    }

    fn held(&self, buses: &TailBuses) -> Option<usize> {
        self.buses[1].map(|bus| buses.tails.0[bus].into())
    }

    fn begin_next(&mut self, buses: &mut TailBuses, now: u64, sends: &mut [TailSend; 2]) {
        if let Some(left) = self.buses[0].take() {
            buses.give_back(left, now);
        }
        if self.held(buses) == self.wanted {
            return;
        }
        let next = self.wanted.and_then(|tail| buses.take(tail, now));
        if next.is_some() || self.wanted.is_none() {
            self.buses = [self.buses[1], next];
            *sends = [sends[1], TailSend::default()];
            self.segments_left = FADE_SEGMENTS;
        }
    }
}
