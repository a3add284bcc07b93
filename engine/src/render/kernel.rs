//! The inner loops, written once and compiled for each instruction set.
//!
//! Every loop keeps a tile of outputs in registers while it walks the taps. All of them work in
//! whole vectors, so they may read and write up to [`PADDING`] samples past the frames asked for.

use crate::model::{LAGS, RESONANCE_STEP, Taps, lags_in};
use fearless_simd::{Level, prelude::*};

/// The most frames in one call.
pub(crate) const CHUNK: usize = 128;
pub(crate) const PADDING: usize = 16;
/// Input below -300 dB counts as silence, so that no product is ever denormal. Input above
/// +200 dB, which could overflow, and NaN count as silence too.
const QUIETEST: f32 = 1e-15;
const LOUDEST: f32 = 1e10;

/// The instruction set that the kernels use.
#[derive(Clone, Copy, Debug)]
pub struct Kernels(pub(crate) Level);

impl Kernels {
    /// The fastest that this processor has.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Every one that this processor has, with its name.
    pub fn available() -> Vec<(&'static str, Self)> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            ("SSE2", best.as_sse2().map(Level::Sse2)),
            ("SSE4.2", best.as_sse4_2().map(Level::Sse4_2)),
            ("AVX2+FMA", best.as_avx2().map(Level::Avx2)),
            ("AVX-512", best.as_avx512().map(Level::Avx512)),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels =
            [(if cfg!(target_arch = "aarch64") { "NEON" } else { "baseline" }, Some(best))];
        levels.into_iter().filter_map(|(name, level)| Some((name, Self(level?)))).collect()
    }
}

/// A value that goes linearly from `start`, at the first frame, by `step` a frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    pub start: f32,
    pub step: f32,
}

impl Ramp {
    /// This ramp of a fraction, as the value that goes from `from` to `to`.
    #[inline(always)]
    pub fn between(self, from: f32, to: f32) -> Self {
        Self { start: from + (to - from) * self.start, step: (to - from) * self.step }
    }

    #[inline(always)]
    fn at<S: Simd>(self, simd: S, frame: usize) -> S::f32s {
        const RISING: [f32; 16] =
            [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
        (load(simd, &RISING, 0) + frame as f32).mul_add(self.step, self.start)
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> S::f32s {
    S::f32s::from_slice(simd, &samples[at..at + S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vector: S::f32s, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..at + S::f32s::LEN]);
}

/// A signal with its past: `samples[now]` is the first frame of this call.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    pub samples: &'a [f32],
    pub now: usize,
}

impl<'a> Past<'a> {
    #[inline(always)]
    pub fn delayed(self, frames: usize) -> Self {
        Self { now: self.now - frames, ..self }
    }

    #[inline(always)]
    pub fn present(self) -> &'a [f32] {
        &self.samples[self.now..]
    }
}

/// Something that gives `N` vectors of output from frame `at` on.
pub(crate) trait Tiled {
    /// Whether eight vectors at once would overflow 16 registers.
    const HEAVY: bool;

    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N];
}

/// Writes `frames` of `filter` to `output`, or adds them to it.
#[inline(always)]
pub(crate) fn run<S: Simd, T: Tiled>(
    simd: S,
    filter: &T,
    output: &mut [f32],
    frames: usize,
    add: bool,
) {
    #[inline(always)]
    fn tiles<S: Simd, T: Tiled, const N: usize>(
        simd: S,
        filter: &T,
        output: &mut [f32],
        at: &mut usize,
        end: usize,
        add: bool,
    ) {
        let lanes = S::f32s::LEN;
        while *at + N * lanes <= end {
            let (tile, output) =
                (filter.tile::<S, N>(simd, *at), &mut output[*at..*at + N * lanes]);
            for (index, &vector) in tile.iter().enumerate() {
                let sum = if add { vector + load(simd, output, index * lanes) } else { vector };
                store::<S>(sum, output, index * lanes);
            }
            *at += N * lanes;
        }
    }
    let (mut at, end) = (0, frames.next_multiple_of(S::f32s::LEN));
    if !T::HEAVY || S::f32s::LEN == 16 || cfg!(target_arch = "aarch64") {
        tiles::<S, T, 8>(simd, filter, output, &mut at, end, add);
    }
    tiles::<S, T, 4>(simd, filter, output, &mut at, end, add);
    tiles::<S, T, 2>(simd, filter, output, &mut at, end, add);
    tiles::<S, T, 1>(simd, filter, output, &mut at, end, add);
}

/// `sums += tap · window`.
#[inline(always)]
fn accumulate<S: Simd, const N: usize>(simd: S, sums: &mut [S::f32s; N], tap: f32, window: &[f32]) {
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum = load(simd, window, index * S::f32s::LEN).mul_add(tap, *sum);
    }
}

/// `from + fade · (to − from)`.
#[inline(always)]
fn crossfade<S: Simd, const N: usize>(
    simd: S,
    mut from: [S::f32s; N],
    to: [S::f32s; N],
    fade: Ramp,
    at: usize,
) -> [S::f32s; N] {
    for (index, from) in from.iter_mut().enumerate() {
        *from = (to[index] - *from).mul_add(fade.at(simd, at + index * S::f32s::LEN), *from);
    }
    from
}

/// A dense filter whose length is a multiple of [`RESONANCE_STEP`], with taps `stride` apart.
pub(crate) struct Dense<'a> {
    pub input: Past<'a>,
    pub taps: &'a [f32],
    pub stride: usize,
}

impl Dense<'_> {
    /// Taps that lie one vector apart need the same samples, shifted by one register. So `ROWS`
    /// such taps share N + ROWS − 1 loads, and unaligned loads stop being the limit.
    #[inline(always)]
    fn rows<S: Simd, const N: usize, const ROWS: usize>(
        &self,
        simd: S,
        sums: &mut [S::f32s; N],
        first: usize,
        at: usize,
    ) {
        let lanes = S::f32s::LEN;
        let period = lanes / self.stride;
        let taps = &self.taps[first..first + ROWS * period];
        let newest = self.input.now + at - first * self.stride - (ROWS - 1) * lanes;
        // A small tile has too few sums to hide the latency of a multiply-add: each row gets its own.
        let mut spare = [[S::f32s::splat(simd, 0.0); N]; ROWS];
        for phase in 0..period {
            let window =
                &self.input.samples[newest - phase * self.stride..][..(N + ROWS - 1) * lanes];
            let mut row_taps = [S::f32s::splat(simd, 0.0); ROWS];
            for (row, tap) in row_taps.iter_mut().enumerate() {
                *tap = S::f32s::splat(simd, taps[(ROWS - 1 - row) * period + phase]);
            }
            for index in 0..N {
                for row in 0..ROWS {
                    let sum = if N <= 2 { &mut spare[row][index] } else { &mut sums[index] };
                    *sum = load(simd, window, (index + row) * lanes).mul_add(row_taps[row], *sum);
                }
            }
        }
        for row in spare.iter().take(if N <= 2 { ROWS } else { 0 }) {
            for index in 0..N {
                sums[index] += row[index];
            }
        }
    }
}

impl Tiled for Dense<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        debug_assert!(self.taps.len().is_multiple_of(RESONANCE_STEP));
        match self.stride {
            // As a constant, the usual stride unrolls the loops and removes a division.
            1 => Dense { stride: 1, ..*self }.all_rows(simd, at),
            _ => self.all_rows(simd, at),
        }
    }
}

impl Dense<'_> {
    #[inline(always)]
    fn all_rows<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut sums, mut first) = ([S::f32s::splat(simd, 0.0); N], 0);
        let period = S::f32s::LEN / self.stride;
        while first < self.taps.len() {
            let left = self.taps.len() - first;
            if left >= 4 * period && left != 5 * period && left != 6 * period {
                self.rows::<S, N, 4>(simd, &mut sums, first, at);
                first += 4 * period;
            } else if left >= 3 * period {
                self.rows::<S, N, 3>(simd, &mut sums, first, at);
                first += 3 * period;
            } else if left == 2 * period {
                self.rows::<S, N, 2>(simd, &mut sums, first, at);
                first += 2 * period;
            } else {
                self.rows::<S, N, 1>(simd, &mut sums, first, at);
                first += period;
            }
        }
        sums
    }
}

/// The taps at the lags in `mask`, `stride` samples apart.
pub(crate) struct Sparse<'a> {
    pub input: Past<'a>,
    pub taps: &'a Taps,
    pub mask: u64,
    pub stride: usize,
}

impl Sparse<'_> {
    /// The output of each of `filters`, at our lags. One load serves them all.
    #[inline(always)]
    fn sums<S: Simd, const N: usize, const FILTERS: usize>(
        &self,
        simd: S,
        filters: [&Taps; FILTERS],
        stride: usize,
        at: usize,
    ) -> [[S::f32s; N]; FILTERS] {
        let (reach, length) = ((LAGS - 1) * stride, N * S::f32s::LEN);
        let samples = &self.input.samples[self.input.now + at - reach..][..reach + length];
        let mut sums = [[S::f32s::splat(simd, 0.0); N]; FILTERS];
        for lag in lags_in(self.mask) {
            let window = &samples[reach - lag * stride..][..length];
            for (sums, taps) in sums.iter_mut().zip(&filters) {
                accumulate(simd, sums, taps.0[lag], window);
            }
        }
        sums
    }

    /// With the usual stride as a constant, the loop has no multiplication and no bounds check.
    #[inline(always)]
    fn apply<S: Simd, const N: usize, const FILTERS: usize>(
        &self,
        simd: S,
        filters: [&Taps; FILTERS],
        at: usize,
    ) -> [[S::f32s; N]; FILTERS] {
        match self.stride {
            1 => self.sums(simd, filters, 1, at),
            stride => self.sums(simd, filters, stride, at),
        }
    }
}

impl Tiled for Sparse<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        self.apply(simd, [self.taps], at)[0]
    }
}

/// Sparse taps on their way from `from` to `to`.
pub(crate) struct MovingSparse<'a> {
    pub from: &'a Taps,
    pub to: Sparse<'a>,
    pub fade: Ramp,
}

impl Tiled for MovingSparse<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let [old, new] = self.to.apply(simd, [self.from, self.to.taps], at);
        crossfade(simd, old, new, self.fade, at)
    }
}

/// A short dense filter on consecutive samples: the fractional delay.
#[derive(Clone, Copy)]
pub(crate) struct Short<'a, const TAPS: usize> {
    pub input: Past<'a>,
    pub taps: &'a [f32; TAPS],
}

impl<const TAPS: usize> Tiled for Short<'_, TAPS> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let mut sums = [S::f32s::splat(simd, 0.0); N];
        let window =
            &self.input.samples[self.input.now + at + 1 - TAPS..][..N * S::f32s::LEN + TAPS - 1];
        for (lag, &tap) in self.taps.iter().enumerate() {
            accumulate(simd, &mut sums, tap, &window[TAPS - 1 - lag..]);
        }
        sums
    }
}

/// A signal as it is.
impl Tiled for Past<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let window = &self.samples[self.now + at..][..N * S::f32s::LEN];
        let mut tile = [S::f32s::splat(simd, 0.0); N];
        for (index, vector) in tile.iter_mut().enumerate() {
            *vector = load(simd, window, index * S::f32s::LEN);
        }
        tile
    }
}

/// A linear crossfade from one filter to another.
pub(crate) struct Crossfade<T>(pub T, pub T, pub Ramp);

impl<T: Tiled> Tiled for Crossfade<T> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        crossfade(simd, self.0.tile::<S, N>(simd, at), self.1.tile::<S, N>(simd, at), self.2, at)
    }
}

/// A crossfade along `3x² − 2x³` of the ramp, which has no corners to click.
pub(crate) struct SmoothCrossfade<'a>(pub Past<'a>, pub Past<'a>, pub Ramp);

impl Tiled for SmoothCrossfade<'_> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let (mut from, to) = (self.0.tile::<S, N>(simd, at), self.1.tile::<S, N>(simd, at));
        for (index, from) in from.iter_mut().enumerate() {
            let x = self.2.at(simd, at + index * S::f32s::LEN);
            *from = (to[index] - *from).mul_add(x * x * x.mul_add(-2.0, 3.0), *from);
        }
        from
    }
}

/// A signal times a ramp.
pub(crate) struct Scaled<'a>(pub Past<'a>, pub Ramp);

impl Tiled for Scaled<'_> {
    const HEAVY: bool = false;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        let mut tile = self.0.tile::<S, N>(simd, at);
        for (index, vector) in tile.iter_mut().enumerate() {
            *vector *= self.1.at(simd, at + index * S::f32s::LEN);
        }
        tile
    }
}

/// Whether a sample counts as sound. See [`QUIETEST`].
#[inline(always)]
pub(crate) fn is_sound(sample: f32) -> bool {
    sample.abs() > QUIETEST && sample.abs() < LOUDEST
}

/// Copies the host's samples, which have no padding, with everything but sound set to zero.
/// Returns whether there was any.
#[inline(always)]
pub(crate) fn take_in<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) -> bool {
    let (lanes, zero) = (S::f32s::LEN, S::f32s::splat(simd, 0.0));
    let whole = input.len() / lanes * lanes;
    let mut peak = zero;
    for (input, output) in input.chunks_exact(lanes).zip(output.chunks_exact_mut(lanes)) {
        let (samples, size) = (load(simd, input, 0), load(simd, input, 0).abs());
        let sound = size.simd_gt(QUIETEST) & size.simd_lt(LOUDEST);
        peak += sound.select(size, zero);
        store::<S>(sound.select(samples, zero), output, 0);
    }
    let mut any = peak.simd_gt(zero).any_true();
    for (&sample, output) in input[whole..].iter().zip(&mut output[whole..]) {
        *output = if is_sound(sample) { sample } else { 0.0 };
        any |= is_sound(sample);
    }
    any
}

/// Copies exactly `output.len()` samples, without a call to `memcpy`.
#[inline(always)]
pub(crate) fn copy<S: Simd>(simd: S, input: &[f32], output: &mut [f32]) {
    let (lanes, frames) = (S::f32s::LEN, output.len());
    if frames < lanes {
        return output.copy_from_slice(&input[..frames]);
    }
    for at in (0..frames).step_by(lanes) {
        let at = at.min(frames - lanes);
        store::<S>(load(simd, input, at), output, at);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::lag_mask;
    use fearless_simd::dispatch;

    const NOW: usize = 1100;

    fn noise(seed: u64, length: usize) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(seed);
        (0..length).map(|_| random.f32() - 0.5).collect()
    }

    /// Checks `filter`, on every instruction set and tile size, against a plain f64 convolution
    /// whose taps at each frame are `taps_at(frame)`.
    fn check(filter: &impl Tiled, input: Past, stride: usize, taps_at: impl Fn(usize) -> Vec<f64>) {
        for (name, kernels) in Kernels::available() {
            for frames in [1, 15, 33, 113, CHUNK] {
                let mut output = vec![1.0; CHUNK + PADDING];
                dispatch!(kernels.0, simd => run(simd, filter, &mut output, frames, true));
                for (frame, got) in output[..frames].iter().enumerate() {
                    let sample = |lag: usize| f64::from(input.samples[NOW + frame - lag * stride]);
                    let wanted: f64 =
                        taps_at(frame).iter().zip(0..).map(|(tap, lag)| tap * sample(lag)).sum();
                    assert!(
                        (f64::from(*got) - 1.0 - wanted).abs() < 4e-6,
                        "{name}, frame {frame} of {frames}"
                    );
                }
            }
        }
    }

    fn wide(taps: &[f32]) -> Vec<f64> {
        taps.iter().map(|&tap| tap.into()).collect()
    }

    #[test]
    fn dense_filters_match_plain_convolution() {
        let input = Past { samples: &noise(1, NOW + CHUNK + PADDING), now: NOW };
        for (length, stride) in
            [(16, 1), (48, 1), (64, 1), (80, 1), (96, 2), (112, 1), (48, 4), (256, 4)]
        {
            let taps = noise(2, length);
            check(&Dense { input, taps: &taps, stride }, input, stride, |_| wide(&taps));
        }
        let taps: [f32; 8] = noise(3, 8).try_into().unwrap();
        check(&Short { input, taps: &taps }, input, 1, |_| wide(&taps));
    }

    #[test]
    fn still_and_moving_taps_match_plain_convolution() {
        let input = Past { samples: &noise(1, NOW + CHUNK + PADDING), now: NOW };
        let [from, to] = [4, 5].map(|seed| {
            let taps: [f32; LAGS] = noise(seed, LAGS).try_into().unwrap();
            Taps(taps.map(|tap| if tap > 0.25 { tap } else { 0.0 }))
        });
        let (mask, fade) = (lag_mask(&from.0) | lag_mask(&to.0), Ramp { start: 0.2, step: 0.005 });
        for stride in [1, 2, 4] {
            let sparse = |taps| Sparse { input, taps, mask, stride };
            let faded = |frame: usize| {
                let share = 0.2 + 0.005 * frame as f64;
                wide(&from.0).iter().zip(wide(&to.0)).map(|(a, b)| a + share * (b - a)).collect()
            };
            check(&sparse(&to), input, stride, |_| wide(&to.0));
            check(&MovingSparse { from: &from, to: sparse(&to), fade }, input, stride, faded);
            check(&Crossfade(sparse(&from), sparse(&to), fade), input, stride, faded);
        }
    }

    #[test]
    fn only_sound_is_taken_in() {
        let bad = [f32::NAN, f32::INFINITY, -1e30, 1e-40, 0.0].repeat(7);
        for (name, kernels) in Kernels::available() {
            for place in [None, Some(3), Some(34)] {
                let (mut input, mut output, mut wanted) = (bad.clone(), [9.0; 35], [0.0; 35]);
                if let Some(place) = place {
                    (input[place], wanted[place]) = (-0.5, -0.5);
                }
                let any = dispatch!(kernels.0, simd => take_in(simd, &input, &mut output));
                assert_eq!((any, output), (place.is_some(), wanted), "{name}");
            }
        }
    }
}
