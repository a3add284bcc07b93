//! Morphs a voice towards plain panning: one tap for each ear, and no delay.
//!
//! Each ear's sound starts at its first tap, so that tap takes over and the others fade. Nothing
//! is added at another time, which would comb.

use crate::dsp::taps::TapPair;
use crate::model::Panning;
use crate::render::params::{Pose, ResonanceParams};
use std::f32::consts::{FRAC_PI_4, SQRT_2};

/// A head hears what is behind it 3 LU more quietly. Plain panning keeps within 0.4 LU of that.
const MOST_POWER_RATIO: f32 = 1.1;

/// While the ears are still delayed, panning is this much wider. Equal levels would cancel in mono.
const SPREAD: f32 = 3.0;

/// The share of the ears' delays that is left.
pub(super) fn delay_share(plain: f32) -> f32 {
    (1.0 - plain).max(0.0).sqrt()
}

/// `taps` are the head's for `pose`, each ear's with one of `gains`.
#[cold]
pub(super) fn morph(
    panning: &Panning,
    ResonanceParams { measured, clarity, plain, .. }: ResonanceParams,
    pose: &Pose,
    gains: [f32; 2],
    taps: &mut [TapPair; 2],
) {
    let loudness =
        |taps: &[TapPair; 2], plain: f32| panning.loudness(taps, measured, clarity, plain);
    let [left, right] = loudness(taps, 0.0);
    let of_head = left + right;
    let without_gains = left / gains[0].powi(2) + right / gains[1].powi(2);
    let of_panning =
        of_head * (2.0 / without_gains).clamp(MOST_POWER_RATIO.recip(), MOST_POWER_RATIO);
    if !of_panning.is_normal() {
        return;
    }

    let (side, spread) = (pose.direction.0[1], SPREAD * delay_share(plain));
    let side = side * (1.0 + spread) / (1.0 + spread * side.abs());
    let (to_right, to_left) = (FRAC_PI_4 * (1.0 - side)).sin_cos();
    let level = SQRT_2 * (0.5 * of_panning).sqrt() / panning.flat[0];
    scale(taps, 1.0 - plain);
    if plain == 1.0 {
        taps.iter_mut().for_each(|part| part.masks = [0; 2]);
    }
    for (ear, share) in [to_left, to_right].into_iter().enumerate() {
        taps[0].taps[ear].0[0] += plain * level * share.max(0.0);
        taps[0].masks[ear] |= 1;
    }

    let wanted = of_head + plain * (of_panning - of_head);
    let got: f32 = loudness(taps, plain).iter().sum();
    scale(taps, (wanted / got).sqrt().min(2.0));
}

fn scale(taps: &mut [TapPair; 2], factor: f32) {
    let all = taps.iter_mut().flat_map(|part| &mut part.taps).flat_map(|ear| &mut ear.0);
    all.for_each(|tap| *tap *= factor);
}
