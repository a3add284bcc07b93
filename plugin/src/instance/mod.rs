//! What the threads of one instance have in common: its parameters, its project, and what the audio
//! thread, the editor and the host tell each other.

pub mod audition;
mod centre;
mod editor_memory;
pub mod readings;

mod headphones;
pub mod history;
mod host_state;

pub mod migration;
mod outbox;
mod registry;
mod shared;
mod speakers;
pub mod state;
#[cfg(test)]
mod tests;
pub mod threads;
mod wiring;

pub use editor_memory::is_any_editor_open;
pub use host_state::TrackInfo;
pub use outbox::{Edit, Outbox};
pub use registry::Registry;
pub use shared::Instance;
pub use speakers::Speakers;
pub use wiring::{ChannelMap, Wiring};
