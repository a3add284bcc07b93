//! Auricle's engine as WebAssembly, for `web/src` alone. An instance plays one head. With the
//! feature `train` it can also make a model of any file.
#![cfg(target_family = "wasm")]

mod loading;
mod playing;
