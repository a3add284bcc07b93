//! The orders in which WAV files hold a room: a response from each loudspeaker to each ear.

use crate::format::Loudspeaker;

pub const MOST_ROOM_CHANNELS: usize = 32;

/// By the names that Impulcifer and HeSuVi use, and the most important first.
pub const ROOM_LOUDSPEAKERS: [Loudspeaker; 15] = [
    ("FL", 30.0, 0.0),
    ("FR", -30.0, 0.0),
    ("FC", 0.0, 0.0),
    ("SL", 90.0, 0.0),
    ("SR", -90.0, 0.0),
    ("BL", 135.0, 0.0),
    ("BR", -135.0, 0.0),
    ("WL", 60.0, 0.0),
    ("WR", -60.0, 0.0),
    ("TFL", 45.0, 45.0),
    ("TFR", -45.0, 45.0),
    ("TSL", 90.0, 45.0),
    ("TSR", -90.0, 45.0),
    ("TBL", 135.0, 45.0),
    ("TBR", -135.0, 45.0),
];

/// The channels of each loudspeaker's left and right ear. A file of seven has the first seven, and
/// its head is symmetric.
pub const HESUVI: [(&str, [usize; 2]); 7] = [
    ("FL", [0, 1]),
    ("SL", [2, 3]),
    ("BL", [4, 5]),
    ("FC", [6, 13]),
    ("FR", [8, 7]),
    ("SR", [10, 9]),
    ("BR", [12, 11]),
];

/// It has no direction, so its pair of channels is passed over.
const LFE: &str = "LFE";
const IMPULCIFER: &str = "Impulcifer";
const PAIRS: &str = "Pairs of ears";

/// Orders in which each loudspeaker has two channels, the left ear first.
const BEDS: [(&str, &str); 9] = [
    (IMPULCIFER, "FL,FR,FC,LFE,BL,BR,SL,SR"),
    ("ASH Toolset", "FL,FR,FC,LFE,SL,SR,BL,BR"),
    (PAIRS, "FL,FC,FR,SL,SR,BL,BR,LFE"),
    (PAIRS, "FL,FR,FC,BL,BR,SL,SR"),
    (PAIRS, "FL,FR,FC,SL,SR,BL,BR"),
    (PAIRS, "FL,FR,FC,LFE,SL,SR"),
    (PAIRS, "FL,FR,FC,SL,SR"),
    (PAIRS, "FL,FR,BL,BR"),
    ("True stereo", "FL,FR"),
];
/// What may follow a bed of seven loudspeakers. Of two as long, the first is Impulcifer's.
const ADDITIONS: [&str; 9] = [
    "",
    "WL,WR",
    "TSL,TSR",
    "TFL,TFR",
    "WL,WR,TFL,TFR",
    "TFL,TFR,TBL,TBR",
    "WL,WR,TFL,TFR,TSL,TSR",
    "TFL,TFR,TSL,TSR,TBL,TBR",
    "WL,WR,TFL,TFR,TBL,TBR",
];
const ALL_ADDITIONS: &str = "WL,WR,TFL,TFR,TSL,TSR,TBL,TBR";

/// One way to read a file's channels.
#[derive(Clone, Debug)]
pub struct RoomOrder {
    pub convention: &'static str,
    /// Each loudspeaker's name, and the channels of its left and right ear.
    pairs: Vec<(&'static str, [usize; 2])>,
}

impl RoomOrder {
    fn followed_by(mut self, names: &'static str) -> Self {
        for name in names.split_terminator(',') {
            let first = 2 * self.pairs.len();
            self.pairs.push((name, [first, first + 1]));
        }
        self
    }

    /// Those that files with so many channels have, the most usual first. None, if no room has.
    pub fn all_for(channels: usize) -> Vec<Self> {
        let hesuvi = Self { convention: "HeSuVi", pairs: HESUVI.into() };
        if channels == HESUVI.len() {
            return vec![hesuvi];
        }
        let beds = BEDS
            .map(|(convention, names)| Self { convention, pairs: Vec::new() }.followed_by(names));
        let mut all = Vec::new();
        for bed in [hesuvi.clone()].into_iter().chain(beds) {
            let additions = ADDITIONS.into_iter().chain([ALL_ADDITIONS]);
            let possible = additions.filter(|names| names.is_empty() || bed.pairs.len() >= 7);
            all.extend(possible.map(|names| bed.clone().followed_by(names)));
        }
        // What Auricle writes for PipeWire, and true stereo with the nearer ear first.
        all.push(hesuvi.followed_by(LFE));
        all.push(Self { convention: "True stereo", pairs: vec![("FL", [0, 1]), ("FR", [3, 2])] });
        all.retain(|order| 2 * order.pairs.len() == channels);
        all
    }

    /// The order that a file's name spells out, as in `studio FL,FR,FC,LFE,SL,SR,BL,BR.wav`.
    pub fn named_in(file_name: &str, channels: usize) -> Option<Self> {
        let names = || ROOM_LOUDSPEAKERS.iter().map(|(name, ..)| *name).chain([LFE]);
        let pair = |(index, word): (usize, &str)| {
            Some((
                names().find(|name| name.eq_ignore_ascii_case(word))?,
                [2 * index, 2 * index + 1],
            ))
        };
        let file_name = file_name.replace(", ", ",");
        let lists = file_name.split(|each: char| !each.is_ascii_alphabetic() && each != ',');
        let mut orders = lists.filter_map(|list| list.split(',').enumerate().map(pair).collect());
        let pairs = orders.find(|pairs: &Vec<_>| 2 * pairs.len() == channels)?;
        (4..=MOST_ROOM_CHANNELS).contains(&channels).then_some(Self { convention: PAIRS, pairs })
    }

    /// Whether one of these orders could be that of so many channels.
    pub fn is_possible(channels: usize) -> bool {
        channels == HESUVI.len()
            || channels.is_multiple_of(2) && (4..=MOST_ROOM_CHANNELS).contains(&channels)
    }

    /// Each pair's place among [`ROOM_LOUDSPEAKERS`], or `None` for an LFE.
    pub fn indices(&self) -> impl Iterator<Item = Option<usize>> {
        self.pairs.iter().map(|(name, _)| ROOM_LOUDSPEAKERS.iter().position(|each| each.0 == *name))
    }

    /// Each loudspeaker's azimuth and elevation, and the channels of its left and right ear.
    pub fn loudspeakers(&self) -> impl Iterator<Item = ([f32; 2], [usize; 2])> {
        let has_rears = self.pairs.iter().any(|(name, _)| *name == "BL");
        self.indices().zip(&self.pairs).filter_map(move |(index, (_, channels))| {
            let (name, azimuth, elevation) = ROOM_LOUDSPEAKERS[index?];
            let degrees = match name {
                "BL" | "BR" if self.convention == IMPULCIFER => 150.0,
                "SL" | "SR" if !has_rears => 110.0,
                _ => azimuth,
            };
            Some(([f32::copysign(degrees, azimuth), elevation], *channels))
        })
    }
}
