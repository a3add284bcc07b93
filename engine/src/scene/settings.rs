//! The settings of a whole scene.

use super::motion::Motion;
use super::range::bounded;
use super::source::Source;
use super::walls::WALLS;
use crate::direction::{Direction, Rotation, wrap_degrees};
use crate::model::Tone;
use crate::notice::Notice;
use std::ops::RangeInclusive;

/// Everything but the sources. Values outside their ranges are clamped.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// Turns the whole scene to the left.
    pub azimuth_degrees: f32,
    /// Tilts the whole scene upwards.
    pub elevation_degrees: f32,
    /// How far away a source is, unless it has a distance of its own.
    pub distance_metres: f32,
    /// The output's gain, as a factor.
    pub gain: f32,
    /// Scales the interaural delay.
    pub head_size: f32,
    /// The level of the early reflections, from 0 to 1.
    pub room_amount: f32,
    /// The room's length.
    pub room_metres: f32,
    /// Applied last, to the sources and the room, to undo a turn of the head.
    pub head_rotation: Rotation,
    /// The overall colour.
    pub tone: Tone,
    /// Whether the set's left and right are exchanged.
    pub mirror: Mirror,
    /// Passes the input through untouched.
    pub bypass: bool,
    /// The level of the late reverberation, from 0 to 1. At 1 it is that of a real room of this
    /// size and decay time.
    pub reverb: f32,
    /// The time in which the reverberation falls by 60 dB at 1 kHz.
    pub decay_seconds: f32,
    /// How much the walls absorb highs, from echoes and reverberation alike, from 0 to 1.
    pub damping: f32,
    /// Scales, from 0 to 1, what distance does to the level in dB.
    pub distance_level: f32,
    /// Whether the air dulls far sources.
    pub air: bool,
    /// Whether sound takes time to arrive, so that its pitch bends as the distance changes.
    pub doppler: bool,
    /// From 0 to 1, how far a source in front, or the middle of a pair, is equalised to be flat.
    pub clarity: f32,
    /// Moves the sources about their place.
    pub motion: Motion,
    /// From 1 to 3, the channels are not sources but ambiX of that order, if there are enough.
    /// The field turns and tilts as a whole, and has no echoes, air, Doppler or head size.
    pub ambisonic_order: u8,
    /// Whether a source that comes close is held within 6 LU of one in front at one metre. Both
    /// ears and the room are turned down alike, so it still sounds as near.
    pub near_limit: bool,
    /// The echoes and the reverberation fall by 24 dB an octave below this. 0 is off.
    pub room_low_cut_hz: f32,
    /// The direct sound's gain, from 0 to 1. At 0 only the room is heard.
    pub direct: f32,
    /// From 0 for plain constant-power panning to 1 for the head. The room stays binaural.
    pub binaural: f32,
    /// The level of what follows the direct sound of a measured room, from 0 to 1.
    pub measured_room: f32,
    /// Whether the first two channels are the ears already, so that only the gain applies.
    pub binaural_input: bool,
}

impl Scene {
    /// The range of [`Self::distance_metres`].
    pub const DISTANCE_METRES: RangeInclusive<f32> = 0.2..=20.0;
    /// The range of [`Self::head_size`].
    pub const HEAD_SIZE: RangeInclusive<f32> = 0.7..=1.3;
    /// The range of [`Self::room_metres`].
    pub const ROOM_METRES: RangeInclusive<f32> = 3.0..=20.0;

    /// The range of [`Self::room_low_cut_hz`].
    pub const LOW_CUT_HZ: RangeInclusive<f32> = 0.0..=500.0;
    /// The range of [`Self::decay_seconds`].
    pub const DECAY_SECONDS: RangeInclusive<f32> = 0.2..=5.0;

    /// How far the front, back, left and right wall, the ceiling and the floor are from the head.
    pub fn wall_metres(&self) -> [f32; 6] {
        WALLS.map(|(_, share)| share.abs() * self.room_metres)
    }

    /// The scene as its motion has placed it after this many periods, standing still.
    pub fn after(&self, periods: f64) -> Self {
        let offset = self.motion.offset(periods, self.elevation_degrees);
        Self {
            azimuth_degrees: wrap_degrees(self.azimuth_degrees + offset.azimuth_degrees),
            elevation_degrees: bounded(
                self.elevation_degrees + offset.elevation_degrees,
                -90.0..=90.0,
            ),
            distance_metres: bounded(
                self.distance_metres * offset.distance_ratio,
                Self::DISTANCE_METRES,
            ),
            motion: Motion::default(),
            ..*self
        }
    }

    /// Where a source ends up once the scene and the head have turned.
    pub fn direction_of(&self, source: &Source) -> Direction {
        let own = Direction::from_degrees(source.azimuth_degrees, source.elevation_degrees);
        let turn = Rotation::facing(self.azimuth_degrees, self.elevation_degrees);
        if source.head_locked { own } else { (self.head_rotation * turn).apply(own) }
    }
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            azimuth_degrees: 0.0,
            elevation_degrees: 0.0,
            distance_metres: 1.0,
            gain: 1.0,
            head_size: 1.0,
            room_amount: 0.0,
            room_metres: 6.0,
            head_rotation: Rotation::IDENTITY,
            tone: Tone::Neutral,
            mirror: Mirror::Auto,
            bypass: false,
            reverb: 0.0,
            decay_seconds: 0.6,
            damping: 0.0,
            distance_level: 1.0,
            air: false,
            doppler: false,
            clarity: 0.0,
            ambisonic_order: 0,
            near_limit: false,
            room_low_cut_hz: 0.0,
            direct: 1.0,
            binaural: 1.0,
            measured_room: 1.0,
            binaural_input: false,
            motion: Motion::default(),
        }
    }
}

/// Whether to exchange the left and right of the file's directions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mirror {
    /// If the sound shows that the file has them the wrong way round.
    #[default]
    Auto,
    /// Never: the file as it is.
    Off,
    /// Always.
    On,
}

impl Mirror {
    /// Whether directions must be mirrored on their way into a set with these notices, which
    /// is already corrected.
    pub fn overrules(self, notices: &[Notice]) -> bool {
        self != Self::Auto && (self == Self::On) != notices.contains(&Notice::Mirrored)
    }
}
