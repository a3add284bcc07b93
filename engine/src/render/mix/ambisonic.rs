//! Plays an ambisonic sound field: turned, and then filtered to each ear.

use super::rotation::Rotator;
use super::stage::Stage;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::gate::TailGate;
use crate::dsp::kernel;
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::Scratch;
use crate::harmonics::{self, MAX_ORDER};
use crate::model::{DECODER_TAPS, Model};
use crate::render::buses::Buses;
use crate::render::params::{AmbisonicParams, BusParams};
use crate::render::setup::Setup;
use std::sync::Arc;

pub(super) struct AmbisonicDecoder {
    model: Arc<Model>,
    /// The highest that the channels allow.
    highest_order: usize,
    rotator: Rotator,
    params: AmbisonicParams,
    /// At the start and end of the segment.
    orders: [usize; 2],
    plain: Ramp,
    /// Where the decoder's filters peak, which is when the plain stereo must come.
    peak_lag: usize,
    turned: Vec<DelayLine>,
    gate: TailGate,
}

fn peak_lag(taps: &[f32]) -> usize {
    (0..taps.len()).max_by(|a, b| taps[*a].total_cmp(&taps[*b])).unwrap_or(0)
}

impl AmbisonicDecoder {
    /// Allocates, if there are channels enough for the first order.
    pub fn new(Setup { model, timing, sources, .. }: &Setup) -> Option<Self> {
        let highest_order = sources.isqrt().saturating_sub(1).min(MAX_ORDER);
        (1..=highest_order).for_each(|order| _ = model.decoder_filters(order));
        let line = |_| DelayLine::new(DECODER_TAPS * timing.stride);
        (highest_order > 0).then(|| Self {
            model: model.clone(),
            highest_order,
            rotator: Rotator::new(),
            params: AmbisonicParams::default(),
            orders: [1; 2],
            plain: Ramp::default(),
            peak_lag: peak_lag(&model.decoder_filters(1)[0][0]),
            turned: (0..harmonics::count(highest_order)).map(line).collect(),
            gate: TailGate::Closed,
        })
    }

    /// Those that play in this segment.
    fn channels(&self) -> usize {
        harmonics::count(self.orders[0].max(self.orders[1]))
    }

    fn decode(&self, chunk: &Chunk, ears: &mut [Bus; 2]) {
        let [old, new] = self.orders;
        if old == new && self.plain.is(0.0) {
            for (line, filters) in self.turned.iter().zip(self.model.decoder_filters(new)) {
                for (taps, ear) in filters.iter().zip(&mut *ears) {
                    kernel::fir(chunk, line.signal(), taps, ear.input(chunk));
                }
            }
            return;
        }
        let mut filtered = Scratch::ZERO;
        let Ramp { start, end } = self.plain.map(|plain| 1.0 - plain);
        let shares = [(old, chunk.fade.between(start, 0.0)), (new, chunk.fade.between(0.0, end))];
        for (order, share) in shares {
            for (line, filters) in self.turned.iter().zip(self.model.decoder_filters(order)) {
                for (taps, ear) in filters.iter().zip(&mut *ears) {
                    kernel::fir(chunk, line.signal(), taps, filtered.output());
                    kernel::scale(chunk, filtered.signal(), share, ear.input(chunk));
                }
            }
        }
        self.add_plain_stereo(chunk, ears);
    }

    /// Two microphones that face left and right, from W and Y.
    fn add_plain_stereo(&self, chunk: &Chunk, ears: &mut [Bus; 2]) {
        const MID: f32 = 0.85;
        const SIDE: f32 = 0.6;
        let unit = self.model.colours().panning.flat[0].recip();
        for (ear, side) in ears.iter_mut().zip([SIDE, -SIDE]) {
            for (line, gain) in self.turned.iter().zip([MID, side]) {
                let gain = self.plain.map(|plain| plain * gain * unit).within(chunk);
                let sound = line.signal().delayed(self.peak_lag * chunk.stride);
                kernel::scale(chunk, sound, gain, ear.input(chunk));
            }
        }
    }
}

impl Stage for AmbisonicDecoder {
    fn update(&mut self, BusParams { ambisonic: params, .. }: &BusParams, step: Step) -> bool {
        self.plain.move_to(params.plain, step);
        if params.gain == 0.0 && self.params.gain == 0.0 && self.rotator.starts_silent() {
            return false;
        }
        self.rotator.matrices[0] = self.rotator.matrices[1];
        self.orders[0] = self.orders[1];
        if *params == std::mem::replace(&mut self.params, *params) && !step.is_jump() {
            return false;
        }
        if params.order > 0 {
            self.orders[1] = params.order.min(self.highest_order);
        }
        // The channels that a higher order adds have no past yet.
        let added = harmonics::count(self.orders[0])..self.channels();
        self.turned[added].iter_mut().for_each(DelayLine::clear);
        self.rotator.turn_to(params, self.channels());
        if step.is_jump() || self.rotator.starts_silent() {
            self.orders[0] = self.orders[1];
        }
        if step.is_jump() {
            self.rotator.matrices[0] = self.rotator.matrices[1];
        }
        self.orders[0] != self.orders[1]
    }

    fn is_on(&self, params: &BusParams) -> bool {
        params.ambisonic.gain > 0.0
            || !self.rotator.starts_silent()
            || params.ambisonic.order > 0
            || self.gate.is_open()
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        self.gate.set(!buses.ambisonic.iter().all(Bus::is_silent), DECODER_TAPS * chunk.stride);
        if self.gate.is_open() {
            let channels = self.channels();
            let lines = self.turned[..channels].iter_mut().map(|line| line.output(chunk.frames));
            self.rotator.process(chunk, &mut buses.ambisonic, lines);
            self.decode(chunk, buses.ears.binaural());
            self.turned[..channels].iter_mut().for_each(|line| line.advance(chunk.frames));
            self.gate.advance(chunk.frames);
        }
    }

    fn clear(&mut self) {
        self.turned.iter_mut().for_each(DelayLine::clear);
        self.gate = TailGate::Closed;
    }

    fn is_silent(&self) -> bool {
        !self.gate.is_open()
    }
}
