//! One side of a correction.

use super::biquad::Filter;
use super::graphic::Curve;
use super::impulse::Impulse;

/// No correction may boost any frequency by more.
pub(super) const MAX_BOOST_DB: f64 = 30.0;

pub(super) const MAX_FILTERS: usize = 100;
pub(super) const MAX_POINTS: usize = 2000;
/// That play at once, and for all rates together.
pub(super) const MAX_IMPULSES: usize = 2;
pub(super) const MAX_IMPULSES_IN_ALL: usize = 16;

/// What one ear gets.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Side {
    pub preamp_db: f64,
    pub filters: Vec<Filter>,
    pub curves: Vec<Curve>,
    pub impulses: Vec<Impulse>,
    /// The rates of both sides' impulse responses. Only those of one rate play, as in Equalizer
    /// APO. It is empty for a project from before 0.4, where all do.
    pub impulse_rates: Vec<f64>,
}

impl Side {
    /// Those that play at this rate: the ones that were made for the nearest.
    pub fn impulses_at(&self, sample_rate: f64) -> impl Iterator<Item = &Impulse> {
        let gap = |rate: &f64| (rate / sample_rate).ln().abs();
        let nearest = self.impulse_rates.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        self.impulses
            .iter()
            .filter(move |each| nearest.is_none_or(|rate| each.sample_rate == *rate))
    }

    pub fn has_too_many_impulses(&self) -> bool {
        let plays_too_many =
            |each: &Impulse| self.impulses_at(each.sample_rate).count() > MAX_IMPULSES;
        self.impulses.len().max(self.impulse_rates.len()) > MAX_IMPULSES_IN_ALL
            || self.impulses.iter().any(plays_too_many)
    }

    pub fn level_db(&self, hz: f64, sample_rate: f64) -> f64 {
        let filters =
            self.filters.iter().map(|filter| filter.biquad(sample_rate).level_db(hz / sample_rate));
        let impulses = self.impulses_at(sample_rate).map(|impulse| impulse.level_db(hz));
        self.preamp_db + self.graphic_db(hz) + filters.chain(impulses).sum::<f64>()
    }

    /// The highest level at this rate. It looks along a sweep and at the filters' own frequencies,
    /// and then ever more closely round the best.
    pub fn peak_db(&self, sample_rate: f64) -> f64 {
        let nyquist_hz = 0.5 * sample_rate;
        let sweep = (0..=600).map(|step| 0.1 * (10.0 * nyquist_hz).powf(f64::from(step) / 600.0));
        // Filters crowd together there, and so do their peaks.
        let top = (0..=100).map(|step| nyquist_hz * (1.0 - 0.92f64.powi(step) / 10.0));
        let centres =
            self.filters.iter().map(|filter| filter.hz.min(Filter::HIGHEST * sample_rate));
        let corners = self
            .curves
            .iter()
            .flat_map(Curve::corners_hz)
            .chain(self.impulses_at(sample_rate).map(Impulse::loudest_hz));
        let highest = |places: &mut dyn Iterator<Item = f64>| {
            let levels =
                places.map(|hz| hz.min(nyquist_hz)).map(|hz| (hz, self.level_db(hz, sample_rate)));
            levels.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let mut peak = highest(&mut sweep.chain(top).chain(centres).chain(corners));
        for spacing in [3e-3, 3e-4, 3e-5] {
            peak = highest(&mut (-10..=10).map(|step| peak.0 * (1.0 + spacing * f64::from(step))));
        }
        peak.1
    }

    pub fn graphic_db(&self, hz: f64) -> f64 {
        self.curves.iter().map(|curve| curve.level_db(hz)).sum()
    }
}
