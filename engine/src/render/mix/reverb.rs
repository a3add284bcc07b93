//! The late reverberation: one for all sources, with the head's diffuse field.
//!
//! ```text
//! bus ─► pre-delay ─► network ═► two diffuse-field filters ═► sum and difference ─► room
//! ```
//!
//! In an ambiX field, each channel has one of the network's lines instead.

use super::network::{Losses, Network};
use super::stage::Stage;
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::crossfaded_delay::CrossfadedDelays;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::kernel;
use crate::dsp::ring::Ring;
use crate::dsp::signal::Scratch;
use crate::dsp::timing::Timing;
use crate::dsp::wide_bus::WideBus;
use crate::harmonics::{self, STAGGER};
use crate::model::DIFFUSE_TAPS;
use crate::render::buses::Buses;
use crate::render::params::{BusParams, ReverbParams, SOUND_METRES_PER_SECOND};
use crate::render::setup::Setup;
use crate::scene::Scene;

/// The tail ends once it has fallen by this many times 60 dB.
const DECAYS_HEARD: f64 = 2.0;
/// One step of [`STAGGER`]. All of them take too short a time for a decay to show.
const STAGGER_SECONDS: f64 = 0.0002;

/// For how long the reverberation outlasts the sources.
pub(in crate::render) fn tail(timing: Timing, decay_seconds: f32) -> usize {
    // The last chunk may run over.
    (1.001 * DECAYS_HEARD * f64::from(decay_seconds) * timing.sample_rate + 256.0) as usize
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Off,
    /// On, but all its lines hold zeros, and it costs nothing.
    Silent,
    /// With this many decay times to go, unless more sound comes.
    Ringing(f64),
}

pub(in crate::render) struct Reverb {
    sample_rate: f64,
    state: State,
    /// The bus, faded in and waiting for the pre-delay.
    waiting: Ring,
    pre_delay: CrossfadedDelays<1>,
    longest_pre_delay: usize,
    network: Network,
    /// Two uncorrelated signals: what the ears have in common, and what they have opposed.
    parts: [DelayLine; 2],
    diffuse_filters: [Vec<f32>; 2],
    spare: Scratch,
    /// For each channel of a field, and its delay. Lines of unequal loss are somewhat alike
    /// without that.
    staggered: Vec<(DelayLine, usize)>,
}

impl Reverb {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let Setup { model, timing, .. } = setup;
        let staggered = STAGGER[..setup.field_channels()].iter().map(|steps| {
            let delay = (*steps as f64 * STAGGER_SECONDS * timing.sample_rate) as usize;
            (DelayLine::new(delay), delay)
        });
        let crossing_seconds = Scene::ROOM_METRES.end() / SOUND_METRES_PER_SECOND;
        let longest_pre_delay = (0.75 * f64::from(crossing_seconds) * timing.sample_rate) as usize;
        Self {
            sample_rate: timing.sample_rate,
            state: State::Off,
            waiting: Ring::new(longest_pre_delay),
            pre_delay: CrossfadedDelays::new(),
            longest_pre_delay,
            network: Network::new(*timing),
            parts: std::array::from_fn(|_| DelayLine::new(DIFFUSE_TAPS * timing.stride)),
            diffuse_filters: model.colours().diffuse.clone(),
            spare: Scratch::ZERO,
            staggered: staggered.collect(),
        }
    }

    /// Memory that was never used is left untouched, so that the system need not provide it.
    fn stop(&mut self, state: State) {
        if !self.is_silent() {
            self.network.clear();
            self.waiting.clear();
            self.parts.iter_mut().for_each(DelayLine::clear);
            self.staggered.iter_mut().for_each(|(line, _)| line.clear());
        }
        self.state = state;
    }

    fn play(&mut self, chunk: &Chunk, params: &ReverbParams, buses: &mut Buses) {
        let frames = chunk.frames;
        kernel::scale(
            chunk,
            buses.reverb.read(chunk),
            params.gate.within(chunk),
            self.waiting.output(),
        );
        buses.reverb.advance(chunk);
        self.waiting.advance(frames);

        let input = self.pre_delay.read(chunk, 0, &self.waiting, &mut self.spare);
        let parts = self.parts.each_mut().map(|part| part.space(frames));
        self.network.process(chunk, input, params.level.within(chunk), parts);

        if self.staggered.is_empty() {
            let ([mid, side], [left, right]) = (&self.parts, &mut buses.room);
            let ears = [left.input(chunk), right.input(chunk)];
            kernel::mid_side_fir(chunk, [mid.signal(), side.signal()], &self.diffuse_filters, ears);
            self.parts.iter_mut().for_each(|part| part.advance(frames));
        } else {
            self.send_to_field(chunk, params.level.within(chunk), &mut buses.room_field);
        }
        self.network.advance(frames);
    }

    #[inline(never)]
    fn send_to_field(&mut self, chunk: &Chunk, level: Slope, field: &mut WideBus) {
        for (channel, ((line, delay), output)) in
            self.staggered.iter_mut().zip(field.inputs()).enumerate()
        {
            // The first channel has a line that the ears have too.
            let (sound, gain) = self.network.line(channel ^ 13, level);
            let gain = gain.between(0.0, harmonics::diffuse_gain(channel));
            kernel::scale(chunk, sound, gain, line.output(chunk.frames));
            kernel::scale(chunk, line.signal().delayed(*delay), Slope::ONE, output);
            line.advance(chunk.frames);
        }
    }
}

impl Stage for Reverb {
    fn update(&mut self, BusParams { reverb: params, .. }: &BusParams, mut step: Step) -> bool {
        if params.gate.is(0.0) {
            self.clear();
            return false;
        }
        if self.state == State::Off {
            self.state = State::Silent;
            step = Step::Jump;
        }
        let losses = Losses { decay_seconds: params.decay_seconds, damping: params.damping };
        let pre_delay = (f64::from(params.pre_delay_seconds) * self.sample_rate) as usize;
        self.network.update(losses, step)
            | self.pre_delay.move_to([pre_delay.min(self.longest_pre_delay)], step)
    }

    fn is_on(&self, _: &BusParams) -> bool {
        self.state != State::Off
    }

    fn process(
        &mut self,
        chunk: &Chunk,
        BusParams { reverb: params, .. }: &BusParams,
        buses: &mut Buses,
    ) {
        let decays_left = match self.state {
            _ if !buses.reverb.is_silent() => DECAYS_HEARD,
            State::Off | State::Silent => return,
            State::Ringing(..=0.0) => return self.stop(State::Silent),
            State::Ringing(left) => {
                left - chunk.frames as f64 / (f64::from(params.decay_seconds) * self.sample_rate)
            }
        };
        self.state = State::Ringing(decays_left);
        self.play(chunk, params, buses);
    }

    fn clear(&mut self) {
        self.stop(State::Off);
    }

    fn is_silent(&self) -> bool {
        !matches!(self.state, State::Ringing(_))
    }
}
