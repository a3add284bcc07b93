//! From a measured set to a prepared one.

use super::bands::{BANDS, Filterbank};
use super::phase::Phases;
use super::room::MeasuredRoom;
use super::survey::Survey;
use super::{LEVEL_STEP_DB, PreparedSet, SET_RANGE_DB, grid};
use crate::direction::Direction;
use crate::error::{Cause, Error, guarded};
use crate::notice::Notice;
use crate::progress::Progress;
use crate::sofa::MeasuredSet;
use crate::spectrum::Complex;
use crate::thinning::thinned;

/// A band is kept at most this far below its response's strongest.
const RESPONSE_RANGE_DB: f64 = 50.0;
/// A side counts as covered if a measurement lies at least 10° into it.
const LEAST_REACH: f32 = 0.17;
/// A real head delays a source at its side by 600 µs or more.
const LEAST_REAL_DELAY_MICROS: i16 = 120;

impl PreparedSet {
    /// Prepares `set`.
    pub fn new(set: &MeasuredSet, progress: &Progress) -> Result<Self, Error> {
        guarded(&set.origin.file_name, || Self::prepare(set, progress))
    }

    fn prepare(set: &MeasuredSet, progress: &Progress) -> Result<Self, Cause> {
        let mut notices = set.notices.clone();
        let mut chosen: Vec<_> = set.measurements().iter().collect();
        let mut narrow = |select: fn(&[Direction]) -> Vec<usize>| {
            let total = chosen.len() as u32;
            let directions: Vec<Direction> = chosen.iter().map(|each| each.direction).collect();
            chosen = select(&directions).into_iter().map(|index| chosen[index]).collect();
            Some((chosen.len() as u32, total)).filter(|(kept, total)| kept < total)
        };
        let distinct = narrow(|directions| thinned(directions, grid::SAME_DEGREES));
        notices.extend(distinct.map(|(kept, total)| Notice::Duplicates(total - kept)));
        notices.extend(narrow(grid::thin).map(|(kept, total)| Notice::Thinned { kept, total }));

        let fourier = set.fourier();
        let filterbank = Filterbank::auditory(set.origin.sample_rate, fourier.size());
        let (mut levels_db, mut delays_micros) = (Vec::new(), Vec::new());
        let mut survey = Survey::new(set, fourier.size());
        for each in &chosen {
            progress.reach(0.08 + 0.04 * levels_db.len() as f32 / chosen.len() as f32)?;
            let spectra = set.responses(each).map(|ear| fourier.forward(ear));
            delays_micros.push(1e6 * set.interaural_delay_seconds(each, &spectra));
            let levels = spectra.each_ref().map(|spectrum| band_levels_db(&filterbank, spectrum));
            survey.add(each, &spectra, &levels);
            levels_db.push(levels);
        }
        let mut phases = survey.finish(&delays_micros);

        let mut directions: Vec<Direction> = chosen.iter().map(|each| each.direction).collect();
        let fillers = grid::fillers(&directions);
        for &filler in &fillers {
            let weights = grid::filler_weights(&directions, filler);
            let mean = |value: &dyn Fn(usize) -> f64| -> f64 {
                weights.iter().enumerate().map(|(index, weight)| weight * value(index)).sum()
            };
            let ear = |ear: usize| std::array::from_fn(|band| mean(&|i| levels_db[i][ear][band]));
            let (levels, delay) = ([ear(0), ear(1)], mean(&|index| delays_micros[index]));
            let arrival =
                |ear: usize| mean(&|index| phases[index].arrivals_micros[ear].into()) as i16;
            phases.push(Phases { arrivals_micros: [arrival(0), arrival(1)], ..Phases::default() });
            levels_db.push(levels);
            delays_micros.push(delay);
        }
        directions.extend(fillers);

        let top_db = levels_db.iter().flatten().flatten().copied().fold(f64::MIN, f64::max);
        let quantise = |db: f64| ((top_db - db).min(SET_RANGE_DB) / LEVEL_STEP_DB).round() as i16;
        let levels = levels_db.iter().map(|ears| ears.map(|ear| ear.map(quantise))).collect();
        let delays = delays_micros.iter().map(|micros| micros.round() as i16).collect();
        let mut prepared =
            Self::assemble(set.origin.clone(), notices, directions, chosen.len(), levels, delays)?;
        prepared.phases = Some(phases);
        prepared.room = MeasuredRoom::of(set, &chosen);
        prepared.add_coverage_notices();
        Ok(prepared)
    }

    fn add_coverage_notices(&mut self) {
        if self.measured == 1 {
            return self.notices.push(Notice::CannotPan);
        }
        if self.horizontal {
            self.notices.push(Notice::HorizontalOnly);
        }
        let gap = |axis: usize| {
            let reach = |direction: &Direction| {
                direction.0[axis / 2] * if axis.is_multiple_of(2) { 1.0 } else { -1.0 }
            };
            // That a ring has nothing above or below has its own notice.
            let counts = !self.horizontal || axis / 2 < 2;
            counts && self.directions().iter().map(reach).fold(-1.0, f32::max) < LEAST_REACH
        };
        let missing: [bool; 6] = std::array::from_fn(gap);
        if missing.contains(&true) {
            self.notices.push(Notice::Uncovered(missing));
        }
        let at_the_side = |(direction, _): &(&Direction, &i16)| direction.0[1].abs() > 0.5;
        let lateral = self.directions().iter().zip(&self.delays_micros).filter(at_the_side);
        let mut delays: Vec<i16> = lateral.map(|(_, micros)| micros.abs()).collect();
        delays.sort_unstable();
        if delays.get(delays.len() / 2).is_some_and(|&micros| micros < LEAST_REAL_DELAY_MICROS) {
            self.notices.push(Notice::NoInterauralDelay);
        }
    }
}

/// Above the file's bandwidth, the last band that it has is held.
fn band_levels_db(filterbank: &Filterbank, spectrum: &[Complex]) -> [f64; BANDS] {
    let levels = filterbank.levels_db(spectrum);
    let floor = levels.iter().copied().fold(f64::MIN, f64::max) - RESPONSE_RANGE_DB;
    std::array::from_fn(|band| levels[band.min(levels.len() - 1)].max(floor))
}
