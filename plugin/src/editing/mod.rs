//! Every change that an editor makes, with no window in it. Not for the audio thread.
//!
//! One rule holds: an edit reaches only the tracks that the window names, and Undo gives each its
//! own earlier value back. A `selection` is those tracks. `gestures` change them and keep the
//! steps, `sides` and `linking` are made of gestures, and `settings` touch one track.

mod drag;
mod gestures;
mod linking;
mod selection;
mod settings;
mod sides;
#[cfg(test)]
mod tests;

pub use gestures::Gestures;
pub use selection::Selection;
