//! The audio path: control → sources → mix. After [`Renderer::new`], nothing here allocates, frees,
//! locks or waits.
//!
//! `control`, `source` and `mix` never import each other. Control speaks to the other two through
//! `params`, and the sources to the mix through `buses`. `docs/design.md` has the diagram.

mod buses;
mod control;
mod input;
pub(crate) mod isolated;
mod mix;
mod near_field;
mod output;
mod params;
mod renderer;
mod resonance;
mod setup;
mod source;
mod tail;

pub use renderer::Renderer;
