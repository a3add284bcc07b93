//! What the host may say of a state's purpose, and of the project that an instance is in.

use super::Plugin;
use clack_extensions::state_context::{PluginStateContext, StateContextType};
use std::ffi::c_void;

/// An element of `clap.project-location/2`, a draft that clack does not have.
#[repr(C)]
struct Location {
    flags: u64,
    kind: u32,
    track_kind: u32,
    index: u32,
    id: [u8; 1024],
    name: [u8; 256],
    colour: [u8; 4],
}

impl Plugin {
    pub fn name_project(&mut self, id: &str) {
        let mut project = Location {
            flags: 0,
            kind: 1,
            track_kind: 0,
            index: 0,
            id: [0; 1024],
            name: [0; 256],
            colour: [0; 4],
        };
        project.id[..id.len()].copy_from_slice(id.as_bytes());
        let plugin = self.instance.raw_instance();
        type Set = unsafe extern "C" fn(*const c_void, *const Location, u32);
        // SAFETY: the extension is one function of that type, and this is the main thread.
        unsafe {
            let extension =
                plugin.get_extension.unwrap()(plugin, c"clap.project-location/2".as_ptr());
            extension.cast::<Set>().as_ref().unwrap()(
                std::ptr::from_ref(plugin).cast(),
                &project,
                1,
            );
        }
    }

    /// Gives `other` this one's state, and tells both what for.
    pub fn copy_to(&mut self, other: &mut Self, purpose: StateContextType) {
        let (handle, mut bytes) = (self.instance.plugin_handle(), Vec::new());
        let extension = handle.get_extension::<PluginStateContext>().unwrap();
        extension.save(&handle, &mut bytes, purpose).unwrap();
        let handle = other.instance.plugin_handle();
        let extension = handle.get_extension::<PluginStateContext>().unwrap();
        extension.load(&handle, &mut &bytes[..], purpose).unwrap();
    }
}
