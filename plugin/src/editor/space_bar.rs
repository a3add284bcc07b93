//! Hands the space bar back to the DAW on X11, where baseview swallows keys that we ignore.

use baseview::WindowContext;
use keyboard_types::{Code, KeyState, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::OnceCell;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

/// The key code that baseview reports as [`Code::Space`].
const SPACE: u8 = 65;

pub struct SpaceBar {
    window: Option<u32>,
    connection: OnceCell<Option<RustConnection>>,
}

impl SpaceBar {
    pub fn new(window: &WindowContext) -> Self {
        let window = window.window_handle().ok().and_then(|handle| match handle.as_raw() {
            RawWindowHandle::Xlib(handle) => handle.window.try_into().ok(),
            RawWindowHandle::Xcb(handle) => Some(handle.window.get()),
            _ => None,
        });
        Self { window, connection: OnceCell::new() }
    }

    pub fn pass_on(&self, key: &KeyboardEvent) {
        if key.code == Code::Space {
            self.send(key);
        }
    }

    fn send(&self, key: &KeyboardEvent) -> Option<()> {
        let connection =
            self.connection.get_or_init(|| Some(RustConnection::connect(None).ok()?.0)).as_ref()?;
        let tree = connection.query_tree(self.window?).ok()?.reply().ok()?;
        let (response_type, mask) = match key.state {
            KeyState::Down => (KEY_PRESS_EVENT, EventMask::KEY_PRESS),
            KeyState::Up => (KEY_RELEASE_EVENT, EventMask::KEY_RELEASE),
        };
        let held = [
            (key.modifiers.shift(), KeyButMask::SHIFT),
            (key.modifiers.ctrl(), KeyButMask::CONTROL),
            (key.modifiers.alt(), KeyButMask::MOD1),
        ];
        let state = held
            .into_iter()
            .filter(|(is_held, _)| *is_held)
            .fold(KeyButMask::default(), |all, (_, bit)| all | bit);
        let event = KeyPressEvent {
            response_type,
            detail: SPACE,
            root: tree.root,
            event: tree.parent,
            state,
            same_screen: true,
            ..Default::default()
        };
        connection.send_event(true, tree.parent, mask, event).ok()?.check().ok()
    }
}
