//! How loud each direction can be.

use super::trained::Model;
use crate::direction::Direction;
use crate::prepare::bands::{BANDS, centres_hz};
use crate::prepare::mesh::Blend;
use crate::spectrum::{loudness_shelf, response_at};

const BASS_HZ: f64 = 100.0;

type Bands = [f64; BANDS];

fn band_powers(model: &Model) -> Vec<[Bands; 2]> {
    let of = |vertex| [0, 1].map(|ear| model.set.log_power(vertex, ear).map(f64::exp));
    (0..model.set.mesh.vertices.len()).map(of).collect()
}

fn summed(powers: &[[Bands; 2]]) -> Bands {
    std::array::from_fn(|band| powers.as_flattened().iter().map(|ear| ear[band]).sum())
}

fn heard(weights: &Bands, ear: &Bands) -> f64 {
    weights.iter().zip(ear).map(|(a, b)| a * b).sum()
}

/// For each vertex, in no unit: both ears' power for the highs of pink noise, in the neutral Tone.
pub(super) fn treble_powers(model: &Model) -> Vec<f32> {
    const FROM_HZ: f64 = 450.0;
    let (powers, mut weights) = (band_powers(model), noise_weights(-1));
    for ((weight, diffuse), hz) in weights.iter_mut().zip(summed(&powers)).zip(centres_hz()) {
        *weight *= hz * hz / (hz * hz + FROM_HZ * FROM_HZ) / diffuse;
    }
    powers
        .iter()
        .map(|[left, right]| (heard(&weights, left) + heard(&weights, right)) as f32)
        .collect()
}

/// For each vertex, each ear's power where both ears' together are 1 in front. It is the most that
/// bass, pink noise or white noise gives, with either Tone.
pub(super) fn ear_powers(model: &Model) -> Vec<[f32; 2]> {
    let set = &model.set;
    let powers = band_powers(model);
    let diffuse = summed(&powers);
    let front = set.blend(Direction::FRONT, &mut 0);

    let mut most = vec![[0.5f64; 2]; powers.len()];
    for (slope, is_neutral) in
        [0, -1, -6].into_iter().flat_map(|slope| [(slope, false), (slope, true)])
    {
        let mut weights = noise_weights(slope);
        if is_neutral {
            weights.iter_mut().zip(diffuse).for_each(|(weight, diffuse)| *weight /= diffuse);
        }
        let both = |vertex: usize| {
            heard(&weights, &powers[vertex][0]) + heard(&weights, &powers[vertex][1])
        };
        let in_front: f64 =
            front.corners().map(|(vertex, share)| f64::from(share) * both(vertex)).sum();
        for (most, ear) in most.as_flattened_mut().iter_mut().zip(powers.as_flattened()) {
            *most = most.max(heard(&weights, ear) / in_front).min(1e6);
        }
    }
    // The bands are too wide for a bass tone, so the taps themselves are asked.
    let bass = |blend: &Blend| {
        let cycles = BASS_HZ / model.timing.fit_rate;
        [0, 1].map(|ear| {
            response_at(&model.reflection(blend, ear)[..model.lags()], cycles).norm_sqr()
        })
    };
    let in_front: f64 = bass(&front).iter().sum();
    for (vertex, most) in most.iter_mut().enumerate() {
        let ears = bass(&Blend { vertices: [vertex; 3], weights: [1.0, 0.0, 0.0] });
        most.iter_mut().zip(ears).for_each(|(most, ear)| *most = most.max(ear / in_front).min(1e6));
    }
    most.into_iter().map(|ears| ears.map(|power| power as f32)).collect()
}

/// Each band's part in the loudness of a noise whose power goes with this power of frequency.
fn noise_weights(slope: i32) -> Bands {
    let hz = centres_hz();
    std::array::from_fn(|band| {
        let width = 0.5
            * (hz[(band + 1).min(BANDS - 1)]
                - band.checked_sub(1).map_or(-hz[0], |below| hz[below]));
        width * hz[band].powi(slope) * loudness_shelf(hz[band])
    })
}
