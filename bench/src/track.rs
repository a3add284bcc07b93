//! A CLAP instance on a track of a playing song, called with as little of a host as can be.

use auricle_tests::host::Plugin;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::{CLAP_PROCESS_SLEEP, clap_process};
use std::ptr::null_mut;

pub const RATE: f64 = 48e3;
pub const LONGEST_BLOCK: usize = 512;

/// Two inputs and up to 16 outputs, which all tracks use in turn.
#[repr(align(64))]
pub struct Buffers(pub [[f32; LONGEST_BLOCK]; 18]);

/// A parameter that goes round a part of its range, with one event in each block.
#[derive(Clone, Copy)]
pub struct Lane {
    pub id: u32,
    pub from: f64,
    pub to: f64,
    pub seconds: f64,
    /// How far through it is, from 0 to 1.
    pub place: f64,
}

pub struct Track {
    plugin: Plugin,
    inputs: u32,
    outputs: u32,
    lane: Option<Lane>,
    frames_played: usize,
    /// Whether the last block ended with a request to sleep.
    pub may_sleep: bool,
}

impl Track {
    /// `plugin` must be active.
    pub fn new(mut plugin: Plugin, lane: Option<Lane>) -> Self {
        let [inputs, outputs] = [true, false].map(|is_input| plugin.channels(is_input) as u32);
        Self { plugin, inputs, outputs, lane, frames_played: 0, may_sleep: false }
    }

    pub fn set_lane(&mut self, lane: Lane) {
        self.lane = Some(lane);
    }

    fn transport(&self) -> clap_event_transport {
        let seconds = self.frames_played as f64 * (1.0 / RATE);
        clap_event_transport {
            flags: CLAP_TRANSPORT_HAS_TEMPO
                | CLAP_TRANSPORT_HAS_BEATS_TIMELINE
                | CLAP_TRANSPORT_HAS_SECONDS_TIMELINE
                | CLAP_TRANSPORT_IS_PLAYING,
            song_pos_beats: (2.0 * seconds * CLAP_BEATTIME_FACTOR as f64) as i64,
            song_pos_seconds: (seconds * CLAP_SECTIME_FACTOR as f64) as i64,
            tempo: 120.0,
            // SAFETY: the structure is plain data.
            ..unsafe { std::mem::zeroed() }
        }
    }

    fn event(&mut self, frames: usize) -> Option<clap_event_param_value> {
        let lane = self.lane.as_mut()?;
        lane.place += frames as f64 / (RATE * lane.seconds);
        lane.place -= f64::from(lane.place >= 1.0);
        let size = size_of::<clap_event_param_value>() as u32;
        Some(clap_event_param_value {
            header: clap_event_header {
                size,
                time: 0,
                space_id: CLAP_CORE_EVENT_SPACE_ID,
                type_: CLAP_EVENT_PARAM_VALUE,
                flags: 0,
            },
            param_id: lane.id,
            cookie: null_mut(),
            note_id: -1,
            port_index: -1,
            channel: -1,
            key: -1,
            value: lane.from + (lane.to - lane.from) * lane.place,
        })
    }

    pub fn play(&mut self, buffers: &mut Buffers, frames: usize) {
        unsafe extern "C" fn count(list: *const clap_input_events) -> u32 {
            // SAFETY: it is the list below.
            unsafe { !(*list).ctx.is_null() }.into()
        }
        unsafe extern "C" fn get(
            list: *const clap_input_events,
            _: u32,
        ) -> *const clap_event_header {
            // SAFETY: as above.
            unsafe { (*list).ctx.cast() }
        }
        extern "C" fn push(_: *const clap_output_events, _: *const clap_event_header) -> bool {
            true
        }
        let mut event = self.event(frames);
        let ctx = event.as_mut().map_or(null_mut(), |event| std::ptr::from_mut(event).cast());
        let mut channels = buffers.0.each_mut().map(|channel| channel.as_mut_ptr());
        let port = |data32, channel_count| clap_audio_buffer {
            data32,
            data64: null_mut(),
            channel_count,
            latency: 0,
            constant_mask: 0,
        };
        let channels = channels.as_mut_ptr();
        let block = clap_process {
            steady_time: self.frames_played as i64,
            frames_count: frames.min(LONGEST_BLOCK) as u32,
            transport: &self.transport(),
            audio_inputs: &port(channels, self.inputs),
            audio_outputs: &mut port(channels.wrapping_add(2), self.outputs),
            audio_inputs_count: 1,
            audio_outputs_count: 1,
            in_events: &clap_input_events { ctx, size: Some(count), get: Some(get) },
            out_events: &clap_output_events { ctx: null_mut(), try_push: Some(push) },
        };
        let plugin = self.plugin.instance.raw_instance();
        // SAFETY: the plugin is active, and all that the block points to outlives the call.
        self.may_sleep = plugin.process.map(|process| unsafe { process(plugin, &block) })
            == Some(CLAP_PROCESS_SLEEP);
        self.frames_played += frames;
    }
}
