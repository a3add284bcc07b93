//! A measured room at the rate at which it plays, split into direct sounds and tails.
//!
//! One fades out as the other fades in, so from a measured direction they add up to the response.

use crate::direction::{Direction, dot};
use crate::dsp::fractional_delay::LEAD;
use crate::dsp::partitioned::PartitionedFilters;
use crate::prepare::room::{MeasuredRoom, Recording, Trim};
use crate::prepare::{PreparedSet, grid};
use crate::resample::Resampler;
use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

/// After the onset: where the tail begins, and where the direct sound has ended.
const HANDOVER_SECONDS: [f64; 2] = [0.003, 0.004];
/// An ear's sound has arrived once this share of its energy has.
const ARRIVED_SHARE: f64 = 0.1;
/// What lies ahead of an ear's sound and has less than this share of its energy, -75 dB, is dropped.
const SILENT_SHARE: f64 = 3e-8;

/// One ear's direct sound from one direction.
#[derive(Clone, Default)]
pub(crate) struct DirectEar {
    /// The lag of the first tap.
    pub start: usize,
    pub taps: Vec<f32>,
    /// In samples. Neighbours are lined up by this before they are blended, or they would comb.
    pub arrival: f32,
}

pub(crate) struct PlayedRoom {
    pub sample_rate: f64,
    /// For each vertex of the set's mesh.
    pub directs: Vec<[DirectEar; 2]>,
    /// No direct sound reaches further, however it is blended.
    pub direct_lags: usize,
    /// For each tail: where the head saw the loudspeaker, and where it faced.
    pub places: Vec<[Direction; 2]>,
    pub has_turning_head: bool,
    pub trims: Vec<Trim>,
    pub tails: Arc<PartitionedFilters>,
}

impl std::fmt::Debug for PlayedRoom {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "a room at {} Hz", self.sample_rate)
    }
}

/// The number of samples that hold `share` of the energy.
fn time_of_share(taps: &[f64], share: f64) -> f64 {
    let mut left = share * taps.iter().map(|tap| tap * tap).sum::<f64>();
    for (lag, tap) in taps.iter().enumerate() {
        if tap * tap > left {
            return lag as f64 + left / (tap * tap);
        }
        left -= tap * tap;
    }
    0.0
}

impl DirectEar {
    fn new(taps: &[f64]) -> Self {
        let start = time_of_share(taps, SILENT_SHARE) as usize;
        let narrow = |tap: &f64| if tap.abs() < 1e-10 { 0.0 } else { *tap as f32 };
        Self {
            start,
            taps: taps[start..].iter().map(narrow).collect(),
            arrival: time_of_share(taps, ARRIVED_SHARE) as f32,
        }
    }

    /// For a direction in a hole, from the measured ones and their weights.
    fn between(parts: &[(&Self, f64)]) -> Self {
        let total: f64 = parts.iter().map(|(_, weight)| weight).sum();
        let arrival =
            parts.iter().map(|(ear, weight)| f64::from(ear.arrival) * weight / total).sum::<f64>();
        let mut taps = Vec::new();
        for (ear, weight) in parts {
            let shift = (arrival - f64::from(ear.arrival)).round() as isize;
            for (lag, tap) in (ear.start..).zip(&ear.taps) {
                let Some(lag) = lag.checked_add_signed(shift) else { continue };
                taps.resize(taps.len().max(lag + 1), 0.0);
                taps[lag] += f64::from(*tap) * weight / total;
            }
        }
        Self::new(&taps)
    }
}

struct Splitter {
    resampler: Resampler,
    sample_rate: f64,
}

impl Splitter {
    fn new(room: &MeasuredRoom, recordings: &[Recording], sample_rate: f64) -> Self {
        let longest = recordings.iter().map(|each| each.ears[0].len()).max().unwrap_or(0);
        Self { resampler: Resampler::new([room.sample_rate, sample_rate], longest), sample_rate }
    }

    /// The lags at which the handover begins and ends.
    fn handover(&self, recording: &Recording) -> [usize; 2] {
        let onset = recording.onset_seconds + self.resampler.lead_seconds;
        let [begin, end] =
            HANDOVER_SECONDS.map(|seconds| ((onset + seconds) * self.sample_rate + 1e-6) as usize);
        let late_by = PartitionedFilters::SHORTEST_LEAD.saturating_sub(begin);
        [begin + late_by, end.max(begin + 1) + late_by]
    }

    /// Both ears' samples, each times `share` of the direct sound's part in it.
    fn split(&self, recording: &Recording, share: fn(f64) -> f64) -> [Vec<f64>; 2] {
        let [begin, end] = self.handover(recording);
        recording.ears.each_ref().map(|ear| {
            let mut samples = self.resampler.resample(ear.unpack());
            for (lag, sample) in samples.iter_mut().enumerate().take(end) {
                *sample *= share(
                    (FRAC_PI_2 * lag.saturating_sub(begin) as f64 / (end - begin) as f64)
                        .cos()
                        .powi(2),
                );
            }
            samples
        })
    }

    fn direct(&self, recording: &Recording) -> [DirectEar; 2] {
        let [_, end] = self.handover(recording);
        self.split(recording, |direct| direct).map(|ear| DirectEar::new(&ear[..end.min(ear.len())]))
    }

    /// As late as the direct sound, whose interpolator needs that lead.
    fn tail(&self, recording: &Recording) -> [Vec<f64>; 2] {
        self.split(recording, |direct| 1.0 - direct).map(|ear| [&[0.0; LEAD][..], &ear].concat())
    }
}

impl PlayedRoom {
    /// The gain of the direct sound from a place in the room, and its delay in samples. They are a
    /// loudspeaker's own at its place, and change smoothly between. There must be [`Self::trims`].
    pub fn trim_at(&self, place: Direction) -> [f32; 2] {
        let (mut sums, mut total) = ([0.0; 2], 0.0);
        for trim in &self.trims {
            let weight = f64::from(1.0001 - dot(trim.place.0, place.0)).max(1e-5).powi(-2);
            sums[0] += weight * f64::from(trim.gain);
            sums[1] += weight * trim.delay_seconds * self.sample_rate;
            total += weight;
        }
        sums.map(|sum| (sum / total) as f32)
    }

    pub fn new(set: &PreparedSet, room: &MeasuredRoom, sample_rate: f64) -> Self {
        let splitter = Splitter::new(room, &room.directs, sample_rate);
        let mut directs: Vec<_> = room.directs.iter().map(|each| splitter.direct(each)).collect();
        for filler in &set.mesh.vertices[set.measured..] {
            let weights = grid::filler_weights(set.directions(), *filler);
            let least = 0.05 * weights.iter().copied().fold(0.0, f64::max);
            let ear = |ear: usize| {
                let parts = directs.iter().map(|ears| &ears[ear]).zip(weights.iter().copied());
                DirectEar::between(
                    &parts.filter(|(_, weight)| *weight >= least).collect::<Vec<_>>(),
                )
            };
            directs.push([ear(0), ear(1)]);
        }
        let ears = || directs.iter().flatten();
        let latest = ears().map(|ear| ear.arrival).fold(0.0, f32::max);
        let longest =
            ears().map(|ear| (ear.start + ear.taps.len()) as f32 - ear.arrival).fold(0.0, f32::max);

        let trimmed = room.trims.iter().map(|trim| trim.delay_seconds).fold(0.0, f64::max);

        let splitter = Splitter::new(room, &room.tails, sample_rate);
        let lead = room.tails.iter().map(|each| splitter.handover(each)[0]).min().unwrap_or(0);
        let length = ((room.length_seconds() + 8.0 * splitter.resampler.lead_seconds) * sample_rate)
            as usize;
        let tails = room.tails.iter().map(|each| splitter.tail(each));
        Self {
            sample_rate,
            // Head Size may make an ear later.
            direct_lags: (1.3 * latest + longest) as usize
                + 1
                + (trimmed * sample_rate).ceil() as usize,
            trims: room.trims.clone(),
            directs,
            places: room.tails.iter().map(|each| [each.direction, each.facing]).collect(),
            has_turning_head: room.has_turning_head(),
            tails: PartitionedFilters::new(lead + LEAD, length + LEAD + 1, room.tails.len(), tails)
                .into(),
        }
    }
}
