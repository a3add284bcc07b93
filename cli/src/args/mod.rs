//! What the user has asked for.

mod choices;
mod fixed;
mod grammar;
mod layers;
mod options;
mod preset;

pub use grammar::{Cli, Command, Export, Factor, Inspect, Render, Sigma, Train, TransformKind};
pub use layers::parse;
pub use options::{Channels, Options, from_db};
