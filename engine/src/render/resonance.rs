//! The resonance filter f, as Tone and Clarity make it. It runs in each source, or in the mix.

use super::params::ResonanceParams;
use super::setup::Setup;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::crossfaded_fir::{CrossfadedFir, neighbours};
use crate::dsp::signal::{Output, Signal};
use crate::model::Model;
use std::sync::Arc;

pub(super) struct ResonanceFilter {
    model: Arc<Model>,
    filter: CrossfadedFir,
    /// At the segment's end.
    params: ResonanceParams,
}

impl ResonanceFilter {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            model: setup.model.clone(),
            filter: CrossfadedFir::new(setup.model.longest_resonance()),
            params: ResonanceParams::default(),
        }
    }

    pub fn update(&mut self, params: ResonanceParams, step: Step) {
        if params == std::mem::replace(&mut self.params, params) && !step.is_jump() {
            return self.filter.hold();
        }
        let ResonanceParams { measured, clarity, pair_degrees } = params;
        let [neutral, as_measured] = &self.model.resonance;
        let plain = 1.0 - clarity;
        let [narrower, wider] =
            neighbours(&self.model.colours().clear, pair_degrees / 180.0, clarity);
        let parts = [
            (&neutral[..], plain * (1.0 - measured)),
            (as_measured, plain * measured),
            narrower,
            wider,
        ];
        self.filter.move_to(&parts, step);
    }

    #[inline]
    pub fn process(&self, chunk: &Chunk, input: Signal, output: Output) {
        self.filter.process(chunk, input, output);
    }
}
