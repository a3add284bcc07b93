//! The system's handle of a window.

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::IsWindowVisible;

pub fn handle_of(window: &WindowContext) -> HWND {
    match window.window_handle().map(|handle| handle.as_raw()) {
        Ok(RawWindowHandle::Win32(handle)) => handle.hwnd.get() as HWND,
        _ => std::ptr::null_mut(),
    }
}

pub fn is_hidden(window: &WindowContext) -> bool {
    // SAFETY: it takes any handle.
    unsafe { IsWindowVisible(handle_of(window)) == 0 }
}
