//! How a call fails.

use arrayvec::ArrayString;
use auricle_engine::{Cause, Error};
use std::cell::RefCell;
use std::ffi::c_char;
use std::fmt::{Display, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What a call returns. Later versions may add failures.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum auricle_status {
    AURICLE_OK = 0,
    /// A null pointer, a bad index, or a number that is out of range or not finite.
    AURICLE_BAD_ARGUMENT = 1,
    /// A head's file is missing, damaged or of no use.
    AURICLE_BAD_FILE = 2,
    AURICLE_CANCELLED = 3,
    /// Another thread is rendering with this renderer.
    AURICLE_BUSY = 4,
    /// A fault in Auricle. Please report it.
    AURICLE_INTERNAL = 5,
}

use auricle_status::*;

pub(crate) type Outcome<T = ()> = Result<T, auricle_status>;

/// Of a fixed size, so that the audio thread can fail without allocating.
struct Message(ArrayString<1024>);

impl Write for Message {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        let room = self.0.remaining_capacity() - 1;
        self.0.push_str(&text[..text.floor_char_boundary(room)]);
        Ok(())
    }
}

thread_local! {
    static MESSAGE: RefCell<Message> = const { RefCell::new(Message(ArrayString::new_const())) };
}

/// Keeps the message, and returns the status.
pub(crate) fn fail(status: auricle_status, why: impl Display) -> auricle_status {
    MESSAGE.with_borrow_mut(|message| {
        message.0.clear();
        let _ = write!(message, "{why}");
        message.0.push('\0');
    });
    status
}

pub(crate) fn of_engine(error: Error) -> auricle_status {
    let status = match error.cause {
        Cause::Cancelled => AURICLE_CANCELLED,
        Cause::SampleRate(_) | Cause::Setting(_) => AURICLE_BAD_ARGUMENT,
        _ => AURICLE_BAD_FILE,
    };
    fail(status, error)
}

pub(crate) fn require(holds: bool, otherwise: impl Display) -> Outcome {
    if holds { Ok(()) } else { Err(fail(AURICLE_BAD_ARGUMENT, otherwise)) }
}

pub(crate) fn present<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| fail(AURICLE_BAD_ARGUMENT, format_args!("{name} is null.")))
}

/// Keeps a panic from reaching C.
pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> auricle_status {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.err().unwrap_or(AURICLE_OK),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
            fail(AURICLE_INTERNAL, format_args!("Auricle failed ({text})."))
        }
    }
}

/// Gives the caller a new handle, or null.
pub(crate) fn hand_out<T>(
    out: Option<&mut *mut T>,
    make: impl FnOnce() -> Outcome<T>,
) -> auricle_status {
    guarded(|| {
        let out = present(out, "out")?;
        *out = std::ptr::null_mut();
        *out = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

/// `handle` must be null, or come from [`hand_out`] and be used no more.
pub(crate) unsafe fn take_back<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller's promise.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// Why this thread's last failed call failed, in English. It is valid until the thread's next
/// failure. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_last_error() -> *const c_char {
    MESSAGE.with_borrow(
        |Message(text)| if text.is_empty() { c"".as_ptr() } else { text.as_ptr().cast() },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_long_message_is_cut_between_letters() {
        assert_eq!(guarded(|| panic!("{}", "é".repeat(2000))), AURICLE_INTERNAL);
        // SAFETY: it is this thread's message.
        let text = unsafe { std::ffi::CStr::from_ptr(auricle_last_error()) }.to_str().unwrap();
        assert!(text.starts_with("Auricle failed (éé") && text.len() < 1024);
    }
}
