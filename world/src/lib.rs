//! The engine as a game sees it: Cartesian places, a listener who moves, and a head that can be
//! changed while it plays. The C and the web interface share this. Not a stable interface.
#![forbid(unsafe_code)]

mod geometry;
mod player;
mod settings;

pub use geometry::{Emitter, Listener, Vector};
pub use player::{MOST_SOURCES, Player};
pub use settings::{Settings, notices_of};
