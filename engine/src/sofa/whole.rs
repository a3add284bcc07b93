//! A room's responses as they were, before each was cut to its direct sound.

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

impl Uncut {
    /// Of one row of the file, which has these delays.
    pub fn response(&self, row: usize, delay_samples: [f64; 2]) -> WholeResponse<'_> {
        let (onset, start) = self.onsets[row];
        WholeResponse {
            ears: [0, 1].map(|ear| &self.samples[(2 * row + ear) * self.length..][..self.length]),
            ear_gains: self.ear_gains,
            start_samples: delay_samples.map(|delay| start + delay),
            onset_samples: start + onset as f64,
        }
    }
}
