//! What the editor shows, in egui. Nothing here knows of the window that it is shown in.
//!
//! `app` lays out the `header`, the `stage` with the panner on it, and the `pages` beside that.
//! All of them are made of `widgets`, and work through a `view`.

mod app;
mod chooser;
mod dropping;
mod exporting;
pub mod files;
mod footer;
mod header;
mod idle;
mod links;
mod messages;
mod meters;
mod pages;
mod stage;
#[cfg(test)]
mod tests;
pub mod theme;
mod track_strip;
mod tracks;
mod view;
mod widgets;

pub use app::App;
pub use view::{USUAL_SIZE, allowed_size};
