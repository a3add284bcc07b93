//! What holds for all sources.

use auricle_engine::{Notice, PreparedSet, RoomPreset, Scene, printable};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub room: RoomPreset,
    pub gain: f32,
    pub doppler: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { room: RoomPreset::Dry, gain: 1.0, doppler: false }
    }
}

impl Settings {
    /// All else is as in a new instance of the plugin.
    pub(crate) fn scene(&self) -> Scene {
        let mut scene = Scene::default();
        self.room.apply(&mut scene);
        (scene.gain, scene.doppler) = (self.gain, self.doppler);
        (scene.near_limit, scene.room_low_cut_hz) = (true, 200.0);
        scene
    }
}

/// What the user should know of a head that plays with its measured room, one to a line.
pub fn notices_of(set: &PreparedSet) -> String {
    let applies = |notice: &&Notice| **notice != Notice::RoomResponses || set.room().is_none();
    let own = set.notices().iter().filter(applies).map(ToString::to_string);
    let all = own.chain(set.room().into_iter().flat_map(|room| room.notices()));
    all.map(|text| printable(&text)).collect::<Vec<_>>().join("\n")
}
