//! The presets that come with Auricle.

use crate::parameters::LOW_CUT_HZ;
use crate::preset::Preset;
use auricle_engine::RoomPreset::{self, *};
use auricle_engine::{MotionShape as Shape, Scene};

/// Its place in Layout's list.
const SURROUND_7_1_4: f32 = 5.0;

/// The parameters that a room sets, by id, with their values.
pub fn room_values(room: RoomPreset) -> [(&'static str, f32); 6] {
    let mut scene = Scene::default();
    room.apply(&mut scene);
    let percent = |share: f32| (100.0 * share).round();
    [
        ("room_amount", percent(scene.room_amount)),
        ("room_size", scene.room_metres),
        ("reverb", percent(scene.reverb)),
        ("decay", scene.decay_seconds),
        ("damping", percent(scene.damping)),
        ("room_low_cut", LOW_CUT_HZ),
    ]
}

pub struct FactoryPreset {
    pub name: &'static str,
    room: RoomPreset,
    values: &'static [(&'static str, f32)],
}

const fn preset(
    name: &'static str,
    room: RoomPreset,
    values: &'static [(&'static str, f32)],
) -> FactoryPreset {
    FactoryPreset { name, room, values }
}

const fn motion(shape: Shape) -> (&'static str, f32) {
    ("motion", shape as u8 as f32)
}

pub const FACTORY_PRESETS: [FactoryPreset; 12] = [
    preset("Start afresh", Dry, &[]),
    preset(
        "Voice close by",
        Booth,
        &[("azimuth", 35.0), ("distance", 0.4), ("gain", -4.0), ("clarity", 40.0)],
    ),
    preset("Whisper at the ear", Dry, &[("azimuth", -95.0), ("distance", 0.2), ("gain", -6.0)]),
    preset(
        "Across the living room",
        LivingRoom,
        &[("azimuth", -25.0), ("distance", 2.5), ("distance_level", 50.0)],
    ),
    preset(
        "Far off in a hall",
        Hall,
        &[("azimuth", 15.0), ("distance", 9.0), ("distance_level", 40.0), ("width", 20.0)],
    ),
    preset(
        "Slow orbit",
        Studio,
        &[motion(Shape::Orbit), ("motion_period", 16.0), ("distance", 1.2)],
    ),
    preset(
        "Swing on the bar",
        Studio,
        &[motion(Shape::Swing), ("motion_sync", 1.0), ("motion_bars", 1.0), ("motion_depth", 70.0)],
    ),
    preset(
        "Rising spiral",
        Chamber,
        &[
            motion(Shape::Spiral),
            ("motion_period", 24.0),
            ("distance", 1.5),
            ("distance_level", 50.0),
        ],
    ),
    preset(
        "Fly-by",
        Dry,
        &[
            motion(Shape::FlyBy),
            ("motion_period", 7.0),
            ("distance", 2.0),
            ("doppler", 1.0),
            ("distance_level", 70.0),
        ],
    ),
    preset(
        "Wandering firefly",
        Chamber,
        &[motion(Shape::Wander), ("motion_period", 10.0), ("elevation", 20.0), ("gain", -4.0)],
    ),
    preset(
        "Stereo speakers in a studio",
        Studio,
        &[
            ("width", 60.0),
            ("clarity", 70.0),
            ("distance", 1.3),
            ("distance_level", 0.0),
            ("gain", -2.0),
        ],
    ),
    preset(
        "7.1.4 monitor",
        Studio,
        &[("layout", SURROUND_7_1_4), ("lfe_gain", 10.0), ("clarity", 40.0), ("gain", -8.0)],
    ),
];

impl FactoryPreset {
    pub fn preset(&self) -> Preset {
        Preset(
            room_values(self.room)
                .iter()
                .chain(self.values)
                .map(|(id, value)| ((*id).into(), *value))
                .collect(),
        )
    }
}
