//! What a VST3 host says of the track.

use crate::host::quirks;
use crate::instance::TrackInfo;
use vst3::ComRef;
use vst3::Steinberg::Vst::ChannelContext::{
    kChannelColorKey, kChannelIndexNamespaceOrderKey, kChannelNameKey,
};
use vst3::Steinberg::Vst::{IAttributeList, IAttributeListTrait, TChar};
use vst3::Steinberg::kResultOk;

/// A host may list only what has changed.
pub fn updated(mut track: TrackInfo, list: ComRef<IAttributeList>) -> TrackInfo {
    // Hosts disagree on whether the size counts bytes or characters, so there is room for either.
    let mut name: [TChar; 256] = [0; 256];
    // SAFETY: the buffer is at least as long as we say.
    if unsafe { list.getString(kChannelNameKey, name.as_mut_ptr(), 254) } == kResultOk {
        track.name = name.split(|unit| *unit == 0).next().map(String::from_utf16_lossy);
    }
    let mut argb = 0;
    // SAFETY: the number is writable.
    if unsafe { list.getInt(kChannelColorKey, &mut argb) } == kResultOk {
        let [.., red, green, blue] = argb.to_be_bytes();
        track.colour = Some([red, green, blue]);
    }
    let mut section = 0;
    // SAFETY: as above.
    if unsafe { list.getInt(kChannelIndexNamespaceOrderKey, &mut section) } == kResultOk {
        track.is_master = quirks::is_master_section(section);
    }
    track
}
