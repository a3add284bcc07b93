//! How loud each direction can be.

use super::trained::Model;
use crate::direction::Direction;
use crate::prepare::bands::{BANDS, centres_hz};
use crate::prepare::mesh::Blend;
use crate::spectrum::{loudness_shelf, response_at};

const BASS_HZ: f64 = 100.0;

type Bands = [f64; BANDS];

/// For each vertex, each ear's power where both ears' together are 1 in front. It is the most that
/// bass, pink noise or white noise gives, with either Tone.
pub(super) fn ear_powers(model: &Model) -> Vec<[f32; 2]> {
    let set = &model.set;
    let powers: Vec<[Bands; 2]> = (0..set.mesh.vertices.len())
        .map(|vertex| [0, 1].map(|ear| set.log_power(vertex, ear).map(f64::exp)))
        .collect();
    let diffuse: Bands =
        std::array::from_fn(|band| powers.as_flattened().iter().map(|ear| ear[band]).sum());
    let heard =
        |weights: &Bands, ear: &Bands| -> f64 { weights.iter().zip(ear).map(|(a, b)| a * b).sum() };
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
