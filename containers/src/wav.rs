//! The chunks of WAV and W64.

use crate::error::Error;
use crate::facts::Facts;
use crate::format::{Content, Harmonics};
use crate::samples::{Encoding, Number, field, little};

const EXTENSIBLE: u64 = 0xfffe;
/// What follows the format tag in the identifier of B-format's subformats.
const B_FORMAT: [u8; 14] = [0, 0, 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];

pub(crate) fn gather(facts: &mut Facts, name: &[u8; 4], body: &[u8]) {
    let text = || String::from_utf8_lossy(body).to_lowercase();
    match name {
        b"fmt " if body.len() >= 16 => format(facts, body),
        b"ds64" if body.len() >= 16 => facts.long_bytes = Some(little(&body[8..16])),
        b"chna" => facts.tracks = tracks(&text()),
        b"axml" => facts.described = description(&text()),
        b"bext" | b"iXML" => facts.noted = facts.noted.or(note(&text())),
        _ => {}
    }
}

fn format(facts: &mut Facts, body: &[u8]) {
    let number = |at: usize, bytes: usize| little(field(body, at, bytes));
    let extensible = number(0, 2) == EXTENSIBLE;
    (facts.channels, facts.sample_rate) = (number(2, 2) as usize, number(4, 4) as f64);
    let bytes = number(12, 2) as usize / facts.channels.max(1);
    facts.encoding = Some(match number(if extensible { 24 } else { 0 }, 2) {
        1 => {
            Encoding::new(if bytes == 1 { Number::Unsigned } else { Number::Signed }, bytes, false)
        }
        3 => Encoding::new(Number::Float, bytes, false),
        tag => Err(Error::Encoding(format!("format {tag}, {} bits", number(14, 2)))),
    });
    facts.declared = match extensible {
        true if field(body, 26, 14) == B_FORMAT => Content::Ambisonic(Harmonics::Fuma),
        true => Content::of_mask(number(20, 4), facts.channels),
        false => Content::Unsaid,
    };
}

/// ITU-R BS.2076 gives each track's format an id that begins with its type.
fn tracks(text: &str) -> Option<Content> {
    let of_track = |id: &str| match (id.get(..4), id.get(4..6)) {
        (Some("0001"), _) => Content::Bed,
        (Some("0002"), _) => Content::Other("matrix-encoded channels"),
        (Some("0004"), Some("01")) => Content::Ambisonic(Harmonics::AcnN3d),
        (Some("0004"), Some("02")) => Content::Ambisonic(Harmonics::Fuma),
        (Some("0004"), _) => Content::Ambisonic(Harmonics::Ambix),
        (Some("0005"), _) => Content::Other("binaural sound"),
        _ => Content::Objects,
    };
    let kinds = text.split("at_").skip(1).map(of_track);
    kinds.reduce(|all, kind| if all == kind { all } else { Content::Objects })
}

fn description(xml: &str) -> Option<Content> {
    let has = |words: &[&str]| words.iter().any(|word| xml.contains(word));
    if has(&["\"objects\"", "'objects'", "ap_0003"]) {
        Some(Content::Objects)
    } else if has(&["directspeakers", "ap_0001"]) {
        Some(Content::Bed)
    } else {
        has(&["audioobject"]).then_some(Content::Objects)
    }
}

/// Field recorders write an ordinary WAV file, and name its form in their notes.
fn note(text: &str) -> Option<Harmonics> {
    let has = |name: &str| text.split(|c: char| !c.is_alphabetic()).any(|word| word == name);
    match (has("ambix"), has("fuma")) {
        (true, false) => Some(Harmonics::Ambix),
        (false, true) => Some(Harmonics::Fuma),
        _ => None,
    }
}
