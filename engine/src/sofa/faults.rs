//! Checks a set against what any real head does. What has one remedy is repaired, and all of it
//! is told. `docs/sofa.md` lists the thresholds.

use super::levels::{energy, median, peak};
use super::{MeasuredSet, Measurement};
use crate::direction::{Direction, dot};
use crate::error::Cause;
use crate::notice::Notice;
use crate::spectrum::{Complex, delay_band_bins};
use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use std::f64::consts::TAU;

/// Real heads are even within about 2 dB. Past the second figure, an ear is noise at best.
const UNEVEN_DB: f64 = 4.0;
const DEAD_DB: f64 = 40.0;
/// Below this, delays between the ears are too small to tell anything.
const TELLING_SECONDS: f64 = 150e-6;
const ASKEW_DEGREES: f32 = 30.0;

fn side(measurement: &Measurement) -> f64 {
    measurement.direction.0[1].into()
}

fn peak_place(response: &[f64]) -> usize {
    let top = peak(response);
    response.iter().position(|sample| sample.abs() == top).unwrap_or(0)
}

impl MeasuredSet {
    /// A few hundred measurements from all over the set.
    fn some(&self) -> impl Iterator<Item = &Measurement> + Clone {
        // A prime step does not fall in with the rings of a grid.
        let step = [1, 3, 7, 13, 31, 101, 1009]
            .into_iter()
            .rfind(|step| 150 * step <= self.measurements.len());
        self.measurements.iter().step_by(step.unwrap_or(1))
    }

    fn share_that(&self, holds: impl Fn(&Measurement) -> bool) -> f64 {
        self.some().filter(|each| holds(each)).count() as f64 / self.some().count() as f64
    }

    pub(super) fn edit_all(&mut self, mut change: impl FnMut(usize, &mut [f64])) {
        for index in 0..self.measurements.len() {
            let mut ears = 0..;
            self.edit(index, |response| change(ears.next().unwrap_or(0), response));
        }
    }

    /// A simulation whose time zero is at the centre of the head puts the near ear's sound at the
    /// end of the response. One with the other sign of phase gives it backwards.
    pub(super) fn make_causal(&mut self) {
        let length = self.length;
        let peaks_in = |places: std::ops::Range<usize>| {
            self.share_that(|each| {
                self.responses(each)
                    .iter()
                    .any(|ear| places.contains(&peak_place(ear)) && peak(ear) > 0.0)
            })
        };
        if length >= 32
            && peaks_in(length - length / 4..length) > 0.05
            && peaks_in(0..length / 4) > 0.3
            && peaks_in(3 * length / 8..5 * length / 8) < 0.05
        {
            self.unroll();
            self.notices.push(Notice::Wrapped);
        }
        let rings_before = |response: &[f64]| {
            let (top, gap) = (peak_place(response), (self.origin.sample_rate * 2e-4) as usize + 1);
            let (before, after) = (
                energy(&response[..top.saturating_sub(gap)]),
                energy(&response[(top + gap + 1).min(length)..]),
            );
            before > 8.0 * after && before > 1e-3 * energy(response)
        };
        if self.share_that(|each| self.responses(each).into_iter().any(rings_before)) > 0.7 {
            self.edit_all(|_, response| response.reverse());
            self.notices.push(Notice::Backwards);
        }
    }

    /// How much louder the left ear is where both should be equally loud.
    fn imbalance_db(&self) -> Option<f64> {
        let difference = |each: &Measurement| {
            let [left, right] = self.responses(each).map(energy);
            10.0 * ((left + 1e-200) / (right + 1e-200)).log10()
        };
        let within = |sides: std::ops::RangeInclusive<f64>| {
            median(
                self.measurements
                    .iter()
                    .filter(|each| sides.contains(&side(each)))
                    .map(difference)
                    .collect(),
            )
        };
        let by_sides =
            within(0.1..=1.1).zip(within(-1.1..=-0.1)).map(|(left, right)| 0.5 * (left + right));
        // A fault of one microphone shows in the median plane and at the sides alike.
        let agreed =
            |a: f64, b: f64| if a * b > 0.0 { a.abs().min(b.abs()).copysign(a) } else { 0.0 };
        within(-0.1..=0.1)
            .into_iter()
            .chain(by_sides)
            .reduce(agreed)
            .filter(|_| self.measurements.len() > 1)
    }

    pub(super) fn balance_ears(&mut self) -> Result<(), Cause> {
        let Some(db) = self.imbalance_db().filter(|db| db.abs() > UNEVEN_DB) else { return Ok(()) };
        if db.abs() > DEAD_DB {
            return Err(Cause::DeadEar(if db > 0.0 { "right" } else { "left" }));
        }
        let gains = [-db, db].map(|db| 10f64.powf(db / 40.0));
        self.scale_ears(gains);
        self.notices.push(Notice::Uneven { left_louder_db: db as f32 });
        Ok(())
    }

    /// Near the median plane both ears hear much the same below 1.5 kHz, so their correlation
    /// should peak upwards.
    pub(super) fn match_polarity(&mut self) {
        let fourier = self.fourier();
        let step_hz = self.origin.sample_rate / fourier.size() as f64;
        let lean = |each: &Measurement| {
            let [left, right] = self.responses(each).map(|ear| fourier.forward(ear));
            let bins = delay_band_bins(step_hz).filter(|bin| *bin < left.len());
            let phases: Vec<(f64, f64)> = bins
                .map(|bin| (TAU * step_hz * bin as f64, (right[bin] * left[bin].conj()).arg()))
                .collect();
            let stored = (each.delay_samples[1] - each.delay_samples[0]) / self.origin.sample_rate;
            let at = |seconds: f64| {
                phases
                    .iter()
                    .map(|(turn, phase)| Complex::cis(phase + turn * (seconds - stored)).re)
                    .sum::<f64>()
            };
            let heights =
                (-25..=25).map(|step| at(40e-6 * f64::from(step)) / phases.len().max(1) as f64);
            let (lowest, highest) = heights
                .fold((0f64, 0f64), |(low, high), height| (low.min(height), high.max(height)));
            highest + lowest
        };
        let mut central: Vec<&Measurement> = self.some().collect();
        central.sort_by(|a, b| side(a).abs().total_cmp(&side(b).abs()));
        central.truncate(central.len().div_ceil(2).min(24));
        // Further out, some virtualisers invert the far ear on purpose.
        let is_virtualiser = self.measurements.len() <= 16;
        central.retain(|each| !is_virtualiser || side(each).abs() < 0.1);
        if self.measurements.len() > 1
            && median(central.into_iter().map(lean).collect()).is_some_and(|lean| lean < -0.15)
        {
            self.scale_ears([1.0, -1.0]);
            self.notices.push(Notice::Polarity);
        }
    }

    fn delays_seconds<'a>(
        &'a self,
        measurements: impl Iterator<Item = &'a Measurement>,
    ) -> Vec<f64> {
        let fourier = self.fourier();
        measurements
            .map(|each| {
                self.interaural_delay_seconds(
                    each,
                    &self.responses(each).map(|ear| fourier.forward(ear)),
                )
            })
            .collect()
    }

    /// Comes after the mirror is settled by level, so that level and position outvote the delay.
    pub(super) fn let_the_louder_ear_lead(&mut self) {
        let lateral = self.some().filter(|each| {
            self.level_difference_db(each) * side(each).signum() > 3.0 && side(each).abs() > 0.4
        });
        let leads = self
            .delays_seconds(lateral.clone())
            .into_iter()
            .zip(lateral)
            .map(|(seconds, each)| seconds * side(each).signum());
        if median(leads.collect()).is_some_and(|lead| lead < -TELLING_SECONDS) {
            let (delays, rate) =
                (self.delays_seconds(self.measurements.iter()), self.origin.sample_rate);
            for (each, seconds) in self.measurements.iter_mut().zip(delays) {
                let [left, right] = [
                    each.delay_samples[0] + seconds * rate,
                    each.delay_samples[1] - seconds * rate,
                ];
                each.delay_samples = [left, right].map(|samples| samples - left.min(right));
            }
            self.notices.push(Notice::QuieterEarLeads);
        }
    }

    /// The delay between the ears grows along the axis through them, which should point left.
    pub(super) fn check_axes(&mut self) {
        let directions: Vec<[f32; 3]> = self.some().map(|each| each.direction.0).collect();
        let (count, delays) = (directions.len(), self.delays_seconds(self.some()));
        // With an intercept. An axis that the set does not explore comes out as zero.
        let design = Mat::from_fn(count, 4, |row, part| {
            directions[row].get(part).map_or(1.0, |x| f64::from(*x))
        });
        let normal = design.transpose() * &design
            + Mat::from_fn(4, 4, |i, j| f64::from(i == j && i < 3) * 0.02 * count as f64);
        let Ok(cholesky) = normal.llt(Side::Lower) else { return };
        let slope =
            cholesky.solve(design.transpose() * Mat::from_fn(count, 1, |row, _| delays[row]));
        let axis = [0, 1, 2].map(|part| (slope[(part, 0)] / TELLING_SECONDS) as f32);
        let degrees = Direction::from_vector(axis)
            .map_or(0.0, |axis| axis.degrees_to(Direction([0.0, 1.0, 0.0])));
        if count >= 6 && dot(axis, axis) > 4.0 && degrees > ASKEW_DEGREES {
            self.notices.push(Notice::Askew { degrees });
        }
    }
}
