//! Plays a [`Motion`]. Where it is switched, or the song jumps, the sources catch up gently.

use crate::direction::wrap_degrees;
use crate::dsp::clock::Step;
use crate::dsp::smoother::{CLOSE, CLOSE_DEGREES, Smoother};
use crate::scene::{Motion, MotionShape, Offset};

/// A host's position wavers by less than this.
const WAVERING_FRAMES: f64 = 4.0;
/// Half a turn takes 0.4 s. Faster, the corners between measurements would begin to be heard.
const DEGREES_SPEED: f32 = 2.8;
const LOG_DISTANCE_SPEED: f32 = 0.04;

/// How far the sources are from the path. It is made up at a limited speed, and smoothly.
#[derive(Default)]
struct Detour(Smoother);

impl Detour {
    fn lengthen(&mut self, by: f32) {
        if by.is_finite() {
            self.0.shift_to(self.0.target() + by);
        }
    }

    /// Returns whether it changed. `speed` is in units for each time constant of a smoother.
    fn shorten(&mut self, step: Step, speed: f32, close: f32) -> bool {
        let left = self.0.target();
        let most = if let Step::Glide { pace, .. } = step { speed * pace } else { f32::MAX };
        self.0.set_target(left - left.clamp(-most, most));
        self.0.step(step.slowed(), close)
    }
}

#[derive(Default)]
pub(super) struct MotionControl {
    motion: Motion,
    pub periods: f64,
    periods_per_frame: f64,
    /// What was last followed, and by how many periods the song has jumped since.
    followed: Motion,
    skipped_periods: f64,
    /// In azimuth, elevation and the log of distance.
    detours: [Detour; 3],
    pub is_active: bool,
    pub offset: Offset,
}

impl MotionControl {
    pub fn set(&mut self, motion: Motion, frame_seconds: f64) {
        self.motion = motion;
        self.periods_per_frame = frame_seconds / motion.bounded_period_seconds();
        self.is_active |= motion.shape != MotionShape::Off;
    }

    #[inline]
    pub fn seek(&mut self, periods: f64) {
        if (periods - self.periods).abs() > WAVERING_FRAMES * self.periods_per_frame
            && self.is_active
        {
            self.skipped_periods += periods - self.periods;
        }
        self.periods = periods;
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.periods += frames as f64 * self.periods_per_frame;
    }

    /// Looks as far ahead as the scene's smoothers will trail, so that the sources are on time.
    pub fn step(&mut self, step: Step, elevation_degrees: f32) {
        let ahead_frames = match step {
            Step::Jump => 0.0,
            Step::Glide { pace, frames } => frames as f64 * f64::from(2.0 / pace - 1.0),
        };
        let periods = self.periods + ahead_frames * self.periods_per_frame;
        let [azimuth, elevation, log_distance] = &mut self.detours;
        self.offset = self.motion.offset(periods, elevation_degrees);
        if self.followed != self.motion || self.skipped_periods != 0.0 {
            let old = self.followed.offset(periods - self.skipped_periods, elevation_degrees);
            let new = self.offset;
            azimuth.lengthen(old.azimuth_degrees - new.azimuth_degrees);
            azimuth.0.shift_to(wrap_degrees(azimuth.0.target()));
            elevation.lengthen(old.elevation_degrees - new.elevation_degrees);
            log_distance
                .lengthen((old.distance_ratio.max(0.01) / new.distance_ratio.max(0.01)).ln());
            (self.followed, self.skipped_periods) = (self.motion, 0.0);
        }
        let is_astray = azimuth.shorten(step, DEGREES_SPEED, CLOSE_DEGREES)
            | elevation.shorten(step, DEGREES_SPEED, CLOSE_DEGREES)
            | log_distance.shorten(step, LOG_DISTANCE_SPEED, CLOSE);
        if is_astray {
            self.offset.azimuth_degrees += azimuth.0.value();
            self.offset.elevation_degrees += elevation.0.value();
            self.offset.distance_ratio *= log_distance.0.value().exp();
        }
        self.is_active = self.motion.shape != MotionShape::Off || is_astray && !step.is_jump();
    }
}
