//! Reads audio files of any kind, at any rate.

mod audio;
mod bitstream;
mod caf;
mod compressed;
mod ffmpeg;
mod mp3;
mod open;
mod resampled;

pub use audio::Input;
pub use resampled::Resampled;
