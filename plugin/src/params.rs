//! The host's parameters. Their ids, ranges and the order of their choices are a promise:
//! projects and automation rely on them.
//!
//! Every one is automatable, even where that is of little use: Ardour ignores the editor's changes
//! to any that is not.

use crate::handover::Signals;
use crate::units;
use auricle_engine as engine;
use auricle_engine::{Scene, Source};
use nice_plug::prelude::*;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering;

pub const MAX_CHANNELS: usize = 16;
/// In every standard layout that has one, the LFE is the fourth channel.
const LFE_CHANNEL: usize = 3;

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    #[id = "neutral"]
    Neutral,
    #[id = "measured"]
    Measured,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    #[id = "eco"]
    Eco,
    #[id = "standard"]
    Standard,
    #[id = "high"]
    High,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Mirror {
    #[id = "auto"]
    Auto,
    #[id = "off"]
    Off,
    #[id = "on"]
    On,
}

#[derive(Enum, Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    #[id = "auto"]
    Auto,
    #[id = "quad"]
    Quad,
    #[id = "5.1"]
    #[name = "5.1"]
    Surround51,
    #[id = "7.1"]
    #[name = "7.1"]
    Surround71,
    #[id = "5.1.4"]
    #[name = "5.1.4"]
    Surround514,
    #[id = "7.1.4"]
    #[name = "7.1.4"]
    Surround714,
    #[id = "9.1.6"]
    #[name = "9.1.6"]
    Surround916,
    #[id = "custom"]
    Custom,
}

impl Layout {
    /// `None` for Custom.
    pub fn standard(self) -> Option<engine::Layout> {
        use engine::Layout::*;
        [Auto, Quad, Surround51, Surround71, Surround514, Surround714, Surround916]
            .get(self as usize)
            .copied()
    }
}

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
    /// Does nothing. The editor steps it whenever the set changes, because a parameter change is
    /// the only thing that makes a host mark the project as changed.
    #[id = "set_revision"]
    pub set_revision: IntParam,
}

/// Makes parameters that tell the other threads when they change, on whichever thread that is.
struct Maker<'a>(&'a Arc<Signals>);

impl Maker<'_> {
    fn for_audio<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.0.clone();
        Arc::new(move |_| signals.scene_changed.store(true, Ordering::Release))
    }

    fn for_turning(&self) -> Arc<dyn Fn(f32) + Send + Sync> {
        let signals = self.0.clone();
        Arc::new(move |_| signals.turned.store(true, Ordering::Release))
    }

    fn for_trainer<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.0.clone();
        Arc::new(move |_| {
            signals.scene_changed.store(true, Ordering::Release);
            signals.wake_trainer();
        })
    }

    fn number(
        &self,
        name: &str,
        default: f32,
        range: FloatRange,
        (unit, decimals): (&'static str, i32),
        typed_units: &'static [(&'static str, f32)],
    ) -> FloatParam {
        FloatParam::new(name, default, range)
            .with_unit(unit)
            .with_value_to_string(Arc::new(move |value| units::short(value, decimals)))
            .with_string_to_value(Arc::new(move |text| units::parse(text, typed_units)))
            .with_callback(self.for_audio())
    }

    fn degrees(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        self.number(name, default, linear(range), ("°", 1), &[])
    }

    fn azimuth(&self, name: &str, default: f32) -> FloatParam {
        FloatParam::new(name, default, linear(-180.0..=180.0))
            .with_value_to_string(Arc::new(units::azimuth_text))
            .with_string_to_value(Arc::new(units::parse_azimuth))
            .with_callback(self.for_audio())
    }

    fn gain(&self, name: &str) -> FloatParam {
        self.number(name, 0.0, linear(-60.0..=12.0), (" dB", 1), &[("db", 1.0)])
    }

    fn percent(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        self.number(name, default, linear(range), ("%", 1), &[])
    }

    fn metres(&self, name: &str, default: f32, range: FloatRange) -> FloatParam {
        self.number(name, default, range, (" m", 2), &[("m", 1.0), ("cm", 0.01)])
    }

    fn switch(&self, name: &str, default: bool) -> BoolParam {
        BoolParam::new(name, default).with_callback(self.for_audio())
    }

    fn choice<T: Enum + PartialEq + 'static>(&self, name: &str, default: T) -> EnumParam<T> {
        EnumParam::new(name, default).with_callback(self.for_audio())
    }

    fn speaker(&self, channel: usize) -> Speaker {
        let place = engine::Layout::Surround916.speaker(channel, MAX_CHANNELS, 0.0);
        let (place, number) = (place.unwrap_or_default().1, channel + 1);
        Speaker {
            azimuth: self.azimuth(&format!("Ch {number} Azimuth"), place.azimuth_degrees),
            elevation: self.degrees(
                &format!("Ch {number} Elevation"),
                place.elevation_degrees,
                -90.0..=90.0,
            ),
            gain: self.gain(&format!("Ch {number} Gain")),
        }
    }
}

fn linear(range: RangeInclusive<f32>) -> FloatRange {
    FloatRange::Linear { min: *range.start(), max: *range.end() }
}

impl Controls {
    pub fn new(signals: &Arc<Signals>) -> Self {
        let (make, scene, recentre) = (Maker(signals), Scene::default(), signals.clone());
        let (min, max) = Scene::DISTANCE_METRES.into_inner();
        Self {
            azimuth: make.azimuth("Azimuth", 0.0).with_callback(make.for_turning()),
            elevation: make
                .degrees("Elevation", 0.0, -90.0..=90.0)
                .with_callback(make.for_turning()),
            width: make.degrees("Width", 60.0, 0.0..=180.0),
            gain: make.gain("Gain"),
            bypass: make.switch("Bypass", false).make_bypass(),
            tone: make.choice("Tone", Tone::Neutral),
            quality: EnumParam::new("Quality", Quality::Standard).with_callback(make.for_trainer()),
            mirror: make.choice("Mirror", Mirror::Auto),
            distance: make.metres(
                "Distance",
                scene.distance_metres,
                FloatRange::Skewed { min, max, factor: 1.0 / 3.0 },
            ),
            head_size: make.percent("Head Size", 100.0, 70.0..=130.0),
            room_amount: make.percent("Room Amount", 0.0, 0.0..=100.0),
            room_size: make.metres("Room Size", scene.room_metres, linear(Scene::ROOM_METRES)),
            yaw: make.degrees("Yaw", 0.0, -180.0..=180.0),
            pitch: make.degrees("Pitch", 0.0, -180.0..=180.0),
            roll: make.degrees("Roll", 0.0, -180.0..=180.0),
            flip_yaw: make.switch("Flip Yaw", false),
            flip_pitch: make.switch("Flip Pitch", false),
            flip_roll: make.switch("Flip Roll", false),
            recentre: BoolParam::new("Recentre", false).with_callback(Arc::new(move |on| {
                recentre.recentre.fetch_or(on, Ordering::Relaxed);
                recentre.scene_changed.store(true, Ordering::Release);
            })),
            head_tracking: BoolParam::new("Head Tracking", false).with_callback(make.for_trainer()),
            osc_port: IntParam::new("OSC Port", 9000, IntRange::Linear { min: 1, max: 65_535 })
                .with_callback(make.for_trainer()),
            osc_network: BoolParam::new("OSC From Network", false)
                .with_callback(make.for_trainer()),
            layout: make.choice("Layout", Layout::Auto),
            custom_lfe: make.switch("Ch 4 Is LFE", true),
            speakers: std::array::from_fn(|channel| make.speaker(channel)),
            set_revision: IntParam::new("Set Revision", 0, IntRange::Linear { min: 0, max: 999 })
                .hide_in_generic_ui(),
        }
    }

    pub fn turn(&self) -> [&FloatParam; 3] {
        [&self.yaw, &self.pitch, &self.roll]
    }

    pub fn flips(&self) -> [&BoolParam; 3] {
        [&self.flip_yaw, &self.flip_pitch, &self.flip_roll]
    }

    pub fn quality(&self) -> engine::Quality {
        engine::Quality::ALL[self.quality.value() as usize]
    }

    /// Everything but the head's rotation.
    pub fn scene(&self) -> Scene {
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
        scene
    }

    /// The place of `channel` among `channels`. One that the layout has no place for is muted.
    pub fn source(&self, channel: usize, channels: usize) -> Source {
        if let Some(layout) = self.layout.value().standard() {
            return layout.speaker(channel, channels, self.width.value()).unwrap_or_default().1;
        }
        let speaker = &self.speakers[channel % MAX_CHANNELS];
        let mut source = Source::at(speaker.azimuth.value(), speaker.elevation.value());
        source.gain = gain_factor(&speaker.gain);
        source.unpanned = channel == LFE_CHANNEL && channels > 4 && self.custom_lfe.value();
        source
    }
}

fn gain_factor(param: &FloatParam) -> f32 {
    if param.value() == 0.0 { 1.0 } else { util::db_to_gain(param.value()) }
}
