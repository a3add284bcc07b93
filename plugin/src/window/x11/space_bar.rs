//! Hands the space bar back to the DAW. On X11, baseview swallows the keys that we ignore.

use keyboard_types::{KeyState, KeyboardEvent};
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{
    ConnectionExt, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
};
use x11rb::rust_connection::RustConnection;

/// The key code that baseview reports as the space bar.
const SPACE: u8 = 65;

pub fn send_to_parent(
    connection: &RustConnection,
    window: u32,
    key: &KeyboardEvent,
) -> Result<(), ReplyOrIdError> {
    let tree = connection.query_tree(window)?.reply()?;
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
    Ok(connection.send_event(true, tree.parent, mask, event)?.check()?)
}
