//! What the mix asks of each of its stages.

use crate::dsp::clock::{Chunk, Step};
use crate::render::buses::Buses;
use crate::render::params::BusParams;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// A stage reads its own field of the parameters and its own bus, and adds to a later bus.
pub(in crate::render) trait Stage:
    Send + Sync + UnwindSafe + RefUnwindSafe
{
    /// Begins a segment. Returns whether anything changes in it that control does not know of.
    fn update(&mut self, params: &BusParams, step: Step) -> bool;

    /// Whether it may have anything to do in this segment. One that has not is left alone until
    /// the settings change.
    fn is_on(&self, params: &BusParams) -> bool;

    /// It is called for every chunk while it is on, and should return at once in silence.
    fn process(&mut self, chunk: &Chunk, params: &BusParams, buses: &mut Buses);

    /// Forgets all sound.
    fn clear(&mut self) {}

    /// Whether it would add nothing more if the sources fell silent and rang out.
    fn is_silent(&self) -> bool {
        true
    }
}
