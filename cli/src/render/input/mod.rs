//! Reads audio files of any kind, at any rate.

mod audio;
mod caf;
mod compressed;
mod ffmpeg;
mod open;
mod resampled;

pub use audio::Input;
pub use resampled::Resampled;
