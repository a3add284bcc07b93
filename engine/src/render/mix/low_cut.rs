//! Takes the room to the ears or the field, without the bass that would make a bass line uneven.

use super::stage::Stage;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope, Step};
use crate::dsp::gate::TailGate;
use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel;
use crate::dsp::kernel::recursive::{self, BlockForm, State};
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::{Output, QUIETEST, Scratch, Signal};
use crate::dsp::timing::Timing;
use crate::render::buses::Buses;
use crate::render::params::BusParams;
use crate::render::setup::Setup;

/// From here down to 0, the filter stays where it is and fades out.
const LOWEST_HZ: f32 = 20.0;
/// 1/Q of each section of a Butterworth filter.
const DAMPINGS: [f32; 2] = [1.847_759, 0.765_367];

/// The frames in which it falls by 120 dB.
pub(in crate::render) fn tail(timing: Timing, hz: f32) -> usize {
    if hz > 0.0 { (5.8 * timing.sample_rate as f32 / hz.max(LOWEST_HZ)) as usize + 256 } else { 0 }
}

/// Two state-variable high-passes, which stay clean while their frequency moves.
#[derive(Clone, Copy)]
struct HighPass {
    integrator_gain: f32,
    scales: [f32; 2],
    share: f32,
}

impl HighPass {
    fn new(hz: f32, timing: Timing) -> Self {
        let cycles = (hz.max(LOWEST_HZ) / timing.sample_rate as f32).min(0.4);
        let gain = (std::f32::consts::PI * cycles).tan();
        Self {
            integrator_gain: gain,
            scales: DAMPINGS.map(|damping| (1.0 + gain * (gain + damping)).recip()),
            share: (hz / LOWEST_HZ).min(1.0),
        }
    }

    #[inline]
    fn step(self, state: &mut State, input: f32) -> f32 {
        let gain = self.integrator_gain;
        let mut high = input;
        for (section, [first, second]) in state.as_chunks_mut().0.iter_mut().enumerate() {
            high = (high - (gain + DAMPINGS[section]) * *first - *second) * self.scales[section];
            let band = gain * high + *first;
            *first = band + gain * high;
            *second += 2.0 * gain * band;
        }
        input + self.share * (high - input)
    }
}

pub(super) struct LowCut {
    timing: Timing,
    kernels: Kernels,
    hz: Ramp,
    /// The filter at rest, and the frequency that it was made for.
    form: BlockForm,
    form_hz: f32,
    /// For each pair of channels.
    states: Vec<[State; 2]>,
    makes_ears: bool,
    gate: TailGate,
}

impl LowCut {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            timing: setup.timing,
            kernels: setup.kernels,
            hz: Ramp::default(),
            form: BlockForm::default(),
            form_hz: 0.0,
            states: vec![Default::default(); setup.field_channels().div_ceil(2).max(1)],
            makes_ears: setup.makes_ears(),
            gate: TailGate::Closed,
        }
    }

    fn filter_ears(&mut self, chunk: &Chunk, buses: &mut Buses) {
        let [left, right] = &mut buses.room;
        let inputs = [left.read(chunk), right.read(chunk)];
        let [left, right] = buses.ears.binaural();
        if self.hz.is(0.0) {
            kernel::scale(chunk, inputs[0], Slope::ONE, left.input(chunk));
            kernel::scale(chunk, inputs[1], Slope::ONE, right.input(chunk));
        } else {
            let inputs = [inputs[0].present(), inputs[1].present()];
            self.filter(chunk, 0, inputs, [left.sum(chunk), right.sum(chunk)]);
        }
        buses.room.iter_mut().for_each(|ear| ear.advance(chunk));
    }

    #[inline(never)]
    fn filter_field(&mut self, chunk: &Chunk, buses: &mut Buses) {
        let spacing = buses.room_field.spacing();
        let (room, mut unheard) = (buses.room_field.read(chunk), Scratch::ZERO);
        let input = |channel: usize| Signal { now: room.now + channel * spacing, ..room };
        let mut outputs = buses.field.sums(chunk);
        if self.hz.is(0.0) {
            for (channel, samples) in outputs.enumerate() {
                kernel::scale(chunk, input(channel), Slope::ONE, Output { samples, adds: true });
            }
        } else {
            for pair in 0..self.states.len() {
                let Some(first) = outputs.next() else { break };
                let inputs = [input(2 * pair).present(), input(2 * pair + 1).present()];
                self.filter(chunk, pair, inputs, [first, outputs.next().unwrap_or(&mut unheard.0)]);
            }
        }
        buses.room_field.advance(chunk);
    }

    /// Adds a pair of channels to the `ears`.
    #[inline(always)]
    fn filter(
        &mut self,
        chunk: &Chunk,
        pair: usize,
        inputs: [&[f32]; 2],
        mut ears: [&mut [f32]; 2],
    ) {
        let states = &mut self.states[pair];
        let mut done = 0;
        if self.hz.is(self.form_hz) {
            done = chunk.frames - chunk.frames % recursive::FRAMES;
            recursive::add_filtered_pair(
                chunk.kernels,
                &self.form,
                done,
                inputs,
                states,
                &mut ears,
            );
        }
        let hz = self.hz.within(chunk);
        for frame in done..chunk.frames {
            let filter = HighPass::new(hz.start + hz.step * frame as f32, self.timing);
            for ((state, input), ear) in states.iter_mut().zip(inputs).zip(&mut ears) {
                ear[frame] += filter.step(state, input[frame]);
            }
        }
        for part in states.as_flattened_mut().iter_mut().filter(|part| part.abs() < QUIETEST) {
            *part = 0.0;
        }
    }
}

impl Stage for LowCut {
    fn update(&mut self, params: &BusParams, _: Step) -> bool {
        self.hz = params.low_cut_hz;
        if self.hz.is(0.0) {
            self.clear();
        } else if self.hz.is_steady() && self.hz.end != self.form_hz {
            let filter = HighPass::new(self.hz.end, self.timing);
            self.form = BlockForm::of(self.kernels, |state, input| filter.step(state, input));
            self.form_hz = self.hz.end;
        }
        false
    }

    fn is_on(&self, params: &BusParams) -> bool {
        params.walls.step.is_some() || !params.reverb.gate.is(0.0) || self.gate.is_open()
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        let has_input = !(buses.room.iter().all(Bus::is_silent) && buses.room_field.is_silent());
        self.gate.set(has_input, if has_input { 0 } else { tail(self.timing, self.hz.end) });
        if !self.gate.is_open() {
            return;
        }
        if self.makes_ears {
            self.filter_ears(chunk, buses);
        } else {
            self.filter_field(chunk, buses);
        }
        self.gate.advance(chunk.frames);
        if !self.gate.is_open() {
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.states.fill(Default::default());
        self.gate = TailGate::Closed;
    }

    fn is_silent(&self) -> bool {
        !self.gate.is_open()
    }
}
