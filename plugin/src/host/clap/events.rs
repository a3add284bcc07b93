//! What a CLAP host sends with a block.

use super::ffi::call;
use crate::host::param_ids::ParamIds;
use crate::host::processor::Events;
use crate::transport::{Bar, Tempo, Transport};
use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

#[inline]
pub fn transport_of(event: &clap_event_transport) -> Transport {
    let has = |flag: clap_transport_flags| event.flags & flag != 0;
    let quarters = |time: i64| time as f64 / CLAP_BEATTIME_FACTOR as f64;
    let has_beats = has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE);
    let metre = has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)
        .then_some([event.tsig_num.into(), event.tsig_denom.into()]);
    Transport {
        is_playing: has(CLAP_TRANSPORT_IS_PLAYING),
        is_looping: has(CLAP_TRANSPORT_IS_LOOP_ACTIVE),
        is_reckoned: false,
        seconds: has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE)
            .then(|| event.song_pos_seconds as f64 / CLAP_SECTIME_FACTOR as f64),
        quarters: has_beats.then(|| quarters(event.song_pos_beats)),
        bar: has_beats.then(|| Bar {
            start_quarters: quarters(event.bar_start),
            number: Some(event.bar_number),
        }),
        tempo: Tempo::new(has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo), metre),
    }
}

pub struct EventList<'a> {
    list: *const clap_input_events,
    params: &'a ParamIds,
    next: u32,
    count: u32,
}

impl<'a> EventList<'a> {
    /// # Safety
    ///
    /// While it is used, `list` must be null or valid.
    #[inline]
    pub unsafe fn new(list: *const clap_input_events, params: &'a ParamIds) -> Self {
        // SAFETY: the caller's promise.
        let count = unsafe { list.as_ref().map_or(0, |events| call!(events, size(list))) };
        Self { list, params, next: 0, count }
    }

    pub fn is_any(&self) -> bool {
        self.count > 0
    }
}

impl Events for EventList<'_> {
    #[inline]
    fn apply_until(&mut self, frame: usize, transport: &mut Transport) -> Option<usize> {
        while self.next < self.count {
            // SAFETY: a list with events is valid, and each is of the type that its header says.
            unsafe {
                let event = call!(*self.list, get(self.list, self.next));
                match event
                    .as_ref()
                    .filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)
                    .map(|header| (header.type_, header.time as usize))
                {
                    Some((_, time)) if time > frame => return Some(time),
                    Some((CLAP_EVENT_PARAM_VALUE, _)) => {
                        let event = &*event.cast::<clap_event_param_value>();
                        self.params.set_in_steps(event.param_id, event.value, false);
                    }
                    Some((CLAP_EVENT_PARAM_MOD, _)) => {
                        let event = &*event.cast::<clap_event_param_mod>();
                        self.params.set_in_steps(event.param_id, event.amount, true);
                    }
                    Some((CLAP_EVENT_TRANSPORT, _)) => *transport = transport_of(&*event.cast()),
                    _ => {}
                }
            }
            self.next += 1;
        }
        None
    }
}
