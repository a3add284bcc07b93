//! A listener in the median plane, after Baumgartner, Majdak and Laback (2014). It compares the
//! rising slopes of a sound's spectrum with those that it has learnt for each angle.

use crate::spectra::{Ears, STEP_HZ};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// How sharply similarity falls with distance, per dB.
const SELECTIVITY: f64 = 6.0;
/// Of a pointing hand.
const SCATTER_DEGREES: f64 = 17.0;
/// The listener's sensitivity is set to come nearest to this share of confusions, with the
/// responses that it has learnt.
const USUAL_CONFUSIONS: f64 = 0.1;

/// For each ear, how much the level rises from each auditory filter to the next, from 0.7 to 18 kHz.
type Slopes = [Vec<f64>; 2];

fn slopes(ears: &Ears) -> Slopes {
    let widths_up = |hz: f64| 21.4 * (1.0 + 0.00437 * hz).log10();
    let centres = (0..)
        .map(|step| widths_up(700.0) + f64::from(step))
        .take_while(|number| *number < widths_up(18e3));
    let centres: Vec<f64> =
        centres.map(|number| (10f64.powf(number / 21.4) - 1.0) / 0.00437).collect();
    ears.each_ref().map(|spectrum| {
        let gammatone_db = |centre: &f64| {
            let width = 1.019 * 24.7 * (1.0 + 0.00437 * centre);
            let passed = spectrum.iter().zip(0..).map(|(value, bin)| {
                value.norm_sqr()
                    / (1.0 + ((f64::from(bin) * STEP_HZ - centre) / width).powi(2)).powi(4)
            });
            10.0 * passed.sum::<f64>().log10()
        };
        let levels: Vec<f64> = centres.iter().map(gammatone_db).collect();
        levels.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).collect()
    })
}

pub struct Listener {
    /// Each learnt direction's angle from the front, over the top.
    radians: Vec<f64>,
    learnt: Vec<Slopes>,
    sensitivity_db: f64,
}

impl Listener {
    pub fn new(radians: Vec<f64>, responses: &[Ears]) -> Self {
        let mut listener =
            Self { radians, learnt: responses.iter().map(slopes).collect(), sensitivity_db: 0.0 };
        let misses = (0..30).map(|step| {
            listener.sensitivity_db = 0.05 * f64::from(step);
            (
                listener.sensitivity_db,
                (listener.confusions_of(&listener.learnt) - USUAL_CONFUSIONS).abs(),
            )
        });
        listener.sensitivity_db = misses.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0;
        listener
    }

    /// The share of answers that are over 90° off, for one response from each learnt direction.
    pub fn confusions(&self, responses: &[Ears]) -> f64 {
        self.confusions_of(&responses.iter().map(slopes).collect::<Vec<_>>())
    }

    fn confusions_of(&self, heard: &[Slopes]) -> f64 {
        let apart = |a: f64, b: f64| ((a - b + PI).rem_euclid(TAU) - PI).abs();
        let concentration = SCATTER_DEGREES.to_radians().powi(-2);
        // For each direction that may be meant, how often the hand points to each.
        let pointing = self.radians.iter().map(|meant| {
            let spread: Vec<f64> = self
                .radians
                .iter()
                .map(|shown| (concentration * (meant - shown).cos()).exp())
                .collect();
            let total: f64 = spread.iter().sum();
            spread.into_iter().map(|weight| weight / total).collect()
        });
        let pointing: Vec<Vec<f64>> = pointing.collect();
        let confused = |(slopes, truth): (&Slopes, &f64)| {
            let (mut wrong, mut all) = (0.0, 0.0);
            for (learnt, pointing) in self.learnt.iter().zip(&pointing) {
                let likeness =
                    self.likeness(&slopes[0], &learnt[0]) + self.likeness(&slopes[1], &learnt[1]);
                let far = pointing
                    .iter()
                    .zip(&self.radians)
                    .filter(|(_, shown)| apart(**shown, *truth) >= FRAC_PI_2);
                wrong += likeness * far.map(|(share, _)| share).sum::<f64>();
                all += likeness;
            }
            wrong / all
        };
        heard.iter().zip(&self.radians).map(confused).sum::<f64>() / heard.len() as f64
    }

    fn likeness(&self, heard: &[f64], learnt: &[f64]) -> f64 {
        let distance_db =
            heard.iter().zip(learnt).map(|(a, b)| (a - b).abs()).sum::<f64>() / heard.len() as f64;
        1.0 / (1.0 + (SELECTIVITY * (distance_db - self.sensitivity_db)).min(60.0).exp())
    }
}
