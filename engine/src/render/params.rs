//! What control tells the stages, once in each segment: plain values, already smoothed.

use crate::direction::{Direction, Rotation};
use crate::dsp::clock::Step;
use crate::dsp::kernel::WallGains;
use crate::dsp::ramp::Ramp;
use crate::prepare::room::MOST_TAILS;

pub(super) const SOUND_METRES_PER_SECOND: f32 = 343.0;

/// Where an arrival comes from, as the head sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pose {
    pub direction: Direction,
    pub gain: f32,
    /// At most 1: further away, only the gain changes.
    pub near_metres: f32,
    pub head_size: f32,
    /// 1, or -1 to mirror the head, or between them on the way.
    pub side: f32,
    /// The gain of the source's decorrelated copy: 0 for a point. Its square is that copy's share
    /// of the power.
    pub spread: f32,
    /// How much later a measured room's loudspeaker at this place is than its nearest.
    pub late_samples: f32,
}

impl Default for Pose {
    fn default() -> Self {
        Self {
            direction: Direction::FRONT,
            gain: 0.0,
            near_metres: 1.0,
            head_size: 1.0,
            side: 1.0,
            spread: 0.0,
            late_samples: 0.0,
        }
    }
}

impl Pose {
    /// What a source that is all round the head loses of its own gain.
    const MOST_SPREAD_LOSS: f32 = 0.6;

    /// [`Self::spread`] for a source that fills this share of the circle.
    pub fn spread_for(share: f32) -> f32 {
        (1.0 - (1.0 - Self::MOST_SPREAD_LOSS * share).powi(2)).sqrt()
    }

    /// The other way round.
    pub fn share_of_circle(&self) -> f32 {
        (1.0 - (1.0 - self.spread * self.spread).sqrt()) / Self::MOST_SPREAD_LOSS
    }

    /// The direction to look up in the model. A change of side sweeps through the front or back.
    #[inline]
    pub fn in_model(&self, direction: Direction) -> Direction {
        if self.side == 1.0 {
            return direction;
        }
        let [x, y, z] = direction.0;
        let ahead = (x * x + y * y * (1.0 - self.side * self.side)).sqrt().copysign(x);
        Direction([ahead, y * self.side, z])
    }
}

/// For one source.
#[derive(Clone, Copy, Default)]
pub(super) struct SourceParams {
    /// Of the direct sound, at the segment's end.
    pub pose: Pose,
    /// Whether that, and so the echoes' places, differ from the segment before.
    pub has_moved: bool,
    /// Whether the stages' other settings do, or have only just come to rest.
    pub has_new_settings: bool,
    /// Whether it has taken its place at once, being silent.
    pub has_jumped: bool,
    pub spread: SpreadParams,
    pub resonance: ResonanceParams,
    pub propagation: PropagationParams,
    pub echoes: EchoParams,
    pub has_reverb: bool,
    pub reverb_send: Ramp,
    /// To the tail of a measured room that it leaves, and to the one that it has or goes to.
    pub tails: [TailSend; 2],
    /// The gain straight to both ears, as for an LFE.
    pub unpanned: Ramp,
    /// 1 where the channel is not a source but part of an ambisonic field.
    pub ambisonic: Ramp,
}

/// The decorrelated copy that gives a source its size.
#[derive(Clone, Copy, Default)]
pub(super) struct SpreadParams {
    pub gain: Ramp,
    /// Only while that is not 0.
    pub pose: Pose,
}

#[derive(Clone, Copy, Default)]
pub(super) struct TailSend {
    pub bus: usize,
    pub gain: Ramp,
}

/// Which of a measured room's tails each bus goes to.
#[derive(Clone, Copy)]
pub(super) struct BusTails(pub [u8; MOST_TAILS]);

impl Default for BusTails {
    fn default() -> Self {
        Self(std::array::from_fn(|bus| bus as u8))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct ResonanceParams {
    /// 0 for the neutral tone and 1 for the measured one.
    pub measured: f32,
    pub clarity: f32,
    /// The angle between the sources, if they are a pair.
    pub pair_degrees: f32,
    /// 0 for the head, and 1 for plain panning.
    pub plain: f32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct PropagationParams {
    /// From 0 at one metre, or with Air off, to 1 at the greatest distance.
    pub air: Ramp,
    /// The share of the sound that is delayed by its path.
    pub doppler: Ramp,
    /// The length of that path, at the start and end of the segment.
    pub path_metres: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct EchoParams {
    /// How they go into this segment. `None` while there are none, and a jump as they start.
    pub step: Option<Step>,
    pub amount: Ramp,
    pub damping: Ramp,
    /// 1 where the echoes go to the shared walls, and 0 where each has filters of its own.
    pub shared: Ramp,
    pub images: Images,
}

/// A source's mirror image in each wall, at the segment's end.
#[derive(Clone, Copy, Default)]
pub(super) struct Images {
    /// How many frames each echo trails the direct sound.
    pub delays: [usize; 6],
    pub wall_gains: WallGains,
    /// Only while some share of the echoes has filters of its own.
    pub poses: [Pose; 6],
}

/// For the stages that all sources share.
#[derive(Clone, Copy, Default)]
pub(super) struct BusParams {
    /// Whether anything differs from the segment before, but the turn of a field.
    pub has_new_settings: bool,
    pub ambisonic: AmbisonicParams,
    pub walls: WallParams,
    pub reverb: ReverbParams,
    pub low_cut_hz: Ramp,
    pub resonance: ResonanceParams,
    /// The gain of a measured room's tails.
    pub measured_room: Ramp,
    pub tails: BusTails,
    pub output: OutputParams,
}

#[derive(Clone, Copy, Default)]
pub(super) struct OutputParams {
    /// The share that is not rendered, because of Bypass or because the input is binaural.
    pub unrendered: Ramp,
    /// The gain of the first two inputs, and of the others.
    pub dry: Ramp,
    pub bypass: Ramp,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct AmbisonicParams {
    /// 0 while the channels are sources, or on their way to being so.
    pub order: usize,
    pub rotation: Rotation,
    /// It fades as the channels go from being a field to being sources.
    pub gain: f32,
    /// As in a [`Pose`].
    pub side: f32,
    /// As in [`ResonanceParams`].
    pub plain: f32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct WallParams {
    /// As in [`EchoParams`].
    pub step: Option<Step>,
    /// Where the head sees each wall.
    pub poses: [Pose; 6],
}

#[derive(Clone, Copy, Default)]
pub(super) struct ReverbParams {
    /// Fades the reverberator's input in, when Reverb leaves zero.
    pub gate: Ramp,
    /// The gain for a reverberation whose power begins at one per second.
    pub level: Ramp,
    pub decay_seconds: f32,
    pub damping: f32,
    pub pre_delay_seconds: f32,
}
