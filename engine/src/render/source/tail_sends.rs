//! Sends a source to one of a measured room's tails, and fades from one to the next. What was sent
//! to the last rings on there, as it would in the room.

use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::kernel;
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::Signal;
use crate::dsp::smoother::{CLOSE, Smoother};

#[derive(Clone, Copy, Default)]
struct Send {
    share: Smoother,
    gain: Ramp,
}

pub(super) struct TailSends(Vec<Send>);

impl TailSends {
    /// Allocates.
    pub fn new(tails: usize) -> Self {
        Self(vec![Send::default(); tails])
    }

    /// Begins a segment. Returns whether a fade is under way.
    pub fn update(&mut self, tail: Option<usize>, step: Step) -> bool {
        let mut is_fading = false;
        let (mut sum, mut power) = (0.0, 0.0);
        for (index, Send { share, .. }) in self.0.iter_mut().enumerate() {
            share.set_target(f32::from(tail == Some(index)));
            is_fading |= share.step(step.slowed(), CLOSE);
            sum += share.value();
            power += share.value().powi(2);
        }
        // The tails are unrelated, so it is their powers that must add up.
        let scale = if power > 0.0 { sum / power.sqrt() } else { 0.0 };
        self.0.iter_mut().for_each(|send| send.gain.move_to(scale * send.share.value(), step));
        is_fading && !step.is_jump()
    }

    pub fn process(&self, chunk: &Chunk, sound: Signal, level: Ramp, tails: &mut [Bus]) {
        for (Send { gain, .. }, tail) in self.0.iter().zip(tails) {
            let gain = Ramp { start: gain.start * level.start, end: gain.end * level.end };
            if !gain.is(0.0) {
                kernel::scale(chunk, sound, gain.within(chunk), tail.input(chunk));
            }
        }
    }
}
