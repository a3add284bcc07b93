//! The chunks of WAV and W64.

use crate::adm;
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
        b"ds64" if body.len() >= 16 => {
            facts.long_bytes = Some(little(&body[8..16]));
            facts.long_frames = little(field(body, 16, 8));
        }
        b"chna" => facts.tracks = adm::tracks(body),
        b"axml" => facts.described = adm::description(&text()),
        b"bext" | b"iXML" => facts.noted = facts.noted.take().or(note(&text())),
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

/// Field recorders write an ordinary WAV file, and name its form in their notes.
fn note(text: &str) -> Option<Content> {
    let words: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).collect();
    let has = |name: &str| words.contains(&name);
    let has_pair = |pair: [&str; 2]| words.windows(2).any(|words| words == pair);
    let has_capsules = ["flu", "frd", "bld", "bru"].into_iter().all(has);
    match (has("ambix"), has("fuma")) {
        _ if has_capsules => Some(Content::AFormat),
        (true, false) => Some(Content::Ambisonic(Harmonics::Ambix)),
        (false, true) => Some(Content::Ambisonic(Harmonics::Fuma)),
        _ if has_pair(["ambisonics", "a"]) || text.contains("a-format") => Some(Content::AFormat),
        _ => None,
    }
}
