//! The loops of a feedback delay network, computed a vector of frames at a time.

use super::prefetch::prefetch;
use super::tile::{load, slope_at, store};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::ring::Ring;
use crate::dsp::signal::{CHUNK, Signal};
use fearless_simd::prelude::*;

pub(crate) const LINES: usize = 16;
pub(crate) const ALL_PASSES: usize = 5;
const ALL_PASS_GAIN: f32 = 0.62;
/// An all-pass falls by 60 dB in a few milliseconds, so what is left in it is cut off here, long
/// before it could be denormal.
const FAINTEST: f32 = 1e-22;
/// In a mix of many, a loop has left the caches by the time it comes round. So it is fetched this
/// many samples ahead.
const AHEAD: usize = 144;
/// The lines that are heard.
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
        for at in (0..chunk.frames).step_by(S::f32s::LEN) {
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

/// Repeats its body for each line, written out so that the 16 vectors stay in registers.
macro_rules! each_line {
    ($line:ident => $body:expr) => {
        each_line!($line => $body; 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($line:ident => $body:expr; $($index:literal)*) => {{$({
        let $line = $index;
        $body
    };)*}};
}

impl Circulation<'_> {
    #[inline(always)]
    fn run<S: Simd, const MOVING: bool>(
        &self,
        simd: S,
        chunk: &Chunk,
        stride: usize,
        loops: &mut [Ring; LINES],
        [first, second]: [&mut [f32]; 2],
    ) {
        let (from, to) = (self.from.unwrap_or(self.to), self.to);
        // Windows of a fixed size need no bounds checks in the loop.
        let mut entries = [&[0.0; CHUNK]; LINES];
        let mut looped = [&[0.0; Ring::WINDOW]; LINES];
        let mut written = [const { None }; LINES];
        for (line, ring) in loops.iter_mut().enumerate() {
            let Some((old, new)) = ring.windows(self.loop_delays[line]) else { return };
            let Some(entry) =
                self.input.before(chunk.frames + self.entry_delays[line]).present().first_chunk()
            else {
                return;
            };
            entries[line] = entry;
            looped[line] = old;
            written[line] = Some(new);
        }
        for at in (0..CHUNK).step_by(S::f32s::LEN).take_while(|at| *at < chunk.frames) {
            let fade = slope_at(simd, chunk.fade, at);
            let mut lines = [fade; LINES];
            each_line!(line => {
                let mut gains = [fade; 3];
                for (index, gain) in gains.iter_mut().enumerate() {
                    let (from, to) = (from[line][index], to[line][index]);
                    *gain = if MOVING { fade.mul_add(to - from, from) } else { S::f32s::splat(simd, to) };
                }
                let entry = load(simd, entries[line], at) * gains[0];
                prefetch(looped[line].as_ptr().wrapping_add(at + AHEAD));
                let older = load(simd, looped[line], at);
                let newer = load(simd, looped[line], at + 2 * stride);
                // The loads are the limit, and here a shuffle can take the place of one.
                let middle = if S::f32s::LEN == 16 && stride == 1 {
                    older.slide::<1>(newer.slide::<14>(newer))
                } else {
                    load(simd, looped[line], at + stride)
                };
                lines[line] = (older + newer).mul_add(gains[2], middle.mul_add(gains[1], entry));
            });
            if let Some(sway) = self.sway.as_ref().filter(|_| MOVING) {
                for (pair, cycles) in lines.as_chunks_mut().0.iter_mut().zip(sway.cycles) {
                    turn::<S>(
                        pair,
                        slope_at(simd, sway.radians, at) * wave::<S>(slope_at(simd, cycles, at)),
                    );
                }
            }
            hadamard::<S>(&mut lines);
            each_line!(line => if let Some(window) = &mut written[line] {
                store::<S>(lines[line], &mut window[..], at);
            });
            let level = slope_at(simd, self.level, at);
            store::<S>(lines[OUTPUTS[0]] * level, first, at);
            store::<S>(lines[OUTPUTS[1]] * level, second, at);
        }
    }
}

/// Has a gain of 4.
#[inline(always)]
fn hadamard<S: Simd>(lines: &mut [S::f32s; LINES]) {
    #[inline(always)]
    fn stage<S: Simd, const APART: usize>(lines: &mut [S::f32s; LINES]) {
        for pair in 0..LINES / 2 {
            let first = pair / APART * 2 * APART + pair % APART;
            let (a, b) = (lines[first], lines[first + APART]);
            (lines[first], lines[first + APART]) = (a + b, a - b);
        }
    }
    stage::<S, 1>(lines);
    stage::<S, 2>(lines);
    stage::<S, 4>(lines);
    stage::<S, 8>(lines);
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
