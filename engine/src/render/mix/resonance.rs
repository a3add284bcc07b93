//! f for each ear, where there are more sources than ears.

use super::stage::Stage;
use crate::dsp::clock::{Chunk, Step};
use crate::render::buses::{Buses, Ears};
use crate::render::params::BusParams;
use crate::render::resonance::ResonanceFilter;
use crate::render::setup::Setup;

pub(super) struct Resonance(ResonanceFilter);

impl Resonance {
    /// Allocates, if f comes here.
    pub fn new(setup: &Setup) -> Option<Self> {
        setup.resonance_comes_last().then(|| Self(ResonanceFilter::new(setup)))
    }
}

impl Stage for Resonance {
    fn update(&mut self, params: &BusParams, step: Step) -> bool {
        self.0.update(params.resonance, step);
        false
    }

    fn is_on(&self, _: &BusParams) -> bool {
        true
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        let Ears { before_resonance, output } = &mut buses.ears;
        for (input, output) in before_resonance.iter_mut().flatten().zip(output) {
            if !input.is_silent() {
                self.0.process(chunk, input.read(chunk), output.input(chunk));
                input.advance(chunk);
            }
        }
    }
}
