//! Hands the ears to the caller, or leaves the input there for the bypass.

use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::kernel;
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::is_sound;

/// Replaces the chunk from frame `at` on in `buffers`, of which the first `sources` held input.
#[inline]
pub(super) fn write(
    chunk: &Chunk,
    ears: &mut [Bus; 2],
    bypass: Ramp,
    sources: usize,
    buffers: &mut [&mut [f32]],
    at: usize,
) {
    let frames = at..at + chunk.frames;
    let [left, right, others @ ..] = buffers else { return };
    let mut outputs = [&mut left[frames.clone()], &mut right[frames.clone()]];
    let others = others.iter_mut().map(|buffer| &mut buffer[frames.clone()]);
    let [left_ear, right_ear] = &mut *ears;
    let wet = [left_ear.read(chunk).present(), right_ear.read(chunk).present()];
    if bypass.is(0.0) {
        kernel::copy_pair(chunk.kernels, wet, &mut outputs);
        others.for_each(|other| other.fill(0.0));
    } else {
        let [left, right] = outputs;
        if sources == 1 {
            right.copy_from_slice(left);
        }
        if !bypass.is(1.0) {
            let dry_share = bypass.within(chunk);
            fade_to_dry(left, Some(wet[0]), dry_share);
            fade_to_dry(right, Some(wet[1]), dry_share);
            others.for_each(|other| fade_to_dry(other, None, dry_share));
        }
    }
    ears.iter_mut().for_each(|ear| ear.advance(chunk));
}

#[cold]
fn fade_to_dry(buffer: &mut [f32], wet: Option<&[f32]>, dry_share: Slope) {
    for (frame, sample) in buffer.iter_mut().enumerate() {
        let dry = if is_sound(*sample) { *sample } else { 0.0 };
        let wet = wet.map_or(0.0, |wet| wet[frame]);
        *sample = wet + (dry - wet) * (dry_share.start + dry_share.step * frame as f32);
    }
}
