//! Evens out loudspeakers at unequal distances, in a room that was measured with a turning head.
//!
//! Such a head sees each of them in every direction, but one direct sound is kept for each
//! direction. So the direct sounds are stored as if all stood equally far, and a source gets the
//! gain and delay of the loudspeaker at its place.

use super::room::{MOST_TRIMS, Trim};
use crate::direction::dot;
use crate::sofa::Measurement;

const SAME_LOUDSPEAKER_DEGREES: f32 = 3.0;
/// Two loudspeakers are compared where the head saw them about this near to each other.
const COMPARED_DEGREES: f32 = 5.0;
const MOST_COMPARED: usize = 360;
/// Smaller differences are left in the direct sounds.
const LEAST_DB: f64 = 0.5;
const LEAST_SECONDS: f64 = 150e-6;

/// Of one measurement's direct sound. The times are in samples from the start of its recording.
pub(super) struct Arrival<'a> {
    pub measurement: &'a Measurement,
    pub level_db: f64,
    pub onset: f64,
    /// It may be moved this much earlier without losing anything.
    pub silence: f64,
}

/// How much louder and later `own` are than `others` that were seen in the same directions.
fn compare(own: &[&Arrival], others: &[&Arrival]) -> [f64; 2] {
    let (mut sums, mut total) = ([0.0; 2], 0.0);
    for each in own.iter().step_by(own.len().div_ceil(MOST_COMPARED)) {
        let seen = each.measurement.direction;
        let nearness = |other: &Arrival| dot(other.measurement.direction.0, seen.0);
        let nearest = others.iter().max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let Some(other) = nearest else { continue };
        let degrees = other.measurement.direction.degrees_to(seen);
        let weight = f64::from(-degrees / COMPARED_DEGREES).exp();
        sums[0] += weight * (each.level_db - other.level_db);
        sums[1] += weight * (each.onset - other.onset);
        total += weight;
    }
    sums.map(|sum| sum / total)
}

/// Each loudspeaker's trim, and for each of `all` which is its own. `None` if they need none.
pub(super) fn find(all: &[Arrival], rate: f64) -> Option<(Vec<Trim>, Vec<usize>)> {
    let (mut groups, mut owners): (Vec<Vec<&Arrival>>, Vec<usize>) = Default::default();
    for each in all {
        let place = each.measurement.in_room();
        let is_own = |group: &Vec<&Arrival>| {
            group[0].measurement.in_room().degrees_to(place) < SAME_LOUDSPEAKER_DEGREES
        };
        let owner = groups.iter().position(is_own).unwrap_or(groups.len());
        if owner == MOST_TRIMS {
            return None;
        }
        groups.resize(groups.len().max(owner + 1), Vec::new());
        groups[owner].push(each);
        owners.push(owner);
    }
    let gaps: Vec<[f64; 2]> = groups.iter().map(|group| compare(group, &groups[0])).collect();
    let earliest = gaps.iter().map(|[_, samples]| *samples).fold(0.0, f64::min);
    let trim = |(group, [db, samples]): (&Vec<&Arrival>, &[f64; 2])| {
        let room = group.iter().map(|each| each.silence.floor()).fold(f64::MAX, f64::min);
        Trim {
            place: group[0].measurement.in_room(),
            gain: 10f64.powf(db.clamp(-20.0, 20.0) / 20.0) as f32,
            delay_seconds: (samples - earliest).round().min(room).max(0.0) / rate,
        }
    };
    let matters =
        |[db, samples]: &[f64; 2]| db.abs() > LEAST_DB || samples.abs() > LEAST_SECONDS * rate;
    gaps.iter().any(matters).then(|| (groups.iter().zip(&gaps).map(trim).collect(), owners))
}
