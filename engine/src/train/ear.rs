//! Fits one ear's reflection filters over the whole sphere, coupled to their neighbours.
//!
//! A blend of three directions costs the union of their lags, and dips if their phases differ.
//! So a tap has a price wherever the neighbours lack its lag, and each filter is pulled towards
//! their mean. The ears share nothing but the resonance filter: each has a thread, visits its
//! directions in a fixed order, and so gives the same result on any number of cores.

use super::target::Target;
use crate::dsp::taps::LAGS;
use crate::error::Cause;
use crate::factor::spectral::{Bands, Fitter, Goal, ResonanceEquations};
use crate::model::{ECHO_TAPS, FittedEar, MAX_LAGS, Reflection, all_lags_in, part, whole_mask};
use crate::prepare::mesh::Mesh;
use crate::progress::Progress;
use crate::spectrum::Complex;

/// About this many directions inform each step of the resonance filter.
const RESONANCE_SAMPLE: usize = 150;
const FIRST_DAMPING: f32 = 0.05;
/// A lag is free unless more than this share of a vertex's six usual triangles lack it. Charging
/// for every lag would lower a blend's taps only by starving the vertices of theirs.
const FREE_SHARE: f32 = 0.4;
/// Additions or exchanges of taps per filter and pass.
const MOVES: usize = 2;
const FRESH_LAGS: u32 = 4;

/// The settings of one pass over the sphere.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub number: usize,
    pub budget: usize,
    /// The cost of a tap at a lag that no neighbour has.
    pub price: f32,
    pub pull: f32,
    pub bands: &'a Bands,
    /// See [`Goal::holds`].
    pub holds: &'a [f32],
    pub inverse_resonance: &'a [Complex],
}

pub(super) struct Ear<'a> {
    targets: &'a [Target],
    fans: &'a [Vec<[usize; 2]>],
    filters: Vec<Reflection>,
    masks: Vec<u128>,
    dampings: Vec<f32>,
    fitter: Fitter,
    signed: bool,
}

impl<'a> Ear<'a> {
    pub fn new(
        targets: &'a [Target],
        fans: &'a [Vec<[usize; 2]>],
        filters: &[Reflection],
        signed: bool,
    ) -> Self {
        Self {
            targets,
            fans,
            masks: filters.iter().map(whole_mask).collect(),
            dampings: vec![FIRST_DAMPING; filters.len()],
            filters: filters.to_vec(),
            fitter: Fitter::default(),
            signed,
        }
    }

    fn neighbours_mean(&self, vertex: usize) -> Reflection {
        let mut mean = [0.0; MAX_LAGS];
        let share = 1.0 / self.fans[vertex].len() as f32;
        for &[neighbour, _] in &self.fans[vertex] {
            mean.iter_mut()
                .zip(&self.filters[neighbour])
                .for_each(|(sum, tap)| *sum += share * tap);
        }
        mean
    }

    pub fn pass(&mut self, pass: Pass, progress: &Progress) -> Result<(), Cause> {
        let (count, mut candidates) = (self.filters.len(), Vec::new());
        let lags = pass.bands.lags as u32;
        let mut random = fastrand::Rng::with_seed(pass.number as u64);
        for step in 0..count {
            progress.reach(0.0)?;
            let vertex = if pass.number.is_multiple_of(2) { step } else { count - 1 - step };
            let fan = &self.fans[vertex];
            let (mut lacking, mut offered) = ([fan.len() as u16; MAX_LAGS], self.masks[vertex] | 1);
            for &[a, b] in fan {
                let shared = self.masks[a] | self.masks[b];
                offered |= shared;
                all_lags_in(shared).for_each(|lag| lacking[lag] -= 1);
            }
            let prices =
                lacking.map(|count| pass.price * (f32::from(count) / 6.0 - FREE_SHARE).max(0.0));
            // A few lags that nobody near has yet, as many as fill the last vector.
            let wanted = (offered.count_ones() + FRESH_LAGS).next_multiple_of(16).min(lags);
            while offered.count_ones() < wanted {
                offered |= 1 << random.u32(..lags);
            }
            candidates.clear();
            candidates.extend(all_lags_in(offered));
            let goal = Goal {
                anchor: &self.neighbours_mean(vertex),
                pull: pass.pull,
                spectrum: &self.targets[vertex].reflection_spectrum(pass.inverse_resonance),
                holds: pass.holds,
                prices: &prices,
                budget: pass.budget,
                signed: self.signed,
                ..self.targets[vertex].goal()
            };
            let (taps, damping) = (&mut self.filters[vertex], &mut self.dampings[vertex]);
            self.fitter.improve(pass.bands, &goal, &candidates, MOVES, taps, damping);
            self.masks[vertex] = whole_mask(taps);
        }
        Ok(())
    }

    pub fn resonance_equations(&mut self, bands: &Bands, pass: usize) -> ResonanceEquations {
        let mut equations = ResonanceEquations::new(bands);
        let step = self.filters.len() / RESONANCE_SAMPLE + 1;
        for vertex in (pass % step..self.filters.len()).step_by(step) {
            let goal = self.targets[vertex].goal();
            self.fitter.add_resonance_equations(
                bands,
                &goal,
                &self.filters[vertex],
                1.0,
                &mut equations,
            );
        }
        equations
    }

    /// The taps of an average blend over those of an average vertex, by triangle or by area,
    /// whichever is worse.
    pub fn blend_ratio(&self, mesh: &Mesh, areas: &[f64]) -> f64 {
        let (mut by_count, mut by_area) = (0.0, 0.0);
        for (triangle, area) in mesh.triangles.iter().zip(areas) {
            let union =
                triangle.vertices.iter().fold(0, |all, &v| all | self.masks[usize::from(v)]);
            by_count += f64::from(union.count_ones()) / areas.len() as f64;
            by_area += f64::from(union.count_ones()) * area;
        }
        let taps: u32 = self.masks.iter().map(|mask| mask.count_ones()).sum();
        by_count.max(by_area) * self.masks.len() as f64 / f64::from(taps)
    }

    pub fn loudest_tap(&self) -> f32 {
        let peak = |(taps, target): (&Reflection, &Target)| {
            target.gain * taps.iter().map(|tap| tap.abs()).fold(0.0, f32::max)
        };
        self.filters.iter().zip(self.targets).map(peak).fold(0.0, f32::max)
    }

    /// The result, with each direction's level restored, times `scale`.
    pub fn finish(&mut self, bands: &Bands, scale: f32) -> FittedEar {
        let (echoes, errors_db) = (self.echoes(bands), self.errors_db(bands));
        let restore = |(taps, target): (&Reflection, &Target)| {
            taps.map(|tap| rounded(tap * target.gain * scale))
        };
        let echoes = echoes.iter().zip(self.targets).map(restore);
        FittedEar {
            reflections: self.filters.iter().zip(self.targets).map(restore).collect(),
            echoes: echoes.map(|taps| part(&taps, 0)).collect(),
            errors_db,
        }
    }

    /// Each filter's weighted RMS band error in dB.
    fn errors_db(&mut self, bands: &Bands) -> Vec<f32> {
        let error = |(target, taps): (&Target, &Reflection)| {
            let squared = self.fitter.squared_error(bands, &target.goal(), taps);
            squared.sqrt() * 10.0 / std::f32::consts::LN_10
        };
        self.targets.iter().zip(&self.filters).map(error).collect()
    }

    /// The short filters for room echoes. All directions share their lags, the early ones that
    /// carry most weight, so a blend costs no more than a vertex.
    fn echoes(&mut self, bands: &Bands) -> Vec<Reflection> {
        let weight = |lag: usize| self.filters.iter().map(|taps| taps[lag].abs()).sum::<f32>();
        let mut lags: Vec<usize> = (0..LAGS).collect();
        let weights: Vec<f32> = lags.iter().map(|&lag| weight(lag)).collect();
        lags.sort_by(|a, b| weights[*b].total_cmp(&weights[*a]));
        lags.truncate(ECHO_TAPS);
        lags.sort_unstable();
        let fit = |(target, full): (&Target, &Reflection)| {
            let (mut taps, mut damping) = ([0.0; MAX_LAGS], FIRST_DAMPING);
            lags.iter().for_each(|&lag| taps[lag] = full[lag] + 1e-3);
            let goal = Goal { anchor: full, pull: 0.05, signed: self.signed, ..target.goal() };
            for _ in 0..4 {
                self.fitter.improve(bands, &goal, &lags, 1, &mut taps, &mut damping);
            }
            taps
        };
        self.targets.iter().zip(&self.filters).map(fit).collect()
    }
}

/// Keeps seven significant bits, an error 47 dB below the tap, so that a model packs smaller.
fn rounded(tap: f32) -> f32 {
    f32::from_bits((tap.to_bits() + (1 << 16)) & !((1 << 17) - 1))
}
