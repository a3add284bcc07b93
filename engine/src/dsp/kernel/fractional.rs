//! Delays by a fraction of a sample.

use super::stepping::Stepping;
use super::tile::{Crossfade, Tiled, load, run};
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::fractional_delay::{DELAY_TAPS, FractionalDelay, LEAD};
use crate::dsp::instruction_set::vectorised;
use crate::dsp::signal::{Output, Signal};
use fearless_simd::prelude::*;

const LAST: usize = DELAY_TAPS - 1;

/// Delays `input` by `to`, or by what is on its way there `from` another delay.
pub(crate) fn fractional_delay(
    chunk: &Chunk,
    input: Signal,
    from: Option<&FractionalDelay>,
    to: &FractionalDelay,
    mut output: Output,
) {
    vectorised!(chunk.kernels, simd => delay(simd, chunk, input, from, to, &mut output));
}

#[inline(always)]
pub(super) fn delay<S: Simd>(
    simd: S,
    chunk: &Chunk,
    input: Signal,
    from: Option<&FractionalDelay>,
    to: &FractionalDelay,
    output: &mut Output,
) {
    let Chunk { frames, fade, .. } = *chunk;
    match from {
        _ if to.is_none && from.is_none_or(|from| from.is_none) => {
            run(simd, &input.delayed(LEAD), frames, output)
        }
        None => run(simd, &still(input, to), frames, output),
        Some(from) if from.whole == to.whole => {
            let input = input.delayed(to.whole);
            run(
                simd,
                &Fraction::<true> { input, taps: [&from.taps, &to.taps], fade },
                frames,
                output,
            );
        }
        Some(from) => {
            run(simd, &Crossfade(still(input, from), still(input, to), fade), frames, output)
        }
    }
}

#[inline(always)]
fn still<'a>(input: Signal<'a>, delay: &'a FractionalDelay) -> Fraction<'a, false> {
    Fraction { input: input.delayed(delay.whole), taps: [&delay.taps; 2], fade: Slope::ONE }
}

/// An interpolator on consecutive samples. It goes from the first taps to the second if it is
/// `MOVING`, and otherwise has the second.
struct Fraction<'a, const MOVING: bool> {
    input: Signal<'a>,
    taps: [&'a [f32; DELAY_TAPS]; 2],
    fade: Slope,
}

impl<const MOVING: bool> Tiled for Fraction<'_, MOVING> {
    const HEAVY: bool = MOVING;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        if MOVING && N <= 2 {
            // Too few vectors to repay working out the steps.
            let still =
                |taps| Fraction::<false> { taps: [taps; 2], input: self.input, fade: self.fade };
            return Crossfade(still(self.taps[0]), still(self.taps[1]), self.fade).tile(simd, at);
        }
        let (lanes, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
        let window = &self.input.samples[self.input.now + at - LAST..][..N * lanes + LAST];
        let taps = Stepping::<S, DELAY_TAPS, MOVING>::new(simd, self.taps, self.fade, at);
        let [mut sums, mut spare, mut oldest, mut following] = [[zero; N]; 4];
        for (index, vector) in oldest.iter_mut().enumerate() {
            *vector = load(simd, window, index * lanes);
        }
        following[..N - 1].copy_from_slice(&oldest[1..]);
        following[N - 1] = load(simd, window, (N - 1) * lanes + LAST).slide::<{ 16 - LAST }>(zero);
        // A vector of 16 straddles two cache lines unless it is aligned, so it is quicker to shift
        // those that are loaded already. Moving taps leave too few ports to shift them all.
        macro_rules! taps {
            ($($shift:literal)*) => {$(
                let mut samples = [zero; N];
                for (index, vector) in samples.iter_mut().enumerate() {
                    *vector = match lanes == 16 && !(MOVING && $shift % 2 == 1) {
                        true => oldest[index].slide::<$shift>(following[index]),
                        false => load(simd, window, index * lanes + $shift),
                    };
                }
                // A small tile has too few sums to hide the latency of a multiply-add.
                let half = if N <= 2 && $shift % 2 == 1 { &mut spare } else { &mut sums };
                taps.accumulate(simd, half, LAST - $shift, &samples);
            )*};
        }
        taps!(0 1 2 3 4 5 6 7);
        for index in 0..if N <= 2 { N } else { 0 } {
            sums[index] += spare[index];
        }
        sums
    }
}
