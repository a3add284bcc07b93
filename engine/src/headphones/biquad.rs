//! Parametric filters, by Bristow-Johnson's formulas, as Equalizer APO applies them.

use crate::spectrum::response_at;
use serde::{Deserialize, Serialize};
use std::f64::consts::{LN_2, TAU};

/// Projects store these three types, so their variants and fields keep their order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Kind {
    Peak,
    LowShelf,
    HighShelf,
    LowPass,
    HighPass,
    FirstOrderLowPass,
    FirstOrderHighPass,
    BandPass,
    Notch,
    AllPass,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Width {
    Q(f64),
    Octaves(f64),
    /// A shelf's steepness: 1 is the steepest without overshoot, 12 dB an octave.
    Slope(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Filter {
    pub kind: Kind,
    pub hz: f64,
    pub gain_db: f64,
    pub width: Width,
}

/// `[b0, b1, b2]` over `[1, a1, a2]`.
#[derive(Clone, Copy)]
pub(super) struct Biquad {
    pub zeros: [f64; 3],
    pub poles: [f64; 3],
}

impl Filter {
    /// As a share of the sample rate.
    pub const HIGHEST: f64 = 0.499;

    /// The square root of its gain.
    fn root(&self) -> f64 {
        10f64.powf(self.gain_db / 40.0)
    }

    fn inverse_q(&self, radians: f64) -> f64 {
        match self.width {
            Width::Q(q) => q.recip(),
            Width::Octaves(octaves) => {
                2.0 * (0.5 * LN_2 * octaves * radians / radians.sin()).min(8.0).sinh()
            }
            Width::Slope(slope) => {
                ((self.root() + self.root().recip()) * (slope.recip() - 1.0) + 2.0).sqrt()
            }
        }
    }

    pub fn is_possible(&self) -> bool {
        self.inverse_q(1.0) > 1e-3 && (0.1..1e6).contains(&self.hz)
    }

    /// For a shelf whose frequency is that of its corner, as with LS and HS when given a width.
    pub fn centred_from_corner(self) -> Self {
        let inverse_slope =
            (self.inverse_q(1.0).powi(2) - 2.0) / (self.root() + self.root().recip()) + 1.0;
        let ratio = 10f64.powf(self.gain_db.abs() * inverse_slope / 80.0);
        Self {
            hz: if self.kind == Kind::LowShelf { self.hz * ratio } else { self.hz / ratio },
            ..self
        }
    }

    /// A filter beyond the rate's bandwidth is brought just within it, where it does little.
    pub fn biquad(&self, sample_rate: f64) -> Biquad {
        let radians = TAU * (self.hz / sample_rate).min(Self::HIGHEST);
        let (cos, alpha, a) =
            (radians.cos(), 0.5 * radians.sin() * self.inverse_q(radians), self.root());
        let tangent = (0.5 * radians).tan();
        let usual = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
        // A low shelf's numerator. With the gain inverted it is the denominator.
        let shelf = |a: f64, cos: f64| {
            let (level, skirt) = (a + 1.0 - (a - 1.0) * cos, 2.0 * a.sqrt() * alpha);
            [level + skirt, 2.0 * (a - 1.0 - (a + 1.0) * cos), level - skirt]
        };
        let mirrored = |[first, second, third]: [f64; 3]| [first, -second, third];
        let (zeros, poles) = match self.kind {
            Kind::Peak => (
                [1.0 + alpha * a, usual[1], 1.0 - alpha * a],
                [1.0 + alpha / a, usual[1], 1.0 - alpha / a],
            ),
            Kind::LowShelf => (shelf(a, cos), shelf(a.recip(), cos)),
            Kind::HighShelf => (mirrored(shelf(a, -cos)), mirrored(shelf(a.recip(), -cos))),
            Kind::LowPass => ([0.5, 1.0, 0.5].map(|share| share * (1.0 - cos)), usual),
            Kind::HighPass => ([0.5, -1.0, 0.5].map(|share| share * (1.0 + cos)), usual),
            Kind::FirstOrderLowPass => {
                ([tangent, tangent, 0.0], [tangent + 1.0, tangent - 1.0, 0.0])
            }
            Kind::FirstOrderHighPass => ([1.0, -1.0, 0.0], [tangent + 1.0, tangent - 1.0, 0.0]),
            Kind::BandPass => ([alpha, 0.0, -alpha], usual),
            Kind::Notch => ([1.0, usual[1], 1.0], usual),
            Kind::AllPass => ([usual[2], usual[1], usual[0]], usual),
        };
        Biquad {
            zeros: zeros.map(|value| value / poles[0]),
            poles: poles.map(|value| value / poles[0]),
        }
    }
}

impl Biquad {
    pub fn level_db(&self, cycles: f64) -> f64 {
        10.0 * ((response_at(&self.zeros, cycles) / response_at(&self.poles, cycles)).norm_sqr()
            + 1e-20)
            .log10()
    }

    /// The frames in which its slower pole falls by 140 dB.
    pub fn ringing_frames(&self) -> f64 {
        let [_, a1, a2] = self.poles;
        let radius = if a1 * a1 < 4.0 * a2 {
            a2.sqrt()
        } else {
            0.5 * (a1.abs() + (a1 * a1 - 4.0 * a2).sqrt())
        };
        -16.2 / radius.clamp(1e-9, 1.0 - 1e-12).ln()
    }
}
