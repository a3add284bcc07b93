//! A room's responses as they were, before each was cut to its direct sound.

use super::{MeasuredSet, Measurement};

/// Which sets keep them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kept {
    /// A virtualiser's responses are meant to be played as they are, however dry.
    Whole,
    WholeIfRoom,
}

#[derive(Clone, Debug)]
pub(super) struct Uncut {
    pub samples: Vec<f64>,
    pub length: usize,
    /// By row of the file: where its sound begins, and when its samples do on the set's clock.
    pub onsets: Vec<(usize, f64)>,
    /// What has since been done to each ear of the set.
    pub ear_gains: [f64; 2],
}

pub(crate) struct WholeResponse<'a> {
    pub ears: [&'a [f64]; 2],
    pub ear_gains: [f64; 2],
    /// When each ear's samples begin, and when the first sound comes, on the set's clock.
    pub start_samples: [f64; 2],
    pub onset_samples: f64,
}

impl MeasuredSet {
    /// `None` for a head without a room.
    pub(crate) fn whole(&self, measurement: &Measurement) -> Option<WholeResponse<'_>> {
        let Uncut { samples, length, onsets, ear_gains } = self.uncut.as_ref()?;
        let (onset, start) = onsets[measurement.index];
        Some(WholeResponse {
            ears: [0, 1].map(|ear| &samples[(2 * measurement.index + ear) * length..][..*length]),
            ear_gains: *ear_gains,
            start_samples: measurement.delay_samples.map(|delay| start + delay),
            onset_samples: start + onset as f64,
        })
    }

    pub(super) fn scale_ears(&mut self, gains: [f64; 2]) {
        self.edit_all(|ear, response| response.iter_mut().for_each(|sample| *sample *= gains[ear]));
        if let Some(Uncut { ear_gains, .. }) = &mut self.uncut {
            ear_gains.iter_mut().zip(gains).for_each(|(all, gain)| *all *= gain);
        }
    }
}
