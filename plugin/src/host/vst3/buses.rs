//! The arrangements of the VST3's two buses.

use crate::controls::MAX_CHANNELS;
use crate::host::processor::is_output_count;
use crate::host::quirks;
use crate::instance::{ChannelMap, Wiring};
use auricle_engine::Layout;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use vst3::Steinberg::Vst::{BusDirection, BusDirections_, SpeakerArr, SpeakerArrangement};

/// Of the input and the output.
pub struct Buses([AtomicU64; 2]);

/// Hosts that know only a count set that many bits from the first. That names no loudspeakers,
/// unless it happens to be one of VST3's arrangements. Nor does a mask with one that has no place.
fn map_of(mask: SpeakerArrangement) -> ChannelMap {
    use SpeakerArr::{k31Cine, k71Cine, k81Cine, k101Cine};
    let is_a_count = mask.trailing_ones() == mask.count_ones()
        && ![k31Cine, k71Cine, k81Cine, k101Cine].contains(&mask);
    let map = ChannelMap::of_mask(mask);
    let is_placed = |bit: u8| Layout::speaker_of_mask(mask, bit.into()).is_some();
    let is_known = map.is_ambisonic() || map.bits().all(is_placed);
    if is_known && !is_a_count { map } else { ChannelMap::UNKNOWN }
}

impl Buses {
    pub fn new(masks: [SpeakerArrangement; 2], wiring: &Wiring) -> Self {
        wiring.configure(masks.map(|mask| mask.count_ones() as usize), ChannelMap::UNKNOWN);
        Self(masks.map(AtomicU64::new))
    }

    pub fn get(&self, direction: BusDirection) -> SpeakerArrangement {
        self.0[usize::from(direction == BusDirections_::kOutput as i32)].load(Relaxed)
    }

    /// Returns whether the plugin now has these arrangements.
    pub fn arrange(
        &self,
        masks: [SpeakerArrangement; 2],
        wiring: &Wiring,
        is_active: bool,
    ) -> bool {
        let [inputs, outputs] = masks.map(|mask| mask.count_ones() as usize);
        if quirks::arranges_by_connected_pins() {
            let last_input =
                if masks[0] == SpeakerArr::kMono { 1 } else { 64 - masks[0].leading_zeros() };
            wiring.connect(last_input as usize, outputs);
            return true;
        }
        let is_possible = (1..=MAX_CHANNELS).contains(&inputs)
            && is_output_count(outputs, inputs)
            && (!is_active || inputs == wiring.inputs() && outputs <= wiring.outputs());
        if is_possible {
            wiring.configure([inputs, outputs], map_of(masks[0]));
            self.0.iter().zip(masks).for_each(|(slot, mask)| slot.store(mask, Relaxed));
        } else if outputs == 1 {
            // Unless it asks again, the host will make do with our left ear.
            wiring.connect(wiring.inputs(), 1);
        }
        is_possible
    }
}
