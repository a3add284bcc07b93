//! The taps of a sparse filter.

/// The lags of one [`Taps`], one bit of a mask each.
pub(crate) const LAGS: usize = 64;

/// They are held densely, so that a blend of several is a few vector steps.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Taps(pub [f32; LAGS]);

/// A sparse filter for each of two outputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TapPair {
    pub taps: [Taps; 2],
    /// The lags whose taps may be other than zero.
    pub masks: [u64; 2],
}

impl TapPair {
    pub const SILENT: Self = Self { taps: [Taps([0.0; LAGS]); 2], masks: [0; 2] };

    pub fn new(taps: [Taps; 2]) -> Self {
        Self { masks: [lag_mask(&taps[0].0), lag_mask(&taps[1].0)], taps }
    }
}

pub(crate) fn lag_mask(taps: &[f32; LAGS]) -> u64 {
    taps.iter().enumerate().fold(0, |mask, (lag, tap)| mask | u64::from(*tap != 0.0) << lag)
}

/// The set bits of a mask, rising.
#[inline]
pub(crate) fn lags_in(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lag = (mask != 0).then(|| mask.trailing_zeros() as usize % LAGS);
        mask &= mask.wrapping_sub(1);
        lag
    })
}
