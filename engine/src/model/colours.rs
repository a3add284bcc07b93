//! Filters that follow from a model's own: those for Clarity, and those for a diffuse field.

use super::choices::Tone;
use super::loudness;
use super::panning::Panning;
use super::trained::{Colours, Model};
use crate::direction::Direction;
use crate::dsp::split_fir::SplitFir;
use crate::prepare::mesh::{Blend, even_directions};
use crate::spectrum::{Complex, Fourier, interpolate, loudness_gain};
use std::f64::consts::{FRAC_PI_2, TAU};

pub(crate) const DIFFUSE_TAPS: usize = 48;
const CLEAR_TAPS: usize = 128;
/// Clarity has a filter for a single source, and for pairs this many steps apart up to 180°.
const PAIR_STEPS: usize = 12;
/// Clarity leaves the top octave's fall as it is, and no boost or cut passes 15 dB.
const CLEAR_BELOW_HZ: f64 = 14_500.0;
const MOST_NEPERS: f64 = 3.45;
/// Whatever flattens the middle of a pair colours its sides, so a little is left.
const PAIR_SHARE: f64 = 0.85;

impl Colours {
    fn of(model: &Model) -> Self {
        let fourier = Fourier::new(1024);
        let clear: Vec<_> = (0..=PAIR_STEPS)
            .map(|step| clear(model, &fourier, 180.0 * step as f32 / PAIR_STEPS as f32))
            .collect();
        let tones = model.resonance.each_ref().map(|taps| {
            let split = SplitFir::fit(taps, model.timing.fit_rate);
            (split.as_ref().map_or_else(|| taps.clone(), SplitFir::whole), split)
        });
        Self {
            panning: Panning::new([&tones[0].0, &tones[1].0, &clear[0]], model.timing.fit_rate),
            tones,
            clear,
            diffuse: diffuse(model),
            ear_powers: loudness::ear_powers(model),
            treble_powers: loudness::treble_powers(model),
        }
    }
}

impl Model {
    /// Allocates the first time, which [`crate::Renderer::new`] sees to.
    pub(crate) fn colours(&self) -> &Colours {
        self.colours.get_or_init(|| Colours::of(self))
    }

    /// [`Colours::ear_powers`] between three vertices.
    pub(crate) fn ear_powers(&self, blend: &Blend) -> [f32; 2] {
        let table = &self.colours().ear_powers;
        [0, 1].map(|ear| blend.corners().map(|(vertex, weight)| weight * table[vertex][ear]).sum())
    }

    /// The most taps that f has, with any Tone and Clarity.
    pub(crate) fn longest_resonance(&self) -> usize {
        self.resonance.iter().chain(&self.colours().clear).map(Vec::len).max().unwrap_or(0)
    }

    /// Both ears' taps and delays for `direction`, on the bins of `fourier` at the fitted rate.
    pub(crate) fn reflection_spectra(
        &self,
        fourier: &Fourier,
        direction: Direction,
    ) -> [Vec<Complex>; 2] {
        let blend = self.set.blend(direction, &mut 0);
        let micros = self.ear_delays_micros(&blend, 1.0, false);
        [0, 1].map(|ear| {
            let mut spectrum = fourier.forward(&self.reflection(&blend, ear).map(f64::from));
            let cycles =
                1e-6 * f64::from(micros[ear]) * self.timing.fit_rate / fourier.size() as f64;
            let (turn, mut delay) = (Complex::cis(-TAU * cycles), Complex::ONE);
            for value in &mut spectrum {
                (*value, delay) = (*value * delay, delay * turn);
            }
            spectrum
        })
    }
}

/// The minimum-phase filter of this power, faded out over its last quarter.
fn filter_of(fourier: &Fourier, power: &[f64], length: usize) -> Vec<f32> {
    let taps =
        fourier.minimum_phase(power.iter().map(|power| power.clamp(1e-20, 1e20).ln()), length);
    let fade = |lag: usize| {
        (FRAC_PI_2 * (4.0 * (length - lag) as f64 / length as f64).min(1.0)).sin().powi(2)
    };
    taps.iter()
        .enumerate()
        .map(|(lag, tap)| (tap * fade(lag)) as f32)
        .map(|tap| if tap.abs() > 1e-12 { tap } else { 0.0 })
        .collect()
}

fn diffuse(model: &Model) -> [Vec<f32>; 2] {
    const DIRECTIONS: usize = 300;
    let fourier = Fourier::new(512);
    let mut powers = [vec![0.0; 257], vec![0.0; 257]];
    // What fills a hole has too little delay between the ears, so it counts only if little else does.
    let mut directions: Vec<_> =
        even_directions(DIRECTIONS).filter(|at| model.set.covers(*at)).collect();
    if directions.len() < 2 * DIRECTIONS / 3 {
        directions = even_directions(DIRECTIONS).collect();
    }
    for &direction in &directions {
        let [left, right] = model.reflection_spectra(&fourier, direction);
        for (bin, (left, right)) in left.iter().zip(right).enumerate() {
            let parts = [left + right, left - right]
                .map(|part| 0.25 * part.norm_sqr() / directions.len() as f64);
            // A zero at 0 Hz would make the filter long.
            powers[0][bin] += parts[0];
            powers[1][bin] += parts[1] + 0.004 * parts[0];
        }
    }
    let resonance = neutral_power(model, &fourier);
    powers.map(|power| with_octaves_of(&fourier, &power, &resonance, model.timing.fit_rate))
}

/// A short filter blurs the spectrum, and coherence with it. So it is asked for more here and less
/// there, until each octave has the power that is wanted once it has been through f.
fn with_octaves_of(fourier: &Fourier, power: &[f64], resonance: &[f64], fit_rate: f64) -> Vec<f32> {
    const OCTAVES_HZ: [f64; 8] = [125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 8e3, 16e3];
    let hz: Vec<f64> =
        (0..power.len()).map(|bin| bin as f64 * fit_rate / fourier.size() as f64).collect();
    let octave = |power: &[f64], centre: f64| -> f64 {
        let points = (0..48u8)
            .map(|step| centre * (0.7145 + 0.01473 * f64::from(step)))
            .filter(|at| *at < 18e3);
        points.map(|at| interpolate(&hz, power, at) * interpolate(&hz, resonance, at)).sum()
    };
    let (mut nepers, mut taps) = ([0.0; 8], filter_of(fourier, power, DIFFUSE_TAPS));
    for _ in 0..12 {
        let got = fourier.power(&taps.iter().map(|tap| f64::from(*tap)).collect::<Vec<_>>());
        for (nepers, centre) in nepers.iter_mut().zip(&OCTAVES_HZ) {
            *nepers = (*nepers
                + ((octave(power, *centre) + 1e-20) / (octave(&got, *centre) + 1e-20)).ln())
            .clamp(-2.0, 2.0);
        }
        let asked: Vec<f64> = power
            .iter()
            .zip(&hz)
            .map(|(power, hz)| power * interpolate(&OCTAVES_HZ, &nepers, *hz).exp())
            .collect();
        taps = filter_of(fourier, &asked, DIFFUSE_TAPS);
    }
    taps
}

/// The mean over a quarter of an octave around each bin.
fn smoothed(power: &[f64]) -> Vec<f64> {
    let mut sum = 0.0;
    let sums: Vec<f64> = [0.0]
        .iter()
        .chain(power)
        .map(|power| {
            sum += power;
            sum
        })
        .collect();
    let mean = |bin: usize| {
        let (low, high) = (
            (bin as f64 / 1.09).round() as usize,
            ((bin as f64 * 1.09).round() as usize + 1).min(power.len()),
        );
        (sums[high] - sums[low]) / (high - low) as f64
    };
    (0..power.len()).map(mean).collect()
}

fn neutral_power(model: &Model, fourier: &Fourier) -> Vec<f64> {
    let taps = model.resonance[Tone::Neutral as usize].iter().map(|&tap| tap.into());
    fourier.power(&taps.collect::<Vec<f64>>())
}

fn clear(model: &Model, fourier: &Fourier, pair_degrees: f32) -> Vec<f32> {
    let resonance = neutral_power(model, fourier);
    let [a, b] = [0.5, -0.5].map(|side| {
        model.reflection_spectra(fourier, Direction::from_degrees(side * pair_degrees, 0.0))
    });
    let heard = |bin: usize| {
        resonance[bin] * (0..2).map(|ear| (a[ear][bin] + b[ear][bin]).norm_sqr()).sum::<f64>()
            + 1e-20
    };
    let heard: Vec<f64> = (0..resonance.len()).map(heard).collect();
    let hz: Vec<f64> = (0..heard.len())
        .map(|bin| bin as f64 * model.timing.fit_rate / fourier.size() as f64)
        .collect();
    let loudness = |power: &[f64]| loudness_gain(|at| interpolate(&hz, power, at)).powi(-2);
    let (level, top) = (
        loudness(&heard),
        hz.partition_point(|hz| *hz < CLEAR_BELOW_HZ.min(0.42 * model.timing.fit_rate)),
    );

    let mut nepers = vec![0.0; heard.len()];
    let corrected = |power: &[f64], nepers: &[f64], share: f64| -> Vec<f64> {
        power.iter().zip(nepers).map(|(power, nepers)| power * (share * nepers).exp()).collect()
    };
    for _ in 0..3 {
        let left_over = smoothed(&corrected(&heard, &nepers, 1.0));
        let errors = smoothed(
            &left_over.iter().map(|power| (power.max(1e-20) / level).ln()).collect::<Vec<_>>(),
        );
        for (bin, nepers) in nepers.iter_mut().enumerate() {
            *nepers = (*nepers - errors[bin.min(top)]).clamp(-MOST_NEPERS, MOST_NEPERS);
        }
    }
    let share = if pair_degrees == 0.0 { 1.0 } else { PAIR_SHARE };
    let scale = level / loudness(&corrected(&heard, &nepers, share));
    let power: Vec<f64> =
        corrected(&resonance, &nepers, share).iter().map(|power| power * scale).collect();
    filter_of(fourier, &power, CLEAR_TAPS.max(model.resonance[Tone::Neutral as usize].len()))
}
