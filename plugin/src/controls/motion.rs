//! The parameters of Motion, and how they meet the song's time.

use super::builder::{ParamBuilder, linear};
use super::choices::Shape;
use crate::transport::{Tempo, Transport};
use auricle_engine::{Motion, MotionShape};
use nice_plug::prelude::*;

/// The time for one round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Period {
    Seconds(f64),
    Synced { bars: f64, beats: f64 },
}

impl Period {
    /// The shortest synchronised period, and the step of Motion Beats.
    const STEP_BEATS: f32 = 0.25;

    fn in_bars(bars: f64, beats: f64, tempo: Tempo) -> f64 {
        (bars + beats / tempo.beats_per_bar).max(f64::from(Self::STEP_BEATS) / tempo.beats_per_bar)
    }

    fn seconds(self, tempo: Tempo) -> f64 {
        match self {
            Self::Seconds(seconds) => seconds,
            Self::Synced { bars, beats } => {
                60.0 * Self::in_bars(bars, beats, tempo) * tempo.quarters_per_bar()
                    / tempo.quarters_per_minute
            }
        }
    }

    /// How many of these lie between the song's start and its position.
    pub fn count(self, transport: &Transport) -> Option<f64> {
        Some(match self {
            Self::Seconds(seconds) => transport.position_seconds()? / seconds,
            Self::Synced { bars, beats } => {
                transport.position_bars()? / Self::in_bars(bars, beats, transport.tempo)
            }
        })
    }
}

#[derive(Params)]
pub struct MotionControls {
    #[id = "motion"]
    pub shape: EnumParam<Shape>,
    #[id = "motion_period"]
    pub period: FloatParam,
    /// Whether the period is Bars and Beats together, instead of seconds.
    #[id = "motion_sync"]
    pub sync: BoolParam,
    #[id = "motion_bars"]
    pub bars: IntParam,
    #[id = "motion_beats"]
    pub beats: FloatParam,
    #[id = "motion_depth"]
    pub depth: FloatParam,
    #[id = "motion_reverse"]
    pub reverse: BoolParam,
    #[id = "motion_phase"]
    pub phase: FloatParam,
}

impl MotionControls {
    pub(super) fn new(make: &ParamBuilder) -> Self {
        Self {
            shape: make.choice("Motion", Shape::Off),
            period: make.seconds("Motion Period", 8.0, 0.1..=120.0),
            sync: make.switch("Motion Sync", false),
            bars: IntParam::new("Motion Bars", 2, IntRange::Linear { min: 0, max: 32 })
                .with_callback(make.for_audio()),
            beats: make
                .number("Motion Beats", 0.0, linear(0.0..=12.0), ("", 2), &[])
                .with_step_size(Period::STEP_BEATS),
            depth: make.percent("Motion Depth", 100.0, 0.0..=100.0),
            reverse: make.switch("Motion Reverse", false),
            phase: make.turn("Motion Phase"),
        }
    }

    pub fn is_on(&self) -> bool {
        self.shape.value() != Shape::Off
    }

    pub fn period(&self) -> Period {
        if self.sync.value() {
            Period::Synced { bars: self.bars.value().into(), beats: self.beats.value().into() }
        } else {
            Period::Seconds(self.period.value().into())
        }
    }

    pub fn at(&self, tempo: Tempo) -> Motion {
        use MotionShape::*;
        let mut motion = Motion::default();
        motion.shape =
            [Off, Orbit, Swing, FigureEight, Spiral, FlyBy, Wander][self.shape.value() as usize];
        motion.period_seconds = self.period().seconds(tempo);
        motion.depth = self.depth.value() / 100.0;
        motion.reverse = self.reverse.value();
        motion.phase = self.phase.value() / 360.0;
        motion
    }
}
