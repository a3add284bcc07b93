//! Headphone corrections, from the files of AutoEq, Equalizer APO, Peace and Room EQ Wizard.
//!
//! Every other form is first rewritten as Equalizer APO's commands, which is what `parse` reads.

mod biquad;
mod correction;
mod dialect;
mod equaliser;
mod files;
mod filter_line;
mod graphic;
mod impulse;
mod parse;
mod peace;
mod side;
mod stored;
mod table;
mod tokens;

pub use correction::Correction;
pub use dialect::Dialect;
pub use equaliser::Equaliser;
