//! One side of a correction.

use super::biquad::Filter;
use super::graphic::Curve;

/// What one ear gets.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Side {
    pub preamp_db: f64,
    pub filters: Vec<Filter>,
    pub curves: Vec<Curve>,
}

impl Side {
    pub fn graphic_db(&self, hz: f64) -> f64 {
        self.curves.iter().map(|curve| curve.level_db(hz)).sum()
    }
}
