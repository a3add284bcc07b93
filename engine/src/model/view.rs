//! What a model looks like from outside: figures for `inspect` and curves for the editor.

use super::choices::Tone;
use super::filters::{all_lags_in, whole_mask};
use super::trained::Model;
use crate::direction::Direction;
use crate::prepare::bands::{self, BANDS};
use crate::prepare::mesh::even_directions;
use crate::spectrum::response_at;

/// A model in figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Taps per ear at a measured direction, on average.
    pub mean_taps: f64,
    /// Taps per ear between measured directions, on average over the sphere.
    pub mean_blend_taps: f64,
    /// The mean over measured directions of the RMS error in the 64 fitted bands.
    pub error_db: f64,
}

/// One ear's response in one direction, with [`Tone::Measured`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// The measurements as `[Hz, dB]`, in bands, at the level at which they are rendered.
    pub measured: Vec<[f64; 2]>,
    /// What is rendered, as `[Hz, dB]`.
    pub rendered: Vec<[f64; 2]>,
    /// The reflection filter as `[milliseconds, gain]`.
    pub taps: Vec<[f64; 2]>,
}

impl Model {
    /// Counts taps and averages errors over the whole set.
    pub fn summary(&self) -> Summary {
        let (mut triangle, probes, measured) = (0, 2000, self.set.measured);
        let count = |vertices: &[usize]| -> u32 {
            let parts = [&self.reflections].into_iter().chain(&self.late_reflections);
            let unions = parts.flat_map(|part| {
                [0, 1].map(|ear| vertices.iter().fold(0, |all, &at| all | part.masks[at][ear]))
            });
            unions.map(u64::count_ones).sum()
        };
        let taps: u32 = (0..measured).map(|vertex| count(&[vertex])).sum();
        let blend_taps = even_directions(probes)
            .map(|direction| count(&self.set.blend(direction, &mut triangle).vertices));
        let errors = self.errors_db[..measured].iter().flatten().map(|db| db.to_f64());
        Summary {
            mean_taps: f64::from(taps) / (2 * measured) as f64,
            mean_blend_taps: f64::from(blend_taps.sum::<u32>()) / (2 * probes) as f64,
            error_db: errors.sum::<f64>() / (2 * measured) as f64,
        }
    }

    /// The taps of the resonance filter as `[milliseconds, gain]`.
    pub fn resonance(&self, tone: Tone) -> Vec<[f64; 2]> {
        let taps = self.resonance[tone as usize].iter().enumerate();
        taps.map(|(lag, &tap)| [1e3 * lag as f64 / self.timing.fit_rate, tap.into()]).collect()
    }

    /// The band error of the measured directions around `direction`, averaged over both ears.
    pub fn error_db(&self, direction: Direction) -> f32 {
        let corners = self.set.blend(direction, &mut 0).corners();
        let mean =
            |at: usize| 0.5 * (self.errors_db[at][0].to_f32() + self.errors_db[at][1].to_f32());
        corners.map(|(at, weight)| weight * mean(at)).sum()
    }

    /// The left and right ear's response in `direction`.
    pub fn responses(&self, direction: Direction) -> [Response; 2] {
        let (blend, rate) = (self.set.blend(direction, &mut 0), self.timing.fit_rate);
        let (centres, weights) = (bands::centres_hz(), bands::weights(rate));
        let usable = bands::bands_below(rate);
        let taps = [0, 1].map(|ear| self.reflection(&blend, ear));
        let rendered_db = |ear: usize, hz: f64| {
            let resonance =
                response_at(&self.colours().tones[Tone::Measured as usize].0, hz / rate);
            let reflection = response_at(&taps[ear][..self.lags()], hz / rate);
            10.0 * ((resonance * reflection).norm_sqr() + 1e-12).log10()
        };
        let measured_db: [[f64; BANDS]; 2] = [0, 1].map(|ear| {
            let mut db = [0.0; BANDS];
            for (at, weight) in blend.corners() {
                let scale = f64::from(weight) * 10.0 / std::f64::consts::LN_10;
                db.iter_mut()
                    .zip(self.set.log_power(at, ear))
                    .for_each(|(sum, ln)| *sum += scale * ln);
            }
            db
        });
        // Loudness is normalised, so the two differ by one gain common to both ears.
        let gap =
            |ear: usize, band: usize| rendered_db(ear, centres[band]) - measured_db[ear][band];
        let offset: f64 = (0..usable).map(|b| 0.5 * weights[b] * (gap(0, b) + gap(1, b))).sum();
        [0, 1].map(|ear| {
            let span = centres[usable - 1] / centres[0];
            let sweep = (0..=240).map(|step| centres[0] * span.powf(f64::from(step) / 240.0));
            Response {
                measured: (0..usable).map(|b| [centres[b], measured_db[ear][b] + offset]).collect(),
                rendered: sweep.map(|hz| [hz, rendered_db(ear, hz)]).collect(),
                taps: all_lags_in(whole_mask(&taps[ear]))
                    .map(|lag| [1e3 * lag as f64 / rate, taps[ear][lag].into()])
                    .collect(),
            }
        })
    }
}
