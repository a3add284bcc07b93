//! Two lines of a feedback delay network, through their filters and the matrix's first stage.

use super::tile::{load, put, slope_at};
use crate::dsp::clock::Slope;
use crate::dsp::loops::{LINES, Loops, Window};
use crate::dsp::prefetch::prefetch;
use crate::dsp::signal::{CHUNK, PADDING};
use fearless_simd::prelude::*;

/// What to prefetch while a line is read. In a mix of many, a loop has left the caches by the time
/// it comes round.
#[derive(Clone, Copy)]
pub(super) struct Coming {
    looped: *const f32,
    entry: Option<*const f32>,
}

impl Coming {
    /// The line's next chunk. Processors with narrower vectors tend to have less cache, and would
    /// lose that again, so they get what the next pair is about to read.
    #[inline(always)]
    pub fn after<S: Simd>(
        line: usize,
        loops: &Loops,
        input: &[f32],
        entries: &[u32; LINES],
    ) -> Self {
        let read = |line: usize| loops.samples.as_ptr().wrapping_add(loops.read_at(line) + PADDING);
        if S::f32s::LEN == 16 {
            return Self { looped: read(line).wrapping_add(CHUNK + PADDING), entry: None };
        }
        let next = if line + 2 < LINES { line + 2 } else { line };
        let entry = input.as_ptr().wrapping_add(entries[next] as usize + PADDING);
        Self { looped: read(next), entry: Some(entry) }
    }
}

/// One line's share of a chunk.
pub(super) struct Line<'a> {
    pub window: Window<'a>,
    pub entry: &'a [f32],
    /// At the start and end of the segment.
    pub gains: [[f32; 3]; 2],
    pub coming: Coming,
}

pub(super) struct Pair<'a, const MOVING: bool> {
    pub lines: [Line<'a>; 2],
    pub fade: Slope,
    pub stride: usize,
    /// Its angle, and how far it is through its cycle.
    pub sway: Option<[Slope; 2]>,
}

impl<const MOVING: bool> Pair<'_, MOVING> {
    /// Writes the sum of what reaches the two to the first, and the difference to the second.
    #[inline(always)]
    pub fn join<S: Simd>(mut self, simd: S, frames: usize) {
        let (lanes, frames, mut at) = (S::f32s::LEN, frames.min(CHUNK), 0);
        macro_rules! tiles {
            ($vectors:literal) => {
                while at + ($vectors - 1) * lanes < frames {
                    self.join_tile::<S, $vectors>(simd, at);
                    at += $vectors * lanes;
                }
            };
        }
        // Larger tiles need 32 registers.
        if lanes == 16 {
            tiles!(8);
            tiles!(4);
        }
        tiles!(2);
        tiles!(1);
    }

    #[inline(always)]
    fn join_tile<S: Simd, const N: usize>(&mut self, simd: S, at: usize) {
        let mut first = self.arriving::<S, N>(simd, &self.lines[0], at);
        let mut second = self.arriving::<S, N>(simd, &self.lines[1], at);
        for index in 0..N {
            let mut both = [first[index], second[index]];
            if let Some([radians, cycles]) = self.sway.filter(|_| MOVING) {
                let at = at + index * S::f32s::LEN;
                let wave = wave::<S>(slope_at(simd, cycles, at));
                turn::<S>(&mut both, slope_at(simd, radians, at) * wave);
            }
            (first[index], second[index]) = (both[0] + both[1], both[0] - both[1]);
        }
        put(simd, first, &mut self.lines[0].window.samples[at..][..N * S::f32s::LEN], false);
        put(simd, second, &mut self.lines[1].window.samples[at..][..N * S::f32s::LEN], false);
    }

    /// A line's input, and what comes round its loop through the filter.
    #[inline(always)]
    fn arriving<S: Simd, const N: usize>(&self, simd: S, line: &Line, at: usize) -> [S::f32s; N] {
        let (lanes, [from, to]) = (S::f32s::LEN, &line.gains);
        let entry = &line.entry[at..][..N * lanes];
        let looped = &line.window.oldest()[at..][..N * lanes + PADDING];
        let mut tile = [load(simd, looped, 0); N];
        for (index, vector) in tile.iter_mut().enumerate() {
            let frame = index * lanes;
            if frame % 16 == 0 {
                prefetch(line.coming.looped.wrapping_add(at + frame));
                if let Some(entry) = line.coming.entry {
                    prefetch(entry.wrapping_add(at + frame));
                }
            }
            let mut gains = [*vector; 3];
            for (gain, (from, to)) in gains.iter_mut().zip(from.iter().zip(to)) {
                *gain = match MOVING {
                    true => slope_at(simd, self.fade, at + frame).mul_add(to - from, *from),
                    false => S::f32s::splat(simd, *to),
                };
            }
            let older = load(simd, looped, frame);
            // The loads are the limit, and shuffles can take their place.
            let (middle, newer) = if self.stride == 1 && lanes == 16 {
                let next = load(simd, looped, frame + lanes);
                (older.slide::<1>(next), older.slide::<2>(next))
            } else if self.stride == 1 && lanes == 8 {
                let newer = load(simd, looped, frame + 2);
                (between::<S>(older, newer), newer)
            } else {
                (
                    load(simd, looped, frame + self.stride),
                    load(simd, looped, frame + 2 * self.stride),
                )
            };
            let entry = load(simd, entry, frame) * gains[0];
            *vector = (older + newer).mul_add(gains[2], middle.mul_add(gains[1], entry));
        }
        tile
    }
}

/// Of two vectors that begin two samples apart, the one that begins between them. It compiles to
/// one shuffle.
#[inline(always)]
fn between<S: Simd>(older: S::f32s, newer: S::f32s) -> S::f32s {
    let turned = [older.slide_within_blocks::<3>(older), newer.slide_within_blocks::<1>(newer)];
    turned[0].slide_within_blocks::<2>(turned[1])
}

/// Rotates two lines into each other, by at most a right angle. Its gain is 1 within 0.01 dB.
#[inline(always)]
fn turn<S: Simd>([a, b]: &mut [S::f32s; 2], radians: S::f32s) {
    let square = radians * radians;
    let sin = radians * square.mul_add(square.mul_add(0.00761, -0.16605), 1.0);
    let cos = square.mul_add(square.mul_add(0.03705, -0.4967), 1.0);
    (*a, *b) = (*a * cos - *b * sin, *a * sin + *b * cos);
}

/// Two parabolas that are much like a sine.
#[inline(always)]
fn wave<S: Simd>(cycles: S::f32s) -> S::f32s {
    let within = cycles - cycles.round_ties_even();
    within * within.abs().mul_add(-16.0, 8.0)
}
