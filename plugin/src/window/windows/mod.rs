//! What an embedded window needs on Windows that baseview and rfd do not do for it.

mod handle;
mod key_hook;
mod owned_dialog;

pub use handle::is_hidden;
pub use key_hook::KeyHook;
pub use owned_dialog::OwnedDialog;
