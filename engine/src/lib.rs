//! Auricle's engine: from a SOFA file to binaural audio, by the method of Luo, Zotkin and
//! Duraiswami, "Sparse Head-Related Impulse Response for Efficient Direct Convolution".
//!
//! Data flows [`MeasuredSet`] → [`PreparedSet`] → [`Model`] → [`Renderer`]. The first step needs the
//! feature `sofa` and the second `train`, which are on by default. Playing a stored model needs neither.
//!
//! ```
//! use auricle_engine::{Progress, Quality, Renderer, Scene, Stored};
//!
//! // Or Stored::open(path, &progress), for a SOFA file or an .auricle model.
//! let head = Stored::built_in(48_000.0, Quality::Standard)?;
//! let model = head.model_for(48_000.0, Quality::Standard, &Progress::default())?;
//! let mut renderer = Renderer::new(model, 48_000.0, 1)?;
//! let mut scene = Scene::default();
//! scene.azimuth_degrees = 90.0;
//! renderer.set_scene(&scene);
//!
//! let (mut left, mut right) = ([0.0; 256], [0.0; 256]);
//! left[0] = 1.0;
//! renderer.process(&mut [&mut left, &mut right]);
//! let energy = |ear: [f32; 256]| ear.iter().map(|x| x * x).sum::<f32>();
//! assert!(energy(left) > 4.0 * energy(right));
//! # Ok::<(), auricle_engine::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "train"),
    allow(dead_code, unused_imports, reason = "the trainer's share")
)]

mod builtin;
mod direction;
mod dsp;
mod encoding;
mod error;
#[cfg(feature = "train")]
pub mod factor;
mod harmonics;
mod headphones;
#[doc(hidden)]
#[allow(missing_docs)]
#[cfg(feature = "train")]
pub mod lab;
mod linear;
#[cfg(feature = "train")]
mod metrics;
mod model;
mod notice;
mod origin;
mod prepare;
mod progress;
mod render;
mod resample;
mod scene;
#[cfg(feature = "sofa")]
mod sofa;
mod spectrum;
mod text;
mod thinning;
#[cfg(feature = "train")]
mod train;

pub use builtin::BuiltInHead;
pub use direction::{Direction, Rotation, wrap_degrees};
#[doc(hidden)]
pub use encoding::decode_text;
pub use error::{Cause, Error};
#[doc(hidden)]
pub use headphones::Dialect;
pub use headphones::{Correction, Equaliser};
pub use model::{Model, Quality, Response, Stored, Summary, Tone};
pub use notice::Notice;
pub use origin::Origin;
pub use prepare::PreparedSet;
pub use prepare::room::MeasuredRoom;
pub use progress::Progress;
pub use render::Renderer;
#[doc(hidden)]
pub use scene::timeline;
pub use scene::{ChannelOrder, Layout, Mirror, Motion, MotionShape, RoomPreset, Scene, Source};
#[cfg(feature = "sofa")]
pub use sofa::{MeasuredSet, Measurement};
pub use text::printable;

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
