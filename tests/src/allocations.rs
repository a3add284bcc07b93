//! Watches the C allocator, and so sees into the very bundle that is shipped: a loaded library's
//! calls to `malloc` and `free` bind to the ones defined here. This works with glibc only.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

pub const WATCHED: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
}
static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);
static PEAK_BYTES: AtomicIsize = AtomicIsize::new(0);

/// How often this thread has allocated or freed.
pub fn calls() -> usize {
    CALLS.get()
}

/// The bytes that the whole process has allocated and not freed.
pub fn live_bytes() -> isize {
    LIVE_BYTES.load(Relaxed)
}

/// How far the live bytes rose while `work` ran.
pub fn peak_bytes(work: impl FnOnce()) -> isize {
    let before = live_bytes();
    PEAK_BYTES.store(before, Relaxed);
    work();
    PEAK_BYTES.load(Relaxed) - before
}

/// Threads in this process whose name starts with `prefix`. Linux only.
pub fn threads(prefix: &str) -> usize {
    let tasks = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    tasks
        .filter_map(|task| std::fs::read_to_string(task.path().join("comm")).ok())
        .filter(|name| name.starts_with(prefix))
        .count()
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use super::{CALLS, LIVE_BYTES, PEAK_BYTES, Relaxed};
    use std::ffi::c_void;

    type Block = *mut c_void;

    unsafe extern "C" {
        safe fn __libc_malloc(size: usize) -> Block;
        safe fn __libc_calloc(count: usize, size: usize) -> Block;
        safe fn __libc_memalign(alignment: usize, size: usize) -> Block;
        fn __libc_realloc(block: Block, size: usize) -> Block;
        fn __libc_free(block: Block);
        fn malloc_usable_size(block: Block) -> usize;
    }

    /// Counts a live block in (1) or out (-1).
    fn count(block: Block, sign: isize) -> Block {
        if !block.is_null() {
            CALLS.set(CALLS.get() + 1);
            // SAFETY: every caller passes a block that glibc gave out and has not taken back.
            let bytes = sign * unsafe { malloc_usable_size(block) } as isize;
            PEAK_BYTES.fetch_max(LIVE_BYTES.fetch_add(bytes, Relaxed) + bytes, Relaxed);
        }
        block
    }

    #[unsafe(no_mangle)]
    extern "C" fn malloc(size: usize) -> Block {
        count(__libc_malloc(size), 1)
    }

    #[unsafe(no_mangle)]
    extern "C" fn calloc(number: usize, size: usize) -> Block {
        count(__libc_calloc(number, size), 1)
    }

    #[unsafe(no_mangle)]
    extern "C" fn memalign(alignment: usize, size: usize) -> Block {
        count(__libc_memalign(alignment, size), 1)
    }

    #[unsafe(no_mangle)]
    extern "C" fn aligned_alloc(alignment: usize, size: usize) -> Block {
        memalign(alignment, size)
    }

    #[unsafe(no_mangle)]
    extern "C" fn posix_memalign(block: &mut Block, alignment: usize, size: usize) -> i32 {
        const ENOMEM: i32 = 12;
        *block = memalign(alignment, size);
        if block.is_null() { ENOMEM } else { 0 }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn realloc(block: Block, size: usize) -> Block {
        // SAFETY: the caller keeps realloc's contract.
        count(unsafe { __libc_realloc(count(block, -1), size) }, 1)
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn free(block: Block) {
        // SAFETY: the caller keeps free's contract.
        unsafe { __libc_free(count(block, -1)) }
    }
}
