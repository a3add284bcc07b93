//! The resonance filter f, as Tone, Clarity and Binaural make it. It runs in each source, or in the mix.

use super::params::ResonanceParams;
use super::setup::Setup;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::crossfaded_fir::{CrossfadedFir, neighbours};
use crate::dsp::signal::{Output, Signal};
use crate::dsp::split_fir::TailRoom;
use crate::model::Model;
use std::sync::Arc;

pub(super) struct ResonanceFilter {
    model: Arc<Model>,
    filter: CrossfadedFir,
    /// At the segment's end.
    params: ResonanceParams,
    /// The Tone whose split filter plays instead, while that is all there is to f.
    split_tone: Option<usize>,
    spare: Box<TailRoom>,
}

impl ResonanceFilter {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            model: setup.model.clone(),
            filter: CrossfadedFir::new(setup.model.longest_resonance()),
            params: ResonanceParams::default(),
            split_tone: None,
            spare: Box::new(TailRoom::ZERO),
        }
    }

    pub fn update(&mut self, params: ResonanceParams, step: Step) {
        let is_same = params == std::mem::replace(&mut self.params, params);
        let ResonanceParams { measured, clarity, pair_degrees, plain } = params;
        let tones = &self.model.colours().tones;
        let is_one_tone = (is_same || step.is_jump()) && clarity == 0.0 && plain == 0.0;
        self.split_tone =
            (0..2).find(|tone| is_one_tone && measured == *tone as f32 && tones[*tone].1.is_some());
        if is_same && !step.is_jump() {
            return self.filter.hold();
        }
        let [(neutral, _), (as_measured, _)] = tones;
        let toned = (1.0 - plain) * (1.0 - clarity);
        let [narrower, wider] =
            neighbours(&self.model.colours().clear, pair_degrees / 180.0, (1.0 - plain) * clarity);
        let parts = [
            (&neutral[..], toned * (1.0 - measured)),
            (as_measured, toned * measured),
            (&self.model.colours().panning.flat, plain),
            narrower,
            wider,
        ];
        self.filter.move_to(&parts, step);
    }

    /// Its taps, if it is one dense filter all through the segment.
    #[inline]
    pub fn steady_taps(&self) -> Option<&[f32]> {
        self.filter.steady_taps().filter(|_| self.split_tone.is_none())
    }

    #[inline]
    pub fn process(&mut self, chunk: &Chunk, input: Signal, output: Output) {
        match self.split_tone.and_then(|tone| self.model.colours().tones[tone].1.as_ref()) {
            Some(split) => split.process(chunk, input, output, &mut self.spare),
            None => self.filter.process(chunk, input, output),
        }
    }
}
