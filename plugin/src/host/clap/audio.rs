//! The CLAP's activation and audio. Hosts make these calls with our plugin, and with pointers that
//! are null or valid.

use super::events::{EventList, transport_of};
use super::front::Front;
use crate::audio::Player;
use crate::host::processor::{Block, Events, NO_CHANNELS, Processor};
use crate::signals::take;
use crate::transport::Transport;
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::render::{CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, CLAP_PROCESS_SLEEP, clap_process,
    clap_process_status,
};
use std::sync::atomic::Ordering::Relaxed;

type Plugin = *const clap_plugin;

/// An export leaves the head tracker out.
pub static RENDER: clap_plugin_render = {
    extern "C" fn needs_real_time(_: Plugin) -> bool {
        false
    }
    unsafe extern "C" fn set(plugin: Plugin, mode: clap_plugin_render_mode) -> bool {
        // SAFETY: see the module.
        unsafe { Front::of(plugin) }.instance.set_offline(mode == CLAP_RENDER_OFFLINE);
        true
    }
    clap_plugin_render { has_hard_realtime_requirement: Some(needs_real_time), set: Some(set) }
};

pub unsafe extern "C" fn activate(
    plugin: Plugin,
    rate: f64,
    _min_frames: u32,
    _max_frames: u32,
) -> bool {
    // SAFETY: see the module.
    let front = unsafe { Front::of(plugin) };
    front.sample_rate.store(rate, Relaxed);
    // SAFETY: this is one of its four calls.
    let processor = unsafe { front.processor() };
    *processor = Processor::activate(&front.instance, rate);
    front.is_active.store(processor.is_some(), Relaxed);
    processor.is_some()
}

pub unsafe extern "C" fn deactivate(plugin: Plugin) {
    // SAFETY: see the module.
    let front = unsafe { Front::of(plugin) };
    // SAFETY: this is one of its four calls.
    *unsafe { front.processor() } = None;
    front.is_active.store(false, Relaxed);
    front.host.set_asleep(false);
    Player::deactivate(&front.instance);
}

/// Some hosts start and stop round every block. Only [`reset`] clears a plugin.
pub extern "C" fn start_processing(_: Plugin) -> bool {
    true
}

pub extern "C" fn stop_processing(_: Plugin) {}

pub unsafe extern "C" fn reset(plugin: Plugin) {
    // SAFETY: see the module.
    let front = unsafe { Front::of(plugin) };
    // SAFETY: this is one of its four calls.
    if let Some(processor) = unsafe { front.processor() } {
        processor.reset(&front.instance);
    }
}

pub unsafe extern "C" fn process(
    plugin: Plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: see the module. That holds for the block's ports, channels and events too.
    unsafe {
        let front = Front::of(plugin);
        let (Some(block), Some(processor)) = (block.as_ref(), front.processor()) else {
            return CLAP_PROCESS_ERROR;
        };
        front.host.send_edits(front.instance.host().outbox(), block.out_events);
        let channels = |ports: *const clap_audio_buffer, count: u32| match ports.as_ref() {
            Some(port) if count > 0 => (port.data32, port.channel_count as usize),
            _ => NO_CHANNELS,
        };
        let inputs = channels(block.audio_inputs, block.audio_inputs_count);
        let outputs = channels(block.audio_outputs, block.audio_outputs_count);
        if let Some(port) = block.audio_outputs.as_mut().filter(|_| block.audio_outputs_count > 0) {
            port.constant_mask = 0;
        }
        processor.process(
            &front.instance,
            &Block::new(inputs, outputs, block.frames_count as usize),
            block.transport.as_ref().map(transport_of).unwrap_or_default(),
            &mut EventList::new(block.in_events, front.host.params()),
        );
        if take(&front.instance.signals().tail_changed) {
            front.host.report_new_tail();
        }
        let may_sleep = processor.ask_to_sleep(&front.instance);
        front.host.set_asleep(may_sleep);
        if may_sleep { CLAP_PROCESS_SLEEP } else { CLAP_PROCESS_CONTINUE }
    }
}

pub unsafe extern "C" fn flush(
    plugin: Plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: see the module.
    unsafe {
        let front = Front::of(plugin);
        let mut events = EventList::new(input, front.host.params());
        if events.is_any() {
            events.apply_until(usize::MAX, &mut Transport::default());
            // Motion or tracking may have been switched on.
            front.host.wake_host();
        }
        front.host.send_edits(front.instance.host().outbox(), output);
    }
}
