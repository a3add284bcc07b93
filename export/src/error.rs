//! Why a sound cannot be exported.

pub(crate) const LONGEST_DECAY_SECONDS: f32 = 2.4;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Engine(#[from] auricle_engine::Error),
    #[error(
        "with a decay of over {LONGEST_DECAY_SECONDS} s the reverberation keeps changing, which a fixed filter cannot hold."
    )]
    Decay,
    #[error("these settings make no sound.")]
    Silent,
    #[error("PipeWire can be given only a path that is valid UTF-8.")]
    Path,
}
