//! Presets and the default head, which the plugin and the command line share. Not a stable
//! interface. `docs/formats.md` describes their files.

#![forbid(unsafe_code)]

mod factory;
mod folder;
mod parameters;
mod preset;

pub use factory::{FACTORY_PRESETS, FactoryPreset, room_values};
pub use folder::{Folder, StoredHead, open_preset, read, write};
pub use parameters::{LOW_CUT_HZ, Parameter, parameters};
pub use preset::{EXTENSION, Preset, exercise, is_named_as_one};
