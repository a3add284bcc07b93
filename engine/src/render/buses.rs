//! Where the sources add up. Each bus is read, and then advanced, by one stage of the mix.

use super::setup::Setup;
use crate::dsp::bus::Bus;
use crate::dsp::clock::Chunk;
use crate::dsp::kernel;
use crate::dsp::signal::Scratch;
use crate::dsp::wide_bus::WideBus;
use crate::harmonics::HARMONICS;

pub(super) struct Ears {
    /// Where f has yet to come.
    pub before_resonance: Option<[Bus; 2]>,
    pub output: [Bus; 2],
}

impl Ears {
    /// For what has been through the head's taps, and needs f once, before or after.
    #[inline]
    pub fn binaural(&mut self) -> &mut [Bus; 2] {
        self.before_resonance.as_mut().unwrap_or(&mut self.output)
    }
}

/// A field's first arrival waits here. If no other comes, it goes straight to the outputs, which
/// spares writing and reading all of the field's channels.
pub(super) struct FirstArrival {
    pub sound: Scratch,
    /// At the start and end of the segment.
    pub gains: [[f32; HARMONICS]; 2],
    pub is_waiting: bool,
}

impl FirstArrival {
    pub fn add_to(&mut self, chunk: &Chunk, field: &mut WideBus, channels: usize) {
        if std::mem::take(&mut self.is_waiting) {
            let [from, to] = &self.gains;
            kernel::scale_to_channels(chunk, self.sound.signal(), [from, &to[..channels]], field);
        }
    }
}

pub(super) struct Buses {
    /// One for each channel of an input that is a field.
    pub ambisonic: Vec<Bus>,
    /// A channel towards each wall.
    pub walls: WideBus,
    pub reverb: Bus,
    /// Each goes to one of a measured room's tails.
    pub tails: Vec<Bus>,
    /// The echoes and the reverberation at each ear.
    pub room: [Bus; 2],
    pub ears: Ears,
    /// Where the output is ambiX, these take the place of the last two. The room's has whole pairs
    /// of channels.
    pub room_field: WideBus,
    pub field: WideBus,
    pub first_arrival: Box<FirstArrival>,
}

impl Buses {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        let pair = |history| [Bus::new(history), Bus::new(history)];
        Self {
            ambisonic: (0..setup.sources.min(HARMONICS)).map(|_| Bus::new(0)).collect(),
            walls: WideBus::new(6, setup.walls_history()),
            reverb: Bus::new(0),
            tails: (0..setup.tail_buses()).map(|_| Bus::new(0)).collect(),
            room: pair(0),
            room_field: WideBus::new(setup.field_channels().next_multiple_of(2), 0),
            field: WideBus::new(setup.field_channels(), 0),
            first_arrival: Box::new(FirstArrival {
                sound: Scratch::ZERO,
                gains: Default::default(),
                is_waiting: false,
            }),
            ears: Ears {
                before_resonance: setup
                    .resonance_comes_last()
                    .then(|| pair(setup.resonance_history())),
                output: pair(0),
            },
        }
    }

    pub fn clear(&mut self) {
        self.walls.clear();
        self.ears.before_resonance.iter_mut().flatten().for_each(Bus::clear);
    }
}
