//! HRTF sets: the ones in use in this process, which one an instance plays, and how it is saved.

pub mod handover;
pub mod library;
pub mod saved;
pub mod session;
pub mod status;
