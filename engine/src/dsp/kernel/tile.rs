//! What all kernels share: each keeps a tile of outputs in registers while it walks its taps.

use crate::dsp::clock::Slope;
use crate::dsp::signal::{Output, Signal};
use fearless_simd::prelude::*;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> S::f32s {
    S::f32s::from_slice(simd, &samples[at..at + S::f32s::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd>(vector: S::f32s, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..at + S::f32s::LEN]);
}

/// Where each vector of so many frames begins. The compiler will not inline `step_by` or `skip`
/// into a kernel.
#[inline(always)]
pub(super) fn vectors<S: Simd>(frames: usize) -> impl Iterator<Item = usize> + use<S> {
    (0..frames.div_ceil(S::f32s::LEN)).map(|vector| vector * S::f32s::LEN)
}

/// A slope's values for the vector of frames from `frame` on.
#[inline(always)]
pub(super) fn slope_at<S: Simd>(simd: S, slope: Slope, frame: usize) -> S::f32s {
    const RISING: [f32; 16] =
        [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
    (load(simd, &RISING, 0) + frame as i32 as f32).mul_add(slope.step, slope.start)
}

/// Gives [`slope_at`] for one vector of frames after another.
pub(super) struct SlopeVectors<S: Simd> {
    pub value: S::f32s,
    pub step: S::f32s,
}

impl<S: Simd> SlopeVectors<S> {
    #[inline(always)]
    pub fn new(simd: S, slope: Slope, frame: usize) -> Self {
        let step = S::f32s::splat(simd, slope.step * S::f32s::LEN as f32);
        Self { value: slope_at(simd, slope, frame), step }
    }

    #[inline(always)]
    pub fn take(&mut self) -> S::f32s {
        let value = self.value;
        self.value += self.step;
        value
    }
}

/// Something that gives `N` vectors of output from frame `at` on.
pub(super) trait Tiled {
    /// Whether eight vectors at once would overflow 16 registers.
    const HEAVY: bool;

    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N];
}

/// Writes `frames` of `filter` to `output`, or adds them to it.
#[inline(always)]
pub(super) fn run<S: Simd, T: Tiled>(
    simd: S,
    filter: &T,
    frames: usize,
    Output { samples: output, adds: add }: &mut Output,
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
            put(simd, filter.tile::<S, N>(simd, *at), &mut output[*at..*at + N * lanes], add);
            *at += N * lanes;
            // What a larger tile has left needs no loop.
            if N <= 2 {
                break;
            }
        }
    }
    let add = *add;
    let (mut at, end) = (0, frames.next_multiple_of(S::f32s::LEN));
    if !T::HEAVY || S::f32s::LEN == 16 || cfg!(target_arch = "aarch64") {
        tiles::<S, T, 8>(simd, filter, output, &mut at, end, add);
    }
    tiles::<S, T, 4>(simd, filter, output, &mut at, end, add);
    tiles::<S, T, 2>(simd, filter, output, &mut at, end, add);
    tiles::<S, T, 1>(simd, filter, output, &mut at, end, add);
}

/// Something that gives a tile for each of two outputs.
pub(super) trait TiledPair {
    /// Whether both are summed at once, so that eight vectors would overflow 16 registers.
    const HEAVY: bool;

    fn tiles<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [[S::f32s; N]; 2];
}

/// As [`run`].
#[inline(always)]
pub(super) fn run_pair<S: Simd, T: TiledPair>(
    simd: S,
    filter: &T,
    frames: usize,
    [left, right]: &mut [Output; 2],
) {
    let (lanes, mut at) = (S::f32s::LEN, 0);
    macro_rules! tiles {
        ($vectors:literal) => {
            while at + ($vectors - 1) * lanes < frames {
                let [first, second] = filter.tiles::<S, $vectors>(simd, at);
                put(simd, first, &mut left.samples[at..][..$vectors * lanes], left.adds);
                put(simd, second, &mut right.samples[at..][..$vectors * lanes], right.adds);
                at += $vectors * lanes;
                if $vectors <= 2 {
                    break;
                }
            }
        };
    }
    if !T::HEAVY || lanes == 16 {
        tiles!(8);
    }
    tiles!(4);
    tiles!(2);
    tiles!(1);
}

/// Writes a tile to `output`, or adds it.
#[inline(always)]
pub(super) fn put<S: Simd, const N: usize>(
    simd: S,
    mut tile: [S::f32s; N],
    output: &mut [f32],
    add: bool,
) {
    if add {
        for (index, vector) in tile.iter_mut().enumerate() {
            *vector += load(simd, output, index * S::f32s::LEN);
        }
    }
    for (index, vector) in tile.iter().enumerate() {
        store::<S>(*vector, output, index * S::f32s::LEN);
    }
}

/// `sums += tap · window`.
#[inline(always)]
pub(super) fn accumulate<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [S::f32s; N],
    tap: f32,
    window: &[f32],
) {
    for (index, sum) in sums.iter_mut().enumerate() {
        *sum = load(simd, window, index * S::f32s::LEN).mul_add(tap, *sum);
    }
}

/// `from + fade · (to − from)`.
#[inline(always)]
pub(super) fn crossfade<S: Simd, const N: usize>(
    simd: S,
    mut from: [S::f32s; N],
    to: [S::f32s; N],
    fade: Slope,
    at: usize,
) -> [S::f32s; N] {
    let mut fade = SlopeVectors::new(simd, fade, at);
    for (index, from) in from.iter_mut().enumerate() {
        *from = (to[index] - *from).mul_add(fade.take(), *from);
    }
    from
}

/// A signal as it is.
impl Tiled for Signal<'_> {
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
pub(super) struct Crossfade<A, B>(pub A, pub B, pub Slope);

impl<A: Tiled, B: Tiled> Tiled for Crossfade<A, B> {
    const HEAVY: bool = true;

    #[inline(always)]
    fn tile<S: Simd, const N: usize>(&self, simd: S, at: usize) -> [S::f32s; N] {
        crossfade(simd, self.0.tile::<S, N>(simd, at), self.1.tile::<S, N>(simd, at), self.2, at)
    }
}
