//! What symphonia does not say of an MP3 file.

use auricle_containers::id3v2_bytes;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

const LONGEST_FRAME_BYTES: u64 = 2881;
const ID3_HEADER_BYTES: u64 = 10;

fn bytes_at(path: &Path, at: u64, count: u64) -> Vec<u8> {
    let read = || {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        file.seek(SeekFrom::Start(at))?;
        file.take(count).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().unwrap_or_default()
}

/// Without that, symphonia guesses one from the first few frames, and trims the sound to it.
pub fn states_its_length(path: &Path) -> bool {
    let tag_bytes = id3v2_bytes(&bytes_at(path, 0, ID3_HEADER_BYTES)).unwrap_or(0);
    let start = bytes_at(path, tag_bytes as u64, LONGEST_FRAME_BYTES);
    start.windows(4).any(|name| matches!(name, b"Xing" | b"Info" | b"VBRI"))
}

/// Whether a frame begins where the whole ones end.
pub fn is_cut_in_a_frame(path: &Path, whole_bytes: u64) -> bool {
    let rest = bytes_at(path, whole_bytes, LONGEST_FRAME_BYTES);
    let is_start = matches!(rest[..], [0xff] | [0xff, 0xe0..=0xff, ..]);
    is_start && (rest.len() as u64) < LONGEST_FRAME_BYTES && !states_its_length(path)
}
