//! All that a dry source needs, in one kernel: f, each ear's taps, and its delay.
//!
//! These are the other kernels' own steps. With the chunk's length a constant, and no bus to keep,
//! what would lie between them falls away.

use super::{fir, voice};
use crate::dsp::clock::Chunk;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ear_filters::EarFilters;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{CHUNK, Output, Signal};
use fearless_simd::prelude::*;

pub(crate) struct DrySource<'a> {
    pub input: Signal<'a>,
    /// f, and the line for its output.
    pub resonance: &'a [f32],
    pub resonant: &'a mut DelayLine,
    /// The rest is as for [`voice::voice`].
    pub from: Option<&'a EarFilters>,
    pub to: &'a EarFilters,
    pub lines: &'a mut [DelayLine; 2],
}

/// These are hosts' usual blocks. They are whole vectors, so the ears need no padding.
#[inline]
pub(crate) fn suits_dry_source(chunk: &Chunk) -> bool {
    chunk.stride == 1 && matches!(chunk.frames, 32 | 64 | CHUNK)
}

/// Writes to the `ears` or `adds` to them, and advances the lines that it has written.
#[inline]
pub(crate) fn dry_source(
    chunk: &Chunk,
    source: &mut DrySource,
    ears: &mut [&mut [f32]; 2],
    adds: bool,
) {
    debug_assert!(suits_dry_source(chunk));
    match chunk.frames {
        32 => of_length::<32>(chunk, source, ears, adds),
        64 => of_length::<64>(chunk, source, ears, adds),
        _ => of_length::<CHUNK>(chunk, source, ears, adds),
    }
}

fn of_length<const FRAMES: usize>(
    chunk: &Chunk,
    source: &mut DrySource,
    ears: &mut [&mut [f32]; 2],
    adds: bool,
) {
    match source.from {
        Some(from) => vectorised!(chunk.kernels, simd => {
            run::<_, true, FRAMES>(simd, chunk, source, from, ears, adds)
        }),
        None => vectorised!(chunk.kernels, simd => {
            run::<_, false, FRAMES>(simd, chunk, source, source.to, ears, adds)
        }),
    }
}

#[inline(always)]
fn run<S: Simd, const MOVING: bool, const FRAMES: usize>(
    simd: S,
    chunk: &Chunk,
    DrySource { input, resonance, resonant, to, lines, .. }: &mut DrySource,
    from: &EarFilters,
    [left, right]: &mut [&mut [f32]; 2],
    adds: bool,
) {
    let chunk = &Chunk { frames: FRAMES, stride: 1, ..*chunk };
    fir::dense(simd, chunk, *input, resonance, &mut resonant.output(FRAMES));
    let ears = [Output { samples: left, adds }, Output { samples: right, adds }];
    voice::run::<S, MOVING>(simd, chunk, resonant.signal(), [from, to], lines, ears);
    resonant.advance(FRAMES);
}
