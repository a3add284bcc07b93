//! The stages that all sources share, from the buses to the ears.

mod ambisonic;
mod network;
mod resonance;
mod reverb;
mod stage;
mod walls;

pub(super) use reverb::{Reverb, tail as reverb_tail};
pub(super) use stage::Stage;
pub(super) use walls::Walls;

use super::buses::Buses;
use super::params::BusParams;
use super::setup::Setup;
use crate::dsp::clock::{Chunk, Step};

pub(super) struct Mix(Vec<Box<dyn Stage>>);

fn boxed(stage: impl Stage + 'static) -> Box<dyn Stage> {
    Box::new(stage)
}

impl Mix {
    /// Allocates. To add a stage, write a [`Stage`] and put it in this list where it should run.
    pub fn new(setup: &Setup) -> Self {
        let stages = [
            ambisonic::AmbisonicDecoder::new(setup).map(boxed),
            Some(boxed(Walls::new(setup))),
            Some(boxed(Reverb::new(setup))),
            resonance::Resonance::new(setup).map(boxed),
        ];
        Self(stages.into_iter().flatten().collect())
    }

    /// As [`Stage::update`].
    #[inline]
    pub fn update(&mut self, params: &BusParams, step: Step) -> bool {
        self.0.iter_mut().fold(false, |is_changing, stage| stage.update(params, step) | is_changing)
    }

    #[inline]
    pub fn process(&mut self, chunk: &Chunk, params: &BusParams, buses: &mut Buses) {
        self.0.iter_mut().for_each(|stage| stage.process(chunk, params, buses));
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|stage| stage.clear());
    }

    pub fn is_silent(&self) -> bool {
        self.0.iter().all(|stage| stage.is_silent())
    }
}
