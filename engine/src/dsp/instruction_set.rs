//! Chooses the processor's vector instructions at run time.

use fearless_simd::Level;

#[derive(Clone, Copy, Debug)]
pub(crate) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    #[cfg(not(target_arch = "x86_64"))]
    Native(Level),
}

/// The instruction set that the kernels use.
#[derive(Clone, Copy, Debug)]
pub struct Kernels(pub(crate) InstructionSet);

impl Kernels {
    /// The fastest that this processor has.
    pub fn best() -> Self {
        let mut available = Self::all().filter_map(|(_, set)| set);
        Self(available.next_back().expect("every processor has its baseline"))
    }

    /// Every one that this processor has, with its name, from the slowest up. SSE4.2 is left out,
    /// because it is no faster than SSE2.
    pub fn available() -> Vec<(&'static str, Self)> {
        Self::all().filter_map(|(name, set)| Some((name, Self(set?)))).collect()
    }

    fn all() -> impl DoubleEndedIterator<Item = (&'static str, Option<InstructionSet>)> {
        let level = Level::new();
        #[cfg(target_arch = "x86_64")]
        let sets = [
            ("SSE2", level.as_sse2().map(InstructionSet::Sse2)),
            ("AVX2+FMA", level.as_avx2().map(InstructionSet::Avx2)),
            ("AVX-512", level.as_avx512().map(InstructionSet::Avx512)),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let sets = [(
            if cfg!(target_arch = "aarch64") { "NEON" } else { "baseline" },
            Some(InstructionSet::Native(level)),
        )];
        sets.into_iter()
    }
}

/// Compiles `$work` once for each instruction set, and runs the one that `$kernels` names. Only
/// what is inlined into it gets those instructions, hence each `inline(always)` in a kernel.
macro_rules! vectorised {
    ($kernels:expr, $simd:ident => $work:expr) => {{
        use $crate::dsp::instruction_set::{InstructionSet, vectorised};
        match $kernels.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512($simd) => vectorised!(@with $simd => $work),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2($simd) => vectorised!(@with $simd => $work),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Sse2($simd) => vectorised!(@with $simd => $work),
            #[cfg(not(target_arch = "x86_64"))]
            InstructionSet::Native(level) => {
                fearless_simd::dispatch!(level, $simd => vectorised!(@with $simd => $work))
            }
        }
    }};
    (@with $simd:ident => $work:expr) => {
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work)
    };
}
pub(crate) use vectorised;
