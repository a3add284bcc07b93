//! What the Audio Definition Model, ITU-R BS.2076, says that a WAV file's tracks are.

use crate::format::{Content, Loudspeaker, MAX_CHANNELS};
use crate::samples::little;

/// The common definitions of ITU-R BS.2094, from number 1: our name, azimuth and elevation.
#[rustfmt::skip]
const LOUDSPEAKERS: [Loudspeaker; 40] = [
    ("L", 30.0, 0.0), ("R", -30.0, 0.0), ("C", 0.0, 0.0), ("LFE", 0.0, 0.0),
    ("Ls", 110.0, 0.0), ("Rs", -110.0, 0.0), ("Lc", 22.5, 0.0), ("Rc", -22.5, 0.0),
    ("Cs", 180.0, 0.0), ("Lss", 90.0, 0.0), ("Rss", -90.0, 0.0), ("Tc", 0.0, 90.0),
    ("Ltf", 30.0, 30.0), ("Ctf", 0.0, 30.0), ("Rtf", -30.0, 30.0),
    ("Ltr", 110.0, 30.0), ("Ctr", 180.0, 30.0), ("Rtr", -110.0, 30.0),
    ("Ltm", 90.0, 30.0), ("Rtm", -90.0, 30.0),
    ("Cbf", 0.0, -30.0), ("Lbf", 45.0, -30.0), ("Rbf", -45.0, -30.0),
    ("Lw", 60.0, 0.0), ("Rw", -60.0, 0.0), ("Lrs", 135.0, 0.0), ("Rrs", -135.0, 0.0),
    ("Lrs", 135.0, 0.0), ("Rrs", -135.0, 0.0), ("Ltr", 135.0, 30.0), ("Rtr", -135.0, 30.0),
    ("LFE", 0.0, 0.0), ("LFE", 0.0, 0.0), ("Ltf", 45.0, 30.0), ("Rtf", -45.0, 30.0),
    ("Lc", 25.0, 0.0), ("Rc", -25.0, 0.0), ("Lw", 45.0, 0.0), ("Rw", -45.0, 0.0),
    ("Ctr", 180.0, 45.0),
];

/// The loudspeaker with this number among the common definitions.
pub fn common_loudspeaker(number: u16) -> Option<Loudspeaker> {
    LOUDSPEAKERS.get(usize::from(number).checked_sub(1)?).copied()
}

/// The type and the number in an id such as `AT_00010003_01`.
pub fn type_and_number(id: &str) -> Option<[u16; 2]> {
    let both = u32::from_str_radix(id.get(3..11)?, 16).ok()?;
    Some([(both >> 16) as u16, both as u16])
}

/// A row of the `chna` chunk. Its ids are in upper case.
#[derive(Clone, Debug)]
pub struct TrackRow {
    /// From 1.
    pub track: usize,
    pub uid: String,
    /// Of a track format, or of a channel format.
    pub format: String,
}

/// Those that are in use.
pub(crate) fn rows(body: &[u8]) -> Vec<TrackRow> {
    let id = |bytes| String::from_utf8_lossy(bytes).trim_end_matches(['\0', ' ']).to_uppercase();
    let row = |bytes| {
        let bytes: &[u8] = bytes;
        TrackRow {
            track: little(&bytes[..2]) as usize,
            uid: id(&bytes[2..14]),
            format: id(&bytes[14..28]),
        }
    };
    let all = body.get(4..).unwrap_or_default().chunks_exact(40).map(row);
    all.filter(|row| row.track > 0).collect()
}

/// By the `chna` chunk.
pub(crate) fn tracks(body: &[u8]) -> Option<Content> {
    let mut rows = rows(body);
    rows.sort_by_key(|row| row.track);
    let mut ids: Vec<_> =
        rows.iter().filter_map(|row| Some((row.track, type_and_number(&row.format)?))).collect();
    if ids.is_empty() {
        return None;
    } else if ids.iter().any(|(_, [kind, _])| *kind != 1) {
        return Some(Content::Described);
    }
    ids.dedup_by_key(|(track, _)| *track);
    let places = ids.iter().take(MAX_CHANNELS).map(|(_, [_, number])| common_loudspeaker(*number));
    Some(places.collect::<Option<_>>().map_or(Content::Bed, Content::Placed))
}

/// By the `axml` chunk, in lower case.
pub(crate) fn description(xml: &str) -> Option<Content> {
    let has = |words: &[&str]| words.iter().any(|word| xml.contains(word));
    if has(&["\"objects\"", "'objects'", "ap_0003"]) {
        Some(Content::Described)
    } else if has(&["directspeakers", "ap_0001"]) {
        Some(Content::Bed)
    } else {
        has(&["audioobject"]).then_some(Content::Described)
    }
}
