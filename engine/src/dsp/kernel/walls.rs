//! A source's echoes on their way to six walls, and the walls on theirs to the ears.

use super::tile::{TiledPair, accumulate, load, run_pair, slope_at, store};
use crate::dsp::clock::Chunk;
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{Output, Signal};
use crate::dsp::wide_bus::WideBus;
use fearless_simd::prelude::*;

/// Pans each echo between the three walls around it. Opposite walls are neighbours in each list.
///
/// A wall's mirror image lies where the source does along the other two axes. So the four echoes
/// from the walls beside a wall reach it by one gain, and 18 gains do the work of 36.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct WallGains {
    /// For each echo.
    pub levels: [f32; 6],
    /// For each wall: the share of its own echo, and of those from the walls beside it.
    pub own: [f32; 6],
    pub beside: [f32; 6],
}

/// The gains go on their way `from` others, if there are any.
pub(crate) fn pan_to_walls(
    chunk: &Chunk,
    echoes: &[Signal; 6],
    from: Option<&WallGains>,
    to: &WallGains,
    walls: &mut WideBus,
) {
    match from {
        Some(from) => {
            vectorised!(chunk.kernels, simd => pan::<_, true>(simd, chunk, echoes, from, to, walls))
        }
        None => {
            vectorised!(chunk.kernels, simd => pan::<_, false>(simd, chunk, echoes, to, to, walls))
        }
    }
}

#[inline(always)]
fn pan<S: Simd, const MOVING: bool>(
    simd: S,
    chunk: &Chunk,
    echoes: &[Signal; 6],
    from: &WallGains,
    to: &WallGains,
    walls: &mut WideBus,
) {
    let lanes = S::f32s::LEN;
    let (spacing, vectors) = (walls.spacing(), chunk.frames.div_ceil(lanes));
    let Output { mut samples, adds } = walls.input();
    let (mut inputs, mut outputs): ([&[f32]; 6], [&mut [f32]; 6]) = Default::default();
    for wall in 0..6 {
        inputs[wall] = &echoes[wall].present()[..vectors * lanes];
        let (output, rest) = samples.split_at_mut(if wall < 5 { spacing } else { vectors * lanes });
        (outputs[wall], samples) = (&mut output[..vectors * lanes], rest);
    }
    let (from, to) = (*from, *to);
    for at in (0..vectors).map(|vector| vector * lanes) {
        let fade = slope_at(simd, chunk.fade, at);
        macro_rules! gain {
            ($list:ident, $index:expr) => {
                match MOVING {
                    true => fade.mul_add(to.$list[$index] - from.$list[$index], from.$list[$index]),
                    false => S::f32s::splat(simd, to.$list[$index]),
                }
            };
        }
        let mut echoes = [fade; 6];
        for (index, echo) in echoes.iter_mut().enumerate() {
            *echo = load(simd, inputs[index], at) * gain!(levels, index);
        }
        let [x, y, z] = [echoes[0] + echoes[1], echoes[2] + echoes[3], echoes[4] + echoes[5]];
        let beside = [y + z, x + z, x + y];
        for (wall, output) in outputs.iter_mut().enumerate() {
            let sum =
                echoes[wall].mul_add(gain!(own, wall), beside[wall / 2] * gain!(beside, wall));
            store::<S>(if adds { sum + load(simd, output, at) } else { sum }, output, at);
        }
    }
}

/// One lag of one wall's filters.
#[derive(Clone, Copy)]
pub(crate) struct WallTap {
    /// Where it reads, from the start of the signal that it is given.
    pub offset: u32,
    pub gains: [f32; 2],
}

/// Sends `input` to both outputs through a list of taps.
pub(crate) fn wall_taps(chunk: &Chunk, input: &[f32], taps: &[WallTap], mut outputs: [Output; 2]) {
    vectorised!(chunk.kernels, simd => {
        run_pair(simd, &Listed { input, taps }, chunk.frames, &mut outputs)
    });
}

struct Listed<'a> {
    input: &'a [f32],
    taps: &'a [WallTap],
}

impl TiledPair for Listed<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tiles<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [[S::f32s; N]; 2] {
        let input = &self.input[at..];
        let [mut sums, mut spare] = [[[S::f32s::splat(simd, 0.0); N]; 2]; 2];
        macro_rules! add {
            ($sums:ident, $tap:expr) => {{
                let window = &input[$tap.offset as usize..$tap.offset as usize + N * S::f32s::LEN];
                accumulate(simd, &mut $sums[0], $tap.gains[0], window);
                accumulate(simd, &mut $sums[1], $tap.gains[1], window);
            }};
        }
        // A small tile has too few sums to hide the latency of a multiply-add.
        let (pairs, rest) = if N <= 2 { self.taps.as_chunks() } else { (&[][..], self.taps) };
        for [even, odd] in pairs {
            add!(sums, even);
            add!(spare, odd);
        }
        for tap in rest {
            add!(sums, tap);
        }
        for index in 0..if N <= 2 { N } else { 0 } {
            sums[0][index] += spare[0][index];
            sums[1][index] += spare[1][index];
        }
        sums
    }
}
