//! CLAP's tables of functions, and its texts.

use std::ffi::{CStr, c_char};

/// Calls one of the functions in a CLAP table, unless it is missing.
macro_rules! call {
    ($table:expr, $name:ident($($argument:expr),*)) => {
        $table.$name.map(|function| function($($argument),*)).unwrap_or_default()
    };
}
pub(super) use call;

/// A host's text, which is empty if it is null.
///
/// # Safety
///
/// `text` must be null or a C string that outlives the result.
pub unsafe fn text<'a>(text: *const c_char) -> &'a CStr {
    // SAFETY: the caller's promise.
    if text.is_null() { c"" } else { unsafe { CStr::from_ptr(text) } }
}
