//! What a file says of its audio.

pub const MAX_CHANNELS: usize = 64;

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
    /// Ambisonics out of order, with the channel of each harmonic.
    Shuffled(Harmonics, Vec<usize>),
    /// The raw capsules of a tetrahedral microphone.
    AFormat,
    /// Loudspeakers that the Audio Definition Model does not name in common terms, in Dolby's order.
    Bed,
    /// Sounds that metadata moves about.
    Objects,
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
