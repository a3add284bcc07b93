//! Motion that plays itself. It is a function of time alone, so loops, seeks and bounces agree.

use super::range::bounded;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// The path of a [`Motion`], at full depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MotionShape {
    /// No motion.
    #[default]
    Off,
    /// A circle round the head. With less depth it shrinks towards its starting point.
    Orbit,
    /// 90° to each side.
    Swing,
    /// A swing that also rises and falls by 35°, twice a period.
    FigureEight,
    /// Three orbits, rising and falling by 60°.
    Spiral,
    /// To and fro on a straight line, out to eight times the distance on each side.
    FlyBy,
    /// A smooth, aimless path that never repeats.
    Wander,
}

/// Moves the scene about its azimuth, elevation and distance. Each shape starts there, going left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Which path.
    pub shape: MotionShape,
    /// The time for one round.
    pub period_seconds: f64,
    /// The size of the path, from 0 to 1.
    pub depth: f32,
    /// Goes the other way.
    pub reverse: bool,
    /// How far round it starts, in periods.
    pub phase: f32,
    /// Whether a circle that would come close to the listener arches over the head instead.
    pub keeps_clear: bool,
}

impl Default for Motion {
    fn default() -> Self {
        Self {
            shape: MotionShape::Off,
            period_seconds: 8.0,
            depth: 1.0,
            reverse: false,
            phase: 0.0,
            keeps_clear: true,
        }
    }
}

/// What a motion adds to the scene's place.
#[derive(Clone, Copy)]
pub(crate) struct Offset {
    pub azimuth_degrees: f32,
    pub elevation_degrees: f32,
    pub distance_ratio: f32,
}

impl Default for Offset {
    fn default() -> Self {
        Self { azimuth_degrees: 0.0, elevation_degrees: 0.0, distance_ratio: 1.0 }
    }
}

impl Offset {
    /// Lifts a place that is near the listener. Between a circle round the head and one beside it
    /// there is always one through it, so only a way over the top lets Depth change smoothly. It
    /// keeps two thirds of the distance.
    fn arched(self, scene_elevation_degrees: f32) -> Self {
        const REACH: f32 = 0.9;
        let within = 1.0 - (self.distance_ratio / REACH).powi(2);
        if within <= 0.0 {
            return self;
        }
        let height = REACH * within * within;
        let overhead = height.atan2(self.distance_ratio).to_degrees() / 90.0;
        let elevation = bounded(scene_elevation_degrees + self.elevation_degrees, -90.0..=90.0);
        Self {
            elevation_degrees: self.elevation_degrees + overhead * (90.0 - elevation),
            distance_ratio: height.hypot(self.distance_ratio),
            ..self
        }
    }
}

impl Motion {
    /// The range of [`Self::period_seconds`].
    pub const PERIOD_SECONDS: RangeInclusive<f64> = 0.05..=3600.0;

    pub(crate) fn bounded_period_seconds(&self) -> f64 {
        self.period_seconds.max(*Self::PERIOD_SECONDS.start()).min(*Self::PERIOD_SECONDS.end())
    }

    /// For a scene at this elevation.
    pub(crate) fn offset(&self, periods: f64, elevation_degrees: f32) -> Offset {
        let turns = (periods + f64::from(bounded(self.phase, -1.0..=1.0)))
            * if self.reverse { -1.0 } else { 1.0 };
        let depth = f64::from(bounded(self.depth, 0.0..=1.0));
        let wave = |laps: f64| depth * (TAU * (laps * turns).fract()).sin();
        let at = |ahead: f64, left: f64| (left.atan2(ahead).to_degrees(), ahead.hypot(left));
        let circle =
            |laps: f64| at(1.0 - depth + depth * (TAU * (laps * turns).fract()).cos(), wave(laps));
        let aimless = |axis: u64| depth * wander(2.0 * turns, axis);
        let ((azimuth, ratio), elevation) = match self.shape {
            MotionShape::Off => ((0.0, 1.0), 0.0),
            MotionShape::Orbit => (circle(1.0), 0.0),
            MotionShape::Swing => ((90.0 * wave(1.0), 1.0), 0.0),
            MotionShape::FigureEight => ((90.0 * wave(1.0), 1.0), 35.0 * wave(2.0)),
            MotionShape::Spiral => (circle(3.0), 60.0 * wave(1.0)),
            MotionShape::FlyBy => (at(1.0, 8.0 * wave(1.0)), 0.0),
            MotionShape::Wander => ((220.0 * aimless(0), aimless(1).exp2()), 50.0 * aimless(2)),
        };
        let offset = Offset {
            azimuth_degrees: azimuth as f32,
            elevation_degrees: elevation as f32,
            distance_ratio: ratio as f32,
        };
        let is_circle = matches!(self.shape, MotionShape::Orbit | MotionShape::Spiral);
        if is_circle && self.keeps_clear { offset.arched(elevation_degrees) } else { offset }
    }
}

/// A cubic B-spline through fixed pseudo-random knots, within ±1 and 0 at the start. Projects
/// rely on this very path.
fn wander(place: f64, axis: u64) -> f64 {
    let knot = |index: i64| {
        let mut bits = (index.unsigned_abs().wrapping_mul(3).wrapping_add(axis))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        for factor in [0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb] {
            bits = (bits ^ bits >> 29).wrapping_mul(factor);
        }
        index.signum() as f64 * f64::from((bits >> 32) as i32) / f64::from(i32::MAX)
    };
    let (index, t) = (place.floor() as i64, place - place.floor());
    let inner = |t: f64| 4.0 - t * t * (6.0 - 3.0 * t);
    let weights = [(1.0 - t).powi(3), inner(t), inner(1.0 - t), t.powi(3)];
    weights
        .iter()
        .zip(-1..)
        .map(|(weight, step)| weight * knot(index.saturating_add(step)))
        .sum::<f64>()
        / 6.0
}
