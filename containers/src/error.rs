//! Why a file cannot be read.

use crate::format::MAX_CHANNELS;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("this is not a WAV, W64, AIFF or CAF file.")]
    OtherKind,
    #[error("the file is cut off before its audio.")]
    CutOffInHeader,
    #[error("the file is cut off after {present} of its {declared} bytes of audio.")]
    CutOff { present: u64, declared: u64 },
    #[error("the file has no usable format chunk before its audio.")]
    NoFormat,
    #[error("it has {0} channels; 1 to {MAX_CHANNELS} work.")]
    Channels(usize),
    #[error("its encoding ({0}) is not one that Auricle reads.")]
    Encoding(String),
    #[error("it could not be read ({0}).")]
    Unreadable(#[from] std::io::Error),
}
