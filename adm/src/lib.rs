//! Reads the Audio Definition Model, ITU-R BS.2076, as a timeline. Not a stable interface.
//!
//! ```text
//! xml ─► document (with blocks) ─► programme (with chna, dolby and cube) ─► parts
//! ```

#![forbid(unsafe_code)]

mod blocks;
mod channel;
mod cube;
mod document;
mod dolby;
mod error;
mod master;
mod numbers;
mod references;
#[cfg(test)]
mod tests;
mod xml;

pub use channel::Kind;
pub use dolby::BinauralMode;
pub use error::Error;
pub use master::{Master, Programme, Track};

use auricle_containers::AdmChunks;
use auricle_engine::timeline::Cursor;

/// Reads whatever `bytes` hold, as a file and as XML, and checks what callers rely on. For fuzzing.
pub fn exercise(bytes: &[u8]) {
    const CHANNELS: usize = 8;
    let mut file = std::io::Cursor::new(bytes);
    let chunks = AdmChunks::find(&mut file).ok().flatten().unwrap_or_else(|| {
        let row = |track| auricle_containers::TrackRow {
            track,
            uid: format!("ATU_{track:08X}"),
            format: format!("AC_0003100{track}_00"),
        };
        let rows = (1..=CHANNELS).map(row).collect();
        AdmChunks { rows, xml: Some(0..bytes.len() as u64), ..AdmChunks::default() }
    });
    let Ok(master) = Master::read(&chunks, file, CHANNELS) else { return };
    for track in master.programme(0).iter().flat_map(|programme| &programme.tracks) {
        assert!(track.part.channel < CHANNELS && track.part.source.gain.is_finite());
        let Some(path) = &track.part.path else { continue };
        assert!(path.keys.is_sorted_by(|a, b| a.seconds <= b.seconds));
        let (mut cursors, mut samples) = ([Cursor::default(); 2], [1.0; 16]);
        for second in 0..4u8 {
            let source = track.part.source_at(&path.at(&mut cursors[0], second.into()));
            path.apply_gain(&mut cursors[1], 16 * u64::from(second), 16.0, &mut samples);
            let place = [source.azimuth_degrees, source.elevation_degrees, source.spread_degrees];
            assert!(place.iter().chain(&samples).all(|value| value.is_finite()));
        }
    }
}
