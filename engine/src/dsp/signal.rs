//! What kernels read and write.

/// The most frames in one call of a kernel.
pub(crate) const CHUNK: usize = 128;
/// Kernels work in whole vectors, so they may read and write this far past their frames.
pub(crate) const PADDING: usize = 16;
/// Input below -300 dB counts as silence, so that no product is ever denormal. Input above
/// +200 dB, which could overflow, and NaN count as silence too.
pub(crate) const QUIETEST: f32 = 1e-15;
pub(crate) const LOUDEST: f32 = 1e10;

#[inline]
pub(crate) fn is_sound(sample: f32) -> bool {
    sample.abs() > QUIETEST && sample.abs() < LOUDEST
}

/// A view of a signal with its past: `samples[now]` is the first frame of the chunk.
#[derive(Clone, Copy)]
pub(crate) struct Signal<'a> {
    pub samples: &'a [f32],
    pub now: usize,
}

impl<'a> Signal<'a> {
    #[inline]
    pub fn delayed(self, frames: usize) -> Self {
        Self { now: self.now - frames, ..self }
    }

    #[inline]
    pub fn present(self) -> &'a [f32] {
        &self.samples[self.now..]
    }
}

/// Where a kernel puts its chunk.
pub(crate) struct Output<'a> {
    pub samples: &'a mut [f32],
    /// Whether to add to what is there, instead of replacing it.
    pub adds: bool,
}

/// Room for one chunk of a signal that needs no past.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Scratch(pub [f32; CHUNK + PADDING]);

impl Scratch {
    pub const ZERO: Self = Self([0.0; CHUNK + PADDING]);

    #[inline]
    pub fn signal(&self) -> Signal<'_> {
        Signal { samples: &self.0, now: 0 }
    }

    #[inline]
    pub fn output(&mut self) -> Output<'_> {
        Output { samples: &mut self.0, adds: false }
    }
}
