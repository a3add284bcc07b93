//! One input channel's place in the scene.

use crate::direction::Direction;
use crate::prepare::room::MeasuredRoom;
use std::ops::RangeInclusive;

/// One input channel's place in the scene.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Positive to the left, before the scene is turned.
    pub azimuth_degrees: f32,
    /// Positive upwards, before the scene is tilted.
    pub elevation_degrees: f32,
    /// A factor. 0 mutes the channel.
    pub gain: f32,
    /// Whether it goes straight to both ears, as an LFE channel does.
    pub unpanned: bool,
    /// How far away it is, within [`Scene::DISTANCE_METRES`](crate::Scene::DISTANCE_METRES). That
    /// sets its level, near field, air, Doppler and echoes. With `None` it is as far as the scene.
    pub distance_metres: Option<f32>,
    /// Its size, within [`Self::SPREAD_DEGREES`]: 0 is a point, and 360 is all round the head.
    pub spread_degrees: f32,
    /// Whether it keeps its place about the head, however that and the scene turn.
    pub head_locked: bool,
}

impl Source {
    /// The range of [`Self::spread_degrees`].
    pub const SPREAD_DEGREES: RangeInclusive<f32> = 0.0..=360.0;

    /// An LFE channel.
    pub const LFE: Self = Self { unpanned: true, ..Self::at(0.0, 0.0) };

    /// A source at unit gain.
    pub const fn at(azimuth_degrees: f32, elevation_degrees: f32) -> Self {
        Self {
            azimuth_degrees,
            elevation_degrees,
            gain: 1.0,
            unpanned: false,
            distance_metres: None,
            spread_degrees: 0.0,
            head_locked: false,
        }
    }

    /// For a surround channel: the same source at the loudspeaker of `room` that stands near it, if
    /// one does. Does not allocate.
    pub fn at_loudspeaker_of(self, room: &MeasuredRoom) -> Self {
        let wanted = Direction::from_degrees(self.azimuth_degrees, self.elevation_degrees);
        room.loudspeaker_near(wanted).map_or(self, |at| Self {
            azimuth_degrees: at.azimuth_degrees(),
            elevation_degrees: at.elevation_degrees(),
            ..self
        })
    }

    /// The same source at a distance of its own.
    pub const fn with_distance(self, metres: f32) -> Self {
        Self { distance_metres: Some(metres), ..self }
    }
}
