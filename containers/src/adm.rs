//! What the Audio Definition Model, ITU-R BS.2076, says that a WAV file's tracks are.

use crate::format::{Content, Harmonics, Loudspeaker, MAX_CHANNELS};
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

/// A row of `chna`: its track, and the type and number in an id such as `AT_00010003_01`.
fn row(bytes: &[u8]) -> Option<(u64, u16, usize)> {
    let id = str::from_utf8(&bytes[14..25]).ok()?.to_ascii_uppercase();
    let digits = id.strip_prefix("AT_").or(id.strip_prefix("AC_"))?;
    let number = u32::from_str_radix(digits, 16).ok()?;
    Some((little(&bytes[..2]), (number >> 16) as u16, (number & 0xffff) as usize))
}

fn ambisonic(numbers: &[usize]) -> Content {
    let harmonics = match numbers[0] >> 8 {
        1 => Harmonics::AcnN3d,
        2 => Harmonics::Fuma,
        _ => Harmonics::Ambix,
    };
    // Each form's harmonics are numbered from 1, in its own order.
    let track_of = |place: usize| numbers.iter().position(|number| number & 0xff == place + 1);
    match (0..numbers.len()).map(track_of).collect::<Option<Vec<usize>>>() {
        Some(tracks) if !tracks.is_sorted() => Content::Shuffled(harmonics, tracks),
        None if numbers[0] >> 8 < 3 && harmonics != Harmonics::Fuma => {
            Content::Other("an incomplete set of ambisonic channels")
        }
        _ => Content::Ambisonic(harmonics),
    }
}

/// By the `chna` chunk.
pub(crate) fn tracks(body: &[u8]) -> Option<Content> {
    let mut rows: Vec<_> = body.get(4..)?.chunks_exact(40).filter_map(row).collect();
    rows.sort_by_key(|(track, ..)| *track);
    let kind = rows.first()?.1;
    if rows.iter().any(|(_, other, _)| *other != kind) {
        return Some(Content::Objects);
    }
    rows.dedup_by_key(|(track, ..)| *track);
    let numbers: Vec<usize> = rows.iter().map(|(.., number)| *number).take(MAX_CHANNELS).collect();
    let loudspeaker = |number: &usize| LOUDSPEAKERS.get(number.checked_sub(1)?).copied();
    Some(match kind {
        1 => numbers
            .iter()
            .map(loudspeaker)
            .collect::<Option<_>>()
            .map_or(Content::Bed, Content::Placed),
        2 => Content::Other("matrix-encoded channels"),
        4 => ambisonic(&numbers),
        5 => Content::Other("binaural sound"),
        _ => Content::Objects,
    })
}

/// By the `axml` chunk, in lower case.
pub(crate) fn description(xml: &str) -> Option<Content> {
    let has = |words: &[&str]| words.iter().any(|word| xml.contains(word));
    if has(&["\"objects\"", "'objects'", "ap_0003"]) {
        Some(Content::Objects)
    } else if has(&["directspeakers", "ap_0001"]) {
        Some(Content::Bed)
    } else {
        has(&["audioobject"]).then_some(Content::Objects)
    }
}
