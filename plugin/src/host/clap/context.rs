//! What a CLAP host says of a state's purpose, and of the project that an instance is in.

use super::ffi::call;
use super::front::Front;
use crate::roster::{ProjectId, Purpose};
use clap_sys::color::clap_color;
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::state_context::*;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};
use std::ffi::{CStr, c_char, c_void};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ptr::from_ref;

/// A draft, which clap-sys does not have.
const PROJECT_LOCATION: &CStr = c"clap.project-location/2";
const KIND_PROJECT: u32 = 1;

/// One step of the path from a project to a plugin.
#[repr(C)]
struct Element {
    flags: u64,
    kind: u32,
    track_kind: u32,
    index: u32,
    id: [c_char; 1024],
    name: [c_char; 256],
    colour: clap_color,
}

#[repr(C)]
struct Location {
    set: unsafe extern "C" fn(*const clap_plugin, *const Element, u32),
}

pub fn extension(id: &CStr) -> Option<*const c_void> {
    static STATE: clap_plugin_state_context =
        clap_plugin_state_context { save: Some(save), load: Some(load) };
    static LOCATION: Location = Location { set: set_location };
    match id {
        id if id == CLAP_EXT_STATE_CONTEXT => Some(from_ref(&STATE).cast()),
        id if id == PROJECT_LOCATION => Some(from_ref(&LOCATION).cast()),
        _ => None,
    }
}

/// # Safety
///
/// `plugin` must be ours.
unsafe fn transfer(
    plugin: *const clap_plugin,
    context: clap_plugin_state_context_type,
    act: impl FnOnce(clap_plugin_state) -> bool,
) -> bool {
    let purpose = match context {
        CLAP_STATE_CONTEXT_FOR_PRESET => Purpose::Preset,
        CLAP_STATE_CONTEXT_FOR_DUPLICATE => Purpose::Duplicate,
        CLAP_STATE_CONTEXT_FOR_PROJECT => Purpose::Project,
        _ => Purpose::Unsaid,
    };
    // SAFETY: the caller's promise, and the wrapper has that extension.
    unsafe {
        let front = Front::of(plugin);
        let state = *call!(front.inner, get_extension(plugin, CLAP_EXT_STATE.as_ptr())).cast();
        front.instance.host().with_purpose(purpose, || act(state))
    }
}

unsafe extern "C" fn save(
    plugin: *const clap_plugin,
    stream: *const clap_ostream,
    context: clap_plugin_state_context_type,
) -> bool {
    // SAFETY: the host passes our plugin, and a valid stream.
    unsafe { transfer(plugin, context, |state| call!(state, save(plugin, stream))) }
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    stream: *const clap_istream,
    context: clap_plugin_state_context_type,
) -> bool {
    // SAFETY: as above.
    unsafe { transfer(plugin, context, |state| call!(state, load(plugin, stream))) }
}

unsafe extern "C" fn set_location(plugin: *const clap_plugin, path: *const Element, length: u32) {
    // SAFETY: the host passes our plugin, and that many elements.
    let (front, first) = unsafe { (Front::of(plugin), path.as_ref().filter(|_| length > 0)) };
    let Some(project) = first.filter(|first| first.kind == KIND_PROJECT) else { return };
    let [id, name] = [&project.id[..], &project.name[..]]
        .map(|text| text.split(|byte| *byte == 0).next().unwrap_or_default());
    // A project with neither cannot be told from another.
    if !id.is_empty() || !name.is_empty() {
        let mut hasher = DefaultHasher::new();
        (id, name).hash(&mut hasher);
        front.instance.name_project(ProjectId(hasher.finish()));
    }
}
