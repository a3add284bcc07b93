//! Auricle as a CLAP and VST3 plugin.
//!
//! Three kinds of thread meet in [`shared::Shared`]: the host's audio thread runs the
//! [`player`], a [`trainer`] thread of our own prepares what the [`session`] asks for, and the
//! [`editor`] has the host's or its own.

mod editor;
mod handover;
mod library;
mod osc;
mod params;
mod player;
mod session;
mod shared;
mod state;
mod tracker;
mod trainer;
mod units;

#[doc(hidden)]
pub use state::fuzz as fuzz_state;

use nice_plug::prelude::*;
use player::Player;
use shared::Shared;
use std::sync::Arc;
use trainer::Trainer;

struct Auricle {
    shared: Arc<Shared>,
    /// Present while the plugin is active.
    player: Option<Player>,
    /// Held for its `Drop`, which stops the thread.
    _trainer: Trainer,
}

impl Default for Auricle {
    fn default() -> Self {
        let shared = Arc::new(Shared::default());
        Self { _trainer: Trainer::start(shared.clone()), shared, player: None }
    }
}

const fn layout(name: &'static str, inputs: u32, outputs: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        names: PortNames { layout: Some(name), ..PortNames::const_default() },
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Auricle {
    const NAME: &'static str = "Auricle";
    const VENDOR: &'static str = "Auricle";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // CLAP hosts store a layout by its place in this list: add new ones at the end. Surround has
    // as many outputs as inputs because nice-plug drops the inputs that have no output.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        layout("Stereo", 2, 2),
        layout("Mono to stereo", 1, 2),
        layout("Quad", 4, 4),
        layout("5.1", 6, 6),
        layout("7.1", 8, 8),
        layout("7.1.4", 12, 12),
        layout("9.1.6", 16, 16),
    ];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = editor::Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(editor::Editor::new(self.shared.clone()))
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let channels = layout.main_input_channels.map_or(1, NonZeroU32::get) as usize;
        let renderer = self.shared.session.activate(
            config.sample_rate.into(),
            channels,
            &self.shared.controls,
        );
        self.player = renderer.map(|renderer| Player::new(renderer, config.sample_rate, channels));
        self.player.is_some()
    }

    fn deactivate(&mut self) {
        self.shared.session.deactivate();
        self.player = None;
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.reset(&self.shared);
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        _: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(player) = &mut self.player else { return ProcessStatus::Normal };
        player.process(&self.shared, buffer.as_slice());
        ProcessStatus::Tail(player.tail_frames())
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
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let controls = &self.shared.controls;
        context.add_section("Auricle", |section| {
            section.add_page("Position", |page| {
                let params::Controls {
                    azimuth, elevation, width, distance, gain, head_size, ..
                } = controls;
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
        });
    }
}

impl Vst3Plugin for Auricle {
    const VST3_CLASS_ID: [u8; 16] = *b"AuricleBinaural1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
}

nice_export_clap!(Auricle);
nice_export_vst3!(Auricle);

/// Property tests run the same cases every time.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
