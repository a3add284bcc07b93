//! The tails of a measured room. They have the head in them already, and so come after f.

use super::stage::Stage;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::kernel;
use crate::dsp::partitioned::PartitionedConvolver;
use crate::dsp::signal::Scratch;
use crate::render::buses::Buses;
use crate::render::params::{BusParams, BusTails};
use crate::render::setup::Setup;

pub(super) struct MeasuredTails {
    convolver: PartitionedConvolver,
    ears: [Scratch; 2],
}

impl MeasuredTails {
    /// Allocates, if there is such a room.
    pub fn new(setup: &Setup) -> Option<Self> {
        let convolver = PartitionedConvolver::new(
            setup.room.as_ref()?.tails.clone(),
            setup.tail_buses(),
            setup.kernels,
        );
        Some(Self { convolver, ears: [Scratch::ZERO; 2] })
    }

    fn convolve(&mut self, chunk: &Chunk, BusTails(filters): &BusTails, tails: &mut [Bus]) {
        let mut at = 0;
        while at < chunk.frames {
            let frames = at..chunk.frames.min(at + self.convolver.frames_to_tick());
            for (index, tail) in tails.iter_mut().enumerate().filter(|(_, tail)| !tail.is_silent())
            {
                self.convolver.write(
                    index,
                    filters[index].into(),
                    &tail.read(chunk).present()[frames.clone()],
                );
            }
            self.convolver.read(self.ears.each_mut().map(|ear| &mut ear.0[frames.clone()]));
            at = frames.end;
        }
        tails.iter_mut().for_each(|tail| tail.advance(chunk));
    }
}

impl Stage for MeasuredTails {
    fn update(&mut self, _: &BusParams, _: Step) -> bool {
        false
    }

    fn is_on(&self, _: &BusParams) -> bool {
        true
    }

    fn process(&mut self, chunk: &Chunk, params: &BusParams, buses: &mut Buses) {
        if self.convolver.is_silent() && buses.tails.iter().all(Bus::is_silent) {
            return self.convolver.skip(chunk.frames);
        }
        self.convolve(chunk, &params.tails, &mut buses.tails);
        for (tail, ear) in self.ears.iter().zip(&mut buses.ears.output) {
            kernel::scale(
                chunk,
                tail.signal(),
                params.measured_room.within(chunk),
                ear.input(chunk),
            );
        }
    }

    fn clear(&mut self) {
        self.convolver.clear();
    }

    fn is_silent(&self) -> bool {
        self.convolver.is_silent()
    }
}
