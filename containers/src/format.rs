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

/// What a file says that its channels are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Content {
    #[default]
    Unsaid,
    /// The loudspeaker of each channel, or of the first few, as a bit of VST3's channel mask.
    Speakers(Vec<u8>),
    Ambisonic(Harmonics),
    /// Loudspeakers, by the Audio Definition Model, which has them in Dolby's order.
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
