//! The audio thread. Nothing here allocates, frees, locks or waits once it has been made.

mod audition;
mod doubling;
mod field;
mod follower;
mod headphones;
mod lane;
mod metering;
mod outputs;
mod player;
mod renderers;
mod timeline;

#[cfg(test)]
pub use audition::ClipPlayer;
pub use player::Player;
