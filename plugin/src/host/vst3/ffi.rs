//! VST3's way of returning a value.

use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

/// Writes a result where the host asked for it.
///
/// # Safety
///
/// `out` must be null or writable.
pub unsafe fn answer<T>(out: *mut T, value: T) -> tresult {
    if out.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: the caller's promise.
    unsafe { out.write(value) };
    kResultOk
}
