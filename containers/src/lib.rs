//! Reads uncompressed audio as a stream: WAV, RF64, W64, AIFF and CAF. Also makes the header of a
//! WAV file. Not a stable interface.
//!
//! The published readers hide what a file says of its channels, or invent it where it says
//! nothing, and they believe its length. Here both decide what is heard.
#![forbid(unsafe_code)]

mod adm;
mod adm_chunks;
mod apple;
mod chunks;
mod error;
mod facts;
mod format;
mod header;
mod lookahead;
mod metadata;
mod reader;
mod rooms;
mod samples;
mod wav;
mod wav_header;

pub use adm::{TrackRow, common_loudspeaker, type_and_number};
pub use adm_chunks::AdmChunks;
pub use chunks::Container;
pub use error::Error;
pub use format::{Content, Format, Harmonics, MAX_CHANNELS};
pub use lookahead::Lookahead;
pub use metadata::id3v2_bytes;
pub use reader::Reader;
pub use rooms::{HESUVI, MOST_ROOM_CHANNELS, ROOM_LOUDSPEAKERS, RoomOrder};
pub use wav_header::WavHeader;

/// Reads all of whatever `bytes` hold, and checks what any caller relies on. For fuzzing.
pub fn exercise(bytes: &[u8]) {
    // As a file, and as a pipe.
    exercise_reader(bytes, Some(bytes.len() as u64));
    exercise_reader(bytes, None);
}

fn exercise_reader(bytes: &[u8], file_bytes: Option<u64>) {
    let Ok(mut reader) = Reader::new(bytes, file_bytes) else { return };
    let channels = reader.format().channels;
    assert!((1..=MAX_CHANNELS).contains(&channels));
    if let Some(rest) = reader.audio_end().and_then(|end| bytes.get(usize::try_from(end).ok()?..)) {
        reader.look_beyond_audio(rest);
    }
    let (mut samples, mut total) = (Vec::new(), 0);
    while reader.read(100, &mut samples).is_ok() && !samples.is_empty() {
        assert!(samples.len().is_multiple_of(channels));
        total += samples.len();
    }
    assert!(total <= bytes.len());
}
