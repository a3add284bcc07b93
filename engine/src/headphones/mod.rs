//! Headphone corrections, from the text files of AutoEq, Equalizer APO and Room EQ Wizard.

mod biquad;
mod correction;
mod equaliser;
mod graphic;
mod parse;
mod side;
mod tokens;

pub use correction::Correction;
pub use equaliser::Equaliser;
