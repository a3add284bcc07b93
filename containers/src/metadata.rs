//! Tells chunks and tags from audio, where a header's length does not.

use crate::chunks::Container;
use crate::samples::{field, little};

/// The chunks that tools put after the audio.
const USUAL_CHUNKS: [&[u8; 4]; 22] = [
    b"LIST", b"list", b"id3 ", b"ID3 ", b"bext", b"iXML", b"axml", b"chna", b"cue ", b"smpl",
    b"_PMX", b"JUNK", b"PEAK", b"NAME", b"AUTH", b"ANNO", b"(c) ", b"COMT", b"MARK", b"info",
    b"bxml", b"dbmd",
];
const ID3V1_BYTES: usize = 128;
const APE_FOOTER_BYTES: usize = 32;

/// The size of the ID3v2 tag that `bytes` begin with.
pub fn id3v2_bytes(bytes: &[u8]) -> Option<usize> {
    let &[b'I', b'D', b'3', 2..=4, 0, flags, a, b, c, d, ..] = bytes else { return None };
    let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | usize::from(byte));
    ((a | b | c | d) < 0x80).then_some(size + if flags & 0x10 == 0 { 10 } else { 20 })
}

/// Whether `bytes` begin a chunk or a tag, of which `room` bytes can follow.
pub(crate) fn begins_metadata(container: Container, bytes: &[u8], room: u64) -> bool {
    let is_tag = id3v2_bytes(bytes).is_some()
        || [&b"APETAGEX"[..], b"LYRICSBEGIN"].iter().any(|tag| bytes.starts_with(tag))
        || bytes.starts_with(b"TAG") && bytes.len() == ID3V1_BYTES;
    let is_chunk = container.chunk(bytes).is_some_and(|chunk| {
        let is_named = chunk.name.iter().all(|byte| (b' '..=b'~').contains(byte));
        is_named && chunk.bytes <= room || USUAL_CHUNKS.contains(&&chunk.name)
    });
    is_tag || is_chunk
}

/// The size of a tag that ends `bytes`, of the kinds that are found from their end.
fn last_tag_bytes(bytes: &[u8]) -> Option<usize> {
    let last = |count: usize| bytes.len().checked_sub(count).map_or(&[][..], |at| &bytes[at..]);
    let footer = last(APE_FOOTER_BYTES);
    let size = if footer.starts_with(b"APETAGEX") {
        let has_header = footer[23] & 0x80 != 0;
        (little(field(footer, 12, 4)) as usize).saturating_add(if has_header {
            APE_FOOTER_BYTES
        } else {
            0
        })
    } else if let Some(digits) = last(15).strip_suffix(b"LYRICS200") {
        str::from_utf8(digits).ok()?.parse::<usize>().ok()? + 15
    } else {
        last(ID3V1_BYTES).starts_with(b"TAG").then_some(ID3V1_BYTES)?
    };
    (1..=bytes.len()).contains(&size).then_some(size)
}

/// Whether `bytes` are chunks to their very end, or the header again, as sox writes it to a pipe.
fn is_trailer(container: Container, mut bytes: &[u8]) -> bool {
    const MOST_CHUNKS: usize = 32;
    if bytes.starts_with(b"riff\x2e\x91\xcf\x11") || bytes.starts_with(b"caff\0\x01\0\0desc") {
        return true;
    }
    if !bytes.first_chunk().is_some_and(|name| USUAL_CHUNKS.contains(&name)) {
        return false;
    }
    for _ in 0..MOST_CHUNKS {
        let Some(chunk) = container.chunk(bytes) else { return false };
        let body = &bytes[container.chunk_header_bytes()..];
        let Some(rest) = usize::try_from(chunk.bytes).ok().and_then(|size| body.get(size..)) else {
            return false;
        };
        match rest.get(container.padding(chunk.bytes) as usize..) {
            None | Some([]) => return true,
            Some(next) => bytes = next,
        }
    }
    false
}

/// How many of a stream's last `bytes` come before its trailing tags and chunks.
pub(crate) fn end_of_audio(container: Option<Container>, mut bytes: &[u8]) -> usize {
    while let Some(size) = last_tag_bytes(bytes) {
        bytes = &bytes[..bytes.len() - size];
    }
    let is_metadata = |rest: &[u8]| {
        id3v2_bytes(rest) == Some(rest.len())
            || container.is_some_and(|container| is_trailer(container, rest))
    };
    (0..bytes.len()).find(|at| is_metadata(&bytes[*at..])).unwrap_or(bytes.len())
}

/// The mean step from each sample to its channel's next. Text and compressed data, read as samples,
/// are as rough as noise at full scale, or are not finite.
pub(crate) fn roughness(samples: &[f32], channels: usize) -> f32 {
    let steps = samples.iter().zip(samples.iter().skip(channels)).map(|(a, b)| (a - b).abs());
    steps.sum::<f32>() / samples.len().saturating_sub(channels).max(1) as f32
}
