//! What a file says of its audio.

pub const MAX_CHANNELS: usize = 256;

/// The order and scale of ambisonic channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harmonics {
    /// ACN order, SN3D.
    Ambix,
    /// ACN order, N3D.
    AcnN3d,
    /// Furse-Malham, as in `.amb` files.
    Fuma,
}

impl Harmonics {
    /// What brings the harmonic that ambiX has in this channel to ambiX's scale.
    pub fn gain_to_ambix(self, channel: usize) -> f32 {
        match (self, channel) {
            (Self::AcnN3d, _) => ((2 * channel.isqrt() + 1) as f32).sqrt().recip(),
            (Self::Fuma, 0) => std::f32::consts::SQRT_2,
            (Self::Fuma, 4 | 5 | 7 | 8) => 0.866_025_4,
            (Self::Fuma, 9 | 15) => 0.790_569_4,
            (Self::Fuma, 10 | 14) => 0.745_356,
            (Self::Fuma, 11 | 13) => 0.843_274,
            (Self::Fuma | Self::Ambix, _) => 1.0,
        }
    }
}

/// A name, and degrees of azimuth and elevation.
pub type Loudspeaker = (&'static str, f32, f32);

/// What a file says that its channels are.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Content {
    #[default]
    Unsaid,
    /// The loudspeaker of each channel, or of the first few, as a bit of VST3's channel mask.
    Speakers(Vec<u8>),
    /// The place of each channel's loudspeaker.
    Placed(Vec<Loudspeaker>),
    Ambisonic(Harmonics),
    /// The raw capsules of a tetrahedral microphone.
    AFormat,
    /// Loudspeakers that the Audio Definition Model does not name in common terms, in Dolby's order.
    Bed,
    /// Anything else that the Audio Definition Model describes, such as objects.
    Described,
    /// Something else that loudspeakers cannot play as it is, by name.
    Other(&'static str),
}

impl Content {
    pub fn of_mask(mask: u64, channels: usize) -> Self {
        let bits: Vec<u8> = (0..18).filter(|bit| mask >> bit & 1 == 1).take(channels).collect();
        if bits.is_empty() { Self::Unsaid } else { Self::Speakers(bits) }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Format {
    pub channels: usize,
    pub sample_rate: f64,
    pub content: Content,
}
