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
#[cfg(feature = "sofa")]
mod recording;
#[cfg(feature = "sofa")]
mod reduction;
pub(crate) mod room;
#[cfg(feature = "sofa")]
mod survey;
#[cfg(feature = "sofa")]
mod trims;

use crate::direction::Direction;
use crate::error::Cause;
use crate::notice::Notice;
use crate::origin::Origin;
use crate::spectrum::Fourier;
use bands::BANDS;
use mesh::{Blend, Mesh};
use phase::Phases;
use room::MeasuredRoom;

pub(crate) const LEVEL_STEP_DB: f64 = 0.25;
/// A band is kept at most this far below the whole set's strongest.
pub(crate) const SET_RANGE_DB: f64 = 90.0;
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
