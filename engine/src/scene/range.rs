//! Keeps settings within their ranges.

use std::ops::RangeInclusive;

/// `value` within `range`, with NaN at its start.
#[inline]
pub(crate) fn bounded(value: f32, range: RangeInclusive<f32>) -> f32 {
    let value = if value > *range.start() { value } else { *range.start() };
    if value < *range.end() { value } else { *range.end() }
}
