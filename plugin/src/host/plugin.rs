//! The plugin within nice-plug's wrappers.

use crate::audio::Player;
use crate::controls::{Controls, MAX_CHANNELS};
use crate::instance::threads::Threads;
use crate::instance::{Instance, migration};
use crate::settings::Settings;
use nice_plug::prelude::*;
use std::cell::Cell;
use std::sync::Arc;

pub struct Auricle {
    instance: Arc<Instance>,
    /// Present while the plugin is active.
    player: Option<Player>,
    /// Held for its `Drop`, which stops them.
    _threads: Threads,
}

thread_local! {
    /// The wrappers make the plugin themselves, with no argument and no way to reach it after.
    static NEXT_INSTANCE: Cell<Option<Arc<Instance>>> = const { Cell::new(None) };
}

/// Makes a wrapper with `wrap`, and returns it with the instance inside it.
pub fn wrapped<T>(wrap: impl FnOnce() -> T) -> (T, Arc<Instance>) {
    let instance = Arc::new(Instance::new(Settings::usual()));
    NEXT_INSTANCE.set(Some(instance.clone()));
    (wrap(), instance)
}

impl Default for Auricle {
    fn default() -> Self {
        let instance =
            NEXT_INSTANCE.take().unwrap_or_else(|| Arc::new(Instance::new(Settings::usual())));
        Self { _threads: Threads::start(instance.clone()), instance, player: None }
    }
}

/// The channels that the wrappers process in place. They drop any input that has no output.
pub const fn inner_outputs(inputs: usize) -> usize {
    if inputs < 2 { 2 } else { inputs }
}

/// One for each number of inputs, from 1 up. Only the fronts see these.
const LAYOUTS: [AudioIOLayout; MAX_CHANNELS] = {
    let (mut layouts, mut index) = ([AudioIOLayout::const_default(); MAX_CHANNELS], 0);
    while index < MAX_CHANNELS {
        layouts[index].main_input_channels = NonZeroU32::new(index as u32 + 1);
        layouts[index].main_output_channels = NonZeroU32::new(inner_outputs(index + 1) as u32);
        index += 1;
    }
    layouts
};

impl Plugin for Auricle {
    const NAME: &'static str = "Auricle";
    const VENDOR: &'static str = "Auricle";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &LAYOUTS;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    // The fronts have the editor. That also keeps the wrappers' locks for it off the audio thread.
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.clone()
    }

    fn filter_state(state: &mut PluginState) {
        migration::add_missing_params(state);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let instance = &self.instance;
        let (rate, channels) = (config.sample_rate, instance.host().wiring().inputs());
        let renderer = instance.heads().activate(rate.into(), channels, instance.controls());
        self.player = renderer.map(|renderer| {
            Player::new(renderer, instance.headphones().activate(Some(rate.into())), rate, channels)
        });
        self.player.is_some()
    }

    fn deactivate(&mut self) {
        self.instance.heads().deactivate();
        self.instance.headphones().activate(None);
        self.player = None;
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.reset(&self.instance);
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let Some(player) = &mut self.player {
            player.process(&self.instance, buffer.as_slice(), context.transport());
        }
        // The fronts report the tail's length.
        ProcessStatus::Tail(0)
    }
}

impl ClapPlugin for Auricle {
    const CLAP_ID: &'static str = "org.auricle.panner";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Binaural panner for your own SOFA files");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Utility,
        ClapFeature::Mono,
        ClapFeature::Stereo,
        ClapFeature::Surround,
        ClapFeature::Ambisonic,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let controls = self.instance.controls();
        context.add_section("Auricle", |section| {
            section.add_page("Position", |page| {
                let Controls { azimuth, elevation, width, distance, gain, head_size, .. } =
                    controls;
                for param in [
                    azimuth,
                    elevation,
                    width,
                    distance,
                    gain,
                    &controls.room_amount,
                    &controls.room_size,
                    head_size,
                ] {
                    page.add_param(param);
                }
            });
            section.add_page("Head", |page| {
                controls.turn().iter().for_each(|param| page.add_param(*param));
                page.add_param(&controls.recentre);
                controls.flips().iter().for_each(|param| page.add_param(*param));
                page.add_param(&controls.head_tracking);
            });
            section.add_page("Room and motion", |page| {
                let Controls { reverb, decay, damping, distance_level, motion, .. } = controls;
                [reverb, decay, damping, distance_level]
                    .into_iter()
                    .for_each(|param| page.add_param(param));
                page.add_param(&motion.shape);
                [&motion.period, &motion.depth, &motion.phase]
                    .into_iter()
                    .for_each(|param| page.add_param(param));
            });
        });
    }
}

impl Vst3Plugin for Auricle {
    const VST3_CLASS_ID: [u8; 16] = *b"AuricleBinaural1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
}
