//! What baseview does not tell of a view on macOS.

use baseview::WindowContext;
use objc2::msg_send;
use objc2::runtime::AnyObject;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

/// Whether the view is hidden, or the window round it is closed or in the Dock.
pub fn is_hidden(window: &WindowContext) -> bool {
    let Ok(RawWindowHandle::AppKit(handle)) = window.window_handle().map(|handle| handle.as_raw())
    else {
        return false;
    };
    // SAFETY: the handle is of a live `NSView`, and this is the main thread.
    unsafe {
        let view = handle.ns_view.cast::<AnyObject>().as_ref();
        let is_view_hidden: bool = msg_send![view, isHiddenOrHasHiddenAncestor];
        let frame: *mut AnyObject = msg_send![view, window];
        let is_on_screen: bool = frame.as_ref().is_some_and(|frame| msg_send![frame, isVisible]);
        is_view_hidden || !is_on_screen
    }
}
