//! The built VST3 in a bare host, pedalboard, DawDreamer and Ardour, and both formats side by side.

#[cfg(target_os = "linux")]
mod ardour;
mod arrangements;
mod dawdreamer;
mod formats;
mod history;
mod pedalboard;
mod preset;
