//! A long response in two bytes a sample.

use serde::{Deserialize, Serialize};

/// Each run of this many samples has a scale of its own, so the error stays 85 dB below the
/// response all the way down its decay.
const RUN: usize = 128;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Packed {
    scales: Vec<f32>,
    steps: Vec<[u8; 2]>,
}

impl Packed {
    pub fn new(samples: &[f64]) -> Self {
        let mut packed = Self { scales: Vec::new(), steps: Vec::with_capacity(samples.len()) };
        for run in samples.chunks(RUN) {
            let peak = run.iter().fold(0f64, |peak, sample| peak.max(sample.abs()));
            let scale = (peak / f64::from(i16::MAX)) as f32;
            let step = |sample: &f64| ((sample / f64::from(scale)).round() as i16).to_le_bytes();
            packed.scales.push(scale);
            packed.steps.extend(run.iter().map(step));
        }
        packed
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// For one that was read from a file.
    pub fn is_sound(&self) -> bool {
        self.scales.len() == self.len().div_ceil(RUN)
            && self.scales.iter().all(|scale| (0.0..1.0).contains(scale))
    }

    pub fn unpack(&self) -> Vec<f64> {
        let runs = self.steps.chunks(RUN).zip(&self.scales);
        runs.flat_map(|(run, scale)| {
            run.iter().map(|step| f64::from(*scale) * f64::from(i16::from_le_bytes(*step)))
        })
        .collect()
    }
}
