//! The plugin as hosts see it.
//!
//! nice-plug's wrappers describe the parameters and keep the state. A front of our own for each
//! format stands before them. It plays the audio, answers for the channels, the tail and the
//! editor, and passes on the rest.

mod clap;
mod param_ids;
mod plugin;
mod processor;
mod quirks;
mod vst3;
