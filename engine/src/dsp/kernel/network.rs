//! The loops of a feedback delay network, computed a vector of frames at a time.

use super::tile::{load, put, slope_at, store, vectors};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::instruction_set::vectorised;
use crate::dsp::loops::{LINES, Loops};
use crate::dsp::prefetch::prefetch;
use crate::dsp::ring::Ring;
use crate::dsp::signal::{CHUNK, PADDING};
use fearless_simd::prelude::*;

const HALF: usize = LINES / 2;
/// The lines that are heard: an odd one and an even one.
const OUTPUTS: [usize; 2] = [13, 14];

/// For each line: the gain of its input, and the middle and outer taps of its loop's filter.
pub(crate) type LineGains = [[f32; 3]; LINES];

/// Pairs of lines that turn into each other and back.
pub(crate) struct Sway {
    pub radians: Slope,
    /// How far each pair is through its cycle.
    pub cycles: [Slope; LINES / 2],
}

/// One chunk of the network.
pub(crate) struct Circulation<'a> {
    /// With the chunk in it already.
    pub input: &'a Ring,
    /// How late the input reaches each line.
    pub entry_delays: &'a [u32; LINES],
    /// `from` is there while the gains move.
    pub from: Option<&'a LineGains>,
    pub to: &'a LineGains,
    pub sway: Option<Sway>,
    pub level: Slope,
}

/// Mixes the input and what comes round the `loops` by a Hadamard matrix, and sends it round again.
/// The caller advances them.
pub(crate) fn circulate(
    chunk: &Chunk,
    circulation: &Circulation,
    loops: &mut Loops,
    outputs: [&mut [f32]; 2],
) {
    let kernels = chunk.kernels;
    let stride = chunk.stride.min(4);
    if circulation.from.is_some() || circulation.sway.is_some() {
        vectorised!(kernels, simd => circulation.run::<_, true>(simd, chunk, stride, loops, outputs));
    } else if stride == 1 {
        vectorised!(kernels, simd => circulation.run::<_, false>(simd, chunk, 1, loops, outputs));
    } else {
        vectorised!(kernels, simd => circulation.run::<_, false>(simd, chunk, stride, loops, outputs));
    }
}

impl Circulation<'_> {
    /// Sixteen lines at once would overflow the registers, and the processor would not see where each
    /// is going. So each pair takes the whole chunk through the matrix's first stage, and then the even
    /// and the odd lines take it through the rest.
    #[inline(always)]
    fn run<S: Simd, const MOVING: bool>(
        &self,
        simd: S,
        chunk: &Chunk,
        stride: usize,
        loops: &mut Loops,
        [first, second]: [&mut [f32]; 2],
    ) {
        let (input, entries) = self.input.taps(chunk.frames, self.entry_delays);
        let pass = Pass::<MOVING> { network: self, fade: chunk.fade, stride, input, entries };
        let (lanes, mut at) = (S::f32s::LEN, 0);
        macro_rules! tiles {
            ($vectors:literal) => {
                while at + ($vectors - 1) * lanes < chunk.frames {
                    pass.join_pairs::<S, $vectors>(simd, loops, at);
                    at += $vectors * lanes;
                }
            };
        }
        if lanes == 16 {
            tiles!(8);
        }
        tiles!(4);
        tiles!(2);
        tiles!(1);
        self.mix_half(simd, chunk, loops, OUTPUTS[0], first);
        self.mix_half(simd, chunk, loops, OUTPUTS[1], second);
    }

    /// Mixes every other line in place: those among which the `heard` one is.
    #[inline(always)]
    fn mix_half<S: Simd>(
        &self,
        simd: S,
        chunk: &Chunk,
        loops: &mut Loops,
        heard: usize,
        output: &mut [f32],
    ) {
        let mut windows: [&mut [f32]; HALF] = Default::default();
        let mut rest = &mut loops.samples[..];
        for pair in (0..HALF).rev() {
            let (before, line) = rest.split_at_mut(loops.write_at[2 * pair + heard % 2] as usize);
            (rest, windows[pair]) = (before, &mut line[..CHUNK]);
        }
        for at in vectors::<S>(chunk.frames.min(CHUNK)) {
            let mut lines = [S::f32s::splat(simd, 0.0); HALF];
            for (line, window) in lines.iter_mut().zip(&windows) {
                *line = load(simd, window, at);
            }
            hadamard::<S>(&mut lines);
            for (line, window) in lines.iter().zip(&mut windows) {
                store::<S>(*line, window, at);
            }
            store::<S>(lines[heard / 2] * slope_at(simd, self.level, at), output, at);
        }
    }
}

/// The way through the matrix's first stage.
struct Pass<'a, const MOVING: bool> {
    network: &'a Circulation<'a>,
    fade: Slope,
    stride: usize,
    input: &'a [f32],
    /// Where each line's input begins.
    entries: [u32; LINES],
}

impl<const MOVING: bool> Pass<'_, MOVING> {
    /// Writes the sum of what reaches two lines to the first, and the difference to the second.
    #[inline(always)]
    fn join_pairs<S: Simd, const N: usize>(&self, simd: S, loops: &mut Loops, at: usize) {
        for pair in 0..HALF {
            let mut first = self.arriving::<S, N>(simd, loops, 2 * pair, at);
            let mut second = self.arriving::<S, N>(simd, loops, 2 * pair + 1, at);
            for index in 0..N {
                let mut both = [first[index], second[index]];
                if let Some(sway) = self.network.sway.as_ref().filter(|_| MOVING) {
                    let at = at + index * S::f32s::LEN;
                    let wave = wave::<S>(slope_at(simd, sway.cycles[pair], at));
                    turn::<S>(&mut both, slope_at(simd, sway.radians, at) * wave);
                }
                (first[index], second[index]) = (both[0] + both[1], both[0] - both[1]);
            }
            for (line, tile) in [(2 * pair, first), (2 * pair + 1, second)] {
                let start = loops.write_at[line] as usize + at;
                put(simd, tile, &mut loops.samples[start..start + N * S::f32s::LEN], false);
            }
        }
    }

    /// A line's input, and what comes round its loop through the filter.
    #[inline(always)]
    fn arriving<S: Simd, const N: usize>(
        &self,
        simd: S,
        loops: &Loops,
        line: usize,
        at: usize,
    ) -> [S::f32s; N] {
        let lanes = S::f32s::LEN;
        let (entry, read) = (self.entries[line] as usize + at, loops.read_at(line) + at);
        let entry = &self.input[entry..entry + N * lanes];
        let looped = &loops.samples[read..read + N * lanes + PADDING];
        let (from, to) =
            (self.network.from.unwrap_or(self.network.to)[line], self.network.to[line]);
        let mut tile = [load(simd, looped, 0); N];
        for (index, vector) in tile.iter_mut().enumerate() {
            let frame = index * lanes;
            if frame % 16 == 0 {
                // In a mix of many, a loop has left the caches by the time it comes round.
                prefetch(looped.as_ptr().wrapping_add(frame + CHUNK + 2 * PADDING));
            }
            let mut gains = [*vector; 3];
            for (gain, (from, to)) in gains.iter_mut().zip(from.iter().zip(&to)) {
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
                let next = load(simd, looped, frame + 4);
                (older.slide_within_blocks::<1>(next), older.slide_within_blocks::<2>(next))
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

#[inline(always)]
fn hadamard<S: Simd>(lines: &mut [S::f32s; HALF]) {
    #[inline(always)]
    fn stage<S: Simd, const APART: usize>(lines: &mut [S::f32s; HALF]) {
        for pair in 0..HALF / 2 {
            let first = pair / APART * 2 * APART + pair % APART;
            let (a, b) = (lines[first], lines[first + APART]);
            (lines[first], lines[first + APART]) = (a + b, a - b);
        }
    }
    stage::<S, 1>(lines);
    stage::<S, 2>(lines);
    stage::<S, 4>(lines);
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
