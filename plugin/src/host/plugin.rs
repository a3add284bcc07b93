//! The plugin within nice-plug's wrappers: its names, parameters and state.

use crate::controls::{Controls, Output};
use crate::instance::threads::Threads;
use crate::instance::{Instance, Registry, migration};
use crate::settings::Settings;
use nice_plug::prelude::*;
use std::cell::Cell;
use std::sync::{Arc, LazyLock};

pub struct Auricle {
    instance: Arc<Instance>,
    /// Held for its `Drop`, which stops them.
    _threads: Threads,
}

thread_local! {
    /// The wrappers make the plugin themselves, with no argument and no way to reach it after.
    static NEXT_INSTANCE: Cell<Option<Arc<Instance>>> = const { Cell::new(None) };
}

fn new_instance(output: Output) -> Arc<Instance> {
    static REGISTRY: LazyLock<Arc<Registry<Instance>>> = LazyLock::new(Arc::default);
    Arc::new(Instance::with_output(Settings::usual(), REGISTRY.clone(), output))
}

/// Makes a wrapper with `wrap`, and returns it with the instance inside it.
pub fn wrapped<T>(output: Output, wrap: impl FnOnce() -> T) -> (T, Arc<Instance>) {
    let instance = new_instance(output);
    NEXT_INSTANCE.set(Some(instance.clone()));
    (wrap(), instance)
}

impl Default for Auricle {
    fn default() -> Self {
        let instance = NEXT_INSTANCE.take().unwrap_or_else(|| new_instance(Output::Binaural));
        Self { _threads: Threads::start(instance.clone()), instance }
    }
}

impl Plugin for Auricle {
    const NAME: &'static str = "Auricle";
    const VENDOR: &'static str = "Auricle";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: NonZeroU32::new(2),
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];

    // The fronts have the editor.
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.clone()
    }

    fn filter_state(state: &mut PluginState) {
        migration::add_missing_params(state);
    }

    /// The fronts play the audio, and never activate the wrappers.
    fn process(
        &mut self,
        _: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        ProcessStatus::Error("only a front can process")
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
            section.add_page("Mix", |page| {
                let Controls { direct, binaural, room_low_cut, clarity, spread, .. } = controls;
                [direct, binaural, room_low_cut, clarity, spread]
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
