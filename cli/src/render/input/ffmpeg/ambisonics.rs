//! Finds ambiX that a container declares, which ffmpeg passes on only from some version on.

use super::program::{Media, ask};
use super::tracks::{Contents, Stream};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

const MOST_BOXES: usize = 4096;
const MOST_DESCRIPTION_BYTES: u64 = 1 << 16;

fn bytes_in(mut file: &File, range: Range<u64>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(range.start)).ok()?;
    file.take(range.end.checked_sub(range.start)?).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// The bodies of an MP4's boxes of this name.
fn boxes<'a>(
    file: &'a File,
    mut within: Range<u64>,
    name: &'a [u8; 4],
) -> impl Iterator<Item = Range<u64>> + 'a {
    let all = std::iter::from_fn(move || {
        let head = bytes_in(file, within.start..within.end.min(within.start.checked_add(16)?))?;
        let (head_bytes, size) = match u32::from_be_bytes(*head.first_chunk()?) {
            0 => (8, within.end - within.start),
            1 => (16, u64::from_be_bytes(*head.get(8..)?.first_chunk()?)),
            size => (8, size.into()),
        };
        let body = within.start + head_bytes..within.start.checked_add(size.max(head_bytes))?;
        within.start = body.end;
        Some((head.get(4..8)? == name).then_some(body))
    });
    all.take(MOST_BOXES).flatten()
}

/// The body of a track's SA3D box, and whatever follows it.
fn spatial_audio_box(media: Media, track: usize) -> Option<Vec<u8>> {
    let file = File::open(media.path).ok()?;
    let movie = boxes(&file, 0..file.metadata().ok()?.len(), b"moov").next()?;
    let mut body = boxes(&file, movie, b"trak").nth(track)?;
    for name in [b"mdia", b"minf", b"stbl", b"stsd"] {
        body = boxes(&file, body, name).next()?;
    }
    let description =
        bytes_in(&file, body.start..body.end.min(body.start + MOST_DESCRIPTION_BYTES))?;
    let at = description.windows(4).position(|name| name == b"SA3D")?;
    Some(description[at + 4..].into())
}

/// After a version, a type and an order come the channel order, the scale, and the list of channels.
fn channels_by_box(body: &[u8], channels: usize) -> Result<Vec<usize>> {
    let listed = body.get(12..).unwrap_or_default().as_chunks().0.iter().take(channels);
    let listed: Vec<usize> = listed.map(|number| u32::from_be_bytes(*number) as usize).collect();
    ensure!(
        body.get(6..8) == Some(&[0, 0]),
        "It declares ambisonics in another form than ambiX, which Auricle does not know."
    );
    let is_whole = (0..channels).all(|channel| listed.contains(&channel));
    Ok(if is_whole { listed } else { (0..channels).collect() })
}

/// Byte 18 of its header is the family of its channel mapping. ffprobe gives that as a hex dump.
fn is_ambisonic_opus(media: Media, stream: usize) -> Result<bool> {
    let options = ["-select_streams", &stream.to_string(), "-show_streams", "-show_data"];
    let answer: Value = ask(media, &options)?;
    let dump = answer["streams"][0]["extradata"].as_str().unwrap_or_default();
    Ok(dump.split_once("\n00000010: ").is_some_and(|(_, row)| row.get(5..7) == Some("02")))
}

/// If `track` is ambiX: which of its channels holds each harmonic, and then any head-locked stereo.
pub fn declared(
    media: Media,
    contents: &Contents,
    track: &Stream,
    channels: usize,
) -> Result<Option<Vec<usize>>> {
    if channels < 4 {
        return Ok(None);
    }
    if let Some(body) =
        contents.is_in(&["mov"]).then(|| spatial_audio_box(media, track.index)).flatten()
    {
        return channels_by_box(&body, channels).map(Some);
    }
    let is_declared = match &*track.codec_name {
        "opus" => is_ambisonic_opus(media, track.index)?,
        _ => track.channel_layout.starts_with("ambisonic"),
    };
    Ok(is_declared.then(|| (0..channels).collect()))
}
