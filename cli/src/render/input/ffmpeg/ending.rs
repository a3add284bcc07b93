//! Tells whether a file that ffmpeg decodes is cut off.

use super::survey::Survey;
use super::tracks::{Contents, Stream};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

/// A whole track may be this much shorter than it says, by its codec's delay and padding.
const SLACK_SECONDS: f64 = 0.2;
/// These state no length, so ffprobe's is a guess from the file's size or from its last packets.
const UNSTATED: [&str; 10] =
    ["aac", "ac3", "amr", "dts", "eac3", "loas", "mp3", "mpeg", "mpegts", "ogg"];
const LONGEST_OGG_PAGE: u64 = 65_307;

fn stated_seconds(contents: &Contents, track: &Stream) -> Option<f64> {
    // Matroska has it in a tag, as hours, minutes and seconds.
    let add = |sum: f64, part: &str| Some(60.0 * sum + part.parse::<f64>().ok()?);
    let tagged = || track.tag("duration")?.split(':').try_fold(0.0, add);
    let of_all = || contents.format.duration.parse().ok().filter(|_| contents.streams.len() == 1);
    let start = track.start_time.parse().unwrap_or(0.0);
    let seconds = track.duration.parse().ok().or_else(|| Some(tagged().or_else(of_all)? - start));
    seconds.filter(|_| !contents.is_in(&UNSTATED))
}

/// Whether a whole page that ends a stream is the last.
fn has_last_ogg_page(mut file: &File, bytes: u64) -> Option<bool> {
    const END_OF_STREAM: u8 = 4;
    let mut end = Vec::new();
    file.seek(SeekFrom::Start(bytes.saturating_sub(2 * LONGEST_OGG_PAGE))).ok()?;
    file.read_to_end(&mut end).ok()?;
    let page = &end[end.windows(5).rposition(|start| start == b"OggS\0")?..];
    let sizes = page.get(26).and_then(|count| page.get(27..27 + usize::from(*count)));
    let length =
        sizes.map(|sizes| 27 + sizes.iter().map(|size| 1 + usize::from(*size)).sum::<usize>());
    Some(length.is_some_and(|length| length <= page.len() && page[5] & END_OF_STREAM != 0))
}

/// By how its container, or its last packet, ends.
fn ends_abruptly(path: &Path, contents: &Contents, survey: &Survey) -> Option<bool> {
    let (mut file, mut start) = (File::open(path).ok()?, [0; 8]);
    let bytes = file.metadata().ok()?.len();
    file.read_exact(&mut start).ok()?;
    let [before, last] = survey.last_bytes;
    Some(match (&*contents.format.format_name, start) {
        ("ogg", _) => !has_last_ogg_page(&file, bytes)?,
        ("mpegts", _) => [188, 192, 204].iter().all(|packet| !bytes.is_multiple_of(*packet)),
        ("truehd" | "mlp", _) => last > 0 && survey.bytes < bytes,
        ("mp3", _) => contents.streams[0].codec_name != "mp3" && last + 4 < before,
        // A recorder that could not go back leaves a size of 2 GB or more.
        (_, [b'R', b'I', b'F', b'F', size @ ..]) => {
            (bytes..0x7e00_0000).contains(&u32::from_le_bytes(size).into())
        }
        _ => false,
    })
}

/// `seconds` is how long the track is found to be.
pub fn remark(
    path: &Path,
    contents: &Contents,
    track: &Stream,
    survey: &Survey,
    seconds: f64,
) -> Option<String> {
    match stated_seconds(contents, track) {
        Some(stated) if stated > seconds + SLACK_SECONDS => Some(format!(
            "it is cut off or damaged: it holds {seconds:.1} of its {stated:.1} seconds. Those are rendered."
        )),
        _ => ends_abruptly(path, contents, survey)?
            .then(|| format!("it is cut off after {seconds:.1} seconds. Those are rendered.")),
    }
}
