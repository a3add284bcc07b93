//! Measures of a room's response. `docs/room.md` defines them.

use crate::signal::{db, energy};
use auricle_engine::{Direction, MeasuredSet, Model, Scene, lab};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

pub type Ears = [Vec<f64>; 2];

pub const OCTAVES_HZ: [f64; 8] = [125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 8e3, 16e3];

fn spectrum(signal: &[f64], size: usize) -> Vec<Complex64> {
    let (plan, mut padded) = (RealFftPlanner::new().plan_fft_forward(size), signal.to_vec());
    let mut bins = plan.make_output_vec();
    padded.resize(size, 0.0);
    plan.process(&mut padded, &mut bins).unwrap();
    bins
}

/// The response to a source 30° to the left.
pub fn response(model: &Arc<Model>, sample_rate: f64, scene: &Scene) -> Ears {
    lab::impulse_response(model, sample_rate, scene, Direction::from_degrees(30.0, 0.0))
}

/// What `scene` has that it would lack after `remove`.
pub fn part(
    model: &Arc<Model>,
    sample_rate: f64,
    scene: &Scene,
    remove: impl Fn(&mut Scene),
) -> Ears {
    let (mut ears, mut without) = (response(model, sample_rate, scene), *scene);
    remove(&mut without);
    for (ear, other) in ears.iter_mut().zip(response(model, sample_rate, &without)) {
        ear.iter_mut().zip(other).for_each(|(sample, other)| *sample -= other);
    }
    ears
}

/// The late reverberation alone.
pub fn reverberation(model: &Arc<Model>, sample_rate: f64, scene: &Scene) -> Ears {
    part(model, sample_rate, scene, |scene| scene.reverb = 0.0)
}

/// Through the magnitude of a sixth-order Butterworth filter, an octave wide.
fn octave(signal: &[f64], sample_rate: f64, hz: f64) -> Vec<f64> {
    let size = (2 * signal.len()).next_power_of_two();
    let (mut bins, mut band) = (spectrum(signal, size), vec![0.0; size]);
    for (index, bin) in bins.iter_mut().enumerate() {
        let ratio = (index as f64 * sample_rate / size as f64 / hz).max(1e-9);
        *bin /= (1.0 + (SQRT_2 * (ratio - 1.0 / ratio)).powi(6)).sqrt();
    }
    RealFftPlanner::new().plan_fft_inverse(size).process(&mut bins, &mut band).unwrap();
    band.truncate(signal.len());
    band
}

/// Schroeder's curve in the octave about `hz`: the energy still to come at each frame.
pub fn decay_curve_db(ears: &Ears, sample_rate: f64, hz: f64) -> Vec<f64> {
    let [left, right] = ears.each_ref().map(|ear| octave(ear, sample_rate, hz));
    let (total, mut rest) = (energy(&left) + energy(&right), 0.0);
    let backwards = left.iter().zip(&right).rev().map(|(left, right)| {
        rest += left * left + right * right;
        db(rest / total)
    });
    let mut curve: Vec<f64> = backwards.collect();
    curve.reverse();
    curve
}

/// T30: the time for 60 dB, by a line fitted to the curve from -5 to -35 dB.
pub fn decay_seconds(ears: &Ears, sample_rate: f64, hz: f64) -> f64 {
    let mut curve = decay_curve_db(ears, sample_rate, hz);
    curve.retain(|db| (-35.0..-5.0).contains(db));
    let offsets = || (0..curve.len()).map(|frame| frame as f64 - 0.5 * (curve.len() - 1) as f64);
    let slope = offsets().zip(&curve).map(|(x, db)| x * db).sum::<f64>()
        / offsets().map(|x| x * x).sum::<f64>();
    -60.0 / slope / sample_rate
}

/// Sums over responses that arrive independently of each other.
pub struct Field {
    /// For each bin: the left power, the right, and the real part of the cross spectrum.
    bins: Vec<[f64; 3]>,
    step_hz: f64,
}

impl Field {
    pub fn of(responses: impl IntoIterator<Item = Ears>, sample_rate: f64) -> Self {
        let responses: Vec<Ears> = responses.into_iter().collect();
        let size = responses[0][0].len().max(8192).next_power_of_two();
        let mut bins = vec![[0.0; 3]; size / 2 + 1];
        for [left, right] in
            responses.iter().map(|ears| ears.each_ref().map(|ear| spectrum(ear, size)))
        {
            for (bin, (left, right)) in bins.iter_mut().zip(left.iter().zip(right)) {
                *bin = [
                    bin[0] + left.norm_sqr(),
                    bin[1] + right.norm_sqr(),
                    bin[2] + (left * right.conj()).re,
                ];
            }
        }
        Self { bins, step_hz: sample_rate / size as f64 }
    }

    /// The diffuse field by the file's own responses.
    pub fn of_set(set: &MeasuredSet) -> Self {
        let responses =
            lab::even_directions(400).map(|at| set.responses(set.nearest(at)).map(<[f64]>::to_vec));
        Self::of(responses, set.origin().sample_rate)
    }

    fn octave(&self, hz: f64) -> [f64; 3] {
        let [from, to] =
            [hz / SQRT_2, (hz * SQRT_2).min(18e3)].map(|hz| (hz / self.step_hz) as usize);
        std::array::from_fn(|part| {
            self.bins[from..to].iter().map(|bin| bin[part]).sum::<f64>() / (to - from) as f64
        })
    }

    pub fn coherence(&self, hz: f64) -> f64 {
        let [left, right, cross] = self.octave(hz);
        cross / (left * right).sqrt()
    }

    pub fn level_db(&self, hz: f64) -> f64 {
        db(self.octave(hz)[..2].iter().sum())
    }
}

/// Abel and Huang's normalised echo density in a Hann window of 20 ms. Noise gives 1.
pub fn echo_density(ear: &[f64], sample_rate: f64, seconds: f64) -> f64 {
    const SHARE_IN_NOISE: f64 = 0.3173;
    let (length, start) =
        ((0.02 * sample_rate) as usize, ((seconds - 0.01) * sample_rate) as usize);
    let weight = |frame: usize| (1.0 - (TAU * frame as f64 / length as f64).cos()) / length as f64;
    let window =
        || ear[start..start + length].iter().enumerate().map(|(frame, x)| (weight(frame), x * x));
    let power: f64 = window().map(|(weight, square)| weight * square).sum();
    window().filter(|(_, square)| *square > power).map(|(weight, _)| weight).sum::<f64>()
        / SHARE_IN_NOISE
}

/// How far the highest peak from 200 Hz to 8 kHz stands above the third of an octave about it.
pub fn highest_peak_db(ear: &[f64], sample_rate: f64) -> f64 {
    let size = ear.len().next_power_of_two();
    let power: Vec<f64> = spectrum(ear, size).iter().map(Complex64::norm_sqr).collect();
    let sums: Vec<f64> =
        power.iter().scan(0.0, |sum, power| Some(std::mem::replace(sum, *sum + power))).collect();
    let [lowest, highest] = [200.0, 8e3].map(|hz| (hz / sample_rate * size as f64) as usize);
    let height = |bin: usize| {
        let [from, to] = [bin * 8 / 9, bin * 9 / 8];
        power[bin] * (to - from) as f64 / (sums[to] - sums[from])
    };
    db((lowest..highest).map(height).fold(0.0, f64::max))
}

/// The first measurement of a SOFA file with its sample rate, room and all.
pub fn whole_response(path: &std::path::Path) -> anyhow::Result<(Ears, f64)> {
    let file = hdf5_pure::File::open(path)?;
    let (responses, rate) =
        (file.dataset("Data.IR")?, file.dataset("Data.SamplingRate")?.read_f64()?[0]);
    let (length, samples) = (responses.shape()?[2] as usize, responses.read_f64()?);
    Ok(([0, 1].map(|ear| samples[ear * length..][..length].to_vec()), rate))
}

/// The peak of the normalised cross-correlation within a millisecond, as ISO 3382 has it.
pub fn interaural_correlation([left, right]: &Ears, sample_rate: f64) -> f64 {
    let product = |early: &[f64], late: &[f64], lag: usize| {
        early.iter().zip(&late[lag..]).map(|(a, b)| a * b).sum::<f64>().abs()
    };
    let lags = 0..=(1e-3 * sample_rate) as usize;
    let peaks = lags.map(|lag| product(left, right, lag).max(product(right, left, lag)));
    peaks.fold(0.0, f64::max) / (energy(left) * energy(right)).sqrt()
}
