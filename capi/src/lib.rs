//! Auricle's engine for C: handles, errors and threads. The comments on public items become
//! `auricle.h`, and `header/preamble.h` has the rules that hold for all calls, safety's among them.
#![allow(clippy::missing_safety_doc, reason = "the preamble gives it for all")]
#![allow(non_camel_case_types, reason = "these are C's names")]

mod channel;
mod head;
mod options;
mod renderer;
mod status;

pub use options::*;

/// The library's version, such as "0.4.0". Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
