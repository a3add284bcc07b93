//! What REAPER says that no other VST3 host does: which of its open projects an instance is in.

use crate::roster::ProjectId;
use std::ffi::{c_char, c_void};
use vst3::Steinberg::{FUnknown, FUnknownVtbl, TUID, kResultOk};

/// Of `IReaperHostApplication`.
const INTERFACE: TUID = vst3::uid(0x7965_5e36, 0x77ee_4267, 0xa573_fef7, 0x4912_c27c);
/// Among a plugin's parents, after its track and its take.
const PROJECT: u32 = 3;

#[repr(C)]
struct Methods {
    base: FUnknownVtbl,
    get_api: unsafe extern "system" fn(*mut c_void, *const c_char) -> *mut c_void,
    get_parent: unsafe extern "system" fn(*mut c_void, u32) -> *mut c_void,
}

/// # Safety
///
/// `context` must be null or valid.
pub unsafe fn project_of(context: *mut FUnknown) -> Option<ProjectId> {
    let mut host: *mut c_void = std::ptr::null_mut();
    // SAFETY: the caller's promise. What answers to that interface starts with its methods, and
    // the reference that the query gives us is released.
    unsafe {
        let query = (*context.as_ref()?.vtbl).queryInterface;
        if query(context, &INTERFACE, &mut host) != kResultOk {
            return None;
        }
        let methods = &**host.cast::<*const Methods>().as_ref()?;
        let project = (methods.get_parent)(host, PROJECT);
        (methods.base.release)(host.cast());
        (!project.is_null()).then_some(ProjectId(project.addr() as u64))
    }
}
