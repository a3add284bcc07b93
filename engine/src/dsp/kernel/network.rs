//! The loops of a feedback delay network, computed a vector of frames at a time.

use super::line_pair::{Coming, Line, Pair};
use super::tile::{SlopeVectors, load, store, vectors};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::instruction_set::vectorised;
use crate::dsp::loops::{LINES, Loops};
use crate::dsp::ring::Ring;
use crate::dsp::signal::CHUNK;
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
        [odd_output, even_output]: [&mut [f32]; 2],
    ) {
        let (input, entries) = self.input.taps(chunk.frames, self.entry_delays);
        let gains = [self.from.unwrap_or(self.to), self.to];
        for pair in 0..HALF {
            let (first, second) = (2 * pair, 2 * pair + 1);
            let coming = |line: usize| Coming::after::<S>(line, loops, input, &entries);
            let coming = [coming(first), coming(second)];
            let line = |line: usize, window, coming| Line {
                window,
                entry: &input[entries[line] as usize..][..CHUNK],
                gains: [gains[0][line], gains[1][line]],
                coming,
            };
            let [first_window, second_window] = loops.pair(first);
            let lines =
                [line(first, first_window, coming[0]), line(second, second_window, coming[1])];
            let sway = self.sway.as_ref().map(|sway| [sway.radians, sway.cycles[pair]]);
            Pair::<MOVING> { lines, fade: chunk.fade, stride, sway }.join(simd, chunk.frames);
        }
        self.mix_half(simd, chunk, loops, OUTPUTS[0], odd_output);
        self.mix_half(simd, chunk, loops, OUTPUTS[1], even_output);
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
        let mut level = SlopeVectors::new(simd, self.level, 0);
        for at in vectors::<S>(chunk.frames.min(CHUNK)) {
            let mut lines = [S::f32s::splat(simd, 0.0); HALF];
            for (line, window) in lines.iter_mut().zip(&windows) {
                *line = load(simd, window, at);
            }
            hadamard::<S>(&mut lines);
            for (line, window) in lines.iter().zip(&mut windows) {
                store::<S>(*line, window, at);
            }
            store::<S>(lines[heard / 2] * level.take(), output, at);
        }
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
