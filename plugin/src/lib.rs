//! Auricle as a CLAP and VST3 plugin.
//!
//! Each module imports only from those before it:
//!
//! ```text
//! signals, handover, transport ─► controls ─► heads, tracking ─► settings ─┬► instance ─┐
//!                                                                  roster ─┘            │
//!   ┌───────────────────────────────────────────────────────────────────────────────────┘
//!   ├► audio ──────────────────────────────┬► host
//!   └► editing, finder ─► views ─► window ─┘
//! ```
//!
//! Four threads meet in an [`instance::Instance`]: the host's audio thread, the window's, and two
//! of our own, for training and for the head tracker.

mod audio;
mod controls;
mod editing;
mod finder;
mod handover;
mod heads;
mod host;
mod instance;
mod roster;
mod settings;
mod signals;
mod tracking;
mod transport;
mod views;
mod window;

#[doc(hidden)]
pub use instance::state::fuzz as fuzz_state;

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
