//! The level and the onset of a shoebox's reverberation.

use crate::render::params::SOUND_METRES_PER_SECOND;
use std::f32::consts::{LN_10, PI};

/// The volume of a room that is one metre long.
const VOLUME: f32 = 1.0 * 0.8 * 0.55;
/// A small room with a long decay would really be 20 dB louder than the source. The reverberant
/// energy approaches this many times that of the direct sound at one metre instead.
const MOST_ENERGY: f32 = 4.0;
/// The reverberation takes about twice this long to build up.
const BUILD_UP_SECONDS: f32 = 0.007;

#[derive(Clone, Copy, Default)]
pub(super) struct Acoustics {
    pub room_metres: f32,
    pub decay_seconds: f32,
    /// The reverberation's power per second as it begins, with the direct sound at one metre as 1.
    onset_density: f32,
}

impl Acoustics {
    pub fn new(room_metres: f32, decay_seconds: f32, reverb: f32) -> Self {
        let mut acoustics = Self { room_metres, decay_seconds, onset_density: 0.0 };
        if reverb > 0.0 {
            // Image sources arrive at 4πc³t²/V a second, each with a power of 1/(ct)².
            let density = 4.0 * PI * SOUND_METRES_PER_SECOND / (VOLUME * room_metres.powi(3));
            let onset = acoustics.pre_delay_seconds() + BUILD_UP_SECONDS;
            let density = density * (-onset / acoustics.time_constant()).exp();
            acoustics.onset_density = reverb * reverb * density
                / (1.0 + density * acoustics.time_constant() / MOST_ENERGY);
        }
        acoustics
    }

    /// The time in which power falls by a factor of e.
    pub fn time_constant(&self) -> f32 {
        self.decay_seconds / (6.0 * LN_10)
    }

    /// The reverberation builds up while the walls' echoes arrive.
    pub fn pre_delay_seconds(&self) -> f32 {
        (0.75 * self.room_metres / SOUND_METRES_PER_SECOND - BUILD_UP_SECONDS).max(0.0)
    }

    /// The gain for a reverberation whose power begins at one per second.
    pub fn reverb_gain(&self) -> f32 {
        self.onset_density.sqrt()
    }

    /// The gain that leaves `share` of what distance does, in dB, to the direct and reverberant
    /// sound together. Their ratio, by which distance is heard, stays.
    pub fn make_up(&self, direct_level: f32, share: f32) -> f32 {
        if share == 1.0 {
            return 1.0;
        }
        let reverberant = self.onset_density * self.time_constant();
        ((direct_level * direct_level + reverberant) / (1.0 + reverberant))
            .powf(0.5 * (share - 1.0))
    }
}
