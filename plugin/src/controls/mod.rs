//! The host's parameters. Their ids, ranges and the order of their choices are a promise:
//! projects and automation rely on them.
//!
//! Every one is automatable, even where that is of little use: Ardour ignores the editor's changes
//! to any that is not. Ardour also stores them by their place in the list, so new ones go last.

mod builder;
mod choices;
mod motion;
pub mod units;

pub use choices::*;
pub use motion::{MotionControls, Period};

use crate::signals::Signals;
use crate::transport::Tempo;
use auricle_engine as engine;
use auricle_engine::Scene;
use auricle_presets::LOW_CUT_HZ;
use builder::{ParamBuilder, linear};
use nice_plug::prelude::*;
use std::sync::Arc;
use std::sync::atomic::Ordering;

pub const MAX_CHANNELS: usize = 16;

/// One channel of the Custom layout.
#[derive(Params)]
pub struct Speaker {
    #[id = "speaker_azimuth"]
    pub azimuth: FloatParam,
    #[id = "speaker_elevation"]
    pub elevation: FloatParam,
    #[id = "speaker_gain"]
    pub gain: FloatParam,
}

impl Speaker {
    fn new(make: &ParamBuilder, channel: usize) -> Self {
        let place = engine::Layout::Surround916.speaker(channel, MAX_CHANNELS, 0.0);
        let (place, name) =
            (place.unwrap_or_default().1, |what| format!("Ch {} {what}", channel + 1));
        Self {
            azimuth: make.azimuth(&name("Azimuth"), place.azimuth_degrees),
            elevation: make.degrees(&name("Elevation"), place.elevation_degrees, -90.0..=90.0),
            gain: make.gain(&name("Gain")),
        }
    }
}

#[derive(Params)]
pub struct Controls {
    #[id = "azimuth"]
    pub azimuth: FloatParam,
    #[id = "elevation"]
    pub elevation: FloatParam,
    #[id = "width"]
    pub width: FloatParam,
    #[id = "gain"]
    pub gain: FloatParam,
    #[id = "bypass"]
    pub bypass: BoolParam,
    #[id = "tone"]
    pub tone: EnumParam<Tone>,
    #[id = "quality"]
    pub quality: EnumParam<Quality>,
    #[id = "mirror"]
    pub mirror: EnumParam<Mirror>,
    #[id = "distance"]
    pub distance: FloatParam,
    #[id = "head_size"]
    pub head_size: FloatParam,
    #[id = "room_amount"]
    pub room_amount: FloatParam,
    #[id = "room_size"]
    pub room_size: FloatParam,
    #[id = "yaw"]
    pub yaw: FloatParam,
    #[id = "pitch"]
    pub pitch: FloatParam,
    #[id = "roll"]
    pub roll: FloatParam,
    #[id = "flip_yaw"]
    pub flip_yaw: BoolParam,
    #[id = "flip_pitch"]
    pub flip_pitch: BoolParam,
    #[id = "flip_roll"]
    pub flip_roll: BoolParam,
    /// Acts when it is switched on.
    #[id = "recentre"]
    pub recentre: BoolParam,
    #[id = "head_tracking"]
    pub head_tracking: BoolParam,
    #[id = "osc_port"]
    pub osc_port: IntParam,
    #[id = "osc_network"]
    pub osc_network: BoolParam,
    #[id = "layout"]
    pub layout: EnumParam<Layout>,
    #[id = "custom_lfe"]
    pub custom_lfe: BoolParam,
    #[nested(array, group = "Channel")]
    pub speakers: [Speaker; MAX_CHANNELS],
    /// Does nothing. It steps whenever the head changes, because some hosts mark a project as
    /// changed only for a parameter.
    #[id = "set_revision"]
    pub set_revision: IntParam,
    /// Whether a stereo input keeps its loudness at every Width.
    #[id = "even_level"]
    pub even_level: BoolParam,
    #[id = "channel_order"]
    pub channel_order: EnumParam<ChannelOrder>,
    /// Makes 5.1.2 of 5.1, and 7.1.2 of 7.1. Layout's own list may not grow.
    #[id = "top_pair"]
    pub top_pair: BoolParam,
    #[id = "lfe_gain"]
    pub lfe_gain: FloatParam,
    #[id = "invert"]
    pub invert: BoolParam,
    #[id = "reverb"]
    pub reverb: FloatParam,
    #[id = "decay"]
    pub decay: FloatParam,
    #[id = "damping"]
    pub damping: FloatParam,
    #[id = "distance_level"]
    pub distance_level: FloatParam,
    #[id = "air"]
    pub air: BoolParam,
    #[id = "doppler"]
    pub doppler: BoolParam,
    #[id = "clarity"]
    pub clarity: FloatParam,
    #[id = "headphones"]
    pub headphones: BoolParam,
    #[nested]
    pub motion: MotionControls,
    #[id = "ambisonics"]
    pub ambisonics: BoolParam,
    /// Holds the level of a close source, and keeps paths clear of the head.
    #[id = "near_limit"]
    pub near_limit: BoolParam,
    /// Whether a stereo input of which the host feeds only the left is played as mono.
    #[id = "detect_mono"]
    pub detect_mono: BoolParam,
    #[id = "room_low_cut"]
    pub room_low_cut: FloatParam,
    #[id = "direct"]
    pub direct: FloatParam,
    #[id = "binaural"]
    pub binaural: FloatParam,
    #[id = "measured_room"]
    pub measured_room: FloatParam,
    #[id = "binaural_input"]
    pub binaural_input: BoolParam,
    /// For a host that feeds a mono track to the left input alone, and does not say so.
    #[id = "left_is_mono"]
    pub left_is_mono: BoolParam,
    #[id = "spread"]
    pub spread: FloatParam,
    #[id = "output"]
    pub output: EnumParam<Output>,
    /// For a stereo track that has been given more channels, to carry a field.
    #[id = "stereo_input"]
    pub stereo_input: BoolParam,
}

impl Controls {
    /// Head Size and Output are given their defaults, since some hosts start from those.
    pub fn new(signals: &Arc<Signals>, head_size_percent: f32, output: Output) -> Self {
        let (make, scene, recentre) = (ParamBuilder { signals }, Scene::default(), signals.clone());
        let (min, max) = Scene::DISTANCE_METRES.into_inner();
        Self {
            azimuth: make.azimuth("Azimuth", 0.0).with_callback(make.for_turning()),
            elevation: make
                .degrees("Elevation", 0.0, -90.0..=90.0)
                .with_callback(make.for_turning()),
            width: make.degrees("Width", 0.0, 0.0..=180.0),
            gain: make.gain("Gain"),
            bypass: make.switch("Bypass", false).make_bypass(),
            tone: make.choice("Tone", Tone::Neutral),
            quality: EnumParam::new("Quality", Quality::High).with_callback(make.for_trainer()),
            mirror: make.choice("Mirror", Mirror::Auto),
            distance: make.metres(
                "Distance",
                scene.distance_metres,
                FloatRange::Skewed { min, max, factor: 1.0 / 3.0 },
            ),
            head_size: make.percent("Head Size", head_size_percent, 70.0..=130.0),
            room_amount: make.percent("Room Amount", 0.0, 0.0..=100.0),
            room_size: make.metres("Room Size", scene.room_metres, linear(Scene::ROOM_METRES)),
            yaw: make.turn("Yaw"),
            pitch: make.turn("Pitch"),
            roll: make.turn("Roll"),
            flip_yaw: make.switch("Flip Yaw", false),
            flip_pitch: make.switch("Flip Pitch", false),
            flip_roll: make.switch("Flip Roll", false),
            recentre: BoolParam::new("Recentre", false).with_callback(Arc::new(move |on| {
                recentre.recentre.fetch_or(on, Ordering::Relaxed);
                recentre.scene_changed.store(true, Ordering::Release);
            })),
            head_tracking: BoolParam::new("Head Tracking", false).with_callback(make.for_tracker()),
            osc_port: IntParam::new("OSC Port", 9000, IntRange::Linear { min: 1, max: 65_535 })
                .with_callback(make.for_tracker()),
            osc_network: BoolParam::new("OSC From Network", false)
                .with_callback(make.for_tracker()),
            layout: make.choice("Layout", Layout::Auto),
            custom_lfe: make.switch("Ch 4 Is LFE", true),
            speakers: std::array::from_fn(|channel| Speaker::new(&make, channel)),
            set_revision: IntParam::new("Set Revision", 0, IntRange::Linear { min: 0, max: 999 })
                .hide_in_generic_ui(),
            even_level: make.switch("Even Level", true),
            channel_order: make.choice("Channel Order", ChannelOrder::Wav),
            top_pair: make.switch("Top Pair", false),
            lfe_gain: make.gain("LFE Gain"),
            invert: make.switch("Invert", false),
            reverb: make.percent("Reverb", 0.0, 0.0..=100.0).with_callback(make.for_tail()),
            decay: make
                .seconds("Decay", scene.decay_seconds, Scene::DECAY_SECONDS)
                .with_callback(make.for_tail()),
            damping: make.percent("Damping", 50.0, 0.0..=100.0),
            distance_level: make.percent("Distance Level", 100.0, 0.0..=100.0),
            air: make.switch("Air", true).with_callback(make.for_tail()),
            doppler: make.switch("Doppler", false).with_callback(make.for_tail()),
            clarity: make.percent("Clarity", 0.0, 0.0..=100.0),
            headphones: make.switch("Headphone Correction", true),
            motion: MotionControls::new(&make),
            ambisonics: make.switch("Ambisonics", false),
            near_limit: make.switch("Near Limit", true),
            detect_mono: make.switch("Detect Mono", true),
            room_low_cut: make
                .cutoff("Room Low Cut", LOW_CUT_HZ, Scene::LOW_CUT_HZ)
                .with_callback(make.for_tail()),
            direct: make.percent("Direct", 100.0, 0.0..=100.0),
            binaural: make.percent("Binaural", 100.0, 0.0..=100.0),
            measured_room: make.percent("Measured Room", 100.0, 0.0..=100.0),
            binaural_input: make.switch("Binaural Input", false),
            left_is_mono: make.switch("Left Is Mono", false),
            spread: make.degrees("Spread", 0.0, engine::Source::SPREAD_DEGREES),
            output: make.choice("Output", output),
            stereo_input: make.switch("Stereo Input", false),
        }
    }

    pub fn turn(&self) -> [&FloatParam; 3] {
        [&self.yaw, &self.pitch, &self.roll]
    }

    pub fn flips(&self) -> [&BoolParam; 3] {
        [&self.flip_yaw, &self.flip_pitch, &self.flip_roll]
    }

    /// Those that describe the head, beside its file.
    pub fn of_head(&self) -> [ParamPtr; 4] {
        [
            self.head_size.as_ptr(),
            self.mirror.as_ptr(),
            self.quality.as_ptr(),
            self.measured_room.as_ptr(),
        ]
    }

    /// Those that linked instances have in common: the room's and the head's.
    pub fn linked(&self) -> Vec<ParamPtr> {
        let Self { room_amount, room_size, reverb, decay, damping, room_low_cut, .. } = self;
        let of_room = [room_amount, room_size, reverb, decay, damping, room_low_cut];
        of_room.map(Param::as_ptr).into_iter().chain(self.of_head()).collect()
    }

    pub fn quality(&self) -> engine::Quality {
        engine::Quality::ALL[self.quality.value() as usize]
    }

    /// Everything but the head's rotation, at a usual tempo.
    pub fn scene(&self) -> Scene {
        self.scene_at(Tempo::default())
    }

    pub fn scene_at(&self, tempo: Tempo) -> Scene {
        let mut scene = Scene::default();
        scene.azimuth_degrees = self.azimuth.value();
        scene.elevation_degrees = self.elevation.value();
        scene.distance_metres = self.distance.value();
        scene.gain = gain_factor(&self.gain);
        scene.head_size = self.head_size.value() / 100.0;
        scene.room_amount = self.room_amount.value() / 100.0;
        scene.room_metres = self.room_size.value();
        scene.tone = [engine::Tone::Neutral, engine::Tone::Measured][self.tone.value() as usize];
        scene.mirror = [engine::Mirror::Auto, engine::Mirror::Off, engine::Mirror::On]
            [self.mirror.value() as usize];
        scene.bypass = self.bypass.value();
        scene.reverb = self.reverb.value() / 100.0;
        scene.decay_seconds = self.decay.value();
        scene.damping = self.damping.value() / 100.0;
        scene.distance_level = self.distance_level.value() / 100.0;
        (scene.air, scene.doppler) = (self.air.value(), self.doppler.value());
        scene.clarity = self.clarity.value() / 100.0;
        scene.near_limit = self.near_limit.value();
        scene.room_low_cut_hz = self.room_low_cut.value();
        scene.measured_room = self.measured_room.value() / 100.0;
        scene.binaural_input = self.binaural_input.value();
        scene.direct = self.direct.value() / 100.0;
        scene.binaural = self.binaural.value() / 100.0;
        scene.motion = self.motion.at(tempo);
        scene.motion.keeps_clear = scene.near_limit;
        scene
    }

    pub fn channel_order(&self) -> engine::ChannelOrder {
        use engine::ChannelOrder::{Dolby, Original, Wav};
        [Wav, Dolby, Original][self.channel_order.value() as usize]
    }

    /// What Layout and Top Pair choose together. `None` for Custom.
    pub fn standard_layout(&self) -> Option<engine::Layout> {
        use engine::Layout::*;
        Some(match (self.layout.value(), self.top_pair.value()) {
            (Layout::Auto, _) => Auto,
            (Layout::Quad, _) => Quad,
            (Layout::Surround51, false) => Surround51,
            (Layout::Surround51, true) => Surround512,
            (Layout::Surround71, false) => Surround71,
            (Layout::Surround71, true) => Surround712,
            (Layout::Surround514, _) => Surround514,
            (Layout::Surround714, _) => Surround714,
            (Layout::Surround916, _) => Surround916,
            (Layout::Custom, _) => return None,
        })
    }
}

pub fn gain_factor(param: &FloatParam) -> f32 {
    if param.value() == 0.0 { 1.0 } else { util::db_to_gain(param.value()) }
}

/// Sets a parameter as the host's automation does.
#[cfg(test)]
pub fn automate<P: Param>(param: &P, value: P::Plain) {
    // SAFETY: the parameter is alive.
    unsafe { param.as_ptr()._internal_set_normalized_value(param.preview_normalized(value)) };
}
