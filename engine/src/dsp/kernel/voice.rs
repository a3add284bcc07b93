//! Each ear's taps and then its delay. Every source runs this, so it is one kernel and not four.

use super::{fractional, sparse};
use crate::dsp::bus::Bus;
use crate::dsp::clock::Chunk;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ear_filters::EarFilters;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{Output, Signal};
use fearless_simd::prelude::*;

/// Sends `input` to the `ears` through `to`, or through what is on its way there `from` other
/// filters. `lines` hold each ear's signal between its taps and its delay.
pub(crate) fn voice(
    chunk: &Chunk,
    input: Signal,
    from: Option<&EarFilters>,
    to: &EarFilters,
    lines: &mut [DelayLine; 2],
    [left, right]: &mut [Bus; 2],
) {
    match from {
        Some(from) => vectorised!(chunk.kernels, simd => {
            run::<_, true>(simd, chunk, input, [from, to], lines, [left.input(chunk), right.input(chunk)])
        }),
        None => vectorised!(chunk.kernels, simd => {
            run::<_, false>(simd, chunk, input, [to, to], lines, [left.input(chunk), right.input(chunk)])
        }),
    }
}

#[inline(always)]
pub(super) fn run<S: Simd, const MOVING: bool>(
    simd: S,
    chunk: &Chunk,
    input: Signal,
    [from, to]: [&EarFilters; 2],
    lines: &mut [DelayLine; 2],
    mut ears: [Output; 2],
) {
    let [left, right] = &mut *lines;
    let spaces = [left.space(chunk.frames), right.space(chunk.frames)];
    sparse::both_sides::<S, MOVING>(simd, chunk, input, [&from.taps, &to.taps], spaces);
    for (ear, (line, output)) in lines.iter_mut().zip(&mut ears).enumerate() {
        let from = MOVING.then_some(&from.delays[ear]);
        fractional::delay(simd, chunk, line.signal(), from, &to.delays[ear], output);
        line.advance(chunk.frames);
    }
}
