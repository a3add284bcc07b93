//! Makes a head out of what a file holds. Every decision is taken from the sound, because the
//! metadata (RoomType, ReceiverPosition) is too often wrong.

use super::levels::{energy, median, onset, peak};
use super::whole::{Kept, Uncut};
use super::{MeasuredSet, Measurement};
use crate::direction::{Direction, Vector, dot};
use crate::error::Cause;
use crate::notice::Notice;
use crate::thinning::stand_ins;

/// A measurement this far below the set's typical peak is silence.
const SILENCE: f64 = 1e-5;
/// A measurement whose louder ear has this share of the typical energy, -24 dB, is faint. In the
/// shadow of the body, real ones reach -18 dB.
const FAINT: f64 = 0.004;
/// It has failed if the nearest one that is not faint has this many times its energy, 15 dB.
const ABRUPT: f64 = 32.0;
/// netCDF fills what was never written with 9.97e36.
const NETCDF_FILL: std::ops::Range<f64> = 9.969e36..9.970e36;
/// A head has fallen silent this long after the onset; a room has not.
const LATE_SECONDS: f64 = 0.006;
const WRAP_SECONDS: f64 = 0.002;
const ROOM_LATE_ENERGY: f64 = 0.01;
/// The direct sound of a room response, from just before its onset.
const DIRECT_SECONDS: f64 = 0.0045;
/// Free-field responses longer than this are cut to it, which also removes leading silence.
const LONGEST_SECONDS: f64 = 0.025;
/// Radii further apart than this ratio are different distances rather than scatter.
const RADIUS_STEP: f32 = 1.08;
const SAME_WAY_DEGREES: f32 = 0.5;

impl MeasuredSet {
    pub(super) fn repair(&mut self, circular: bool, kept: Kept) -> Result<(), Cause> {
        self.skip_unusable()?;
        let is_at_rest = |each: &Measurement| {
            each.facing == Direction::FRONT && each.seat == self.measurements[0].seat
        };
        let is_room = !self.measurements.iter().all(is_at_rest) && self.is_room();
        if is_room {
            self.keep_one_seat();
            self.face_the_front();
        }
        // With the head turned, another loudspeaker of a room is seen in the same direction.
        let is_turned =
            |each: &Measurement| each.facing.degrees_to(self.measurements[0].facing) > 1.0;
        match is_room && self.measurements.iter().any(is_turned) {
            true => self.keep_farthest(Measurement::in_room),
            false => self.keep_farthest(|each| each.direction),
        }
        self.skip_dropouts();
        if circular {
            self.settle_phase_sign();
            self.unroll();
        } else {
            self.make_causal();
        }
        self.keep_direct_sound(kept);
        self.measurements.iter().try_for_each(|each| match self.responses(each).map(peak) {
            [0.0, 0.0] => Err(Cause::NothingUsable),
            _ => Ok(()),
        })?;
        self.balance_ears()?;
        self.match_polarity();
        self.unmirror();
        self.let_the_louder_ear_lead();
        self.check_axes();
        Ok(())
    }

    pub(super) fn edit(&mut self, measurement: usize, mut change: impl FnMut(&mut [f64])) {
        for start in self.measurements[measurement].starts {
            change(&mut self.samples[start..start + self.length]);
        }
    }

    fn skip_unusable(&mut self) -> Result<(), Cause> {
        let valid = |sample: &f64| sample.is_finite() && !NETCDF_FILL.contains(sample);
        let peak_of = |each: &Measurement| match self.responses(each) {
            ears if ears.iter().all(|ear| ear.iter().all(valid)) => ears.map(peak),
            _ => [0.0; 2],
        };
        let peaks: Vec<[f64; 2]> = self.measurements.iter().map(peak_of).collect();
        let sounding =
            peaks.iter().map(|ears| ears[0].max(ears[1])).filter(|peak| peak.is_normal());
        let typical = median(sounding.collect()).ok_or(Cause::NothingUsable)?;
        // One silent ear is a fault in a measured head, but test sets pan hard on purpose.
        let usable =
            |ears: &[f64; 2]| ears.map(|peak| peak > SILENCE * typical && peak * SILENCE < typical);
        let complete = peaks.iter().filter(|ears| usable(ears) == [true; 2]).count();
        let partial = peaks.iter().filter(|ears| usable(ears).contains(&true)).count();
        let needs_both = 2 * complete > partial;
        let mut keep =
            peaks.iter().map(usable).map(|[l, r]| if needs_both { l && r } else { l || r });
        self.measurements.retain(|_| keep.next() == Some(true));

        self.note_skipped(self.rows - self.measurements.len());
        // Only a scale that would overflow when squared is changed.
        if !(1e-20..1e20).contains(&typical) {
            self.samples.iter_mut().for_each(|sample| *sample /= typical);
        }
        Ok(())
    }

    fn note_skipped(&mut self, count: usize) {
        let earlier = self.notices.iter_mut().find_map(|notice| match notice {
            Notice::Skipped { skipped, .. } => Some(skipped),
            _ => None,
        });
        match earlier {
            Some(skipped) => *skipped += count as u32,
            None if count == 0 => {}
            None => self
                .notices
                .push(Notice::Skipped { skipped: count as u32, total: self.rows as u32 }),
        }
    }

    /// Leaves out what holds only the noise of a measurement that failed. A moving source would
    /// fall silent there. A set that is faint in many directions is taken as it is.
    fn skip_dropouts(&mut self) {
        let louder =
            |each: &Measurement| self.responses(each).map(energy).into_iter().fold(0.0, f64::max);
        let energies: Vec<f64> = self.measurements.iter().map(louder).collect();
        let least = FAINT * median(energies.clone()).unwrap_or(0.0);
        let directions = self.measurements.iter().map(|each| each.direction.0);
        let sound: Vec<(Vector, f64)> =
            directions.zip(energies.clone()).filter(|(_, energy)| *energy >= least).collect();
        if 5 * sound.len() < 4 * energies.len() {
            return;
        }
        let mut own = energies.iter();
        self.measurements.retain(|each| {
            let nearness = |(other, _): &&(Vector, f64)| dot(*other, each.direction.0);
            let nearest = || sound.iter().max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
            own.next().is_some_and(|&own| {
                own >= least || nearest().is_none_or(|(_, other)| *other < ABRUPT * own)
            })
        });
        self.note_skipped(energies.len() - self.measurements.len());
    }

    /// Drops a measurement only for a farther one in the same direction.
    fn keep_farthest(&mut self, direction_of: fn(&Measurement) -> Direction) {
        let metres: Vec<f32> =
            self.measurements.iter().map(|each| each.metres.unwrap_or(0.0)).collect();
        let mut order: Vec<usize> = (0..metres.len()).collect();
        order.sort_by(|a, b| metres[*b].total_cmp(&metres[*a]));
        let is_nearer = |near: usize, far: usize| {
            metres[near] > 0.0 && metres[near] * RADIUS_STEP < metres[far]
        };
        if !order.iter().any(|&each| is_nearer(each, order[0])) {
            return;
        }
        let directions: Vec<_> =
            order.iter().map(|&each| direction_of(&self.measurements[each])).collect();
        let (mut keep, mut winners) = (vec![true; order.len()], Vec::new());
        for (&each, stand_in) in order.iter().zip(stand_ins(&directions, SAME_WAY_DEGREES)) {
            keep[each] = !is_nearer(each, order[stand_in]);
            winners.extend((!keep[each]).then_some(f64::from(metres[order[stand_in]])));
        }
        if let Some(farthest) = median(winners) {
            let distances =
                order.chunk_by(|far, near| !is_nearer(*near, *far)).count().max(2) as u32;
            self.notices.push(Notice::SeveralRadii { distances, metres: farthest as f32 });
            let mut keep = keep.into_iter();
            self.measurements.retain(|_| keep.next() == Some(true));
        }
    }

    /// Positive where the left ear is louder.
    pub(super) fn level_difference_db(&self, measurement: &Measurement) -> f64 {
        let [left, right] = self.responses(measurement).map(energy);
        (10.0 * ((left + 1e-200) / (right + 1e-200)).log10()).clamp(-30.0, 30.0)
    }

    /// Some solvers use e^(-iωt), which reverses time. In a real head the louder ear leads.
    fn settle_phase_sign(&mut self) {
        let fourier = self.fourier();
        let mut agreement = 0.0;
        for each in self.measurements.iter().step_by(self.measurements.len() / 200 + 1) {
            let centred = self.responses(each).map(|ear| {
                let mut ear = ear.to_vec();
                ear.rotate_left(self.circular_start(each));
                fourier.forward(&ear)
            });
            agreement +=
                self.interaural_delay_seconds(each, &centred) * self.level_difference_db(each);
        }
        if agreement < 0.0 {
            (0..self.measurements.len()).for_each(|each| self.edit(each, |ear| ear[1..].reverse()));
        }
    }

    /// Where to cut a circular response open so that its peak comes a quarter of the way in.
    fn circular_start(&self, measurement: &Measurement) -> usize {
        let [left, right] = self.responses(measurement);
        let height = |i: &usize| left[*i].abs().max(right[*i].abs());
        let top = (0..self.length).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(0);
        (top + self.length - self.length / 4) % self.length
    }

    pub(super) fn unroll(&mut self) {
        for each in 0..self.measurements.len() {
            let start = self.circular_start(&self.measurements[each]);
            self.edit(each, |ear| ear.rotate_left(start));
            // The peak lies within half a turn of time zero.
            let wraps = (start + 3 * self.length / 4) / self.length;
            self.measurements[each].start_samples += start as f64 - (wraps * self.length) as f64;
        }
    }

    fn is_room(&self) -> bool {
        let samples = |seconds: f64| (seconds * self.origin.sample_rate).ceil() as usize;
        let late_shares = self.measurements.iter().map(|each| {
            let onset = onset(self.responses(each));
            let late = (onset + samples(LATE_SECONDS)).min(self.length);
            // What rings before an early onset may wrap round to the end, which is no echo.
            let end = self.length - samples(WRAP_SECONDS).saturating_sub(onset).min(self.length);
            let [left, right] = self.responses(each);
            let late = late.min(end)..end;
            // Neighbouring samples are added, which silences ringing at the Nyquist frequency.
            let energy =
                |ear: &[f64]| ear.windows(2).map(|pair| (pair[0] + pair[1]).powi(2)).sum::<f64>();
            (energy(&left[late.clone()]) + energy(&right[late])) / (energy(left) + energy(right))
        });
        median(late_shares.collect()) > Some(ROOM_LATE_ENERGY)
    }

    fn keep_direct_sound(&mut self, kept: Kept) {
        let (rate, is_room) = (self.origin.sample_rate, self.is_room());
        let samples = |seconds: f64| (seconds * rate).ceil() as usize;
        let onsets: Vec<usize> =
            self.measurements.iter().map(|each| onset(self.responses(each))).collect();
        if is_room {
            self.notices.push(Notice::RoomResponses);
        }
        let length = samples(if is_room { DIRECT_SECONDS } else { LONGEST_SECONDS });
        let mut uncut = (is_room || kept == Kept::Whole).then(|| {
            let mut by_row = vec![(0, 0.0); self.rows];
            for (each, onset) in self.measurements.iter().zip(&onsets) {
                by_row[each.index] = (*onset, each.start_samples);
            }
            Uncut { samples: Vec::new(), length: self.length, onsets: by_row, ear_gains: [1.0; 2] }
        });
        if length < self.length || uncut.is_some() {
            let whole = self.cut(length.min(self.length), &onsets);
            uncut.iter_mut().zip([whole]).for_each(|(uncut, whole)| uncut.samples = whole);
        }
        self.uncut = uncut;
    }

    /// Keeps `length` samples round each onset, faded out. Returns all that there were.
    fn cut(&mut self, length: usize, onsets: &[usize]) -> Vec<f64> {
        let whole = std::mem::take(&mut self.samples);
        let (lead, fade) = (length / 8, if length < self.length { length / 4 } else { 0 });
        for (each, onset) in self.measurements.iter_mut().zip(onsets) {
            let offset = onset.saturating_sub(lead).min(self.length - length);
            each.start_samples += offset as f64;
            let fade = fade.min((offset + length - onset) / 2);
            for start in &mut each.starts {
                self.samples.extend(&whole[*start + offset..][..length]);
                *start = self.samples.len() - length;
                for (i, sample) in self.samples[*start + length - fade..].iter_mut().enumerate() {
                    *sample *= (std::f64::consts::FRAC_PI_2 * i as f64 / fade as f64).cos().powi(2);
                }
            }
        }
        self.length = length;
        whole
    }

    /// A source on the left is louder in the first receiver, or the set is mirrored. Regression
    /// with an intercept ignores a gain error between the two microphones.
    fn unmirror(&mut self) {
        let side_of = |each: &Measurement| f64::from(each.direction.0[1]);
        let count = self.measurements.len() as f64;
        let mean_side = self.measurements.iter().map(side_of).sum::<f64>() / count;
        let (mut covariance, mut variance) = (0.0, 0.0);
        for each in &self.measurements {
            covariance += (side_of(each) - mean_side) * self.level_difference_db(each) / count;
            variance += (side_of(each) - mean_side).powi(2) / count;
        }
        if variance > 0.02 && covariance / variance < -1.5 {
            self.measurements
                .iter_mut()
                .for_each(|each| each.direction = each.direction.mirrored());
            self.notices.push(Notice::Mirrored);
        }
    }
}
