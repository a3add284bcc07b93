//! All that the engine keeps so that projects from release 0.1 sound as they did: each ear's delay
//! comes before its taps, and in a room with no Reverb or Damping each echo has filters of its own.

use super::voice::{Arrival, Playing, Voice};
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::kernel;
use crate::dsp::signal::Signal;
use crate::render::params::{EchoParams, Pose};
use crate::render::setup::Setup;

/// [`Voice::process`] in the other order. The two differ only in the slightest, while they move.
pub(super) fn process_delay_first(
    voice: &mut Voice,
    chunk: &Chunk,
    input: Signal,
    ears: &mut [Bus; 2],
) {
    let Playing { from, to, lines, .. } = voice.playing();
    for (ear, line) in lines.iter_mut().enumerate() {
        let from = from.map(|from| &from.delays[ear]);
        kernel::fractional_delay(chunk, input, from, &to.delays[ear], line.output(chunk.frames));
    }
    for (ear, (line, bus)) in lines.iter_mut().zip(ears).enumerate() {
        kernel::sparse(
            chunk,
            line.signal(),
            from.map(|from| &from.taps),
            &to.taps,
            ear,
            bus.input(chunk),
        );
        line.advance(chunk.frames);
    }
}

/// Each echo's input and voice.
pub(super) struct SeparateEchoes([(DelayLine, Voice); 6]);

impl SeparateEchoes {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self(std::array::from_fn(|_| {
            (DelayLine::new(setup.voice_history()), Voice::new(setup, Arrival::Echo))
        }))
    }

    pub fn clear(&mut self) {
        for (input, voice) in &mut self.0 {
            input.clear();
            voice.clear();
        }
    }

    pub fn update<'a>(&mut self, poses: impl Iterator<Item = Option<&'a Pose>>, step: Step) {
        self.0.iter_mut().zip(poses).for_each(|((_, voice), pose)| voice.update(pose, step));
    }

    pub fn process(
        &mut self,
        chunk: &Chunk,
        params: &EchoParams,
        echoes: &[Signal; 6],
        ears: &mut [Bus; 2],
    ) {
        let share = params.shared.map(|shared| 1.0 - shared).within(chunk);
        for ((input, _), echo) in self.0.iter_mut().zip(echoes) {
            kernel::scale(chunk, *echo, share, input.output(chunk.frames));
        }
        for (input, voice) in &mut self.0 {
            process_delay_first(voice, chunk, input.signal(), ears);
            input.advance(chunk.frames);
        }
    }
}
