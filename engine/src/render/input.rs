//! Hands each source its input.
//!
//! A stereo track at no width is two sources with the same filters. These are linear, so the
//! second's input is then added to the first's, and it costs nothing.

use super::source::SourceChain;
use crate::dsp::clock::Chunk;
use crate::dsp::kernel;
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::{Output, Scratch};
use std::ops::Deref;

/// `folded` is the share of the second input that goes to the first source.
#[inline(always)]
pub(super) fn read(
    chunk: &Chunk,
    folded: Ramp,
    buffers: &[impl Deref<Target = [f32]>],
    at: usize,
    sources: &mut [SourceChain],
) {
    let frames = at..at + chunk.frames;
    let (sources, buffers) = match (sources, buffers) {
        ([first, second, others @ ..], [left, right, rest @ ..]) if !folded.is(0.0) => {
            let (left, right) = (&left[frames.clone()], &right[frames.clone()]);
            if folded.is(1.0) {
                first.receive(chunk, |space| {
                    kernel::copy_sound_of_sum(chunk.kernels, left, right, space)
                });
                second.receive_silence(chunk);
            } else {
                unfold(chunk, folded, [left, right], [first, second]);
            }
            (others, rest)
        }
        all => all,
    };
    for (source, buffer) in sources.iter_mut().zip(buffers) {
        source.receive(chunk, |space| {
            kernel::copy_sound(chunk.kernels, &buffer[frames.clone()], space)
        });
    }
}

#[cold]
fn unfold(
    chunk: &Chunk,
    folded: Ramp,
    [left, right]: [&[f32]; 2],
    [first, second]: [&mut SourceChain; 2],
) {
    let mut shared = Scratch::ZERO;
    let has_right = kernel::copy_sound(chunk.kernels, right, &mut shared.0);
    first.receive(chunk, |samples| {
        let has_left = kernel::copy_sound(chunk.kernels, left, samples);
        kernel::scale(chunk, shared.signal(), folded.within(chunk), Output { samples, adds: true });
        has_left || has_right
    });
    second.receive(chunk, |samples| {
        let rest = folded.map(|share| 1.0 - share).within(chunk);
        kernel::scale(chunk, shared.signal(), rest, Output { samples, adds: false });
        has_right
    });
}
