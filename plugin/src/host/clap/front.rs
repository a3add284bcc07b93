//! One CLAP instance.

use super::host_calls::HostCalls;
use super::layouts::Ports;
use crate::host::processor::Processor;
use crate::instance::Instance;
use crate::window::Editor;
use atomic_float::AtomicF64;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::plugin::clap_plugin;
use parking_lot::Mutex;
use std::cell::{RefCell, UnsafeCell};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// `plugin` comes first, so that the host's pointer to it is one to the front. Its `plugin_data`
/// is still the wrapper's, so whatever is not replaced in it works as the wrapper's own.
#[repr(C)]
pub struct Front {
    pub plugin: clap_plugin,
    /// The wrapper's calls, and those of its extensions that we use.
    pub inner: clap_plugin,
    pub inner_params: clap_plugin_params,
    pub params: clap_plugin_params,
    pub instance: Arc<Instance>,
    pub host: HostCalls,
    pub ports: Mutex<Ports>,
    pub sample_rate: AtomicF64,
    pub is_active: AtomicBool,
    pub processor: UnsafeCell<Option<Processor>>,
    /// For the main thread alone.
    pub editor: RefCell<Option<std::rc::Rc<Editor>>>,
}

impl Front {
    /// # Safety
    ///
    /// `plugin` must have come from our factory, and not have been destroyed.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*plugin.cast() }
    }

    /// It is there while the plugin is active. A lock would cost a tenth of a small block.
    ///
    /// # Safety
    ///
    /// For `activate`, `deactivate`, `reset` and `process` alone, which CLAP never lets overlap.
    #[inline]
    #[expect(clippy::mut_from_ref, reason = "the host's promise makes it exclusive")]
    pub unsafe fn processor(&self) -> &mut Option<Processor> {
        // SAFETY: the caller's promise.
        unsafe { &mut *self.processor.get() }
    }
}
