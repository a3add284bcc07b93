//! What the way to the head does to sound: it takes time, and the air takes highs.

use super::air::{AIR_TAPS, AirFilters};
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::crossfaded_fir::{CrossfadedFir, neighbours};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::gate::TailGate;
use crate::dsp::kernel::{self, SINC_TAPS, SincTable};
use crate::dsp::signal::{Output, Signal};
use crate::dsp::timing::Timing;
use crate::render::params::{PropagationParams, SOUND_METRES_PER_SECOND};
use crate::render::setup::Setup;
use crate::scene::Scene;

fn longest_path_frames(timing: Timing) -> usize {
    let seconds = Scene::DISTANCE_METRES.end() / SOUND_METRES_PER_SECOND;
    (f64::from(seconds) * timing.sample_rate) as usize
}

pub(in crate::render) fn tail(timing: Timing, air: bool, doppler: bool) -> usize {
    usize::from(air) * AIR_TAPS * timing.stride
        + usize::from(doppler) * (longest_path_frames(timing) + 2 * SINC_TAPS)
}

pub(super) struct Propagation {
    timing: Timing,
    /// How far back the stages after it read.
    history: usize,
    doppler: TailGate,
    sincs: &'static SincTable,
    /// The last delay that stood still, as whole samples and a filter.
    still_delay: Option<(f64, (usize, [f32; SINC_TAPS]))>,
    /// The source times the Doppler switch. Scaling what goes in lets the delay begin smoothly.
    path: DelayLine,
    delayed: DelayLine,
    air: TailGate,
    air_filters: AirFilters,
    air_filter: CrossfadedFir,
    dulled: DelayLine,
}

impl Propagation {
    /// Allocates.
    pub fn new(setup: &Setup, air_filters: AirFilters) -> Self {
        let history = setup.voice_history();
        Self {
            timing: setup.timing,
            history,
            doppler: TailGate::Closed,
            sincs: SincTable::shared(),
            still_delay: None,
            path: DelayLine::new(tail(setup.timing, false, true)),
            delayed: DelayLine::new(history),
            air: TailGate::Closed,
            air_filters,
            air_filter: CrossfadedFir::new(AIR_TAPS),
            dulled: DelayLine::new(history),
        }
    }

    pub fn clear(&mut self) {
        self.doppler = TailGate::Closed;
        self.air = TailGate::Closed;
        self.path.clear();
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.air.is_open() || self.doppler.is_open()
    }

    /// As its two parts now stand.
    pub fn tail(&self) -> usize {
        tail(self.timing, self.air.is_open(), self.doppler.is_open())
    }

    /// Begins a segment. A part that starts or stops changes nothing for a while around that
    /// moment, so that the stages after it find the same past either way.
    pub fn update(&mut self, params: &PropagationParams, step: Step, sound: Signal) {
        let doppler_tail = self.history + tail(self.timing, false, true);
        if self.doppler.set(!params.doppler.is(0.0), doppler_tail) {
            self.delayed.copy_past_from(sound);
        }
        let filter_at = |air: f32| neighbours(&self.air_filters, air, 1.0);
        if self.air.set(!params.air.is(0.0), self.history) {
            self.dulled.copy_past_from(if self.doppler.is_open() {
                self.delayed.signal()
            } else {
                sound
            });
            self.air_filter.move_to(&filter_at(params.air.start), Step::Jump);
        }
        if params.air.is_steady() {
            self.air_filter.hold();
        } else {
            self.air_filter.move_to(&filter_at(params.air.end), step);
        }
    }

    /// The past of what comes out for `sound`.
    pub fn past_of<'a>(&'a self, sound: Signal<'a>) -> Signal<'a> {
        match (self.air.is_open(), self.doppler.is_open()) {
            (true, _) => self.dulled.signal(),
            (false, true) => self.delayed.signal(),
            (false, false) => sound,
        }
    }

    /// `sound` after the delay, and after the air too.
    #[inline]
    pub fn process<'a>(
        &'a mut self,
        chunk: &Chunk,
        params: &PropagationParams,
        sound: Signal<'a>,
    ) -> [Signal<'a>; 2] {
        let mut delayed = sound;
        if self.doppler.is_open() {
            self.delay(chunk, params, sound);
            delayed = self.delayed.signal();
        }
        if !self.air.is_open() {
            return [delayed; 2];
        }
        self.air_filter.process(chunk, delayed, self.dulled.output(chunk.frames));
        [delayed, self.dulled.signal()]
    }

    fn delay(&mut self, chunk: &Chunk, params: &PropagationParams, sound: Signal) {
        let frames_per_metre = self.timing.sample_rate / f64::from(SOUND_METRES_PER_SECOND);
        let longest = longest_path_frames(self.timing) as f64;
        let delays = params
            .path_metres
            .map(|metres| (metres * frames_per_metre - SincTable::LEAD).clamp(0.0, longest));
        kernel::scale(chunk, sound, params.doppler.within(chunk), self.path.output(chunk.frames));
        let samples = self.delayed.space(chunk.frames);
        if delays[0] == delays[1] {
            self.still_delay.take_if(|(delay, _)| *delay != delays[1]);
            let (_, (whole, taps)) =
                self.still_delay.get_or_insert_with(|| (delays[1], self.sincs.filter(delays[1])));
            let output = Output { samples, adds: false };
            kernel::fir(
                &Chunk { stride: 1, ..*chunk },
                self.path.signal().delayed(*whole),
                taps,
                output,
            );
        } else {
            kernel::variable_delay(chunk, self.sincs, self.path.signal(), delays, samples);
        }
        if !params.doppler.is(1.0) {
            let undelayed = params.doppler.map(|share| 1.0 - share).within(chunk);
            kernel::scale(chunk, sound, undelayed, Output { samples, adds: true });
        }
        self.path.advance(chunk.frames);
    }

    /// After [`Self::process`].
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.doppler.is_open() {
            self.delayed.advance(frames);
        }
        if self.air.is_open() {
            self.dulled.advance(frames);
        }
    }

    /// After every chunk, silent or not.
    #[inline]
    pub fn advance_gates(&mut self, frames: usize) {
        self.doppler.advance(frames);
        self.air.advance(frames);
    }
}
