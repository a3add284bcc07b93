//! Hands the ears to the caller, or leaves the input there for Bypass or as a binaural input.

use super::params::OutputParams;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::kernel;
use crate::dsp::signal::is_sound;

/// Each input's gain to the left and the right in Bypass.
pub(super) type Downmix = [[f32; 2]; 16];

/// Writes the chunk to `outputs`, from frame `at` on.
#[inline(always)]
pub(super) fn write(chunk: &Chunk, ears: &mut [Bus; 2], outputs: &mut [&mut [f32]], at: usize) {
    let frames = at..at + chunk.frames;
    let [left, right, others @ ..] = outputs else { return };
    let [left_ear, right_ear] = &mut *ears;
    let wet = [left_ear.read(chunk).present(), right_ear.read(chunk).present()];
    let mut pair = [&mut left[frames.clone()], &mut right[frames.clone()]];
    kernel::copy_pair(chunk.kernels, wet, &mut pair);
    others.iter_mut().for_each(|other| other[frames.clone()].fill(0.0));
    ears.iter_mut().for_each(|ear| ear.advance(chunk));
}

/// The input, where some of it is heard as it is.
pub(super) struct Dry<'a> {
    /// `None` if the outputs hold them.
    pub inputs: Option<&'a [&'a [f32]]>,
    pub sources: usize,
    pub downmix: Option<&'a Downmix>,
}

/// As [`write`], for a share of the ears and a share of the input.
#[inline(never)]
pub(super) fn write_with_dry(
    chunk: &Chunk,
    ears: &mut [Bus; 2],
    params: &OutputParams,
    dry: Dry,
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    let frames = at..at + chunk.frames;
    if let Some(inputs) = dry.inputs {
        for (index, output) in outputs.iter_mut().enumerate() {
            match inputs[..dry.sources].get(index) {
                Some(input) => output[frames.clone()].copy_from_slice(&input[frames.clone()]),
                None => output[frames.clone()].fill(0.0),
            }
        }
    }
    if let Some(gains) = dry.downmix.filter(|_| !params.bypass.is(0.0)) {
        mix_down(chunk, params, gains, outputs, at);
    }
    let [left, right, others @ ..] = outputs else { return };
    let [left, right] = [&mut left[frames.clone()], &mut right[frames.clone()]];
    if dry.sources == 1 {
        right.copy_from_slice(left);
    }
    if !params.bypass.is(1.0) {
        let wet_share = params.unrendered.map(|share| 1.0 - share).within(chunk);
        for (output, ear) in [left, right].into_iter().zip(&mut *ears) {
            mix(output, params.dry.within(chunk), Some((ear.read(chunk).present(), wet_share)));
        }
        for other in others {
            mix(&mut other[frames.clone()], params.bypass.within(chunk), None);
        }
    }
    ears.iter_mut().for_each(|ear| ear.advance(chunk));
}

/// Takes the first two buffers towards the downmix of all, as far as Bypass is the reason why they
/// are heard.
#[cold]
fn mix_down(
    chunk: &Chunk,
    params: &OutputParams,
    gains: &[[f32; 2]],
    buffers: &mut [&mut [f32]],
    at: usize,
) {
    let [bypass, dry] = [params.bypass, params.dry].map(|ramp| ramp.within(chunk));
    for frame in 0..chunk.frames {
        let input =
            |buffer: &[f32]| Some(buffer[at + frame]).filter(|x| is_sound(*x)).unwrap_or(0.0);
        let now = |gain: Slope| gain.start + gain.step * frame as f32;
        let share = (now(bypass) / now(dry).max(1e-9)).clamp(0.0, 1.0);
        let ears = [0, 1].map(|ear| {
            let sum: f32 =
                buffers.iter().zip(gains).map(|(buffer, gains)| gains[ear] * input(buffer)).sum();
            (1.0 - share) * buffers.get(ear).map_or(0.0, |own| input(own)) + share * sum
        });
        buffers.iter_mut().zip(ears).for_each(|(buffer, sample)| buffer[at + frame] = sample);
    }
}

#[cold]
fn mix(buffer: &mut [f32], dry_gain: Slope, wet: Option<(&[f32], Slope)>) {
    for (frame, sample) in buffer.iter_mut().enumerate() {
        let at = |gain: Slope| gain.start + gain.step * frame as f32;
        let dry = if is_sound(*sample) { *sample } else { 0.0 };
        *sample = dry * at(dry_gain) + wet.map_or(0.0, |(wet, gain)| wet[frame] * at(gain));
    }
}
