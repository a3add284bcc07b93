//! Reduces a measured set to what training needs, in a form that no longer depends on a rate.
//!
//! The paper prepares a response by making it minimum phase and discarding its delay and level.
//! A minimum-phase response is fixed by its magnitudes, so a [`PreparedSet`] keeps those, in
//! auditory bands, with the level and what the ears can tell of the phase. That is small enough to
//! travel inside every model, so any model can be retrained without its file and without loss.

pub(crate) mod bands;
pub(crate) mod grid;
pub(crate) mod mesh;
mod packed;
pub(crate) mod phase;
pub(crate) mod room;

use crate::direction::Direction;
use crate::error::{Cause, Error, guarded};
use crate::notice::Notice;
use crate::origin::Origin;
use crate::progress::Progress;
use crate::sofa::MeasuredSet;
use crate::spectrum::{Complex, Fourier};
use crate::thinning::thinned;
use bands::{BANDS, Filterbank};
use mesh::{Blend, Mesh};
use phase::{Phases, Survey};
use room::MeasuredRoom;

pub(crate) const LEVEL_STEP_DB: f64 = 0.25;
/// A band is kept at most this far below its response's strongest, and below the whole set's.
const RESPONSE_RANGE_DB: f64 = 50.0;
pub(crate) const SET_RANGE_DB: f64 = 90.0;
/// A side counts as covered if a measurement lies at least 10° into it.
const LEAST_REACH: f32 = 0.17;
/// A real head delays a source at its side by 600 µs or more.
const LEAST_REAL_DELAY_MICROS: i16 = 120;

/// Band levels in steps of [`LEVEL_STEP_DB`] below the set's strongest.
pub(crate) type Levels = [i16; BANDS];

/// A head, ready to train on: band levels and an interaural delay for each direction.
#[derive(Debug)]
pub struct PreparedSet {
    pub(crate) origin: Origin,
    pub(crate) notices: Vec<Notice>,
    /// The measured directions, and after them those that fill holes.
    pub(crate) mesh: Mesh,
    pub(crate) measured: usize,
    pub(crate) levels: Vec<[Levels; 2]>,
    /// Positive where the left ear leads.
    pub(crate) delays_micros: Vec<i16>,
    /// Absent from sets that release 0.1 stored.
    pub(crate) phases: Option<Vec<Phases>>,
    pub(crate) horizontal: bool,
    hole_degrees: f32,
    pub(crate) room: Option<MeasuredRoom>,
}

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

    pub(crate) fn assemble(
        origin: Origin,
        notices: Vec<Notice>,
        directions: Vec<Direction>,
        measured: usize,
        levels: Vec<[Levels; 2]>,
        delays_micros: Vec<i16>,
    ) -> Result<Self, Cause> {
        Ok(Self {
            horizontal: grid::is_horizontal(&directions[..measured]),
            hole_degrees: grid::hole_degrees(&directions[..measured]),
            mesh: Mesh::new(directions)?,
            origin,
            notices,
            measured,
            levels,
            delays_micros,
            phases: None,
            room: None,
        })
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

    /// Which file this came from.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// What the user should know about it.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Its whole responses, if it was measured in a room or came as a WAV file.
    pub fn room(&self) -> Option<&MeasuredRoom> {
        self.room.as_ref()
    }

    /// Whether release 0.1 stored it, without the arrival times that only its file can give.
    pub fn is_outdated(&self) -> bool {
        self.phases.is_none()
    }

    /// The measured directions that are in use.
    pub fn directions(&self) -> &[Direction] {
        &self.mesh.vertices[..self.measured]
    }

    /// Whether there are measurements around `direction`, as opposed to a hole that was filled in.
    pub fn covers(&self, direction: Direction) -> bool {
        let blend = self.mesh.locate(direction, &mut 0);
        let near = |&vertex: &usize| {
            vertex < self.measured
                && self.mesh.vertices[vertex].degrees_to(direction) < 0.95 * self.hole_degrees
        };
        let made_up = blend.corners().filter(|(vertex, _)| *vertex >= self.measured);
        blend.vertices.iter().any(near) && made_up.map(|(_, weight)| weight).sum::<f32>() < 0.1
    }

    /// The vertices that play for `direction`. A horizontal ring ignores elevation up to 75°, and
    /// from there blends into the pole, where all azimuths must meet.
    #[inline]
    pub(crate) fn blend(&self, mut direction: Direction, triangle: &mut usize) -> Blend {
        if self.horizontal {
            let height = direction.0[2];
            direction.0[2] = (10.0 * (height.abs() - 0.966).max(0.0)).copysign(height);
        }
        self.mesh.locate(direction, triangle)
    }

    pub(crate) fn phases(&self, vertex: usize) -> Phases {
        self.phases
            .as_ref()
            .map_or(Phases::of_sphere(self.delays_micros[vertex]), |all| all[vertex])
    }

    /// The natural logarithm of one response's power in each band.
    pub(crate) fn log_power(&self, vertex: usize, ear: usize) -> [f64; BANDS] {
        let per_step = -LEVEL_STEP_DB * std::f64::consts::LN_10 / 10.0;
        self.levels[vertex][ear].map(|steps| per_step * f64::from(steps))
    }
}

/// Above the file's bandwidth, the last band that it has is held.
fn band_levels_db(filterbank: &Filterbank, spectrum: &[Complex]) -> [f64; BANDS] {
    let levels = filterbank.levels_db(spectrum);
    let floor = levels.iter().copied().fold(f64::MIN, f64::max) - RESPONSE_RANGE_DB;
    std::array::from_fn(|band| levels[band.min(levels.len() - 1)].max(floor))
}

/// The paper's preparation, from the logarithm of a response's power: minimum phase, which also
/// puts the onset at time zero, and unit absolute sum. Returns the sum that was divided out.
pub(crate) fn unit_minimum_phase(
    fourier: &Fourier,
    log_power: impl Iterator<Item = f64>,
    length: usize,
) -> (Vec<f64>, f64) {
    let mut response = fourier.minimum_phase(log_power, length);
    let gain: f64 = response.iter().map(|sample| sample.abs()).sum();
    response.iter_mut().for_each(|sample| *sample /= gain);
    (response, gain)
}

/// [`unit_minimum_phase`] for measured responses of `length` samples.
pub(crate) fn paper_response(length: usize) -> impl Fn(&[f64]) -> (Vec<f64>, f64) {
    // The cepstrum of a response with deep notches is long, and must not wrap round.
    let fourier = Fourier::new((32 * length).next_power_of_two());
    move |response| {
        let power = fourier.power(response);
        let floor = 1e-16 * power.iter().copied().fold(1e-200, f64::max);
        unit_minimum_phase(&fourier, power.iter().map(|power| power.max(floor).ln()), length)
    }
}
