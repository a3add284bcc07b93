//! A small CLAP host around the built bundle. Every block it processes is checked for allocation.

mod audio;
mod callbacks;
mod context;
mod song;

pub use audio::{Audio, Change, Gesture};
pub use song::{Metres, Song, WALTZ};

use audio::event;
use callbacks::{Host, MainThread, Shared};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::track_info::PluginTrackInfo;
use clack_host::prelude::*;
use serde_json::Value;
use std::collections::HashMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::Ordering;

pub const MAX_BLOCK: usize = 4096;

static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
    // SAFETY: the bundle is this project's own.
    unsafe { PluginEntry::load(crate::bundle("clap")) }.unwrap()
});

pub struct Plugin {
    pub instance: PluginInstance<Host>,
    pub audio: Option<Audio>,
    pub params: PluginParams,
    pub ids: HashMap<String, ClapId>,
}

impl Plugin {
    /// An inactive instance with this many inputs.
    pub fn new(channels: usize) -> Self {
        let mut plugin = Self::in_host(true);
        plugin.select(|_, inputs| inputs == channels);
        plugin
    }

    /// Selects the first configuration whose name and number of inputs are `wanted`.
    pub fn select(&mut self, wanted: impl Fn(&str, usize) -> bool) {
        let handle = self.instance.plugin_handle();
        let configs = handle.get_extension::<PluginAudioPortsConfig>().unwrap();
        let config = (0..configs.count(&handle)).find_map(|index| {
            let mut buffer = AudioPortsConfigBuffer::new();
            let config = configs.get(&handle, index, &mut buffer)?;
            let name = std::str::from_utf8(config.name).unwrap();
            wanted(name, config.main_input?.channel_count as usize).then_some(config.id)
        });
        configs.select(&handle, config.expect("there is such a configuration")).unwrap();
    }

    pub fn channels(&mut self, is_input: bool) -> usize {
        let (handle, mut buffer) = (self.instance.plugin_handle(), AudioPortInfoBuffer::new());
        let ports = handle.get_extension::<PluginAudioPorts>().unwrap();
        ports.get(&handle, 0, is_input, &mut buffer).unwrap().channel_count as usize
    }

    /// An inactive instance as it comes, in a host that may lack `clap.gui`.
    pub fn in_host(has_gui: bool) -> Self {
        Self::of_entry(&ENTRY, has_gui)
    }

    /// The same from any release's bundle.
    pub fn of_entry(entry: &PluginEntry, has_gui: bool) -> Self {
        let info = HostInfo::new("Auricle's tests", "", "", "1").unwrap();
        let mut instance = PluginInstance::<Host>::new(
            |_| Shared {
                main_thread: std::thread::current().id(),
                wants_callback: false.into(),
                has_gui,
                wanted_size: None.into(),
            },
            |_| MainThread::default(),
            entry,
            c"org.auricle.panner",
            &info,
        )
        .unwrap();
        let handle = instance.plugin_handle();
        let params = handle.get_extension::<PluginParams>().unwrap();
        let ids = (0..params.count(&handle)).map(|index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            (String::from_utf8_lossy(info.name).into_owned(), info.id)
        });
        Self { ids: ids.collect(), instance, audio: None, params }
    }

    /// An instance that is active at 48 kHz, with parameters set by name and typed value.
    pub fn playing(channels: usize, settings: &[(&str, &str)]) -> Self {
        let mut plugin = Self::new(channels);
        settings.iter().for_each(|(name, text)| plugin.set(name, text));
        plugin.activate(crate::signal::RATE);
        plugin
    }

    pub fn activate(&mut self, sample_rate: f64) {
        self.deactivate();
        let config = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        let [inputs, outputs] =
            [true, false].map(|is_input| vec![vec![0.0; MAX_BLOCK]; self.channels(is_input)]);
        let processor =
            self.instance.activate(|_, _| (), config).unwrap().start_processing().unwrap();
        self.audio = Some(Audio {
            processor,
            ports: [(); 2].map(|()| AudioPorts::with_capacity(16, 1)),
            events: [(); 2].map(|()| EventBuffer::with_capacity(4096)),
            queued: Vec::new(),
            stopwatch: None,
            rehearsing: false,
            song: None,
            metres: WALTZ,
            gestures: Vec::new(),
            may_sleep: false,
            inputs,
            outputs,
        });
    }

    pub fn deactivate(&mut self) {
        if let Some(audio) = self.audio.take() {
            self.instance.deactivate(audio.processor.stop_processing());
        }
    }

    /// Stops processing and starts it again, as some hosts do round every block.
    pub fn restart_processing(&mut self) {
        self.audio = self.audio.take().map(|audio| Audio {
            processor: audio.processor.stop_processing().start_processing().unwrap(),
            ..audio
        });
    }

    pub fn audio(&mut self) -> &mut Audio {
        self.audio.as_mut().expect("the plugin is active")
    }

    /// Processes whole signals in blocks of 512.
    pub fn run(&mut self, signals: &[Vec<f32>]) -> Vec<Vec<f32>> {
        self.audio().run(signals, &[512], &[])
    }

    /// Does what the plugin has asked of the main thread.
    pub fn idle(&mut self) {
        if self
            .instance
            .access_shared_handler(|shared| shared.wants_callback.swap(false, Ordering::Acquire))
        {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// Says whether it exports.
    pub fn set_offline(&mut self, is_offline: bool) {
        let handle = self.instance.plugin_handle();
        let mode = if is_offline { RenderMode::Offline } else { RenderMode::Realtime };
        handle.get_extension::<PluginRender>().unwrap().set(&handle, mode).unwrap();
    }

    pub fn name_track(&mut self, name: &str) {
        self.instance.access_handler(|main| main.track.set(name.into()).unwrap());
        let handle = self.instance.plugin_handle();
        handle.get_extension::<PluginTrackInfo>().unwrap().changed(&handle);
    }

    pub fn has_marked_the_project(&mut self) -> bool {
        self.idle();
        self.instance.access_handler(|main| main.is_dirty.get())
    }

    /// The top of a parameter's range, in CLAP's units.
    pub fn highest(&mut self, name: &str) -> f64 {
        let handle = self.instance.plugin_handle();
        let highest = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = self.params.get_info(&handle, index, &mut buffer)?;
            (info.id == self.ids[name]).then_some(info.max_value)
        };
        (0..self.params.count(&handle)).find_map(highest).unwrap()
    }

    /// A change to a typed value, at a frame.
    pub fn change(&mut self, frame: usize, name: &str, text: &str) -> Change {
        let value = self.params.text_to_value(
            &self.instance.plugin_handle(),
            self.ids[name],
            &CString::new(text).unwrap(),
        );
        (frame, self.ids[name], value.unwrap_or_else(|| panic!("{name} refused {text:?}")))
    }

    /// Sets a parameter: at once if the plugin is inactive, else with the next block.
    pub fn set(&mut self, name: &str, text: &str) {
        let (_, id, value) = self.change(0, name, text);
        match (&mut self.audio, self.instance.inactive_plugin_handle()) {
            (Some(audio), _) => audio.queued.push((id, value)),
            (None, handle) => {
                let events = [event(0, id, value)];
                self.params.flush(
                    &mut handle.unwrap(),
                    &InputEvents::from_buffer(&events),
                    &mut OutputEvents::void(),
                );
            }
        }
    }

    /// A parameter's value as the plugin shows it.
    pub fn text(&mut self, name: &str) -> String {
        let (handle, id, mut buffer) = (self.instance.plugin_handle(), self.ids[name], [0; 64]);
        let value = self.params.get_value(&handle, id).unwrap();
        String::from_utf8_lossy(self.params.value_to_text(&handle, id, value, &mut buffer).unwrap())
            .into()
    }

    /// nice-plug's state, which CLAP stores as its length and then JSON.
    pub fn save(&mut self) -> Value {
        let (handle, mut bytes) = (self.instance.plugin_handle(), Vec::new());
        handle.get_extension::<PluginState>().unwrap().save(&handle, &mut bytes).unwrap();
        serde_json::from_slice(&bytes[8..]).unwrap()
    }

    pub fn restore(&mut self, state: &Value) {
        let (handle, json) = (self.instance.plugin_handle(), state.to_string());
        let bytes = [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat();
        handle.get_extension::<PluginState>().unwrap().load(&handle, &mut &bytes[..]).unwrap();
    }

    /// Loads a set without the editor, as a project does that was saved just after a drop.
    pub fn load(&mut self, path: &Path) {
        let mut state = self.save();
        state["fields"]["loading"] = path.to_str().unwrap().into();
        self.restore(&state);
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
