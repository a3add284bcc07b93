//! How loud a response is, and where it begins.

/// Sound starts at the first sample above this share of the peak.
const ONSET: f64 = 0.1;

pub(super) fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

pub(super) fn energy(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum()
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The first sample at which either ear sounds.
pub(super) fn onset([left, right]: [&[f64]; 2]) -> usize {
    let threshold = ONSET * peak(left).max(peak(right));
    left.iter().zip(right).position(|(l, r)| l.abs().max(r.abs()) >= threshold).unwrap_or(0)
}
