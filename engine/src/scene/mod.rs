//! What the listener should hear: plain data, in the units that users see.

mod layout;
mod motion;
mod range;
mod rooms;
mod settings;
mod source;
#[allow(missing_docs, reason = "it is not part of the stable interface")]
pub mod timeline;
mod walls;

pub use layout::{ChannelOrder, Layout};
pub(crate) use motion::Offset;
pub use motion::{Motion, MotionShape};
pub(crate) use range::bounded;
pub use rooms::RoomPreset;
pub use settings::{Mirror, Scene};
pub use source::Source;
pub(crate) use walls::WALLS;
