//! Reflection filters as they are held and blended.

use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel;
use crate::dsp::taps::{LAGS, TapPair, Taps, lag_mask, lags_in};
use crate::prepare::mesh::Blend;
use half::f16;

/// The paper's K at most: early taps, and as many lags again for late ones.
pub(crate) const MAX_LAGS: usize = 2 * LAGS;

/// A reflection filter's early and late taps together.
pub(crate) type Reflection = [f32; MAX_LAGS];

/// [`lag_mask`] of a whole reflection filter.
pub(crate) fn whole_mask(taps: &Reflection) -> u128 {
    u128::from(lag_mask(&part(taps, 0))) | u128::from(lag_mask(&part(taps, 1))) << LAGS
}

/// [`lags_in`] a [`whole_mask`].
pub(crate) fn all_lags_in(mask: u128) -> impl Iterator<Item = usize> {
    lags_in(mask as u64).chain(lags_in((mask >> LAGS) as u64).map(|lag| LAGS + lag))
}

/// Part 0 is the early taps, and part 1 the late ones.
pub(crate) fn part(taps: &Reflection, part: usize) -> [f32; LAGS] {
    taps.as_chunks().0[part]
}

pub(crate) fn joined(early: &[f32; LAGS], late: &[f32; LAGS]) -> Reflection {
    std::array::from_fn(|lag| if lag < LAGS { early[lag] } else { late[lag - LAGS] })
}

/// Both ears' filters of one kind for every vertex.
#[derive(Debug)]
pub(crate) struct Filters {
    pub taps: Vec<[Taps; 2]>,
    pub masks: Vec<[u64; 2]>,
}

impl Filters {
    /// Rounds as a file does, so that a model sounds the same before and after it is stored.
    pub(super) fn new(left: &[[f32; LAGS]], right: &[[f32; LAGS]]) -> Self {
        let round = |taps: &[f32; LAGS]| Taps(taps.map(|tap| f16::from_f32(tap).to_f32()));
        let taps: Vec<[Taps; 2]> =
            left.iter().zip(right).map(|(l, r)| [round(l), round(r)]).collect();
        Self { masks: taps.iter().map(|ears| ears.map(|ear| lag_mask(&ear.0))).collect(), taps }
    }

    /// Sets each of `pairs` to its part's taps between the three vertices of each ear's blend,
    /// times that ear's gain.
    #[inline(always)]
    pub fn blend_into<const PARTS: usize>(
        parts: [&Self; PARTS],
        kernels: Kernels,
        blends: [&Blend; 2],
        gains: [f32; 2],
        pairs: &mut [TapPair],
    ) {
        let scaled = |ear: usize| {
            let [u, v, w] = blends[ear].weights;
            [gains[ear] * u, gains[ear] * v, gains[ear] * w]
        };
        let mut tables = [&[][..]; PARTS];
        for ((part, pair), table) in parts.iter().zip(&mut *pairs).zip(&mut tables) {
            *table = &part.taps;
            for (ear, blend) in blends.iter().enumerate() {
                let Blend { vertices: [i, j, k], weights: [u, v, w] } = **blend;
                let mask =
                    |at: usize, weight: f32| if weight > 0.0 { part.masks[at][ear] } else { 0 };
                pair.masks[ear] = mask(i, u) | mask(j, v) | mask(k, w);
            }
        }
        kernel::blend_taps(
            kernels,
            &tables,
            &[blends[0].vertices, blends[1].vertices],
            &[scaled(0), scaled(1)],
            pairs,
        );
    }

    /// The same for one blend, at unit gain.
    pub fn blend(&self, blend: &Blend) -> TapPair {
        let mut pairs = [TapPair::SILENT];
        Self::blend_into([self], Kernels::best(), [blend; 2], [1.0; 2], &mut pairs);
        pairs[0]
    }
}
