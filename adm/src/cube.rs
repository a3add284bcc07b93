//! From ADM's places to directions.
//!
//! A Cartesian place is in a cube with a loudspeaker at each corner, so where those loudspeakers
//! stand decides its direction. Between two of them it moves as a sound that is panned there does.
//! That is the conversion of ITU-R BS.2127, section 10.1.

use auricle_engine::Source;
use auricle_engine::timeline::Values;
use std::f32::consts::FRAC_PI_2;

/// Where the loudspeakers on the left stand, in degrees.
struct Cube {
    /// Of the front corners: at the ears' height, and at the top.
    front: [f32; 2],
    side: Option<f32>,
    rear: f32,
    top_elevation: f32,
}

/// Which cube a programme's Cartesian places are in. It follows the bed, so that an object on one
/// of the bed's loudspeakers sounds from there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Room {
    /// That of the conversion itself, with 5.1.4.
    Standard,
    /// 7.1.4 of the common definitions.
    WithSides,
    /// 7.1.4 as Auricle plays it.
    Dolby,
}

const STANDARD: Cube = Cube { front: [30.0; 2], side: None, rear: 110.0, top_elevation: 30.0 };
const WITH_SIDES: Cube =
    Cube { front: [30.0, 45.0], side: Some(90.0), rear: 135.0, top_elevation: 30.0 };
const DOLBY: Cube = Cube { top_elevation: 45.0, ..WITH_SIDES };

impl Room {
    pub fn locator(self) -> fn(&Values) -> Source {
        match self {
            Self::Standard => |values| STANDARD.locate(values),
            Self::WithSides => |values| WITH_SIDES.locate(values),
            Self::Dolby => |values| DOLBY.locate(values),
        }
    }
}

/// The direction of a sound that is panned this share of the way between two loudspeakers.
fn panned([from, to]: [f32; 2], share: f32) -> f32 {
    if share == 0.0 || share == 1.0 {
        return from + share * (to - from);
    }
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    middle + (((share - 0.5) * FRAC_PI_2).tan() * half.to_radians().tan()).atan().to_degrees()
}

/// Inside the loudspeakers a source fills more of the circle, and at the middle all of it. By
/// ITU-R BS.2127, section 7.3.8.2.1.
fn spread_at(degrees: f32, distance: f32) -> f32 {
    if distance >= 0.9999 {
        return degrees;
    }
    let size = 0.2 + 0.8 * degrees / 360.0;
    let [outside, inside] = [1.0, distance].map(|distance| 4.0 * size.atan2(distance).to_degrees());
    degrees + (360.0 - degrees) * (inside - outside) / (360.0 - outside)
}

impl Cube {
    /// Azimuth, elevation and distance.
    fn polar(&self, [right, front, up]: [f32; 3]) -> [f32; 3] {
        let reach = right.abs().max(front.abs());
        if reach < 1e-6 {
            return [0.0, if up == 0.0 { 0.0 } else { 90f32.copysign(up) }, up.abs()];
        }
        let (across, along, height) = (right.abs() / reach, front / reach, up.abs() / reach);
        let corner = self.front[0] + height.min(1.0) * (self.front[1] - self.front[0]);
        let azimuth = match self.side {
            _ if along == 1.0 => panned([0.0, corner], across),
            _ if along == -1.0 => panned([self.rear, 360.0 - self.rear], 0.5 - 0.5 * across),
            Some(side) if along >= 0.0 => panned([side, corner], along),
            Some(side) => panned([side, self.rear], -along),
            None => panned([corner, self.rear], 0.5 - 0.5 * along),
        };
        let (rise, top) = (height.atan().to_degrees() / 45.0, self.top_elevation);
        let elevation = if rise > 1.0 { top + (90.0 - top) * (rise - 1.0) } else { top * rise };
        [azimuth.copysign(0.0 - right), elevation.copysign(up), reach.max(up.abs())]
    }

    fn locate(&self, values: &Values) -> Source {
        let [azimuth, elevation, distance] =
            if values.is_cartesian { self.polar(values.place) } else { values.place };
        let mut source = Source::at(azimuth, elevation);
        source.spread_degrees = spread_at(values.spread_degrees, distance);
        source
    }
}
