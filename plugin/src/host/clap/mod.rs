//! The CLAP: its entry point, and the front of each instance.

mod audio;
mod context;
mod events;
mod ffi;
mod front;
mod gui;
mod host_calls;
mod layouts;
mod ports;

use super::param_ids::ParamIds;
use super::plugin::{Auricle, wrapped};
use crate::controls::Output;
use atomic_float::AtomicF64;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::render::CLAP_EXT_RENDER;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::track_info::{
    CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT, clap_plugin_track_info,
};
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use ffi::{call, text};
use front::Front;
use host_calls::HostCalls;
use nice_plug::wrapper::clap::{PluginDescriptor, Wrapper};
use parking_lot::Mutex;
use std::cell::RefCell;
use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Auricle>);

#[unsafe(no_mangle)]
#[allow(non_upper_case_globals, reason = "this is CLAP's name for it")]
static clap_entry: clap_plugin_entry = {
    extern "C" fn init(_: *const c_char) -> bool {
        true
    }
    extern "C" fn deinit() {}
    clap_plugin_entry {
        clap_version: clap_sys::version::CLAP_VERSION,
        init: Some(init),
        deinit: Some(deinit),
        get_factory: Some(get_factory),
    }
};

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
        1
    }
    extern "C" fn describe(
        _: *const clap_plugin_factory,
        index: u32,
    ) -> *const clap_plugin_descriptor {
        if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
    }
    static FACTORY: clap_plugin_factory = clap_plugin_factory {
        get_plugin_count: Some(count),
        get_plugin_descriptor: Some(describe),
        create_plugin: Some(create_plugin),
    };
    // SAFETY: the host's id is a C string.
    if unsafe { text(id) } == CLAP_PLUGIN_FACTORY_ID { from_ref(&FACTORY).cast() } else { null() }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host outlives the plugin. The wrapper has parameters, and frees itself when its
    // `destroy` is called.
    unsafe {
        if host.is_null() || text(id) != DESCRIPTOR.clap_id() {
            return null();
        }
        let (wrapper, instance) = wrapped(Output::Binaural, || Wrapper::<Auricle>::new(host));
        let inner = *(*Arc::into_raw(wrapper)).clap_plugin.borrow();
        let inner_params: clap_plugin_params =
            *call!(inner, get_extension(&inner, CLAP_EXT_PARAMS.as_ptr())).cast();
        let id_at = |index| {
            let mut info: clap_param_info = std::mem::zeroed();
            call!(inner_params, get_info(&inner, index, &mut info));
            info.id
        };
        let front = Front {
            plugin: clap_plugin {
                init: Some(init),
                destroy: Some(destroy),
                activate: Some(audio::activate),
                deactivate: Some(audio::deactivate),
                start_processing: Some(audio::start_processing),
                stop_processing: Some(audio::stop_processing),
                reset: Some(audio::reset),
                process: Some(audio::process),
                get_extension: Some(get_extension),
                on_main_thread: Some(on_main_thread),
                ..inner
            },
            inner,
            inner_params,
            params: clap_plugin_params {
                get_info: Some(describe_param),
                flush: Some(audio::flush),
                ..inner_params
            },
            host: HostCalls::new(host, ParamIds::new(instance.clone(), id_at)),
            instance,
            ports: Mutex::default(),
            sample_rate: AtomicF64::new(48e3),
            is_active: false.into(),
            processor: None.into(),
            editor: RefCell::default(),
        };
        Box::into_raw(Box::new(front)).cast()
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin, as to all of these calls.
    unsafe {
        let front = Front::of(plugin);
        front.host.connect(front.instance.host().outbox());
        track_changed(plugin);
        call!(front.inner, init(plugin))
    }
}

unsafe extern "C" fn track_changed(plugin: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    let front = unsafe { Front::of(plugin) };
    front.instance.host().set_track(front.host.track());
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the host's last call.
    unsafe {
        let front = Box::from_raw(plugin.cast::<Front>().cast_mut());
        front.editor.take();
        front.instance.host().outbox().set_doorbell(None);
        call!(front.inner, destroy(&front.inner));
    }
}

unsafe extern "C" fn describe_param(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the plugin is ours, and the host's pointer is null or writable.
    unsafe {
        let front = Front::of(plugin);
        // The wrapper aborts at the index after the last.
        (index as usize) < front.host.params().count()
            && call!(front.inner_params, get_info(plugin, index, info))
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the plugin is ours.
    unsafe {
        let front = Front::of(plugin);
        call!(front.inner, on_main_thread(plugin));
        if front.instance.host().outbox().take_project_changed() {
            front.host.mark_project_changed();
        }
        gui::ask_for_wanted_size(front);
    }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    unsafe extern "C" fn tail_frames(plugin: *const clap_plugin) -> u32 {
        // SAFETY: the plugin is ours.
        let front = unsafe { Front::of(plugin) };
        front
            .instance
            .tail_frames(front.sample_rate.load(Relaxed), &front.instance.controls().scene())
    }
    static TRACK: clap_plugin_track_info = clap_plugin_track_info { changed: Some(track_changed) };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail_frames) };
    // SAFETY: the plugin is ours, and the id is a C string.
    unsafe {
        let front = Front::of(plugin);
        match text(id) {
            id if id == CLAP_EXT_PARAMS => from_ref(&front.params).cast(),
            id if id == CLAP_EXT_TAIL => from_ref(&TAIL).cast(),
            id if id == CLAP_EXT_TRACK_INFO || id == CLAP_EXT_TRACK_INFO_COMPAT => {
                from_ref(&TRACK).cast()
            }
            id if id == CLAP_EXT_RENDER => from_ref(&audio::RENDER).cast(),
            id if id == CLAP_EXT_GUI => from_ref(&gui::GUI).cast(),
            id => ports::extension(id)
                .or_else(|| context::extension(id))
                .unwrap_or_else(|| call!(front.inner, get_extension(plugin, id.as_ptr()))),
        }
    }
}
