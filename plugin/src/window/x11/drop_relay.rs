//! Brings drags from GTK programs to the editor.
//!
//! GTK offers a drag only to the top-level window, which is the host's. Some hosts pass it on; in
//! the others, the editor would never see it. So where the host's window takes no drops at all,
//! a hidden window of ours becomes its XDND proxy and relays the messages both ways.

use std::cell::Cell;
use x11rb::connection::Connection;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, EventMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const XDND_VERSION: u32 = 5;
/// Hosts embed the editor some time after making it, and may move it, so the top-level window is
/// looked for again after this many polls.
const POLLS_PER_LOOK: u32 = 30;

x11rb::atom_manager! {
    Atoms: AtomsCookie { WM_STATE, XdndAware, XdndProxy, XdndEnter, UriList: b"text/uri-list", }
}

pub struct DropRelay {
    atoms: Atoms,
    editor: u32,
    proxy: u32,
    /// The host's window that names our proxy.
    attached: Cell<Option<u32>>,
    /// The source of the drag under way, and the window that it takes for the target.
    drag: Cell<(u32, u32)>,
    polls: Cell<u32>,
}

impl DropRelay {
    pub fn new(connection: &RustConnection, editor: u32) -> Result<Self, ReplyOrIdError> {
        let (atoms, proxy) = (Atoms::new(connection)?.reply()?, connection.generate_id()?);
        let root = connection.query_tree(editor)?.reply()?.root;
        connection.create_window(
            0,
            proxy,
            root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &Default::default(),
        )?;
        connection.change_property32(
            PropMode::REPLACE,
            proxy,
            atoms.XdndAware,
            AtomEnum::ATOM,
            &[XDND_VERSION],
        )?;
        connection.change_property32(
            PropMode::REPLACE,
            proxy,
            atoms.XdndProxy,
            AtomEnum::WINDOW,
            &[proxy],
        )?;
        Ok(Self {
            atoms,
            editor,
            proxy,
            attached: None.into(),
            drag: Cell::default(),
            polls: 0.into(),
        })
    }

    pub fn poll(&self, connection: &RustConnection) -> Result<(), ReplyOrIdError> {
        while let Some(event) = connection.poll_for_event()? {
            if let Event::ClientMessage(message) = event {
                self.relay(connection, message)?;
            }
        }
        if self.polls.replace((self.polls.get() + 1) % POLLS_PER_LOOK) == 0 {
            self.attach(connection)?;
        }
        Ok(())
    }

    /// Each message begins with its sender's window, which the receiver checks or replies to. So
    /// the editor is told that the proxy is the source, and the source that the host has replied.
    fn relay(
        &self,
        connection: &RustConnection,
        message: ClientMessageEvent,
    ) -> Result<(), ReplyOrIdError> {
        let mut data = message.data.as_data32();
        let (receiver, sender) = if data[0] == self.editor {
            self.drag.get()
        } else {
            self.drag.set((data[0], message.window));
            (self.editor, self.proxy)
        };
        data[0] = sender;
        if message.type_ == self.atoms.XdndEnter {
            // A long list of types would be looked for on the proxy. Only one matters, and a
            // source that lacks it is turned down when it is asked for the data.
            data = [sender, data[1] & !1, self.atoms.UriList, 0, 0];
        }
        let message = ClientMessageEvent::new(32, receiver, message.type_, data);
        Ok(connection.send_event(false, receiver, EventMask::NO_EVENT, message)?.check()?)
    }

    fn attach(&self, connection: &RustConnection) -> Result<(), ReplyOrIdError> {
        let has = |window, property| -> Result<bool, ReplyOrIdError> {
            Ok(connection
                .get_property(false, window, property, AtomEnum::ANY, 0, 1)?
                .reply()?
                .type_
                != x11rb::NONE)
        };
        let mut top = self.editor;
        loop {
            let tree = connection.query_tree(top)?.reply()?;
            if tree.parent == tree.root || has(top, self.atoms.WM_STATE)? {
                break;
            }
            top = tree.parent;
        }
        let host_takes_drops = has(top, self.atoms.XdndAware)?;
        if host_takes_drops || self.attached.get() != Some(top) {
            self.detach(connection)?;
        }
        if !host_takes_drops && !has(top, self.atoms.XdndProxy)? {
            connection
                .change_property32(
                    PropMode::REPLACE,
                    top,
                    self.atoms.XdndProxy,
                    AtomEnum::WINDOW,
                    &[self.proxy],
                )?
                .check()?;
            self.attached.set(Some(top));
        }
        Ok(())
    }

    pub fn detach(&self, connection: &RustConnection) -> Result<(), ReplyOrIdError> {
        if let Some(top) = self.attached.take() {
            connection.delete_property(top, self.atoms.XdndProxy)?.check()?;
        }
        Ok(())
    }
}
