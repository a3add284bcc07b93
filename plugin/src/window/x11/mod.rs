//! What an embedded window needs on X11 that baseview does not do for it.

mod drop_relay;
mod space_bar;
mod thread_watch;

pub use thread_watch::ThreadWatch;

use baseview::WindowContext;
use drop_relay::DropRelay;
use keyboard_types::{Code, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, MapState};
use x11rb::rust_connection::RustConnection;

/// The scale that the desktop asks of all programs.
pub fn desktop_scale() -> Option<f32> {
    let resources =
        x11rb::resource_manager::new_from_default(&RustConnection::connect(None).ok()?.0).ok()?;
    let dpi: f32 = resources.get_value("Xft.dpi", "").ok()??;
    Some(dpi / 96.0).filter(|scale| (0.5..=8.0).contains(scale))
}

/// These are courtesies: where a request fails, the editor works as it would without them.
pub struct Embedding {
    connection: RustConnection,
    window: u32,
    relay: DropRelay,
}

impl Embedding {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let window = match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Xlib(handle) => handle.window.try_into().ok()?,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return None,
        };
        let connection = RustConnection::connect(None).ok()?.0;
        Some(Self { relay: DropRelay::new(&connection, window).ok()?, connection, window })
    }

    /// Call this often.
    pub fn poll(&self) {
        let _ = self.relay.poll(&self.connection);
    }

    pub fn is_hidden(&self) -> bool {
        let attributes = self
            .connection
            .get_window_attributes(self.window)
            .ok()
            .and_then(|cookie| cookie.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state != MapState::VIEWABLE)
    }

    /// Takes a key that the editor has no use for.
    pub fn pass_on(&self, key: &KeyboardEvent) {
        if key.code == Code::Space {
            let _ = space_bar::send_to_parent(&self.connection, self.window, key);
        }
    }
}

impl Drop for Embedding {
    fn drop(&mut self) {
        let _ = self.relay.detach(&self.connection);
    }
}
