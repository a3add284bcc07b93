//! What DawDreamer needs that no other host does.

use crate::host::processor::Block;
use std::hash::{DefaultHasher, Hasher};
use vst3::ComRef;
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, String128};
use vst3::Steinberg::{FUnknown, kResultOk};

/// It connects a mono source to the left input alone, and gives no sign of that but silence.
///
/// # Safety
///
/// `context` must be null or valid.
pub unsafe fn hides_mono(context: *mut FUnknown) -> bool {
    let mut name: String128 = [0; 128];
    // SAFETY: the caller's promise.
    let is_named = unsafe {
        let host = ComRef::from_raw(context).and_then(|context| context.cast::<IHostApplication>());
        host.is_some_and(|host| host.getName(&mut name) == kResultOk)
    };
    is_named && String::from_utf16_lossy(&name).to_lowercase().starts_with("dawdreamer")
}

/// After `set_bus(1, 2)` it still gives two inputs, in place, and no longer clears the second. That
/// then holds our last right output, which would go round and round.
#[derive(Default)]
pub struct Leftover(Option<u64>);

fn fingerprint(samples: &[f32]) -> u64 {
    let mut hasher = DefaultHasher::new();
    samples.iter().for_each(|sample| hasher.write_u32(sample.to_bits()));
    hasher.finish()
}

impl Leftover {
    /// After a block.
    pub fn remember(&mut self, block: &mut Block, was_mono: bool) {
        self.0 = block.right_in_place().filter(|_| was_mono).map(|right| fingerprint(right));
    }

    /// Before the next.
    pub fn remove_from(&self, block: &mut Block) {
        if let Some(right) = block
            .right_in_place()
            .filter(|right| self.0.is_some_and(|last| last == fingerprint(right)))
        {
            right.fill(0.0);
        }
    }
}
