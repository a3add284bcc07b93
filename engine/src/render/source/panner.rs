//! The last step of a source's way. Which kind it is, is chosen once.

use super::encoder::Encoder;
use super::legacy;
use super::measured_voice::MeasuredVoice;
use super::voice::{Arrival, Voice};
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::signal::Signal;
use crate::dsp::wide_bus::WideBus;
use crate::render::buses::{Buses, Ears};
use crate::render::params::{Pose, ResonanceParams};
use crate::render::setup::Setup;

#[allow(clippy::large_enum_variant, reason = "the usual kind is spared a pointer to follow")]
#[repr(u8)]
pub(super) enum Panner {
    /// Each ear's sparse taps, and then its delay.
    Taps(Voice),
    /// The same in the other order, for the models of release 0.1.
    DelayFirst(Voice),
    /// A measured room's dense filters.
    Dense(MeasuredVoice),
    /// A gain for each channel of an ambiX field.
    Harmonics(Encoder),
}

impl Panner {
    /// Allocates.
    pub fn new(setup: &Setup, arrival: Arrival) -> Self {
        match &setup.room {
            _ if !setup.makes_ears() => Self::Harmonics(Encoder::new(setup, arrival)),
            Some(room) => Self::Dense(MeasuredVoice::new(setup, room.clone())),
            None if setup.model.is_outdated() => Self::DelayFirst(Voice::new(setup, arrival)),
            None => Self::Taps(Voice::new(setup, arrival)),
        }
    }

    pub fn clear(&mut self) {
        if let Self::Taps(voice) | Self::DelayFirst(voice) = self {
            voice.clear();
        }
    }

    /// For the poses that follow.
    pub fn set_resonance(&mut self, resonance: ResonanceParams) {
        if let Self::Taps(voice) | Self::DelayFirst(voice) = self {
            voice.set_resonance(resonance);
        }
    }

    /// Begins a segment that ends at a new pose, or at the same.
    #[inline]
    pub fn update(&mut self, pose: Option<&Pose>, step: Step) {
        match self {
            Self::Taps(voice) | Self::DelayFirst(voice) => voice.update(pose, step),
            Self::Dense(voice) => voice.update(pose, step),
            Self::Harmonics(encoder) => encoder.update(pose, step),
        }
    }

    /// Where its sound goes, unless that is a field.
    #[inline(always)]
    pub fn ears<'a>(&self, ears: &'a mut Ears) -> &'a mut [Bus; 2] {
        if let Self::Dense(_) = self { &mut ears.output } else { ears.binaural() }
    }

    #[inline(always)]
    pub fn process(&mut self, chunk: &Chunk, input: Signal, buses: &mut Buses) {
        match self {
            Self::Harmonics(encoder) if !buses.first_arrival.is_waiting => {
                encoder.hand_over(chunk, input, &mut buses.first_arrival)
            }
            _ => self.process_to(chunk, input, self.ears(&mut buses.ears), &mut buses.field),
        }
    }

    #[inline(always)]
    pub fn process_to(
        &mut self,
        chunk: &Chunk,
        input: Signal,
        ears: &mut [Bus; 2],
        field: &mut WideBus,
    ) {
        match self {
            Self::Taps(voice) => voice.process(chunk, input, ears),
            Self::DelayFirst(voice) => legacy::process_delay_first(voice, chunk, input, ears),
            Self::Dense(voice) => voice.process(chunk, input, ears),
            Self::Harmonics(encoder) => encoder.process(chunk, input, field),
        }
    }
}
