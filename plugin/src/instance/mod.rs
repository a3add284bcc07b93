//! What the threads of one instance have in common: its parameters, its project, and its links to
//! the audio thread, the editor and the host.

pub mod audio_link;
pub mod audition;
mod centre;
mod editor_link;
pub mod edits;
mod headphones;
pub mod history;
mod host_link;
pub mod link;
pub mod linking;
pub mod migration;
pub mod neighbours;
mod outbox;
mod shared;
mod speakers;
pub mod state;
#[cfg(test)]
mod tests;
pub mod threads;
mod wiring;

pub use editor_link::is_any_editor_open;
pub use host_link::TrackInfo;
pub use outbox::{Edit, Outbox};
pub use shared::Instance;
pub use speakers::Speakers;
pub use wiring::ChannelMap;
