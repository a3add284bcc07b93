//! The loops of a feedback delay network, computed a vector of frames at a time.

use super::prefetch::prefetch;
use super::tile::{load, slope_at, store};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::ring::Ring;
use crate::dsp::signal::{CHUNK, PADDING, Signal};
use fearless_simd::prelude::*;

pub(crate) const LINES: usize = 16;
const HALF: usize = LINES / 2;
pub(crate) const ALL_PASSES: usize = 5;
const ALL_PASS_GAIN: f32 = 0.62;
/// An all-pass falls by 60 dB in a few milliseconds, so what is left in it is cut off here, long
/// before it could be denormal.
const FAINTEST: f32 = 1e-22;
/// The lines that are heard: an odd one and an even one.
const OUTPUTS: [usize; 2] = [13, 14];

/// At least a vector long.
pub(crate) struct AllPass {
    pub line: DelayLine,
    pub delay: usize,
}

/// Passes `input` through all-passes in a row. Each one's delay loses by a gain, which is on its
/// way from one set to another.
pub(crate) fn diffuse(
    chunk: &Chunk,
    input: Signal,
    all_passes: &mut [AllPass; ALL_PASSES],
    gains: [&[f32; ALL_PASSES]; 2],
    output: &mut [f32],
) {
    #[inline(always)]
    fn run<S: Simd>(
        simd: S,
        chunk: &Chunk,
        input: &[f32],
        mut stages: [(&mut [f32], usize); ALL_PASSES],
        [from, to]: [&[f32; ALL_PASSES]; 2],
        output: &mut [f32],
    ) {
        // A short all-pass waits for what it has just written, so all go on side by side.
        for at in vectors_of::<S>(chunk) {
            let fade = slope_at(simd, chunk.fade, at);
            let mut samples = load(simd, input, at);
            for (index, (memory, delay)) in stages.iter_mut().enumerate() {
                let earlier =
                    load(simd, memory, at) * fade.mul_add(to[index] - from[index], from[index]);
                let inner = earlier.mul_add(ALL_PASS_GAIN, samples);
                let kept = inner.abs().simd_gt(FAINTEST).select(inner, S::f32s::splat(simd, 0.0));
                store::<S>(kept, memory, at + *delay);
                samples = inner.mul_add(-ALL_PASS_GAIN, earlier);
            }
            store::<S>(samples, output, at);
        }
    }
    let stages = all_passes
        .each_mut()
        .map(|AllPass { line, delay }| (line.space_after(*delay, chunk.frames), *delay));
    vectorised!(chunk.kernels, simd => run(simd, chunk, input.present(), stages, gains, output));
    all_passes.iter_mut().for_each(|all_pass| all_pass.line.advance(chunk.frames));
}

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
    pub entry_delays: &'a [usize; LINES],
    pub loop_delays: &'a [usize; LINES],
    /// `from` is there while the gains move.
    pub from: Option<&'a LineGains>,
    pub to: &'a LineGains,
    pub sway: Option<Sway>,
    pub level: Slope,
}

/// Mixes the input and what comes round the `loops` by a Hadamard matrix, and sends it round again.
pub(crate) fn circulate(
    chunk: &Chunk,
    circulation: &Circulation,
    loops: &mut [Ring; LINES],
    outputs: [&mut [f32]; 2],
) {
    let kernels = chunk.kernels;
    let stride = chunk.stride.min(4);
    if circulation.from.is_some() || circulation.sway.is_some() {
        vectorised!(kernels, simd => circulation.run::<_, true>(simd, chunk, stride, loops, outputs));
    } else if stride == 1 {
        // As a constant, the usual stride saves two pointers for each line.
        vectorised!(kernels, simd => circulation.run::<_, false>(simd, chunk, 1, loops, outputs));
    } else {
        vectorised!(kernels, simd => circulation.run::<_, false>(simd, chunk, stride, loops, outputs));
    }
    loops.iter_mut().for_each(|ring| ring.advance(chunk.frames));
}

/// What reaches one line, and where it is written. Windows of a fixed size need no bounds checks.
struct Line<'a> {
    entry: &'a [f32; CHUNK],
    looped: &'a [f32; Ring::WINDOW],
    /// At the start and end of the segment.
    gains: [[f32; 3]; 2],
    written: &'a mut [f32; Ring::WINDOW],
}

impl Line<'_> {
    /// The input, and what comes round the loop through its filter.
    #[inline(always)]
    fn read<S: Simd, const MOVING: bool>(
        &self,
        simd: S,
        fade: Slope,
        stride: usize,
        at: usize,
    ) -> S::f32s {
        let fade = slope_at(simd, fade, at);
        let mut gains = [fade; 3];
        for (index, gain) in gains.iter_mut().enumerate() {
            let (from, to) = (self.gains[0][index], self.gains[1][index]);
            *gain = if MOVING { fade.mul_add(to - from, from) } else { S::f32s::splat(simd, to) };
        }
        let older = load(simd, self.looped, at);
        // The loads are the limit, and here shuffles can take the place of one.
        let (middle, newer) = if stride == 1 && S::f32s::LEN > 4 {
            let next = load(simd, self.looped, at + 4);
            (older.slide_within_blocks::<1>(next), older.slide_within_blocks::<2>(next))
        } else {
            (load(simd, self.looped, at + stride), load(simd, self.looped, at + 2 * stride))
        };
        let entry = load(simd, self.entry, at) * gains[0];
        (older + newer).mul_add(gains[2], middle.mul_add(gains[1], entry))
    }
}

impl Circulation<'_> {
    /// Sixteen lines at once would overflow the registers. So each pair takes the whole chunk through
    /// the matrix's first stage, and then the even and the odd lines take it through the rest.
    #[inline(always)]
    fn run<S: Simd, const MOVING: bool>(
        &self,
        simd: S,
        chunk: &Chunk,
        stride: usize,
        loops: &mut [Ring; LINES],
        [first, second]: [&mut [f32]; 2],
    ) {
        let pairs = loops.as_chunks_mut::<2>().0;
        for pair in 0..HALF {
            let next = (pair + 1) % HALF;
            let mut upcoming = [std::ptr::null(); 2];
            for (line, address) in upcoming.iter_mut().enumerate() {
                let looped = pairs[next][line].before(self.loop_delays[2 * next + line]);
                *address = looped.samples.as_ptr().wrapping_add(looped.now + PADDING);
            }
            self.join_pair::<S, MOVING>(simd, chunk, stride, pair, &mut pairs[pair], upcoming);
        }
        self.mix_half(simd, chunk, loops, OUTPUTS[0], first);
        self.mix_half(simd, chunk, loops, OUTPUTS[1], second);
    }

    /// It is never `None`.
    #[inline(always)]
    fn line<'a>(&'a self, chunk: &Chunk, index: usize, ring: &'a mut Ring) -> Option<Line<'a>> {
        let (looped, written) = ring.windows(self.loop_delays[index])?;
        let entry = self.input.before(chunk.frames + self.entry_delays[index]);
        let gains = [self.from.unwrap_or(self.to)[index], self.to[index]];
        Some(Line { entry: entry.present().first_chunk()?, looped, gains, written })
    }

    /// Writes the sum of what reaches two lines to the first, and the difference to the second.
    /// In a mix of many, a loop has left the caches by the time it comes round, so it also fetches
    /// the `upcoming` pair's.
    #[inline(always)]
    fn join_pair<S: Simd, const MOVING: bool>(
        &self,
        simd: S,
        chunk: &Chunk,
        stride: usize,
        pair: usize,
        [first, second]: &mut [Ring; 2],
        upcoming: [*const f32; 2],
    ) {
        let Some(first) = self.line(chunk, 2 * pair, first) else { return };
        let Some(second) = self.line(chunk, 2 * pair + 1, second) else { return };
        for at in vectors_of::<S>(chunk) {
            prefetch(upcoming[0].wrapping_add(at));
            prefetch(upcoming[1].wrapping_add(at));
            let mut lines = [
                first.read::<S, MOVING>(simd, chunk.fade, stride, at),
                second.read::<S, MOVING>(simd, chunk.fade, stride, at),
            ];
            if let Some(sway) = self.sway.as_ref().filter(|_| MOVING) {
                let wave = wave::<S>(slope_at(simd, sway.cycles[pair], at));
                turn::<S>(&mut lines, slope_at(simd, sway.radians, at) * wave);
            }
            store::<S>(lines[0] + lines[1], first.written, at);
            store::<S>(lines[0] - lines[1], second.written, at);
        }
    }

    /// Mixes every other line in place: those among which the `heard` one is.
    #[inline(always)]
    fn mix_half<S: Simd>(
        &self,
        simd: S,
        chunk: &Chunk,
        loops: &mut [Ring; LINES],
        heard: usize,
        output: &mut [f32],
    ) {
        let mut windows: [&mut [f32]; HALF] = Default::default();
        for (window, rings) in windows.iter_mut().zip(loops.as_chunks_mut::<2>().0) {
            *window = &mut rings[heard % 2].output().samples[..CHUNK];
        }
        for at in vectors_of::<S>(chunk) {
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

/// Where each vector of the chunk begins.
#[inline(always)]
fn vectors_of<S: Simd>(chunk: &Chunk) -> impl Iterator<Item = usize> + use<S> {
    (0..chunk.frames.min(CHUNK).div_ceil(S::f32s::LEN)).map(|vector| vector * S::f32s::LEN)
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
