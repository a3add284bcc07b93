//! A long filter whose tail is there for the bass alone, played at a third of the cost.
//!
//! Its start is dense. Its tail has a tap at every 16th lag, and straight lines between them: a
//! sparse filter followed by a triangle.

use super::clock::Chunk;
use super::kernel::{self, FIR_STEP};
use super::signal::{CHUNK, Output, PADDING, Signal};
use crate::linear::{Cholesky, dot};
use crate::spectrum::{Complex, Fourier};

const SPACING: usize = 16;
const TRIANGLE_TAPS: usize = 2 * SPACING;
/// In any sixth of an octave.
const TOLERANCE_DB: f64 = 0.15;

const TRIANGLE: [f32; TRIANGLE_TAPS] = {
    let (mut taps, mut lag) = ([0.0; TRIANGLE_TAPS], 0);
    while lag < TRIANGLE_TAPS {
        taps[lag] = 1.0 - lag.abs_diff(SPACING) as f32 / SPACING as f32;
        lag += 1;
    }
    taps
};

#[derive(Debug)]
pub(crate) struct SplitFir {
    start: Vec<f32>,
    /// For the triangles that begin at lag 0, 16, 32 and so on.
    tail: Vec<f32>,
}

impl SplitFir {
    /// The cheapest that is close enough to `taps`, if any saves a third.
    pub fn fit(taps: &[f32], rate: f64) -> Option<Self> {
        let saves =
            |start: &usize| 3 * (start + TRIANGLE_TAPS + taps.len() / SPACING) <= 2 * taps.len();
        let starts: Vec<usize> = (FIR_STEP..).step_by(FIR_STEP).take_while(saves).collect();
        if starts.is_empty() {
            return None;
        }
        let fourier = Fourier::new(4096);
        let power = |taps: &[f32]| {
            smoothed(&fourier.power(&taps.iter().map(|tap| f64::from(*tap)).collect::<Vec<_>>()))
        };
        let wanted = power(taps);
        let bin = |hz: f64| ((hz / rate * fourier.size() as f64) as usize).min(wanted.len());
        // Errors count in dB, and each octave alike.
        let floor = 1e-7 * wanted.iter().copied().fold(1e-30, f64::max);
        let weights = wanted
            .iter()
            .zip(2..)
            .map(|(power, bin)| Complex::from((0.01 + f64::from(bin).recip()) / (power + floor)));
        let correlation = fourier.inverse(weights.collect());
        let is_close = |split: &Self| {
            let got = power(&split.whole());
            (bin(20.0)..bin(20e3))
                .all(|bin| (10.0 * (got[bin] / wanted[bin]).log10()).abs() < TOLERANCE_DB)
        };
        starts
            .into_iter()
            .filter_map(|start| Self::least_squares(taps, start, &correlation))
            .find(is_close)
    }

    /// `correlation` is the inverse transform of each frequency's weight.
    fn least_squares(taps: &[f32], start: usize, correlation: &[f64]) -> Option<Self> {
        // Triangles within the dense start would add nothing.
        let skipped = start / SPACING - 1;
        let triangles = taps.len() / SPACING - 1 - skipped;
        let entry = |lag: usize, column: usize| match column.checked_sub(start) {
            None => f64::from(lag == column),
            Some(triangle) => lag
                .checked_sub((skipped + triangle) * SPACING)
                .and_then(|lag| TRIANGLE.get(lag))
                .map_or(0.0, |tap| f64::from(*tap)),
        };
        let (lags, unknowns) = (taps.len(), start + triangles);
        let basis: Vec<Vec<f64>> =
            (0..unknowns).map(|column| (0..lags).map(|lag| entry(lag, column)).collect()).collect();
        let mirrored: Vec<f64> = (0..2 * lags).map(|at| correlation[at.abs_diff(lags)]).collect();
        let weigh = |column: &Vec<f64>| -> Vec<f64> {
            (0..lags).map(|lag| dot(column, &mirrored[lags - lag..])).collect()
        };
        let weighted: Vec<Vec<f64>> = basis.iter().map(weigh).collect();
        let taps: Vec<f64> = taps.iter().map(|tap| f64::from(*tap)).collect();
        let gram = Cholesky::new(unknowns, |row, column| dot(&weighted[row], &basis[column]))?;
        let solution = gram.solve(weighted.iter().map(|row| dot(row, &taps)));
        let mut values =
            solution.iter().map(|tap| if tap.abs() > 1e-12 { *tap as f32 } else { 0.0 });
        Some(Self {
            start: values.by_ref().take(start).collect(),
            tail: std::iter::repeat_n(0.0, skipped).chain(values).collect(),
        })
    }

    /// The very same filter as dense taps, as many as it was fitted to.
    pub fn whole(&self) -> Vec<f32> {
        let mut taps = self.start.clone();
        taps.resize((self.tail.len() + 1) * SPACING, 0.0);
        for (index, height) in self.tail.iter().enumerate() {
            taps[index * SPACING..]
                .iter_mut()
                .zip(TRIANGLE)
                .for_each(|(tap, shape)| *tap += height * shape);
        }
        taps
    }

    pub fn process(
        &self,
        chunk: &Chunk,
        input: Signal,
        Output { samples, adds }: Output,
        spare: &mut TailRoom,
    ) {
        // The triangle needs the recent past of the sparse filter's output, which is worked out again.
        let past = TRIANGLE_TAPS * chunk.stride;
        kernel::spaced_fir(
            &Chunk { frames: past + chunk.frames, ..*chunk },
            input.delayed(past),
            &self.tail,
            SPACING,
            &mut spare.0,
        );
        kernel::fir(chunk, input, &self.start, Output { samples, adds });
        kernel::fir(
            chunk,
            Signal { samples: &spare.0, now: past },
            &TRIANGLE,
            Output { samples, adds: true },
        );
    }
}

/// Room for a [`SplitFir`] to work in.
#[repr(align(64))]
pub(crate) struct TailRoom([f32; 4 * TRIANGLE_TAPS + CHUNK + PADDING]);

impl TailRoom {
    pub const ZERO: Self = Self([0.0; 4 * TRIANGLE_TAPS + CHUNK + PADDING]);
}

/// The mean over a sixth of an octave round each bin.
fn smoothed(power: &[f64]) -> Vec<f64> {
    let mean = |bin: usize| {
        let near = &power[bin - bin / 18..(bin + bin / 17 + 1).min(power.len())];
        near.iter().sum::<f64>() / near.len() as f64
    };
    (0..power.len()).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::instruction_set::Kernels;
    use crate::dsp::signal::Scratch;

    /// A high-pass at about 100 Hz.
    fn bass_cut() -> Vec<f32> {
        (0..256)
            .map(|lag| {
                f32::from(lag == 0)
                    - 0.012 * (-0.013 * lag as f32).exp() * (1.0 - (lag as f32 / 256.0).powi(4))
            })
            .collect()
    }

    #[test]
    fn a_smooth_tail_is_split_off_and_a_noisy_one_is_not() {
        assert_eq!(SplitFir::fit(&bass_cut(), 48e3).unwrap().start.len(), 16);
        let mut random = fastrand::Rng::with_seed(1);
        assert!(
            SplitFir::fit(&(0..256).map(|_| random.f32() - 0.5).collect::<Vec<_>>(), 48e3)
                .is_none()
        );
    }

    #[test]
    fn it_plays_as_its_whole_taps_do() {
        let split = SplitFir::fit(&bass_cut(), 48e3).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let samples: Vec<f32> = (0..1024 + CHUNK + PADDING).map(|_| random.f32() - 0.5).collect();
        for ((name, kernels), (frames, stride)) in Kernels::available()
            .into_iter()
            .flat_map(|set| [(set, (CHUNK, 1)), (set, (37, 2)), (set, (CHUNK, 4))])
        {
            let (chunk, input) =
                (Chunk::steady(kernels, frames, stride), Signal { samples: &samples, now: 1024 });
            let [mut got, mut wanted] = [Scratch::ZERO; 2];
            split.process(&chunk, input, got.output(), &mut { TailRoom::ZERO });
            kernel::fir(&chunk, input, &split.whole(), wanted.output());
            assert!(
                got.0
                    .iter()
                    .zip(wanted.0)
                    .take(frames)
                    .all(|(got, wanted)| (got - wanted).abs() < 1e-5),
                "{name}"
            );
        }
    }
}
