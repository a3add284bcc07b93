//! The host's audio thread.

use super::callbacks::{Host, on_audio_thread};
use super::song::{Metres, Song};
use clack_extensions::params::PluginParams;
use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::ParamValueEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use std::time::{Duration, Instant};

/// A parameter's new value, in CLAP's units, at a frame.
pub type Change = (usize, ClapId, f64);

/// What the plugin told the host about a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin(ClapId),
    Set(ClapId, f64),
    End(ClapId),
}

/// The half of an active plugin that belongs to the audio thread.
pub struct Audio {
    pub(super) processor: StartedPluginAudioProcessor<Host>,
    pub(super) ports: [AudioPorts; 2],
    pub(super) events: [EventBuffer; 2],
    /// Sent with the next block.
    pub(super) queued: Vec<(ClapId, f64)>,
    /// If set, it is set to the time that the plugin takes for each block.
    pub stopwatch: Option<Duration>,
    /// Whether to do all but call the plugin, to time the host's own work.
    pub rehearsing: bool,
    /// The transport, if the host is to have one.
    pub song: Option<Song>,
    pub metres: Metres,
    pub gestures: Vec<Gesture>,
    /// Whether the last block ended with a request to sleep.
    pub may_sleep: bool,
    pub inputs: Vec<Vec<f32>>,
    pub outputs: Vec<Vec<f32>>,
}

pub(super) fn event(frame: usize, id: ClapId, value: f64) -> ParamValueEvent {
    ParamValueEvent::new(frame as u32, id, Pckn::match_all(), value)
}

impl Audio {
    /// Sends what is queued with no block, as a host does to a plugin that sleeps.
    pub fn flush(&mut self) {
        let events: Vec<_> = self.queued.drain(..).map(|(id, value)| event(0, id, value)).collect();
        let mut handle = self.processor.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let events = InputEvents::from_buffer(&events);
        on_audio_thread(|| params.flush_active(&mut handle, &events, &mut OutputEvents::void()));
    }

    /// Processes the first `frames` of `inputs` into `outputs`. Changes count from this block.
    pub fn block(&mut self, frames: usize, changes: impl IntoIterator<Item = Change>) {
        let ([input_ports, output_ports], [sent, received]) = (&mut self.ports, &mut self.events);
        sent.clear();
        received.clear();
        self.queued.drain(..).for_each(|(id, value)| sent.push(&event(0, id, value)));
        changes.into_iter().for_each(|(frame, id, value)| sent.push(&event(frame, id, value)));
        let inputs =
            self.inputs.iter_mut().map(|channel| InputChannel::variable(&mut channel[..frames]));
        let inputs = input_ports.with_input_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(inputs),
        }]);
        let outputs = self.outputs.iter_mut().map(|channel| &mut channel[..frames]);
        let mut outputs = output_ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(outputs),
        }]);
        if self.rehearsing {
            std::hint::black_box((&inputs, &outputs, &sent));
            return;
        }
        let transport = self.song.as_mut().map(|song| song.next_block(frames, self.metres));
        let start = self.stopwatch.map(|_| Instant::now());
        on_audio_thread(|| {
            let status = self
                .processor
                .process(
                    &inputs,
                    &mut outputs,
                    &sent.as_input(),
                    &mut received.as_output(),
                    None,
                    transport.as_ref(),
                )
                .unwrap();
            self.may_sleep = status == ProcessStatus::Sleep;
        });
        self.stopwatch = start.map(|start| start.elapsed());
        self.gestures.extend(received.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(begin) => begin.param_id().map(Gesture::Begin),
            CoreEventSpace::ParamValue(set) => {
                set.param_id().map(|id| Gesture::Set(id, set.value()))
            }
            CoreEventSpace::ParamGestureEnd(end) => end.param_id().map(Gesture::End),
            _ => None,
        }));
    }

    /// Processes whole signals, in blocks of the given sizes over and over. Missing channels are silent.
    pub fn run(
        &mut self,
        signals: &[Vec<f32>],
        blocks: &[usize],
        changes: &[Change],
    ) -> Vec<Vec<f32>> {
        let (mut result, mut at, mut changes) = (vec![Vec::new(); self.outputs.len()], 0, changes);
        for &block in blocks.iter().cycle() {
            let frames = block.min(signals[0].len() - at);
            if frames == 0 {
                break;
            }
            for (channel, input) in self.inputs.iter_mut().enumerate() {
                match signals.get(channel) {
                    Some(signal) => input[..frames].copy_from_slice(&signal[at..at + frames]),
                    None => input[..frames].fill(0.0),
                }
            }
            self.outputs.iter_mut().for_each(|output| output[..frames].fill(f32::NAN));
            let due = changes
                .split_off(..changes.partition_point(|change| change.0 < at + frames))
                .unwrap();
            self.block(frames, due.iter().map(|&(frame, id, value)| (frame - at, id, value)));
            result
                .iter_mut()
                .zip(&self.outputs)
                .for_each(|(all, block)| all.extend(&block[..frames]));
            at += frames;
        }
        result
    }

    pub fn reset(&mut self) {
        on_audio_thread(|| self.processor.reset());
    }

    /// Frees the host's own buffers, for measuring the plugin's memory. No block can follow.
    pub fn shed_buffers(&mut self) {
        (self.inputs, self.outputs, self.events) = Default::default();
    }

    pub fn tail_frames(&mut self) -> u32 {
        let handle = self.processor.plugin_handle();
        handle.get_extension::<PluginTail>().unwrap().get(&handle).to_raw()
    }
}
