//! The parameters that a preset sets: those that make a sound, and none that belong to the listener
//! or the host. A test in the plugin holds this list to its own.

use auricle_engine::{Layout, Scene, Source};
use std::ops::RangeInclusive;

/// Of every named room. It keeps a bass line even, and leaves the body of a voice.
pub const LOW_CUT_HZ: f32 = 200.0;

/// In the parameter's own unit. A switch is 0 or 1, and a choice its place in its list.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub id: String,
    pub default: f32,
    pub range: RangeInclusive<f32>,
}

const SWITCH: RangeInclusive<f32> = 0.0..=1.0;
const PERCENT: RangeInclusive<f32> = 0.0..=100.0;
const TURN: RangeInclusive<f32> = -180.0..=180.0;
const ELEVATION: RangeInclusive<f32> = -90.0..=90.0;
const GAIN_DB: RangeInclusive<f32> = -60.0..=12.0;

const SINGLE: [(&str, f32, RangeInclusive<f32>); 33] = [
    ("azimuth", 0.0, TURN),
    ("elevation", 0.0, ELEVATION),
    ("width", 0.0, 0.0..=180.0),
    ("gain", 0.0, GAIN_DB),
    ("tone", 0.0, SWITCH),
    ("distance", 1.0, Scene::DISTANCE_METRES),
    ("room_amount", 0.0, PERCENT),
    ("room_size", 6.0, Scene::ROOM_METRES),
    ("layout", 0.0, 0.0..=7.0),
    ("custom_lfe", 1.0, SWITCH),
    ("even_level", 1.0, SWITCH),
    ("top_pair", 0.0, SWITCH),
    ("lfe_gain", 0.0, GAIN_DB),
    ("reverb", 0.0, PERCENT),
    ("decay", 0.6, Scene::DECAY_SECONDS),
    ("damping", 50.0, PERCENT),
    ("distance_level", 100.0, PERCENT),
    ("air", 1.0, SWITCH),
    ("doppler", 0.0, SWITCH),
    ("clarity", 0.0, PERCENT),
    ("motion", 0.0, 0.0..=6.0),
    ("motion_period", 8.0, 0.1..=120.0),
    ("motion_sync", 0.0, SWITCH),
    ("motion_bars", 2.0, 0.0..=32.0),
    ("motion_beats", 0.0, 0.0..=12.0),
    ("motion_depth", 100.0, PERCENT),
    ("motion_reverse", 0.0, SWITCH),
    ("motion_phase", 0.0, TURN),
    ("near_limit", 1.0, SWITCH),
    ("room_low_cut", LOW_CUT_HZ, Scene::LOW_CUT_HZ),
    ("direct", 100.0, PERCENT),
    ("binaural", 100.0, PERCENT),
    ("spread", 0.0, Source::SPREAD_DEGREES),
];

pub fn parameters() -> Vec<Parameter> {
    let widest = Layout::Surround916;
    let of_channel = |channel: usize| {
        let (_, place) = widest.speaker(channel, widest.channels(), 0.0).unwrap_or_default();
        [
            ("azimuth", place.azimuth_degrees, TURN),
            ("elevation", place.elevation_degrees, ELEVATION),
            ("gain", 0.0, GAIN_DB),
        ]
        .map(|(name, default, range)| (format!("speaker_{name}_{}", channel + 1), default, range))
    };
    let single = SINGLE.into_iter().map(|(id, default, range)| (id.to_owned(), default, range));
    let all = single.chain((0..widest.channels()).flat_map(of_channel));
    all.map(|(id, default, range)| Parameter { id, default, range }).collect()
}
