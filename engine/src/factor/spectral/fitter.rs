//! The steps of the fit.

use super::goal::{Bands, Goal, Lanes};
use crate::dsp::instruction_set::{Kernels, vectorised};
use crate::factor::tableau::{LANES, Tableau, add_scaled};
use fearless_simd::{f32x16, i32x16, prelude::*};
use std::mem::take;

/// Keeps the logarithm finite where rounding has eaten a deep notch, relative to the target.
const POWER_FLOOR: f32 = 1e-4;
const LEAST_DAMPING: f32 = 2e-3;

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes) -> f32x16<S> {
    f32x16::load_array_ref(simd, lanes)
}

#[inline(always)]
fn inner<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes]) -> f32 {
    let mut sum = f32x16::splat(simd, 0.0);
    for (a, b) in a.iter().zip(b) {
        sum += load(simd, a) * load(simd, b);
    }
    sum.reduce_sum()
}

/// The natural logarithm of positive normal numbers, within 1e-6.
#[inline(always)]
fn ln<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let bits: i32x16<S> = x.bitcast();
    // Splits x into a power of two and a mantissa between √½ and √2.
    let exponent = (bits - 0x3f35_04f3) >> 23;
    let mantissa: f32x16<S> = (bits - (exponent << 23)).bitcast();
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let series = ((s * s * (2.0 / 7.0) + 2.0 / 5.0) * s * s + 2.0 / 3.0) * s * s + 2.0;
    exponent.to_float::<f32x16<S>>() * std::f32::consts::LN_2 + s * series
}

#[derive(Clone, Default)]
pub(super) struct Sparse {
    pub lags: Vec<usize>,
    pub taps: Vec<f32>,
}

/// Buffers for fitting one filter after another. The methods allocate only until they are warm.
#[derive(Default)]
pub(crate) struct Fitter {
    pub(super) tableau: Tableau<f32>,
    inverse_power: Vec<Lanes>,
    /// The diagonals of Q and of S, from lag −(K − 1) to K − 1, with padding, and p.
    metric: Vec<f32>,
    stiffness: Vec<f32>,
    pulled: Vec<f32>,
    /// Each band's weight in S.
    stiff_weights: Vec<Lanes>,
    /// Of the filter last evaluated: power over the target, `√w (t − ln P)`, and p − S g.
    ratio: Vec<Lanes>,
    pub(super) residual: Vec<Lanes>,
    drift: Vec<f32>,
    /// The residual's Jacobian, one row per candidate lag, and its transpose.
    pub(super) jacobian: Vec<Lanes>,
    transposed: Vec<Lanes>,
    pub(super) row: Vec<Lanes>,
    pub(super) current: Sparse,
    trial: Sparse,
}

impl Fitter {
    /// Improves `taps`, which may gain taps at `candidates` (in rising order, and including the
    /// lags it has) by up to `moves` additions or exchanges. `damping` persists between calls.
    pub fn improve(
        &mut self,
        bands: &Bands,
        goal: &Goal,
        candidates: &[usize],
        moves: usize,
        taps: &mut [f32],
        damping: &mut f32,
    ) {
        vectorised!(Kernels::best(), simd => {
            let (mut current, mut trial) = (self.begin(simd, bands, goal, taps), take(&mut self.trial));
            let cost = self.cost(simd, bands, goal, &current);
            self.linearise(simd, bands, goal, &current, candidates, *damping);
            self.select(simd, goal, candidates, moves, &mut trial);
            let mut trial_cost = self.cost(simd, bands, goal, &trial);
            // Too many taps must go whatever it costs.
            let bar = if current.lags.len() > goal.budget { f32::MAX } else { cost };
            if trial_cost >= cost && trial.lags != current.lags && !trial.lags.is_empty() {
                // A new set of lags is rejected only after its taps have settled.
                self.linearise(simd, bands, goal, &trial, &trial.lags, *damping);
                self.select(simd, goal, &trial.lags, 0, &mut current);
                let settled_cost = self.cost(simd, bands, goal, &current);
                if settled_cost < trial_cost {
                    (trial, current, trial_cost) = (current, trial, settled_cost);
                }
            }
            if trial_cost < bar && !trial.lags.is_empty() {
                taps.fill(0.0);
                trial.lags.iter().zip(&trial.taps).for_each(|(&lag, &tap)| taps[lag] = tap);
                *damping = (*damping * 0.4).max(LEAST_DAMPING);
            } else {
                *damping = (*damping * 5.0).min(10.0);
            }
            (self.current, self.trial) = (current, trial);
        });
    }

    /// The weighted mean of `(t − ln P)²`.
    pub fn squared_error(&mut self, bands: &Bands, goal: &Goal, taps: &[f32]) -> f32 {
        vectorised!(Kernels::best(), simd => {
            let current = self.begin(simd, bands, goal, taps);
            self.cost(simd, bands, goal, &current);
            self.current = current;
            inner(simd, &self.residual, &self.residual)
        })
    }

    /// Sets up the metric, and returns the taps as a list.
    #[inline(always)]
    pub(super) fn begin<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        goal: &Goal,
        taps: &[f32],
    ) -> Sparse {
        for buffer in [
            &mut self.inverse_power,
            &mut self.ratio,
            &mut self.residual,
            &mut self.row,
            &mut self.stiff_weights,
        ] {
            buffer.clear();
            buffer.resize(bands.width, [0.0; LANES]);
        }
        let (levels, slopes) =
            self.inverse_power.as_flattened_mut().split_at_mut(bands.level_width * LANES);
        levels[..bands.count].copy_from_slice(&goal.inverse_power[..bands.count]);
        slopes.iter_mut().zip(goal.slope_inverse_power).for_each(|(own, given)| *own = *given);
        self.stiff_weights.as_flattened_mut()[..goal.holds.len()].copy_from_slice(goal.holds);
        self.tableau.signed = goal.signed;

        let last = bands.lags - 1;
        for (vector, weighted) in self.row.iter_mut().enumerate().take(bands.level_width) {
            let roots = load(simd, &bands.root_weights[vector]);
            *weighted = *(roots * roots * load(simd, &self.inverse_power[vector]));
            self.stiff_weights[vector] =
                *(load(simd, &self.stiff_weights[vector]) + roots * roots * goal.pull);
        }
        diagonals(simd, bands, &self.row, &mut self.metric);
        for (vector, weighted) in self.row.iter_mut().enumerate() {
            *weighted = *(load(simd, &self.stiff_weights[vector])
                * load(simd, &self.inverse_power[vector]));
        }
        diagonals(simd, bands, &self.row, &mut self.stiffness);
        self.pulled.clear();
        self.pulled.resize(bands.lags.next_multiple_of(LANES), 0.0);
        for (lag, &tap) in goal.anchor.iter().enumerate().filter(|(_, tap)| **tap != 0.0) {
            add_scaled(simd, &mut self.pulled, goal.pull * tap, &self.metric[last - lag..]);
        }
        for (band, ([cosines, sines], [real, imaginary])) in
            bands.waves.iter().zip(goal.spectrum).enumerate()
        {
            let weight = goal.holds[band] * goal.inverse_power[band];
            add_scaled(simd, &mut self.pulled, weight * real, cosines);
            add_scaled(simd, &mut self.pulled, -weight * imaginary, sines);
        }
        let mut filter = take(&mut self.current);
        filter.lags.resize(bands.lags + 1, 0);
        let mut count = 0;
        for (lag, &tap) in taps[..bands.lags].iter().enumerate() {
            filter.lags[count] = lag;
            count += usize::from(tap != 0.0);
        }
        filter.lags.truncate(count);
        filter.taps.clear();
        filter.taps.extend(filter.lags.iter().map(|&lag| taps[lag]));
        filter
    }

    /// The objective, less a constant. Leaves `ratio` and `residual` for `linearise`.
    #[inline(always)]
    pub(super) fn cost<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        goal: &Goal,
        filter: &Sparse,
    ) -> f32 {
        let mut sum = f32x16::splat(simd, 0.0);
        for vector in 0..bands.width {
            let mut power = f32x16::splat(simd, 0.0);
            for (lags, taps) in filter.lags.chunks(4).zip(filter.taps.chunks(4)) {
                for (row, &tap) in
                    correlate(simd, bands, vector, filter, lags).into_iter().zip(taps)
                {
                    power += row * tap;
                }
            }
            let ratio = (power * load(simd, &self.inverse_power[vector])).max(POWER_FLOOR);
            // gᵀSg is the weighted sum of the ratios.
            sum += load(simd, &self.stiff_weights[vector]) * ratio;
            (self.ratio[vector], self.residual[vector]) = (*ratio, *-ln(ratio));
        }
        weigh(simd, bands, goal, &mut self.residual);
        for residual in &self.residual {
            sum += load(simd, residual) * load(simd, residual);
        }
        let mut cost = sum.reduce_sum();
        for (&lag, &tap) in filter.lags.iter().zip(&filter.taps) {
            cost += goal.prices[lag] - 2.0 * tap * self.pulled[lag];
        }
        cost
    }

    /// Fills the tableau with the quadratic model at `filter`, and sweeps its taps in.
    #[inline(always)]
    pub(super) fn linearise<S: Simd>(
        &mut self,
        simd: S,
        bands: &Bands,
        goal: &Goal,
        filter: &Sparse,
        lags: &[usize],
        damping: f32,
    ) {
        let (width, last) = (bands.width, bands.lags - 1);
        let height = width * LANES;
        self.jacobian.resize(lags.len() * width, [0.0; LANES]);
        self.transposed.resize(height * lags.len().div_ceil(LANES), [0.0; LANES]);
        for vector in 0..width {
            let scale =
                load(simd, &self.inverse_power[vector]) * 2.0 / load(simd, &self.ratio[vector]);
            for (four, lags) in lags.chunks(4).enumerate() {
                let rows = correlate(simd, bands, vector, filter, lags);
                for (index, row) in (4 * four..4 * four + lags.len()).zip(rows) {
                    self.jacobian[index * width + vector] = *(row * scale);
                }
            }
        }
        for row in self.jacobian.chunks_exact_mut(width) {
            weigh(simd, bands, goal, row);
        }
        for (rows, columns) in
            self.jacobian.chunks(LANES * width).zip(self.transposed.chunks_exact_mut(height))
        {
            for (vector, columns) in columns.as_chunks_mut().0.iter_mut().enumerate() {
                let mut square = [f32x16::splat(simd, 0.0); LANES];
                for (row, whole) in square.iter_mut().zip(rows.chunks_exact(width)) {
                    *row = load(simd, &whole[vector]);
                }
                transpose(square, columns);
            }
        }
        self.drift.clone_from(&self.pulled);
        for (&lag, &tap) in filter.lags.iter().zip(&filter.taps) {
            add_scaled(simd, &mut self.drift, -tap, &self.stiffness[last - lag..]);
        }

        self.tableau.clear(lags.len());
        for (index, &lag) in lags.iter().enumerate() {
            let own = &self.jacobian[index * width..][..width];
            self.tableau.vector[index] = inner(simd, own, &self.residual) + self.drift[lag];
            self.tableau.prices[index] = goal.prices[lag];
            let row = self.tableau.row(index);
            for (entries, columns) in
                row.chunks_exact_mut(LANES).zip(self.transposed.chunks_exact(height))
            {
                // Four sums hide the latency of addition.
                let mut sums = [f32x16::splat(simd, 0.0); 4];
                for (own, columns) in
                    own.as_flattened().as_chunks::<4>().0.iter().zip(columns.as_chunks::<4>().0)
                {
                    for i in 0..4 {
                        sums[i] += load(simd, &columns[i]) * own[i];
                    }
                }
                ((sums[0] + sums[1]) + (sums[2] + sums[3])).store_slice(entries);
            }
            let (metric, stiffness) = (&self.metric[last - lag..], &self.stiffness[last - lag..]);
            for (entry, &other) in row.iter_mut().zip(lags) {
                *entry += stiffness[other] + damping * metric[other];
            }
            row[index] *= 1.0 + 1e-5;
        }
        self.tableau.seal();
        let places = || filter.lags.iter().map(|lag| lags.partition_point(|other| other < lag));
        for index in places() {
            if self.tableau.can_add(index) {
                self.tableau.sweep(simd, index);
            }
        }
        // The vector held steps from the present taps; from here on it holds the taps themselves.
        for (index, tap) in places().zip(&filter.taps) {
            if self.tableau.is_active(index) {
                self.tableau.vector[index] += tap;
            }
        }
    }

    #[inline(always)]
    fn select<S: Simd>(
        &mut self,
        simd: S,
        goal: &Goal,
        lags: &[usize],
        moves: usize,
        chosen: &mut Sparse,
    ) {
        for moves_left in (0..=moves).rev() {
            self.tableau.prune(simd, goal.budget);
            if moves_left == 0 || !self.tableau.improve(simd, goal.budget) {
                break;
            }
        }
        chosen.lags.clear();
        chosen.taps.clear();
        for (index, &lag) in lags.iter().enumerate().filter(|(i, _)| self.tableau.is_active(*i)) {
            chosen.lags.push(lag);
            chosen.taps.push(self.tableau.vector[index]);
        }
    }
}

/// `R_b g` at up to four lags, for one vector of bands.
#[inline(always)]
fn correlate<S: Simd>(
    simd: S,
    bands: &Bands,
    vector: usize,
    filter: &Sparse,
    lags: &[usize],
) -> [f32x16<S>; 4] {
    let from = |i: usize| {
        &bands.vector(vector)[bands.lags - 1 - lags[i.min(lags.len() - 1)]..][..bands.lags]
    };
    let rows = [from(0), from(1), from(2), from(3)];
    let mut sums = [f32x16::splat(simd, 0.0); 4];
    for (&lag, &tap) in filter.lags.iter().zip(&filter.taps) {
        for i in 0..4 {
            sums[i] += load(simd, &rows[i][lag]) * tap;
        }
    }
    sums
}

/// The diagonals of `Σ_b weights_b R_b`.
#[inline(always)]
fn diagonals<S: Simd>(simd: S, bands: &Bands, weights: &[Lanes], diagonals: &mut Vec<f32>) {
    let last = bands.lags - 1;
    diagonals.resize(2 * last + LANES, 0.0);
    for lag in 0..=last {
        let mut sum = f32x16::splat(simd, 0.0);
        for (vector, weights) in weights[..bands.level_width].iter().enumerate() {
            sum += load(simd, weights) * load(simd, &bands.vector(vector)[last + lag]);
        }
        let value = sum.reduce_sum();
        (diagonals[last + lag], diagonals[last - lag]) = (value, value);
    }
}

/// Turns the errors of the levels, or their derivatives, into those of the residuals.
#[inline(always)]
fn weigh<S: Simd>(simd: S, bands: &Bands, goal: &Goal, errors: &mut [Lanes]) {
    for vector in 0..bands.width {
        let mut own = load(simd, &errors[vector]);
        if vector >= bands.level_width {
            let next = own.slide::<1>(load(simd, &errors[(vector + 1).min(bands.width - 1)]));
            own = own * goal.slope[0] - next * goal.slope[1];
        }
        errors[vector] = *(own * load(simd, &bands.root_weights[vector]));
    }
}

#[inline(always)]
fn transpose<S: Simd>(mut rows: [f32x16<S>; LANES], columns: &mut [Lanes; LANES]) {
    for _ in 0..LANES.ilog2() {
        let old = rows;
        for index in 0..LANES / 2 {
            (rows[2 * index], rows[2 * index + 1]) = old[index].interleave(old[index + LANES / 2]);
        }
    }
    for (column, row) in columns.iter_mut().zip(rows) {
        *column = *row;
    }
}
