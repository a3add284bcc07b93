//! One source's way from its input to the buses.
//!
//! ```text
//! input ─► f ─► Doppler ─┬► air ─┬► spread ─► panner ─► ears, or field
//!                        │       └► echoes ─► walls
//!                        └► reverb, and a measured room's tails
//! ```

mod air;
mod echoes;
mod encoder;
mod legacy;
mod measured_voice;
mod own_echoes;
mod panner;
mod panning;
mod propagation;
mod spread;
mod voice;

pub(super) use propagation::tail as propagation_tail;
pub(super) use spread::tail as spread_tail;

use super::buses::Buses;
use super::params::{SourceParams, TailSend};
use super::resonance::ResonanceFilter;
use super::setup::{Setup, longest_echo};
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::fractional_delay::LEAD;
use crate::dsp::kernel::{self, DrySource};
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::Output;
use echoes::Echoes;
use own_echoes::OwnEchoes;
use panner::Panner;
use propagation::Propagation;
use spread::Spreader;
use std::ops::Range;
use voice::{Arrival, Playing};

/// In a field, what has no direction goes to the first channel at this gain.
const UNPANNED_PRESSURE: f32 = 1.0;

pub(super) struct SourceChain {
    index: usize,
    input: DelayLine,
    /// f and its output, where that comes first.
    resonance: Option<(ResonanceFilter, DelayLine)>,
    propagation: Propagation,
    spreader: Spreader,
    panner: Panner,
    echoes: Box<Echoes>,
    own_echoes: OwnEchoes,
    /// How long it sounds after its input, without and with echoes.
    tails: [usize; 2],
    /// Frames since the last sound, unless all lines hold zeros and the source is skipped.
    quiet_frames: Option<usize>,
    /// Whether there is sound in this chunk.
    is_heard: bool,
}

impl SourceChain {
    /// Allocates those with these numbers.
    pub fn numbered(setup: &Setup, indices: Range<usize>) -> Vec<Self> {
        let air_filters = air::filters(setup.timing);
        let comes_first = setup.resonance_comes_first();
        let history = if comes_first { setup.resonance_history() } else { setup.voice_history() };
        let chain = |index| Self {
            index,
            input: DelayLine::new(history),
            resonance: comes_first
                .then(|| (ResonanceFilter::new(setup), DelayLine::new(setup.voice_history()))),
            propagation: Propagation::new(setup, air_filters.clone()),
            spreader: Spreader::new(setup),
            panner: Panner::new(setup, Arrival::Direct),
            echoes: Box::new(Echoes::new(setup)),
            own_echoes: OwnEchoes::new(setup),
            tails: [setup.direct_tail(), setup.direct_tail() + longest_echo(setup.timing)],
            quiet_frames: None,
            is_heard: false,
        };
        indices.map(chain).collect()
    }

    pub fn clear(&mut self) {
        self.input.clear();
        self.resonance.iter_mut().for_each(|(_, line)| line.clear());
        self.clear_panned();
        self.quiet_frames = None;
    }

    /// Clears the stages that an ambisonic channel skips.
    fn clear_panned(&mut self) {
        self.propagation.clear();
        self.spreader.clear();
        self.panner.clear();
        self.echoes.clear();
        self.own_echoes.clear();
    }

    #[inline]
    pub fn is_silent(&self) -> bool {
        self.quiet_frames.is_none()
    }

    /// Begins a segment. Returns whether anything changes in it that control does not know of.
    #[inline]
    pub fn update(&mut self, params: &SourceParams, step: Step) -> bool {
        let step = if params.has_jumped { Step::Jump } else { step };
        if params.has_new_settings {
            self.update_settings(params, step);
        }
        self.panner.update(params.has_moved.then_some(&params.pose), step);
        if self.spreader.gate.is_open() || params.spread.gain.end > 0.0 {
            let line = self.resonance.as_ref().map_or(&self.input, |(_, line)| line);
            let sound = self.propagation.past_of(line.signal());
            self.spreader.update(&params.spread, params.has_moved, step, sound);
        }
        let Some(step) = params.echoes.step else { return false };
        self.own_echoes.update(&params.echoes, params.has_moved, step);
        self.echoes.update(&params.echoes, step)
    }

    fn update_settings(&mut self, params: &SourceParams, step: Step) {
        if params.ambisonic.start == 1.0 && params.ambisonic.end < 1.0 {
            self.clear_panned();
        }
        self.panner.set_resonance(params.resonance);
        self.spreader.set_resonance(params.resonance);
        let mut sound = self.input.signal();
        if let Some((filter, line)) = &mut self.resonance {
            filter.update(params.resonance, step);
            sound = line.signal();
        }
        self.propagation.update(&params.propagation, step, sound);
    }

    /// Has `fill` write the chunk's input, and say whether there is sound in it.
    #[inline]
    pub fn receive(&mut self, chunk: &Chunk, fill: impl FnOnce(&mut [f32]) -> bool) {
        self.is_heard = fill(self.input.space(chunk.frames));
        if self.is_heard {
            self.quiet_frames = Some(0);
        }
    }

    #[inline]
    pub fn receive_silence(&mut self, chunk: &Chunk) {
        self.is_heard = false;
        if !self.is_silent() {
            self.input.space(chunk.frames)[..chunk.frames].fill(0.0);
        }
    }

    /// Sends what it has received to the buses.
    #[inline(always)]
    pub fn process(&mut self, chunk: &Chunk, params: &SourceParams, buses: &mut Buses) {
        if !self.is_silent() {
            if !params.ambisonic.is(1.0) {
                self.pan(chunk, params, buses);
            }
            if !params.ambisonic.is(0.0) {
                self.send_to_field(chunk, params, buses);
            }
            self.input.advance(chunk.frames);
            if !self.is_heard {
                self.ring_out(chunk.frames, params.echoes.step.is_some());
            }
        }
        self.propagation.advance_gates(chunk.frames);
        self.spreader.gate.advance(chunk.frames);
    }

    /// Whether it needs nothing but f and a voice, until the next segment.
    #[inline]
    pub fn is_dry(&self, params: &SourceParams) -> bool {
        self.resonance.as_ref().is_some_and(|(filter, _)| filter.steady_taps().is_some())
            && matches!(self.panner, Panner::Taps(_))
            && !(self.propagation.is_on() || self.spreader.gate.is_open())
            && !(params.has_reverb || params.echoes.step.is_some())
            && params.unpanned.is(0.0)
            && params.ambisonic.is(0.0)
    }

    /// In place of [`Self::process`] while it is dry, and with the same effect on its lines. Writes
    /// to the `ears` or `adds` to them, and returns whether it has.
    #[inline(always)]
    pub fn process_dry(&mut self, chunk: &Chunk, ears: &mut [&mut [f32]; 2], adds: bool) -> bool {
        let (Some(_), Some((filter, resonant)), Panner::Taps(voice)) =
            (self.quiet_frames, &mut self.resonance, &mut self.panner)
        else {
            return false;
        };
        let (input, resonance) = (self.input.signal(), filter.steady_taps().unwrap_or_default());
        let Playing { from, to, lines } = voice.playing();
        let mut source = DrySource { input, resonance, resonant, from, to, lines };
        kernel::dry_source(chunk, &mut source, ears, adds);
        self.input.advance(chunk.frames);
        if !self.is_heard {
            self.ring_out(chunk.frames, false);
        }
        true
    }

    /// Counts frames that had no input, and falls silent once its tail has passed.
    fn ring_out(&mut self, frames: usize, has_echoes: bool) {
        let tail =
            self.tails[usize::from(has_echoes)] + self.propagation.tail() + self.spreader.tail();
        self.quiet_frames =
            self.quiet_frames.map(|quiet| quiet + frames).filter(|quiet| *quiet < tail);
    }

    fn pan(&mut self, chunk: &Chunk, params: &SourceParams, buses: &mut Buses) {
        let mut sound = self.input.signal();
        if let Some((filter, line)) = &mut self.resonance {
            filter.process(chunk, sound, line.output(chunk.frames));
            sound = line.signal();
        }
        let [delayed, dulled] = self.propagation.process(chunk, &params.propagation, sound);

        if !buses.tails.is_empty() {
            for TailSend { bus, gain } in params.tails {
                let gain = gain.times(params.reverb_send);
                if !gain.is(0.0) {
                    kernel::scale(
                        chunk,
                        delayed,
                        gain.within(chunk),
                        buses.tails[bus].input(chunk),
                    );
                }
            }
        }
        if params.echoes.step.is_some() {
            self.echoes.process(chunk, &params.echoes, dulled, &mut self.own_echoes, buses);
        }
        if params.has_reverb && !params.reverb_send.is(0.0) {
            kernel::scale(
                chunk,
                delayed,
                params.reverb_send.within(chunk),
                buses.reverb.input(chunk),
            );
        }
        // The taps come after the sends, by when the newest samples have reached the cache.
        if self.spreader.gate.is_open() {
            self.spreader.process(chunk, &params.spread, dulled, &mut self.panner, buses);
        } else {
            self.panner.process(chunk, dulled, buses);
        }
        if !params.unpanned.is(0.0) {
            self.send_unpanned(chunk, params.unpanned, buses);
        }

        self.propagation.advance(chunk.frames);
        self.resonance.iter_mut().for_each(|(_, line)| line.advance(chunk.frames));
    }

    fn send_unpanned(&self, chunk: &Chunk, gain: Ramp, buses: &mut Buses) {
        if let Panner::Harmonics(_) = self.panner {
            if let Some(samples) = buses.field.sums(chunk).next() {
                let gain = gain.map(|gain| UNPANNED_PRESSURE * gain).within(chunk);
                kernel::scale(chunk, self.input.signal(), gain, Output { samples, adds: true });
            }
            return;
        }
        // As late as the voices, whose interpolators need that lead.
        let sound = self.input.signal().delayed(LEAD);
        for ear in &mut buses.ears.output {
            kernel::scale(chunk, sound, gain.within(chunk), ear.input(chunk));
        }
    }

    fn send_to_field(&mut self, chunk: &Chunk, params: &SourceParams, buses: &mut Buses) {
        let Some(bus) = buses.ambisonic.get_mut(self.index) else { return };
        kernel::scale(chunk, self.input.signal(), Slope::ONE, bus.input(chunk));
        // The first channel is the pressure, which is what fills a room.
        if self.index == 0 && params.has_reverb {
            kernel::scale(
                chunk,
                self.input.signal(),
                params.ambisonic.within(chunk),
                buses.reverb.input(chunk),
            );
        }
    }
}
