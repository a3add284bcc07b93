//! A room's responses, kept whole at the file's own rate and with their own phase.
//!
//! These structures are part of the `.auricle` format.

use super::packed::Packed;
use crate::direction::{Direction, dot};
use serde::{Deserialize, Serialize};

/// Of a room that has more, an even choice of responses is kept whole.
pub(crate) const MOST_TAILS: usize = 72;
pub(super) const MOST_TRIMS: usize = 64;
pub(super) const MOST_SECONDS_IN_ALL: f64 = 160.0;
/// A longer response is faded out.
pub(super) const LONGEST_SECONDS: f64 = 10.0;
/// In choosing a tail, a degree that the head is turned counts this much of one of direction.
pub(crate) const FACING_WEIGHT: f32 = 0.25;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Recording {
    /// Where the head saw the loudspeaker, and where in the room it faced.
    pub direction: Direction,
    pub facing: Direction,
    pub onset_seconds: f64,
    pub ears: [Packed; 2],
}

/// What has been taken out of the direct sounds of the loudspeaker at a place in the room.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Trim {
    pub place: Direction,
    pub gain: f32,
    pub delay_seconds: f64,
}

/// The whole responses of a set that was measured in a room.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MeasuredRoom {
    pub(crate) sample_rate: f64,
    /// The start of a response for each of the set's directions.
    pub(crate) directs: Vec<Recording>,
    /// Whole responses.
    pub(crate) tails: Vec<Recording>,
    /// What the file had.
    pub(super) responses: u32,
    pub(super) seconds: f64,
    /// The energy that is left, from the start to the end, and the time in which it falls by 60 dB.
    pub(super) decay_db: Vec<f32>,
    pub(super) decay_seconds: f32,
    /// Empty unless the head turned among loudspeakers at unequal distances. Stored after the rest.
    #[serde(skip)]
    pub(crate) trims: Vec<Trim>,
}

impl MeasuredRoom {
    /// Whether all that playing it relies on holds, for a set of this many directions.
    pub(crate) fn is_sound(&self, directions: usize) -> bool {
        let is_unit = |direction: Direction| (dot(direction.0, direction.0) - 1.0).abs() < 1e-3;
        let is_sound = |each: &Recording, most_seconds: f64| {
            let [left, right] = &each.ears;
            let most_samples = 2 + (most_seconds * self.sample_rate) as usize;
            is_unit(each.direction)
                && is_unit(each.facing)
                && (0.0..0.05).contains(&each.onset_seconds)
                && left.len() == right.len()
                && (1..=most_samples).contains(&left.len())
                && each.ears.iter().all(Packed::is_sound)
        };
        (1e3..=1e6).contains(&self.sample_rate)
            && self.directs.len() == directions
            && (1..=MOST_TAILS).contains(&self.tails.len())
            && self.directs.iter().all(|each| is_sound(each, 0.06))
            && self.tails.iter().all(|each| is_sound(each, LONGEST_SECONDS))
            && 2.0 * self.tails.len() as f64 * (self.length_seconds() - 0.06)
                <= 1.01 * MOST_SECONDS_IN_ALL
            && self.trims.len() <= MOST_TRIMS
            && self.trims.iter().all(|trim| {
                is_unit(trim.place)
                    && (0.09..11.0).contains(&trim.gain)
                    && (0.0..0.05).contains(&trim.delay_seconds)
            })
            && self.decay_db.len() <= 100
            && self.decay_db.iter().chain([&self.decay_seconds]).all(|value| value.is_finite())
    }

    /// How long its responses are.
    pub fn length_seconds(&self) -> f64 {
        self.tails.iter().map(|each| each.ears[0].len()).max().unwrap_or(0) as f64
            / self.sample_rate
    }

    /// The time in which its sound falls by 60 dB.
    pub fn decay_seconds(&self) -> f32 {
        self.decay_seconds
    }

    /// The energy that is still to come, in dB, at even steps through [`Self::length_seconds`].
    pub fn decay_db(&self) -> &[f32] {
        &self.decay_db
    }

    /// Where its loudspeakers stand.
    pub fn loudspeakers(&self) -> impl Iterator<Item = Direction> + Clone {
        let turn = |each: &Recording| each.facing.degrees_to(Direction::FRONT);
        let least = self.tails.iter().map(turn).fold(f32::MAX, f32::min);
        self.tails.iter().filter(move |each| turn(each) < least + 0.5).map(|each| each.direction)
    }

    /// Whether it was measured with the head turned several ways.
    pub fn has_turning_head(&self) -> bool {
        self.tails.iter().any(|each| each.facing.degrees_to(self.tails[0].facing) > 1.0)
    }

    /// The loudspeaker that stands near `wanted` on its side, if one does. Does not allocate.
    pub(crate) fn loudspeaker_near(&self, wanted: Direction) -> Option<Direction> {
        const NEAR_DEGREES: f32 = 26.0;
        let side = |direction: &Direction| (direction.0[1] > 0.1, direction.0[1] < -0.1);
        let is_layout = self.tails.len() == self.directs.len()
            || self.has_turning_head() && self.loudspeakers().count() > 3;
        let near = |each: &Direction| {
            is_layout && side(each) == side(&wanted) && each.degrees_to(wanted) < NEAR_DEGREES
        };
        self.loudspeakers()
            .filter(near)
            .min_by(|a, b| a.degrees_to(wanted).total_cmp(&b.degrees_to(wanted)))
    }

    /// What was left out of it.
    pub fn notices(&self) -> Vec<String> {
        let (kept, responses) = (self.tails.len(), self.responses);
        let thinned = (kept < responses as usize).then(|| {
            format!("The room is dense: {kept} of its {responses} responses are kept whole: those of the standard loudspeakers, and an even choice of the rest. The direct sound has all of its directions.")
        });
        let (played, seconds) = (self.length_seconds(), self.seconds);
        let shortened = (seconds > played + 0.2 && played > 5.0).then(|| {
            format!("The room's responses last {seconds:.1} s, and are faded out at {played:.1} s.")
        });
        thinned.into_iter().chain(shortened).collect()
    }
}
