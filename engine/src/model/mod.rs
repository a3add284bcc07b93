//! A trained model: `gain · delay(f * g)` for every direction and ear.

mod choices;
mod colours;
mod decoder;
mod filters;
mod fit;
mod format;
mod loudness;
mod panning;
mod played_room;
mod stored;
mod trained;
mod view;

pub use choices::{Quality, Tone};
pub(crate) use colours::DIFFUSE_TAPS;
pub(crate) use decoder::DECODER_TAPS;
pub(crate) use filters::{Filters, MAX_LAGS, Reflection, all_lags_in, part, whole_mask};
pub(crate) use fit::{Delays, ECHO_TAPS, Fit, FittedEar, MAX_DELAY_MICROS, MAX_RESONANCE};
pub(crate) use panning::Panning;
pub(crate) use played_room::PlayedRoom;
pub use stored::Stored;
pub use trained::Model;
pub use view::{Response, Summary};
