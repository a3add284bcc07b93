//! Asks for memory before it is needed.

use super::signal::CHUNK;

/// Any address will do. On processors other than x86-64 it does nothing.
#[inline(always)]
pub(super) fn prefetch(address: *const f32) {
    #[cfg(target_arch = "x86_64")]
    {
        use fearless_simd::Level;
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(token: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        if let Some(token) = Level::baseline().as_sse2() {
            fetch(token, address.cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// The same for a chunk of so many frames. It takes one of two lengths, since counting would cost
/// more than it spares.
#[inline(always)]
pub(crate) fn prefetch_frames(first: *const f32, frames: usize) {
    const LINE_FRAMES: usize = 16;
    let line = |line: usize| prefetch(first.wrapping_add(line * LINE_FRAMES));
    (0..2).for_each(line);
    if frames > 2 * LINE_FRAMES {
        (2..CHUNK / LINE_FRAMES).for_each(line);
    }
}
