//! Chooses and cuts the whole responses that a measured room keeps.

use super::packed::Packed;
use super::room::{
    FACING_WEIGHT, LONGEST_SECONDS, MOST_SECONDS_IN_ALL, MOST_TAILS, MeasuredRoom, Recording,
};
use super::trims::{self, Arrival};
use crate::direction::{Direction, dot};
use crate::sofa::{MeasuredSet, Measurement, WholeResponse};
use crate::spectrum::{Fourier, loudness_gain};
use auricle_containers::ROOM_LOUDSPEAKERS;

const LONGEST_SAMPLES: usize = 1 << 20;
/// What comes before the sound is dropped while it is under -66 dB, and all but the last 4 ms of it.
const SILENT_SHARE: f64 = 2.5e-7;
const LONGEST_LEAD_SECONDS: f64 = 0.004;
/// A loudspeaker that is heard later than the nearest by more than this is brought forward.
const LATEST_SECONDS: f64 = 0.03;
/// Of each direction, this much after the onset is kept for its direct sound.
const DIRECT_SECONDS: f64 = 0.006;
/// A response this near to a standard loudspeaker's place stands for it.
const STANDARD_DEGREES: f32 = 10.0;
const MOST_SAMPLES_IN_ALL: usize = 1 << 24;

/// When the response's sound begins on the set's clock, with what counts of its lead-in.
fn first_sound(whole: &WholeResponse, rate: f64) -> f64 {
    let total: f64 = whole.ears.iter().copied().flatten().map(|sample| sample * sample).sum();
    let first = |ear: usize| {
        let mut energy = 0.0;
        let silent = whole.ears[ear].iter().take_while(|sample| {
            energy += sample.powi(2);
            energy < 0.5 * SILENT_SHARE * total
        });
        whole.start_samples[ear] + silent.count() as f64
    };
    first(0).min(first(1)).max(whole.onset_samples - LONGEST_LEAD_SECONDS * rate)
}

fn is_straight(measurement: &Measurement) -> bool {
    measurement.facing.degrees_to(Direction::FRONT) < 0.5
}

/// The indices of those that stand for the loudspeakers of the standard layouts, with the head straight.
fn at_standard_places<'a>(all: &'a [&Measurement]) -> impl Iterator<Item = usize> + 'a {
    let (bed, additions) = ROOM_LOUDSPEAKERS.split_at(7);
    let others = [110.0, -110.0, 45.0, -45.0, 150.0, -150.0].map(|azimuth| ("", azimuth, 0.0));
    let places = bed.iter().copied().chain(others).chain(additions.iter().copied());
    places.filter_map(|(_, azimuth, elevation)| {
        let place = Direction::from_degrees(azimuth, elevation);
        let degrees = |index: &usize| all[*index].direction.degrees_to(place);
        let straight = (0..all.len()).filter(|index| is_straight(all[*index]));
        straight
            .min_by(|a, b| degrees(a).total_cmp(&degrees(b)))
            .filter(|at| degrees(at) < STANDARD_DEGREES)
    })
}

/// The indices of at most `count`: those at the standard places, and then each as far as can be from
/// those before it. Those with the head straight come first, if there is room for them all.
fn spread_evenly(all: &[&Measurement], count: usize) -> Vec<usize> {
    let apart = |a: &Measurement, b: &Measurement| {
        a.direction.degrees_to(b.direction) + FACING_WEIGHT * a.facing.degrees_to(b.facing)
    };
    let has_room = all.iter().filter(|each| is_straight(each)).count() <= count;
    let mut gaps = vec![f32::MAX; all.len()];
    let (mut chosen, mut standard) = (Vec::new(), at_standard_places(all));
    while chosen.len() < count {
        let worth = |index: &usize| {
            let each = all[*index];
            if chosen.is_empty() {
                return each.direction.0[0] + each.facing.0[0];
            }
            gaps[*index] + if has_room && is_straight(each) { 1e3 } else { 0.0 }
        };
        let distinct = (0..all.len()).filter(|index| gaps[*index] > 0.1);
        let farthest = || distinct.rev().max_by(|a, b| worth(a).total_cmp(&worth(b)));
        let Some(next) = standard.find(|index| gaps[*index] > 0.1).or_else(farthest) else { break };
        gaps.iter_mut().zip(all).for_each(|(gap, each)| *gap = gap.min(apart(each, all[next])));
        chosen.push(next);
    }
    chosen.sort_unstable();
    chosen
}

/// The gain that makes this response as loud as the dry signal.
fn gain_of(whole: &WholeResponse, rate: f64) -> f64 {
    let fourier =
        Fourier::new(whole.ears[0].len().clamp(4096, LONGEST_SAMPLES).next_power_of_two());
    let [left, right] = whole.ears.map(|ear| fourier.power(ear));
    let [left_gain, right_gain] = whole.ear_gains.map(|gain| gain * gain);
    let bin = |hz: f64| ((hz / rate).min(0.44) * fourier.size() as f64) as usize;
    loudness_gain(|hz| {
        let centre = hz.min(0.42 * rate);
        let bins = bin(0.9 * centre)..=bin(1.1 * centre);
        let sum: f64 =
            bins.clone().map(|bin| left_gain * left[bin] + right_gain * right[bin]).sum();
        0.5 * sum / bins.count() as f64
    })
}

/// By Schroeder's integral, at 100 points; and from its fall between -10 and -30 dB.
fn decay_of(recording: &Recording, rate: f64) -> (Vec<f32>, f32) {
    let [left, right] = recording.ears.each_ref().map(Packed::unpack);
    let mut left_over: Vec<f64> =
        left.iter().zip(right).map(|(left, right)| left * left + right * right).collect();
    (1..left_over.len()).rev().for_each(|at| left_over[at - 1] += left_over[at]);
    let db = |energy: &f64| 10.0 * (energy / left_over[0]).max(1e-12).log10();
    let time_of = |level: f64| left_over.partition_point(|energy| db(energy) > level) as f64 / rate;
    let curve = (0..100).map(|point| db(&left_over[point * left_over.len() / 100]) as f32);
    (curve.collect(), 3.0 * (time_of(-30.0) - time_of(-10.0)) as f32)
}

impl MeasuredRoom {
    /// `None` unless `set` has one. `chosen` are the measurements that give the set's directions.
    pub(super) fn of<'a>(set: &'a MeasuredSet, chosen: &[&Measurement]) -> Option<Self> {
        let rate = set.origin.sample_rate;
        let all: Vec<&Measurement> = set.measurements().iter().collect();
        let wholes: Vec<WholeResponse> =
            all.iter().map(|each| set.whole(each)).collect::<Option<_>>()?;
        let firsts: Vec<f64> = wholes.iter().map(|whole| first_sound(whole, rate)).collect();
        let earliest = firsts.iter().copied().fold(f64::MAX, f64::min);
        // Of the responses from one direction, the one with the head straightest.
        let straightest = |direction: Direction| {
            let worth = |index: &usize| {
                let each = all[*index];
                let degrees = if dot(each.direction.0, direction.0) > 0.9999 {
                    each.direction.degrees_to(direction)
                } else {
                    180.0
                };
                each.facing.0[0] - 10.0 * (degrees - 0.1).max(0.0)
            };
            (0..all.len()).rev().max_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or(0)
        };
        let front = straightest(set.nearest(Direction::FRONT).direction);
        let gain = gain_of(&wholes[front], rate);

        let zero_of = |index: usize| earliest.max(firsts[index] - LATEST_SECONDS * rate).floor();
        let arrival = |(index, measurement): (usize, &&'a Measurement)| Arrival {
            measurement,
            level_db: 10.0
                * set.responses(measurement).concat().iter().map(|x| x * x).sum::<f64>().log10(),
            onset: wholes[index].onset_samples - zero_of(index),
            silence: firsts[index] - zero_of(index),
        };
        let has_turned = all.iter().any(|each| each.facing.degrees_to(all[0].facing) > 1.0);
        let arrivals = has_turned.then(|| all.iter().enumerate().map(arrival).collect::<Vec<_>>());
        let (trims, owners) = arrivals.and_then(|all| trims::find(&all, rate)).unwrap_or_default();

        let longest = LONGEST_SAMPLES.min((LONGEST_SECONDS * rate) as usize);
        let record = |index: usize, is_whole: bool| {
            let whole = &wholes[index];
            let trim = owners.get(index).filter(|_| !is_whole).map(|owner| trims[*owner]);
            let gain = gain / trim.map_or(1.0, |trim| trim.gain.into());
            let zero =
                zero_of(index) + trim.map_or(0.0, |trim| (trim.delay_seconds * rate).round());
            let onset = (whole.onset_samples - zero).max(0.0);
            let shifts =
                whole.start_samples.map(|start| (zero - start).round().clamp(-1e7, 1e7) as isize);
            let present = (whole.ears[0].len() as isize - shifts[0].min(shifts[1])).max(1) as usize;
            let length = present.min(if is_whole {
                longest
            } else {
                1 + (onset + DIRECT_SECONDS * rate) as usize
            });
            let fade = |at: usize| {
                let left = (length - at) as f64 / rate;
                if length < present {
                    (left / if is_whole { 0.5 } else { 0.001 }).min(1.0)
                } else {
                    1.0
                }
            };
            let ear = |ear: usize| {
                let sample = |at: usize| {
                    at.checked_add_signed(shifts[ear]).and_then(|at| whole.ears[ear].get(at))
                };
                let scaled = |at: usize| {
                    (gain * whole.ear_gains[ear] * fade(at) * sample(at).unwrap_or(&0.0))
                        .clamp(-1e3, 1e3)
                };
                Packed::new(&(0..length).map(scaled).collect::<Vec<_>>())
            };
            let Measurement { direction, facing, .. } = *all[index];
            Recording { direction, facing, onset_seconds: onset / rate, ears: [ear(0), ear(1)] }
        };

        let length = wholes[0].ears[0].len();
        let budget = MOST_SAMPLES_IN_ALL.min((MOST_SECONDS_IN_ALL * rate) as usize);
        let kept = spread_evenly(&all, (budget / (2 * length.min(longest))).clamp(1, MOST_TAILS));
        let (decay_db, decay_seconds) = decay_of(&record(front, true), rate);
        let room = Self {
            sample_rate: rate,
            directs: chosen.iter().map(|each| record(straightest(each.direction), false)).collect(),
            tails: kept.into_iter().map(|index| record(index, true)).collect(),
            responses: all.len() as u32,
            seconds: length as f64 / rate,
            decay_db,
            decay_seconds,
            trims,
        };
        room.is_sound(chosen.len()).then_some(room)
    }
}
