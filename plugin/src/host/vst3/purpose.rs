//! What a VST3 host says that a state is for.

use crate::roster::Purpose;
use vst3::ComRef;
use vst3::Steinberg::Vst::{
    IAttributeListTrait, IStreamAttributes, IStreamAttributesTrait, PresetAttributes, TChar,
};
use vst3::Steinberg::{IBStream, kResultOk};

/// # Safety
///
/// `stream` must be null or valid.
pub unsafe fn of(stream: *mut IBStream) -> Purpose {
    // Hosts disagree on whether the size counts bytes or characters, so there is room for either.
    let mut kind: [TChar; 128] = [0; 128];
    // SAFETY: the caller's promise. The list belongs to the stream, and the buffer is long enough.
    let is_said = unsafe {
        let stream = ComRef::from_raw(stream).and_then(|stream| stream.cast::<IStreamAttributes>());
        let list = stream.as_ref().and_then(|stream| ComRef::from_raw(stream.getAttributes()));
        list.is_some_and(|list| {
            list.getString(PresetAttributes::kStateType, kind.as_mut_ptr(), 126) == kResultOk
        })
    };
    let kind = kind.split(|unit| *unit == 0).next().filter(|_| is_said);
    match kind.map(String::from_utf16_lossy).as_deref() {
        Some("Project") => Purpose::Project,
        Some("Default" | "TrackPreset") => Purpose::Preset,
        _ => Purpose::Unsaid,
    }
}
