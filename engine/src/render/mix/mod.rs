//! The stages that all sources share, from the buses to the ears or the field.

mod ambisonic;
mod low_cut;
mod measured_room;
mod network;
mod resonance;
mod reverb;
mod rotation;
mod stage;
mod walls;

pub(super) use low_cut::tail as low_cut_tail;
pub(super) use reverb::{Reverb, tail as reverb_tail};
pub(super) use stage::Stage;
pub(super) use walls::Walls;

use super::buses::Buses;
use super::params::BusParams;
use super::setup::Setup;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::taps::lags_in as bits_in;

pub(super) struct Mix {
    stages: Vec<Box<dyn Stage>>,
    /// A bit for each.
    on: u64,
}

fn boxed(stage: impl Stage + 'static) -> Box<dyn Stage> {
    Box::new(stage)
}

impl Mix {
    /// Allocates. To add a stage, write a [`Stage`] and put it in this list where it should run.
    pub fn new(setup: &Setup) -> Self {
        let stages = [
            setup
                .makes_ears()
                .then(|| ambisonic::AmbisonicDecoder::new(setup))
                .flatten()
                .map(boxed),
            rotation::TurnedField::new(setup).map(boxed),
            // This goes first, so that what the sources have sent to the walls reaches the cache.
            Some(boxed(Reverb::new(setup))),
            setup.makes_ears().then(|| boxed(Walls::new(setup))),
            Some(boxed(low_cut::LowCut::new(setup))),
            resonance::Resonance::new(setup).map(boxed),
            measured_room::MeasuredTails::new(setup).map(boxed),
        ];
        Self { stages: stages.into_iter().flatten().collect(), on: 0 }
    }

    /// As [`Stage::update`].
    #[inline]
    pub fn update(&mut self, params: &BusParams, step: Step) -> bool {
        let due = if params.has_new_settings { (1 << self.stages.len()) - 1 } else { self.on };
        let mut is_changing = false;
        self.on = 0;
        for index in bits_in(due) {
            is_changing |= self.stages[index].update(params, step);
            self.on |= u64::from(self.stages[index].is_on(params)) << index;
        }
        is_changing
    }

    #[inline]
    pub fn process(&mut self, chunk: &Chunk, params: &BusParams, buses: &mut Buses) {
        bits_in(self.on).for_each(|index| self.stages[index].process(chunk, params, buses));
    }

    #[inline]
    pub fn is_off(&self) -> bool {
        self.on == 0
    }

    pub fn clear(&mut self) {
        self.stages.iter_mut().for_each(|stage| stage.clear());
    }

    #[inline]
    pub fn is_silent(&self) -> bool {
        bits_in(self.on).all(|index| self.stages[index].is_silent())
    }
}
