//! Our calls to a CLAP host. It may lack any of its extensions.

use super::ffi::call;
use crate::host::param_ids::ParamIds;
use crate::instance::{Edit, Outbox, TrackInfo};
use crate::signals::take;
use crate::window::Size;
use clap_sys::events::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::track_info::*;
use clap_sys::host::clap_host;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy)]
struct Host(*const clap_host);

// SAFETY: other threads make only the calls that CLAP allows from any thread.
unsafe impl Send for Host {}

impl Host {
    fn extension<T: Copy>(self, id: &CStr) -> Option<T> {
        // SAFETY: the host outlives the plugin, and each id is asked for with its own type.
        unsafe { call!(*self.0, get_extension(self.0, id.as_ptr())).cast::<T>().as_ref().copied() }
    }

    fn wake(self, is_asleep: &AtomicBool) {
        if take(is_asleep) {
            // SAFETY: the host outlives the plugin.
            unsafe { call!(*self.0, request_process(self.0)) }
        }
    }

    fn call_back(self, params: Option<clap_host_params>) {
        // SAFETY: the host outlives the plugin.
        unsafe {
            call!(*self.0, request_callback(self.0));
            params.inspect(|params| call!(params, request_flush(self.0)));
        }
    }
}

pub struct HostCalls {
    host: Host,
    params: ParamIds,
    tail: OnceLock<Option<clap_host_tail>>,
    is_asleep: Arc<AtomicBool>,
}

fn header<T>(type_: clap_event_type) -> clap_event_header {
    let (size, space_id) = (size_of::<T>() as u32, CLAP_CORE_EVENT_SPACE_ID);
    clap_event_header { size, time: 0, space_id, type_, flags: CLAP_EVENT_IS_LIVE }
}

impl HostCalls {
    /// # Safety
    ///
    /// The host must outlive this.
    pub unsafe fn new(host: *const clap_host, params: ParamIds) -> Self {
        Self { host: Host(host), params, tail: OnceLock::new(), is_asleep: Arc::default() }
    }

    pub fn params(&self) -> &ParamIds {
        &self.params
    }

    /// Has the host wake us and call us whenever there is something in the outbox.
    pub fn connect(&self, outbox: &Outbox) {
        let (host, params) = (self.host, self.host.extension(CLAP_EXT_PARAMS));
        self.tail.get_or_init(|| host.extension(CLAP_EXT_TAIL));
        let is_asleep = self.is_asleep.clone();
        outbox.set_doorbell(Some(Box::new(move || {
            host.call_back(params);
            host.wake(&is_asleep);
        })));
    }

    /// Safe on the audio thread.
    ///
    /// # Safety
    ///
    /// `events` must be null or valid.
    #[inline(always)]
    pub unsafe fn send_edits(&self, outbox: &Outbox, events: *const clap_output_events) {
        if outbox.has_edits() {
            // SAFETY: the caller's promise.
            unsafe { self.push_edits(outbox, events) }
        }
    }

    #[cold]
    unsafe fn push_edits(&self, outbox: &Outbox, events: *const clap_output_events) {
        // SAFETY: the caller's promise. Each event starts with its header, and the host copies it.
        unsafe {
            let Some(list) = events.as_ref() else { return };
            while let Some((param, edit)) = outbox.next_edit() {
                let Some(param_id) = self.params.id_of(param) else { continue };
                let gesture = |type_| {
                    let event = clap_event_param_gesture {
                        header: header::<clap_event_param_gesture>(type_),
                        param_id,
                    };
                    call!(list, try_push(list, (&raw const event).cast()))
                };
                match edit {
                    Edit::Begin => gesture(CLAP_EVENT_PARAM_GESTURE_BEGIN),
                    Edit::End => gesture(CLAP_EVENT_PARAM_GESTURE_END),
                    Edit::Set(normalized) => {
                        let event = clap_event_param_value {
                            header: header::<clap_event_param_value>(CLAP_EVENT_PARAM_VALUE),
                            param_id,
                            cookie: std::ptr::null_mut(),
                            note_id: -1,
                            port_index: -1,
                            channel: -1,
                            key: -1,
                            // The wrapper's range is 0 to 1, or to the number of steps.
                            value: match param.step_count() {
                                Some(steps) => (f64::from(normalized) * steps as f64).round(),
                                None => normalized.into(),
                            },
                        };
                        call!(list, try_push(list, (&raw const event).cast()))
                    }
                };
            }
        }
    }

    /// Ends any sleep. For any thread.
    pub fn wake_host(&self) {
        self.host.wake(&self.is_asleep);
    }

    #[inline]
    pub fn set_asleep(&self, is_asleep: bool) {
        self.is_asleep.store(is_asleep, Relaxed);
    }

    /// For the audio thread.
    pub fn report_new_tail(&self) {
        if let Some(Some(tail)) = self.tail.get() {
            // SAFETY: the host is alive.
            unsafe { call!(tail, changed(self.host.0)) }
        }
    }

    /// For the main thread.
    pub fn mark_project_changed(&self) {
        if let Some(state) = self.host.extension::<clap_host_state>(CLAP_EXT_STATE) {
            // SAFETY: the host is alive.
            unsafe { call!(state, mark_dirty(self.host.0)) }
        }
    }

    /// For the main thread.
    pub fn track(&self) -> TrackInfo {
        let extension = [CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT]
            .into_iter()
            .find_map(|id| self.host.extension::<clap_host_track_info>(id));
        // SAFETY: the structure is plain data, and the host is alive.
        let info = extension.and_then(|extension| unsafe {
            let mut info: clap_track_info = std::mem::zeroed();
            call!(extension, get(self.host.0, &mut info)).then_some(info)
        });
        let having = |flag| info.filter(|info| info.flags & flag != 0);
        let name = having(CLAP_TRACK_INFO_HAS_TRACK_NAME).map(|info| {
            let bytes = info.name.into_iter().map(|byte| byte as u8).take_while(|byte| *byte != 0);
            String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).into()
        });
        let colour = having(CLAP_TRACK_INFO_HAS_TRACK_COLOR).map(|info| info.color);
        TrackInfo {
            name,
            colour: colour.map(|colour| [colour.red, colour.green, colour.blue]),
            is_master: having(CLAP_TRACK_INFO_IS_FOR_MASTER).is_some(),
        }
    }

    /// Returns whether the host agrees.
    pub fn ask_for_size(&self, [width, height]: Size) -> bool {
        let gui = self.host.extension::<clap_host_gui>(CLAP_EXT_GUI);
        // SAFETY: the host is alive.
        gui.is_some_and(|gui| unsafe { call!(gui, request_resize(self.host.0, width, height)) })
    }
}
