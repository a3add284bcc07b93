//! How long sound can follow the last of the input.

use super::mix;
use super::setup::{delay_history, longest_echo};
use super::source;
use crate::dsp::timing::Timing;
use crate::model::{DECODER_TAPS, MAX_DELAY_MICROS, MAX_LAGS, MAX_RESONANCE};
use crate::scene::{Scene, bounded};

/// What reverberation, its low cut, air, Doppler and ambisonics add in `scene`.
pub(super) fn added_by(timing: Timing, scene: &Scene) -> usize {
    let decay_seconds = bounded(scene.decay_seconds, Scene::DECAY_SECONDS);
    let has_room = scene.reverb > 0.0 || scene.room_amount > 0.0;
    source::propagation_tail(timing, scene.air, scene.doppler)
        + usize::from(scene.reverb > 0.0) * mix::reverb_tail(timing, decay_seconds)
        + usize::from(has_room) * mix::low_cut_tail(timing, scene.room_low_cut_hz)
        + usize::from(scene.ambisonic_order > 0) * DECODER_TAPS * timing.stride
}

/// No model, with any echoes, has a longer tail in `scene`.
pub(super) fn longest(timing: Timing, scene: &Scene) -> usize {
    (MAX_RESONANCE + MAX_LAGS) * timing.stride
        + delay_history(timing, 2.0 * f32::from(MAX_DELAY_MICROS))
        + longest_echo(timing)
        + source::spread_tail(timing)
        + added_by(timing, scene)
}
