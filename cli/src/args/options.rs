//! The options of `auricle render`, which a scene file may give too, and most of which `export` has.

use super::choices::{choice, quality, switch};
use auricle_containers::Harmonics;
use auricle_engine::{
    ChannelOrder, Layout, Mirror, MotionShape, Quality, RoomPreset, Rotation, Scene, Source, Tone,
};
use auricle_presets::StoredHead;
use clap::builder::TypedValueParser;
use clap::{ArgAction, ArgGroup, Args};
use std::ops::RangeInclusive;
use std::path::PathBuf;

fn within(range: RangeInclusive<f32>) -> impl Fn(&str) -> Result<f32, String> + Clone {
    move |text| match text.trim().parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(format!("expected a number from {} to {}", range.start(), range.end())),
    }
}

const TURN: RangeInclusive<f32> = -360.0..=360.0;
const PERCENT: RangeInclusive<f32> = 0.0..=100.0;
const GAIN_DB: RangeInclusive<f32> = -60.0..=12.0;

pub fn from_db(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

fn speaker(text: &str) -> Result<Source, String> {
    let is_lfe = |word: &str| word.trim().eq_ignore_ascii_case("lfe");
    let at = |azimuth, elevation| {
        Ok::<_, String>(Source::at(within(TURN)(azimuth)?, within(-90.0..=90.0)(elevation)?))
    };
    let (mut source, gain_db) = match text.split(',').collect::<Vec<_>>()[..] {
        [word] if is_lfe(word) => (Source::LFE, "0"),
        [word, gain_db] if is_lfe(word) => (Source::LFE, gain_db),
        [azimuth, elevation] => (at(azimuth, elevation)?, "0"),
        [azimuth, elevation, gain_db] => (at(azimuth, elevation)?, gain_db),
        _ => {
            return Err(
                "expected AZIMUTH,ELEVATION or lfe, either with ,DB after it if wanted".into()
            );
        }
    };
    source.gain = from_db(within(GAIN_DB)(gain_db)?);
    Ok(source)
}

fn orbit(text: &str) -> Result<f32, String> {
    let seconds =
        text.parse().ok().filter(|seconds: &f32| seconds.is_finite() && seconds.abs() >= 0.1);
    seconds.ok_or("expected 0.1 seconds or more, with a minus sign to go right".into())
}

/// What `--layout` can say of the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Channels {
    Speakers(Layout),
    Ambisonic(Harmonics),
}

fn layout() -> impl TypedValueParser<Value = Channels> {
    use Channels::{Ambisonic, Speakers};
    choice(&[
        ("auto", Speakers(Layout::Auto)),
        ("quad", Speakers(Layout::Quad)),
        ("5.1", Speakers(Layout::Surround51)),
        ("7.1", Speakers(Layout::Surround71)),
        ("5.1.2", Speakers(Layout::Surround512)),
        ("5.1.4", Speakers(Layout::Surround514)),
        ("7.1.2", Speakers(Layout::Surround712)),
        ("7.1.4", Speakers(Layout::Surround714)),
        ("9.1.6", Speakers(Layout::Surround916)),
        ("ambix", Ambisonic(Harmonics::Ambix)),
        ("fuma", Ambisonic(Harmonics::Fuma)),
    ])
}

fn room_preset() -> impl TypedValueParser<Value = RoomPreset> {
    use RoomPreset::*;
    choice(&[
        ("dry", Dry),
        ("booth", Booth),
        ("studio", Studio),
        ("living-room", LivingRoom),
        ("chamber", Chamber),
        ("hall", Hall),
    ])
}

fn motion() -> impl TypedValueParser<Value = MotionShape> {
    use MotionShape::*;
    choice(&[
        ("off", Off),
        ("orbit", Orbit),
        ("swing", Swing),
        ("figure-eight", FigureEight),
        ("spiral", Spiral),
        ("fly-by", FlyBy),
        ("wander", Wander),
    ])
}

/// What a preset sets, and no flag does.
#[derive(Clone, Default)]
pub struct PresetExtras {
    /// For an input with as many channels.
    pub layout: Layout,
    /// Its Custom layout, if it has chosen that, and whether a fourth channel of five or more is an LFE.
    pub custom: Option<(Vec<Source>, bool)>,
    pub lfe_gain_db: f32,
    /// The user's default head, and its file.
    pub head: Option<(PathBuf, StoredHead)>,
    pub file: Option<PathBuf>,
    pub notices: Vec<String>,
    /// Whether `--measured-room` is the preset's, and not the user's own wish.
    pub sets_measured_room: bool,
}

#[derive(Args, Clone)]
#[command(group(ArgGroup::new("moving").args(["motion", "preset"]).multiple(true)))]
pub struct Options {
    /// Start from one of the plugin's presets, with all else as in a new instance; `default` is that alone
    #[arg(long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    #[arg(skip)]
    pub extras: Option<PresetExtras>,
    /// Write ambisonics (ACN, SN3D) of this order, with no head in it [default: binaural]
    #[arg(long, value_name = "FORM", default_value = "binaural", hide_default_value = true,
        value_parser = choice(&[("binaural", 0u8), ("ambix1", 1), ("ambix2", 2), ("ambix3", 3)]))]
    pub to: u8,
    /// Which programme of an ADM file to play [default: the first]
    #[arg(long, value_name = "NAME|ID|NUMBER")]
    pub programme: Option<String>,
    /// Which audio track of a film to play, from 1 [default: the one with the most channels]
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(u32).range(1..))]
    pub track: Option<u32>,
    /// The head to listen through: a SOFA file, a WAV file of responses, a model, or a name from `auricle heads` [default: kemar]
    #[arg(long, value_name = "FILE|NAME")]
    pub hrtf: Option<PathBuf>,
    /// Degrees, positive to the left
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(TURN))]
    pub azimuth: f32,
    /// Degrees, positive upwards
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(-90.0..=90.0))]
    pub elevation: f32,
    /// Degrees between the two channels of a stereo input
    #[arg(long, value_name = "D", default_value_t = 60.0, value_parser = within(0.0..=180.0))]
    pub width: f32,
    /// The size of each source in degrees, from 0 for a point to 360 for all round
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(Source::SPREAD_DEGREES))]
    pub spread: f32,
    /// Circle the head to the left, once in this time
    #[arg(long, value_name = "SECONDS", value_parser = orbit)]
    pub orbit: Option<f32>,
    /// Output gain
    #[arg(long, value_name = "DB", default_value_t = 0.0, value_parser = within(GAIN_DB))]
    pub gain: f32,
    /// At most 8, 16 or 32 taps per ear [default: a model's own, else standard]
    #[arg(long, value_parser = quality())]
    pub quality: Option<Quality>,
    /// Equalised to be flat on average, or as the file has it [default: neutral]
    #[arg(long, value_parser = choice(&[("neutral", Tone::Neutral), ("measured", Tone::Measured)]))]
    pub tone: Option<Tone>,
    /// Exchange the set's left and right; auto does so if the file has them wrong
    #[arg(long, default_value = "auto", value_parser = choice(&[("auto", Mirror::Auto), ("off", Mirror::Off), ("on", Mirror::On)]))]
    pub mirror: Mirror,
    /// What the input's channels are; auto follows the file, or else the channel count
    #[arg(long, default_value = "auto", value_parser = layout())]
    pub layout: Channels,
    /// Rears first, sides first, as in Auricle 0.1, or L C R with the LFE after the surrounds [default: the file's, else original]
    #[arg(long, conflicts_with = "speaker", value_parser = choice(&[("wav", ChannelOrder::Wav), ("dolby", ChannelOrder::Dolby), ("original", ChannelOrder::Original), ("film", ChannelOrder::Film)]))]
    pub channel_order: Option<ChannelOrder>,
    /// A custom layout: give it once for each channel, in order
    #[arg(long, value_name = "AZ,EL[,DB]|lfe[,DB]", value_parser = speaker, allow_hyphen_values = true, conflicts_with = "layout")]
    pub speaker: Vec<Source>,
    /// Metres, 0.2 to 20
    #[arg(long, value_name = "M", default_value_t = 1.0, value_parser = within(Scene::DISTANCE_METRES))]
    pub distance: f32,
    /// Scales the interaural delay, 70 to 130
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = within(70.0..=130.0))]
    pub head_size: f32,
    /// How much of the level law distance gets, 0 to 100
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = within(PERCENT))]
    pub distance_level: f32,
    /// Hold a source that comes close within 6 LU of one in front at 1 m
    #[arg(long, action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value = "off", default_missing_value = "on", hide_default_value = true, value_parser = switch())]
    pub near_limit: bool,
    /// Let the air dull far sources [default: on with --room-preset, --reverb or --damping]
    #[arg(long, num_args = 0..=1, default_missing_value = "on", value_parser = switch())]
    pub air: Option<bool>,
    /// Delay the sound by its path, so that its pitch bends as the distance changes
    #[arg(long, action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value = "off", default_missing_value = "on", hide_default_value = true, value_parser = switch())]
    pub doppler: bool,
    /// Sets the next five flags, which then change it
    #[arg(long, value_name = "ROOM", ignore_case = true, value_parser = room_preset())]
    pub room_preset: Option<RoomPreset>,
    /// The amount of early reflections, 0 to 100 [default: 0]
    #[arg(long, visible_alias = "room-amount", value_name = "PERCENT", value_parser = within(PERCENT))]
    pub room: Option<f32>,
    /// The room's length in metres, 3 to 20 [default: 6]
    #[arg(long, value_name = "M", value_parser = within(Scene::ROOM_METRES))]
    pub room_size: Option<f32>,
    /// The amount of late reverberation, 0 to 100 [default: 0]
    #[arg(long, value_name = "PERCENT", value_parser = within(PERCENT))]
    pub reverb: Option<f32>,
    /// Its decay time at 1 kHz, 0.2 to 5 [default: 0.6]
    #[arg(long, value_name = "SECONDS", value_parser = within(Scene::DECAY_SECONDS))]
    pub decay: Option<f32>,
    /// How much the walls absorb highs, 0 to 100 [default: 50 with --reverb, else 0]
    #[arg(long, value_name = "PERCENT", value_parser = within(PERCENT))]
    pub damping: Option<f32>,
    /// Take the bass below this out of the room, 0 (off) to 500. The plugin starts at 200
    #[arg(long, value_name = "HZ", default_value_t = 0.0, value_parser = within(Scene::LOW_CUT_HZ))]
    pub room_low_cut: f32,
    /// The level of the direct sound, 0 to 100. At 0 only the room is heard
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = within(PERCENT))]
    pub direct: f32,
    /// From 0 for plain panning, which suits loudspeakers and mono, to 100 for the head
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, value_parser = within(PERCENT))]
    pub binaural: f32,
    /// Play the room of an --hrtf file that has one, at this level, 0 to 100. At 0 only its head is used
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, value_parser = within(PERCENT))]
    pub measured_room: f32,
    /// The input is binaural already: apply only --gain and --headphones
    #[arg(long, conflicts_with_all = ["to", "spread", "programme", "hrtf", "layout", "speaker", "reference", "azimuth", "elevation", "orbit", "motion", "room_preset", "measured_room"])]
    pub binaural_input: bool,
    /// Keep a stereo input as loud as it is, at every --width
    #[arg(long, action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value = "off", default_missing_value = "on", hide_default_value = true, value_parser = switch())]
    pub even_level: bool,
    /// Moves the sound about its azimuth, elevation and distance
    #[arg(long, value_name = "NAME", ignore_case = true, conflicts_with = "orbit", value_parser = motion())]
    pub motion: Option<MotionShape>,
    /// The time for one round of the motion
    #[arg(long, value_name = "SECONDS", default_value_t = 8.0, requires = "moving", value_parser = within(0.1..=3600.0))]
    pub period: f32,
    /// The size of the motion, 0 to 100
    #[arg(long, value_name = "PERCENT", default_value_t = 100.0, requires = "moving", value_parser = within(PERCENT))]
    pub depth: f32,
    /// Move to the right first
    #[arg(long, requires = "moving", action = ArgAction::Set, num_args = 0..=1, require_equals = true, default_value = "off", default_missing_value = "on", hide_default_value = true, value_parser = switch())]
    pub reverse: bool,
    /// How far round the motion starts, in degrees
    #[arg(long, value_name = "D", default_value_t = 0.0, requires = "moving", value_parser = within(TURN))]
    pub phase: f32,
    /// Trades cues for a flatter sound in front, 0 to 100
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, value_parser = within(PERCENT))]
    pub clarity: f32,
    /// A headphone correction from AutoEq, Equalizer APO, Peace or Room EQ Wizard, or a WAV response
    #[arg(long, value_name = "FILE")]
    pub headphones: Option<PathBuf>,
    /// Scale the result so that its peak is at this level
    #[arg(long, value_name = "DB", value_parser = within(-60.0..=0.0))]
    pub normalize: Option<f32>,
    /// Scale the result to this integrated loudness, by ITU-R BS.1770
    #[arg(long, value_name = "LUFS", conflicts_with = "normalize", value_parser = within(-69.0..=0.0))]
    pub loudness: Option<f32>,
    /// Write dithered integers [default: 32-bit float]
    #[arg(long, value_parser = choice(&[("16", 16u16), ("24", 24)]))]
    pub bits: Option<u16>,
    /// Head rotation: positive moves the sources left
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(TURN))]
    pub yaw: f32,
    /// Head rotation: positive moves sources in front down
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(TURN))]
    pub pitch: f32,
    /// Head rotation: positive lifts sources on the left
    #[arg(long, value_name = "D", default_value_t = 0.0, value_parser = within(TURN))]
    pub roll: f32,
    /// Convolve with the nearest full-length measured response instead, to compare by ear
    #[arg(long, conflicts_with_all = ["preset", "to", "spread", "quality", "distance", "head_size", "room", "room_size", "room_preset", "reverb", "decay", "damping", "air", "doppler", "distance_level", "near_limit", "clarity", "room_low_cut", "direct", "binaural", "measured_room"])]
    pub reference: bool,
}

impl Options {
    pub fn output_channels(&self) -> usize {
        usize::from(self.to + 1).pow(2).max(2)
    }

    /// Whether the user has said what the input's channels are.
    pub fn places_channels(&self) -> bool {
        self.layout != Channels::Speakers(Layout::Auto)
            || !self.speaker.is_empty()
            || self.binaural_input
    }

    /// A room's preset comes first, and the other flags change it. With none of the flags that 0.1
    /// lacked, the walls stay bare and the air clear, as they were then.
    pub fn scene(&self) -> Scene {
        let mut scene = Scene::default();
        if let Some(preset) =
            self.room_preset.or(self.reverb.or(self.damping).map(|_| RoomPreset::Dry))
        {
            preset.apply(&mut scene);
        }
        let share = |percent: Option<f32>, otherwise: f32| {
            percent.map_or(otherwise, |percent| percent / 100.0)
        };
        scene.room_amount = share(self.room, scene.room_amount);
        scene.room_metres = self.room_size.unwrap_or(scene.room_metres);
        scene.reverb = share(self.reverb, scene.reverb);
        scene.decay_seconds = self.decay.unwrap_or(scene.decay_seconds);
        scene.damping = share(self.damping, scene.damping);
        (scene.air, scene.doppler) = (self.air.unwrap_or(scene.air), self.doppler);
        (scene.azimuth_degrees, scene.elevation_degrees) = (self.azimuth, self.elevation);
        (scene.distance_metres, scene.distance_level) =
            (self.distance, self.distance_level / 100.0);
        scene.near_limit = self.near_limit;
        scene.room_low_cut_hz = self.room_low_cut;
        scene.measured_room = self.measured_room / 100.0;
        scene.binaural_input = self.binaural_input;
        scene.direct = self.direct / 100.0;
        scene.binaural = self.binaural / 100.0;
        scene.gain = from_db(self.gain);
        (scene.head_size, scene.clarity) = (self.head_size / 100.0, self.clarity / 100.0);
        scene.head_rotation = Rotation::from_degrees(self.yaw, self.pitch, self.roll);
        (scene.tone, scene.mirror) = (self.tone.unwrap_or_default(), self.mirror);
        scene.motion.shape = self.motion.unwrap_or_default();
        (scene.motion.period_seconds, scene.motion.depth) =
            (self.period.into(), self.depth / 100.0);
        (scene.motion.reverse, scene.motion.phase) = (self.reverse, self.phase / 360.0);
        scene.motion.keeps_clear = self.near_limit && self.extras.is_some();
        scene
    }
}
