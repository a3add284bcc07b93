//! Heads: the ones in use in this process, which one an instance plays, and how it is saved.

pub mod library;
pub mod loader;
pub mod saved;
mod stages;
pub mod status;
pub mod wish;

pub use stages::Asker;
