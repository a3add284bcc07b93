//! The spectral fit of one reflection filter: damped Gauss-Newton steps under `g ≥ 0` on
//!
//! ```text
//! Σ_b w_b (ln P_b(g) − t_b)²  +  pull · (g − anchor)ᵀ Q (g − anchor)  +  Σ prices of g's taps
//! ```
//!
//! A band's power is `P_b = gᵀ R_b g`, with `R_b` Toeplitz in the autocorrelation of the band's
//! filter times |F|², so no transform is needed inside the loop. `Q = Σ_b w_b R_b / exp(t_b)`
//! measures a change of g as the relative change of its complex spectrum.

mod resonance;

pub(crate) use resonance::ResonanceEquations;

use super::tableau::{LANES, Tableau, add_scaled};
use crate::prepare::bands::Filterbank;
use fearless_simd::{Level, dispatch, f32x16, i32x16, prelude::*};
use std::mem::take;

type Lanes = [f32; LANES];

/// Keeps the logarithm finite where rounding has eaten a deep notch, relative to the target.
const POWER_FLOOR: f32 = 1e-4;
const LEAST_DAMPING: f32 = 2e-3;

fn padded(values: impl Iterator<Item = f32>, width: usize) -> Vec<Lanes> {
    let mut lanes = vec![[0.0; LANES]; width];
    lanes.as_flattened_mut().iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
    lanes
}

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

/// Each band's autocorrelation under one resonance filter, and its weight.
pub(crate) struct Bands {
    pub count: usize,
    pub lags: usize,
    width: usize,
    autocorrelation: Vec<Lanes>,
    root_weights: Vec<Lanes>,
}

impl Bands {
    /// `resonance_power` is |F|² on the bins of a transform of `size`.
    pub fn new(
        filterbank: &Filterbank,
        weights: &[f64],
        resonance_power: &[f64],
        size: usize,
        lags: usize,
    ) -> Self {
        let count = filterbank.filters.len();
        let width = count.div_ceil(LANES);
        let turn = std::f64::consts::TAU / size as f64;
        let cosines: Vec<f64> = (0..size).map(|step| (turn * step as f64).cos()).collect();
        let at_lag = |lag: usize| {
            let bins = resonance_power.iter().enumerate();
            let waved: Vec<f64> =
                bins.map(|(bin, power)| power * cosines[bin * lag % size]).collect();
            padded(filterbank.apply(&waved).map(|value| value as f32), width)
        };
        let by_lag: Vec<Vec<Lanes>> = (0..lags).map(at_lag).collect();
        let places = (0..width).flat_map(|vector| (0..2 * lags - 1).map(move |at| (vector, at)));
        let autocorrelation =
            places.map(|(vector, at)| by_lag[at.abs_diff(lags - 1)][vector]).collect();
        let root_weights =
            padded(weights[..count].iter().map(|weight| weight.sqrt() as f32), width);
        Self { count, lags, width, autocorrelation, root_weights }
    }

    /// One vector of bands, at every lag from −(K − 1) to K − 1.
    #[inline(always)]
    fn vector(&self, index: usize) -> &[Lanes] {
        &self.autocorrelation[index * (2 * self.lags - 1)..][..2 * self.lags - 1]
    }
}

/// What one reflection filter should become.
pub(crate) struct Goal<'a> {
    /// The reciprocal of the wanted power in each band.
    pub inverse_power: &'a [f32],
    /// A filter to stay close to, and how strongly.
    pub anchor: &'a [f32],
    pub pull: f32,
    /// What having a tap at each lag costs.
    pub prices: &'a [f32],
    pub budget: usize,
}

#[derive(Clone, Default)]
struct Sparse {
    lags: Vec<usize>,
    taps: Vec<f32>,
}

/// Buffers for fitting one filter after another. The methods allocate only until they are warm.
#[derive(Default)]
pub(crate) struct Fitter {
    tableau: Tableau<f32>,
    inverse_power: Vec<Lanes>,
    /// Q's diagonals from lag −(K − 1) to K − 1, with padding, and Q · anchor.
    metric: Vec<f32>,
    pulled: Vec<f32>,
    /// Of the filter last evaluated: power over the target, `√w (t − ln P)`, and Q · (anchor − g).
    ratio: Vec<Lanes>,
    residual: Vec<Lanes>,
    drift: Vec<f32>,
    /// The residual's Jacobian, one row per candidate lag, and its transpose.
    jacobian: Vec<Lanes>,
    transposed: Vec<Lanes>,
    row: Vec<Lanes>,
    current: Sparse,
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
        dispatch!(Level::new(), simd => {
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
        dispatch!(Level::new(), simd => {
            let current = self.begin(simd, bands, goal, taps);
            self.cost(simd, bands, goal, &current);
            self.current = current;
            inner(simd, &self.residual, &self.residual)
        })
    }

    /// Sets up the metric, and returns the taps as a list.
    #[inline(always)]
    fn begin<S: Simd>(&mut self, simd: S, bands: &Bands, goal: &Goal, taps: &[f32]) -> Sparse {
        for buffer in [&mut self.inverse_power, &mut self.ratio, &mut self.residual, &mut self.row]
        {
            buffer.resize(bands.width, [0.0; LANES]);
        }
        let inverse_power = &mut self.inverse_power.as_flattened_mut()[..bands.count];
        inverse_power.copy_from_slice(&goal.inverse_power[..bands.count]);
        for (vector, weighted) in self.row.iter_mut().enumerate() {
            let roots = load(simd, &bands.root_weights[vector]);
            *weighted = *(roots * roots * load(simd, &self.inverse_power[vector]));
        }
        let last = bands.lags - 1;
        self.metric.resize(2 * last + LANES, 0.0);
        for lag in 0..=last {
            let mut sum = f32x16::splat(simd, 0.0);
            for (vector, weighted) in self.row.iter().enumerate() {
                sum += load(simd, weighted) * load(simd, &bands.vector(vector)[last + lag]);
            }
            let value = sum.reduce_sum();
            (self.metric[last + lag], self.metric[last - lag]) = (value, value);
        }
        self.pulled.clear();
        self.pulled.resize(bands.lags.next_multiple_of(LANES), 0.0);
        for (lag, &tap) in goal.anchor.iter().enumerate() {
            add_scaled(simd, &mut self.pulled, tap, &self.metric[last - lag..]);
        }
        let mut filter = take(&mut self.current);
        filter.lags.resize(bands.lags + 1, 0);
        let mut count = 0;
        for (lag, &tap) in taps.iter().enumerate() {
            filter.lags[count] = lag;
            count += usize::from(tap > 0.0);
        }
        filter.lags.truncate(count);
        filter.taps.clear();
        filter.taps.extend(filter.lags.iter().map(|&lag| taps[lag]));
        filter
    }

    /// The objective, less a constant. Leaves `ratio` and `residual` for `linearise`.
    #[inline(always)]
    fn cost<S: Simd>(&mut self, simd: S, bands: &Bands, goal: &Goal, filter: &Sparse) -> f32 {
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
            let roots = load(simd, &bands.root_weights[vector]);
            let residual = -roots * ln(ratio);
            // gᵀQg is the weighted sum of the ratios.
            sum += residual * residual + roots * roots * ratio * goal.pull;
            (self.ratio[vector], self.residual[vector]) = (*ratio, *residual);
        }
        let mut cost = sum.reduce_sum();
        for (&lag, &tap) in filter.lags.iter().zip(&filter.taps) {
            cost += goal.prices[lag] - 2.0 * goal.pull * tap * self.pulled[lag];
        }
        cost
    }

    /// Fills the tableau with the quadratic model at `filter`, and sweeps its taps in.
    #[inline(always)]
    fn linearise<S: Simd>(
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
        self.transposed.clear();
        self.transposed.resize(height * lags.len().div_ceil(LANES), [0.0; LANES]);
        for vector in 0..width {
            let scale =
                load(simd, &bands.root_weights[vector]) * load(simd, &self.inverse_power[vector]);
            let scale = scale * 2.0 / load(simd, &self.ratio[vector]);
            for (four, lags) in lags.chunks(4).enumerate() {
                let rows = correlate(simd, bands, vector, filter, lags);
                for (index, row) in (4 * four..4 * four + lags.len()).zip(rows) {
                    let row = *(row * scale);
                    self.jacobian[index * width + vector] = row;
                    let columns =
                        &mut self.transposed[index / LANES * height + vector * LANES..][..LANES];
                    columns
                        .iter_mut()
                        .zip(row)
                        .for_each(|(column, entry)| column[index % LANES] = entry);
                }
            }
        }
        self.drift.clone_from(&self.pulled);
        for (&lag, &tap) in filter.lags.iter().zip(&filter.taps) {
            add_scaled(simd, &mut self.drift, -tap, &self.metric[last - lag..]);
        }

        self.tableau.clear(lags.len());
        for (index, &lag) in lags.iter().enumerate() {
            let own = &self.jacobian[index * width..][..width];
            self.tableau.vector[index] =
                inner(simd, own, &self.residual) + goal.pull * self.drift[lag];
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
            let metric = &self.metric[last - lag..];
            for (entry, &other) in row.iter_mut().zip(lags) {
                *entry += (goal.pull + damping) * metric[other];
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
