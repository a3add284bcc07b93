//! Filters from ambisonic channels to the ears, by magnitude least squares (Schörkhuber,
//! Zaunschirm and Höldrich, 2018).
//!
//! In the bass they fit the model's responses whole. Above, where so few channels cannot follow
//! the phase, they fit the levels alone and carry the phase on from the bin below. Like the taps,
//! they leave f to come after them.

use super::trained::{DecoderFilters, Model};
use crate::dsp::fractional_delay::LEAD;
use crate::harmonics;
use crate::prepare::mesh::even_directions;
use crate::spectrum::{Complex, Fourier};
use std::f64::consts::{FRAC_PI_2, TAU};

pub(crate) const DECODER_TAPS: usize = 128;
const DIRECTIONS: usize = 240;
/// Each order follows the phase at a head's ears for this much further.
const HZ_PER_ORDER: f64 = 620.0;
/// Room before the onset for what a fit of levels spreads ahead of it.
const EXTRA_LEAD: usize = 4;

impl Model {
    /// For an order from 1 up. Allocates the first time, which [`crate::Renderer::new`] sees to.
    pub(crate) fn decoder_filters(&self, order: usize) -> &DecoderFilters {
        self.decoder_filters[order - 1].get_or_init(|| design(self, order))
    }
}

fn design(model: &Model, order: usize) -> DecoderFilters {
    let (fourier, channels, rate) =
        (Fourier::new(2 * DECODER_TAPS), harmonics::count(order), model.timing.fit_rate);
    let directions: Vec<_> = even_directions(DIRECTIONS).collect();
    let (analysis, gains): (_, Vec<_>) = (
        harmonics::analysis(&directions, channels),
        directions.iter().map(|at| harmonics::at(*at)).collect(),
    );
    let wanted: Vec<_> =
        directions.iter().map(|at| model.reflection_spectra(&fourier, *at)).collect();
    let mean_micros = directions
        .iter()
        .flat_map(|at| model.ear_delays_micros(&model.set.blend(*at, &mut 0), 1.0, false))
        .sum::<f32>()
        / (2 * DIRECTIONS) as f32;
    let turn = |samples: f64| Complex::cis(-TAU * samples / fourier.size() as f64);
    let (onward, lead) = (turn(1e-6 * f64::from(mean_micros) * rate), (LEAD + EXTRA_LEAD) as f64);

    let [left, right] = [0, 1].map(|ear| {
        let (mut spectra, mut weights) =
            (vec![Vec::new(); channels], vec![Complex::ZERO; channels]);
        for bin in 0..=DECODER_TAPS {
            let follows_phase =
                bin as f64 * rate / fourier.size() as f64 <= HZ_PER_ORDER * order as f64;
            for round in 0..if follows_phase { 1 } else { 2 } {
                let mut next = vec![Complex::ZERO; channels];
                for ((wanted, gains), analysis) in wanted.iter().zip(&gains).zip(&analysis) {
                    let mut value = wanted[ear][bin];
                    if !follows_phase {
                        let given: Complex = weights
                            .iter()
                            .zip(gains)
                            .map(|(weight, gain)| weight * f64::from(*gain))
                            .sum();
                        let phase = if round == 0 { given * onward } else { given };
                        value = phase * (value.norm_sqr() / (given.norm_sqr() + 1e-30)).sqrt();
                    }
                    next.iter_mut().zip(analysis).for_each(|(sum, share)| *sum += value * share);
                }
                weights = next;
            }
            spectra
                .iter_mut()
                .zip(&weights)
                .for_each(|(spectrum, weight)| spectrum.push(weight * turn(lead * bin as f64)));
        }
        let fade =
            |lag: usize| (FRAC_PI_2 * ((DECODER_TAPS - lag) as f64 / 24.0).min(1.0)).sin().powi(2);
        let taps = |spectrum| {
            fourier
                .inverse(spectrum)
                .iter()
                .take(DECODER_TAPS)
                .enumerate()
                .map(|(lag, tap)| (tap * fade(lag)) as f32)
                .collect()
        };
        spectra.into_iter().map(taps).collect::<Vec<Vec<f32>>>()
    });
    left.into_iter().zip(right).map(<[_; 2]>::from).collect()
}
