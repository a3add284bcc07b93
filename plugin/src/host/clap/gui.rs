//! The editor as `clap.gui`. Hosts make all of these calls on their main thread, with our plugin
//! and with pointers that are null or valid.

use super::ffi::text;
use super::front::Front;
use crate::window::{Editor, Parent, Size};
use clap_sys::ext::gui::*;
use clap_sys::plugin::clap_plugin;
use std::ffi::{CStr, c_char};
use std::rc::Rc;

type Plugin = *const clap_plugin;

const API: &CStr =
    Parent::by_system(CLAP_WINDOW_API_X11, CLAP_WINDOW_API_COCOA, CLAP_WINDOW_API_WIN32);

pub static GUI: clap_plugin_gui = clap_plugin_gui {
    is_api_supported: Some(is_api_supported),
    get_preferred_api: Some(get_preferred_api),
    create: Some(create),
    destroy: Some(destroy),
    set_scale: Some(set_scale),
    get_size: Some(get_size),
    can_resize: Some(can_resize),
    get_resize_hints: Some(get_resize_hints),
    adjust_size: Some(adjust_size),
    set_size: Some(set_size),
    set_parent: Some(set_parent),
    set_transient: Some(set_transient),
    suggest_title: Some(suggest_title),
    show: Some(show),
    hide: Some(hide),
};

pub fn ask_for_wanted_size(front: &Front) {
    let Some(editor) = front.editor.borrow().clone() else { return };
    if let Some(size) = editor.take_wanted_size().filter(|size| front.host.ask_for_size(*size)) {
        editor.resize(size);
    }
}

/// False if there is no editor. The host may call us again from within `work`.
///
/// # Safety
///
/// The plugin must be ours.
unsafe fn with_editor(plugin: Plugin, work: impl FnOnce(&Editor) -> bool) -> bool {
    // SAFETY: the caller's promise.
    let editor = unsafe { Front::of(plugin) }.editor.borrow().clone();
    editor.is_some_and(|editor| work(&editor))
}

/// # Safety
///
/// The pointers must be null or valid.
unsafe fn change_size(
    width: *mut u32,
    height: *mut u32,
    change: impl FnOnce(Size) -> Size,
) -> bool {
    // SAFETY: the caller's promise.
    let Some((width, height)) = (unsafe { width.as_mut().zip(height.as_mut()) }) else {
        return false;
    };
    [*width, *height] = change([*width, *height]);
    true
}

unsafe extern "C" fn is_api_supported(_: Plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: see the module.
    Editor::is_supported() && !is_floating && unsafe { text(api) } == API
}

unsafe extern "C" fn get_preferred_api(
    _: Plugin,
    api: *mut *const c_char,
    is_floating: *mut bool,
) -> bool {
    // SAFETY: see the module.
    let Some((api, is_floating)) = (unsafe { api.as_mut().zip(is_floating.as_mut()) }) else {
        return false;
    };
    (*api, *is_floating) = (API.as_ptr(), false);
    true
}

unsafe extern "C" fn create(plugin: Plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: see the module.
    let (front, is_supported) =
        unsafe { (Front::of(plugin), is_api_supported(plugin, api, is_floating)) };
    if !is_supported || front.editor.borrow().is_some() {
        return false;
    }
    *front.editor.borrow_mut() = Editor::new(front.instance.clone()).map(Rc::new);
    front.editor.borrow().is_some()
}

unsafe extern "C" fn destroy(plugin: Plugin) {
    // SAFETY: see the module.
    unsafe { Front::of(plugin) }.editor.take();
}

unsafe extern "C" fn set_scale(plugin: Plugin, scale: f64) -> bool {
    // SAFETY: see the module.
    unsafe { with_editor(plugin, |editor| editor.set_scale(scale as f32)) }
}

unsafe extern "C" fn get_size(plugin: Plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: see the module.
    unsafe { with_editor(plugin, |editor| change_size(width, height, |_| editor.size())) }
}

extern "C" fn can_resize(_: Plugin) -> bool {
    true
}

unsafe extern "C" fn get_resize_hints(_: Plugin, hints: *mut clap_gui_resize_hints) -> bool {
    // SAFETY: see the module.
    let Some(hints) = (unsafe { hints.as_mut() }) else { return false };
    *hints = clap_gui_resize_hints {
        can_resize_horizontally: true,
        can_resize_vertically: true,
        preserve_aspect_ratio: false,
        aspect_ratio_width: 1,
        aspect_ratio_height: 1,
    };
    true
}

unsafe extern "C" fn adjust_size(plugin: Plugin, width: *mut u32, height: *mut u32) -> bool {
    // SAFETY: see the module.
    unsafe {
        with_editor(plugin, |editor| {
            change_size(width, height, |size| editor.nearest_allowed(size))
        })
    }
}

unsafe extern "C" fn set_size(plugin: Plugin, width: u32, height: u32) -> bool {
    let resize = |editor: &Editor| {
        editor.resize([width, height]);
        true
    };
    // SAFETY: see the module.
    unsafe { with_editor(plugin, resize) }
}

unsafe extern "C" fn set_parent(plugin: Plugin, window: *const clap_window) -> bool {
    // SAFETY: see the module. The host's window stays until the editor is destroyed, and each
    // kind of handle is as large as a pointer.
    unsafe {
        let window = window.as_ref().filter(|window| text(window.api) == API);
        let Some(parent) = window.and_then(|window| Parent::new(window.specific.ptr)) else {
            return false;
        };
        with_editor(plugin, |editor| editor.open(&parent, Box::new(|| ())))
    }
}

extern "C" fn set_transient(_: Plugin, _: *const clap_window) -> bool {
    false
}

extern "C" fn suggest_title(_: Plugin, _: *const c_char) {}

unsafe extern "C" fn show(plugin: Plugin) -> bool {
    // SAFETY: see the module.
    unsafe { with_editor(plugin, |editor| editor.set_visible(true)) }
}

unsafe extern "C" fn hide(plugin: Plugin) -> bool {
    // SAFETY: see the module.
    unsafe { with_editor(plugin, |editor| editor.set_visible(false)) }
}
