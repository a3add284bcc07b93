//! The channels that the host has connected. Ardour changes them while the plugin plays, so all of
//! this is atomic.

use crate::controls::MAX_CHANNELS;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::Relaxed};

/// The loudspeaker that each channel feeds, as the number of its bit in a VST3 mask.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct ChannelMap([u8; MAX_CHANNELS]);

impl ChannelMap {
    const UNUSED: u8 = u8::MAX;
    /// For a host that says only how many channels there are.
    pub const UNKNOWN: Self = Self([Self::UNUSED; MAX_CHANNELS]);

    /// The first channels of ambiX, which VST3 has bits for too.
    pub fn ambisonic(channels: usize) -> Self {
        Self::of_bits((20..24).chain(38..50).take(channels))
    }

    /// Whether it is a full order of them.
    pub fn is_ambisonic(self) -> bool {
        [4, 9, 16].into_iter().any(|channels| self == Self::ambisonic(channels))
    }

    pub fn of_bits(bits: impl IntoIterator<Item = u8>) -> Self {
        let mut map = Self::UNKNOWN;
        map.0.iter_mut().zip(bits).for_each(|(slot, bit)| *slot = bit);
        map
    }

    /// The channels in the order of their bits.
    pub fn of_mask(mask: u64) -> Self {
        Self::of_bits((0..64).filter(|bit| mask >> bit & 1 == 1))
    }

    pub fn bits(self) -> impl Iterator<Item = u8> {
        self.0.into_iter().take_while(|bit| *bit < 64)
    }

    pub fn mask(self) -> u64 {
        self.bits().fold(0, |mask, bit| mask | 1 << bit)
    }
}

pub struct Wiring {
    /// The inputs that the plugin has, and how many of them the host feeds.
    inputs: AtomicUsize,
    connected_inputs: AtomicUsize,
    /// Likewise.
    outputs: AtomicUsize,
    connected_outputs: AtomicUsize,
    hides_mono: AtomicBool,
    map: [AtomicU8; MAX_CHANNELS],
}

impl Default for Wiring {
    fn default() -> Self {
        Self {
            inputs: 2.into(),
            connected_inputs: 2.into(),
            outputs: 2.into(),
            connected_outputs: 2.into(),
            hides_mono: false.into(),
            map: ChannelMap::UNKNOWN.0.map(AtomicU8::new),
        }
    }
}

impl Wiring {
    /// Gives the plugin this many inputs and outputs, all of them connected.
    pub fn configure(&self, [inputs, outputs]: [usize; 2], map: ChannelMap) {
        self.inputs.store(inputs, Relaxed);
        self.outputs.store(outputs, Relaxed);
        self.map.iter().zip(map.0).for_each(|(slot, bit)| slot.store(bit, Relaxed));
        self.connect(inputs, outputs);
    }

    /// Notes that the host uses only the first few channels.
    pub fn connect(&self, inputs: usize, outputs: usize) {
        self.connected_inputs.store(inputs.clamp(1, self.inputs()), Relaxed);
        self.connected_outputs.store(outputs.min(self.outputs()), Relaxed);
    }

    /// Whether the host gives a mono source as stereo with a silent right channel.
    pub fn hides_mono(&self) -> bool {
        self.hides_mono.load(Relaxed)
    }

    pub fn set_hides_mono(&self, hides_mono: bool) {
        self.hides_mono.store(hides_mono, Relaxed);
    }

    pub fn inputs(&self) -> usize {
        self.inputs.load(Relaxed)
    }

    pub fn connected_inputs(&self) -> usize {
        self.connected_inputs.load(Relaxed)
    }

    pub fn outputs(&self) -> usize {
        self.outputs.load(Relaxed)
    }

    pub fn connected_outputs(&self) -> usize {
        self.connected_outputs.load(Relaxed)
    }

    /// Whether the host gives one bus of more than two channels, both ways.
    pub fn is_one_wide_bus(&self) -> bool {
        self.inputs() > 2 && self.inputs() == self.outputs()
    }

    /// Whether there are fewer outputs than inputs, so that Bypass cannot pass each one on.
    pub fn needs_downmix(&self) -> bool {
        self.connected_inputs() > self.connected_outputs.load(Relaxed).max(2)
    }

    /// Whether the host drops the right ear.
    pub fn has_one_output(&self) -> bool {
        self.connected_outputs.load(Relaxed) == 1
    }

    pub fn map(&self) -> ChannelMap {
        ChannelMap(self.map.each_ref().map(|bit| bit.load(Relaxed)))
    }
}
