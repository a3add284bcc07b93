//! Instruments for this repository's tests and benchmarks. Not part of the stable interface.

mod kernels;

pub use crate::dsp::instruction_set::Kernels;
pub use crate::metrics::Fidelity;
pub use crate::render::isolated::{Isolated, IsolatedStage};
pub use kernels::Kernel;

use crate::direction::Direction;
use crate::model::Model;
use crate::prepare::bands::{self, Filterbank};
use crate::render::Renderer;
use crate::scene::Scene;
use crate::sofa::{MeasuredSet, Measurement};
use crate::spectrum::{Fourier, interaural_delay_seconds, response_at};
use std::sync::Arc;

/// `count` directions spread evenly over the sphere.
pub fn even_directions(count: usize) -> impl Iterator<Item = Direction> {
    crate::prepare::mesh::even_directions(count)
}

/// Both ears' rendered response to an impulse from `direction`.
pub fn impulse_response(
    model: &Arc<Model>,
    sample_rate: f64,
    scene: &Scene,
    direction: Direction,
) -> [Vec<f64>; 2] {
    let mut renderer =
        Renderer::new(model.clone(), sample_rate, 1).expect("the model suits the rate");
    let (azimuth_degrees, elevation_degrees) =
        (direction.azimuth_degrees(), direction.elevation_degrees());
    renderer.set_scene(&Scene { azimuth_degrees, elevation_degrees, ..*scene });
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; renderer.tail_frames_in(scene)]);
    left[0] = 1.0;
    renderer.process(&mut [&mut left, &mut right]);
    [left, right].map(|ear| ear.into_iter().map(f64::from).collect())
}

/// A room's left and right response as its file has them.
pub fn whole_responses(set: &MeasuredSet, measurement: &Measurement) -> Option<[Vec<f64>; 2]> {
    Some(set.whole(measurement)?.ears.map(<[f64]>::to_vec))
}

/// Makes responses of `length` samples minimum phase, keeping their level.
pub fn minimum_phase(length: usize) -> impl Fn(&[f64]) -> Vec<f64> {
    let prepare = crate::prepare::paper_response(length);
    move |response| {
        let (unit, gain) = prepare(response);
        unit.into_iter().map(|sample| sample * gain).collect()
    }
}

/// The level of `response` at one frequency.
pub fn level_db(response: &[f64], sample_rate: f64, hz: f64) -> f64 {
    10.0 * response_at(response, hz / sample_rate).norm_sqr().log10()
}

/// The levels of `response` in 33 ERB-spaced bands from 200 Hz to `top_hz`.
pub fn band_levels_db(response: &[f64], sample_rate: f64, top_hz: f64) -> Vec<f64> {
    let fourier = Fourier::new(((sample_rate / 20.0) as usize).next_power_of_two());
    Filterbank::scoring(top_hz, sample_rate, fourier.size()).levels_db(&fourier.forward(response))
}

/// The levels of `response` as `[Hz, dB]`, in the bands that a head is kept and fitted in.
pub fn fitted_band_levels(response: &[f64], sample_rate: f64) -> Vec<[f64; 2]> {
    let fourier =
        Fourier::new(bands::transform_size(sample_rate).max(response.len().next_power_of_two()));
    let levels =
        Filterbank::auditory(sample_rate, fourier.size()).levels_db(&fourier.forward(response));
    bands::centres_hz().into_iter().zip(levels).map(<[f64; 2]>::from).collect()
}

/// The interaural delay below 1.5 kHz; positive where the left ear leads.
pub fn interaural_delay_micros([left, right]: &[Vec<f64>; 2], sample_rate: f64) -> f64 {
    let at = |ear: &[f64], bin: usize| response_at(ear, bin as f64 * 20.0 / sample_rate);
    1e6 * interaural_delay_seconds(20.0, |bin| at(right, bin) * at(left, bin).conj())
}

/// The power in each bin of the DFT of `signal`.
pub fn power_spectrum(signal: &[f64]) -> Vec<f64> {
    Fourier::new(signal.len()).power(signal)
}
