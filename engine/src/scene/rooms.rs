//! Rooms by name.

use super::settings::Scene;

/// A setting of all the room's controls. At one metre each is within 2 LU of [`Self::Dry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum RoomPreset {
    Dry,
    Booth,
    Studio,
    LivingRoom,
    Chamber,
    Hall,
}

impl RoomPreset {
    /// From the driest to the largest.
    pub const ALL: &[Self] =
        &[Self::Dry, Self::Booth, Self::Studio, Self::LivingRoom, Self::Chamber, Self::Hall];

    /// As it is shown.
    pub fn name(self) -> &'static str {
        ["Dry", "Booth", "Studio", "Living room", "Chamber", "Hall"][self as usize]
    }

    /// Sets the echoes, size, reverberation, decay and damping of `scene`, and switches its air on.
    pub fn apply(self, scene: &mut Scene) {
        (scene.room_amount, scene.room_metres, scene.reverb, scene.decay_seconds, scene.damping) =
            match self {
                Self::Dry => (0.0, 6.0, 0.0, 0.6, 0.5),
                Self::Booth => (0.35, 3.0, 0.3, 0.2, 0.8),
                Self::Studio => (0.6, 6.0, 0.6, 0.35, 0.5),
                Self::LivingRoom => (0.55, 5.0, 0.42, 0.55, 0.65),
                Self::Chamber => (0.8, 10.0, 0.7, 1.3, 0.35),
                Self::Hall => (1.0, 20.0, 1.0, 2.3, 0.45),
            };
        scene.air = true;
    }
}
