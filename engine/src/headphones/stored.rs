//! A correction's filters as a project stores them. `docs/formats.md` describes this.

use super::biquad::{Filter, Width};
use super::filter_line::GAIN_DB;
use super::graphic::Curve;
use super::impulse::{Impulse, MAX_TAPS};
use super::side::{MAX_FILTERS, MAX_IMPULSES_IN_ALL, MAX_POINTS, Side};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct StoredSide {
    preamp_db: f64,
    filters: Vec<Filter>,
    /// Each point is the natural logarithm of a frequency, and a level.
    curves: Vec<Vec<(f64, f64)>>,
    /// Each with its sample rate.
    impulses: Vec<(f64, Vec<f64>)>,
    impulse_rates: Vec<f64>,
}

impl StoredSide {
    fn of(side: &Side) -> Self {
        let points = |curve: &Curve| {
            curve.log_hz.iter().copied().zip(curve.levels_db.iter().copied()).collect()
        };
        Self {
            preamp_db: side.preamp_db,
            filters: side.filters.clone(),
            curves: side.curves.iter().map(points).collect(),
            impulses: side
                .impulses
                .iter()
                .map(|each| (each.sample_rate, each.taps.clone()))
                .collect(),
            impulse_rates: side.impulse_rates.clone(),
        }
    }

    /// Whether a text could have given it.
    fn is_possible(&self) -> bool {
        let is_filter = |filter: &Filter| {
            let (Width::Q(width) | Width::Octaves(width) | Width::Slope(width)) = filter.width;
            (1e-3..=500.0).contains(&width)
                && GAIN_DB.contains(&filter.gain_db)
                && filter.is_possible()
        };
        let is_curve = |points: &Vec<(f64, f64)>| {
            !points.is_empty()
                && points.is_sorted_by_key(|(log_hz, _)| log_hz)
                && points.iter().all(|(log_hz, db)| log_hz.abs() < 20.0 && GAIN_DB.contains(db))
        };
        let is_impulse = |(rate, taps): &(f64, Vec<f64>)| {
            (1e3..=768e3).contains(rate)
                && (1..=MAX_TAPS).contains(&taps.len())
                && taps.iter().all(|tap| tap.abs() < 1e3)
        };
        self.preamp_db.is_finite()
            && self.filters.len() <= MAX_FILTERS
            && self.curves.iter().map(Vec::len).sum::<usize>() <= MAX_POINTS
            && self.impulses.len() <= MAX_IMPULSES_IN_ALL
            && self.impulse_rates.iter().all(|rate| (1e3..=768e3).contains(rate))
            && self.filters.iter().all(is_filter)
            && self.curves.iter().all(is_curve)
            && self.impulses.iter().all(is_impulse)
    }

    fn into_side(self) -> Side {
        let curve = |points: Vec<(f64, f64)>| {
            let (log_hz, levels_db) = points.into_iter().unzip();
            Curve { log_hz, levels_db }
        };
        Side {
            preamp_db: self.preamp_db,
            filters: self.filters,
            curves: self.curves.into_iter().map(curve).collect(),
            impulses: self
                .impulses
                .into_iter()
                .map(|(rate, taps)| Impulse::new(rate, taps))
                .collect(),
            impulse_rates: self.impulse_rates,
        }
    }
}

pub(super) fn encode(sides: &[Side; 2]) -> Vec<u8> {
    postcard::to_stdvec(&sides.each_ref().map(StoredSide::of)).expect("a vector takes any length")
}

pub(super) fn decode(bytes: &[u8]) -> Option<[Side; 2]> {
    let (sides, []): ([StoredSide; 2], _) = postcard::take_from_bytes(bytes).ok()? else {
        return None;
    };
    let sides = sides.iter().all(StoredSide::is_possible).then(|| sides.map(StoredSide::into_side));
    sides.filter(|sides| !sides.iter().any(Side::has_too_many_impulses))
}
