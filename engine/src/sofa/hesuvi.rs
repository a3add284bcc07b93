//! Reads a head that is stored as HeSuVi stores it: seven loudspeakers in one WAV file.

use super::container::within;
use crate::direction::Direction;
use crate::error::Cause;
use crate::origin::Origin;
use auricle_containers::{Error, Reader};
use std::io::Read;

/// Each loudspeaker's azimuth, and the channels of its left and right ear. A file of seven
/// channels has the first seven, and its head is symmetric.
const SPEAKERS: [(f32, [usize; 2]); 7] = [
    (30.0, [0, 1]),
    (90.0, [2, 3]),
    (135.0, [4, 5]),
    (0.0, [6, 13]),
    (-30.0, [8, 7]),
    (-90.0, [10, 9]),
    (-135.0, [12, 11]),
];
/// Over five seconds at 48 kHz. What is longer is music, not responses.
const MAX_FRAMES: usize = 1 << 18;

/// A direction, with the left and the right ear's response.
type Measured = (Direction, [Vec<f64>; 2]);

pub(super) fn read(input: impl Read, bytes: u64) -> Result<(Origin, [Measured; 7]), Cause> {
    let other = Cause::NotSofa("a WAV file");
    let mut reader = Reader::new(input, Some(bytes)).map_err(|error| match error {
        // A head of this kind is short, and has at least seven channels.
        Error::CutOff { present, declared } if declared.is_multiple_of(7) => {
            Cause::Truncated { found: present, expected: declared }
        }
        _ => other.clone(),
    })?;
    let (format, mut samples) = (reader.format(), Vec::new());
    if !matches!(format.channels, 7 | 14) {
        return Err(other);
    } else if !(1e3..=1e7).contains(&format.sample_rate) {
        return Err(Cause::Lacks("sample rate"));
    }
    within("samples per response", reader.likely_frames().unwrap_or(0), MAX_FRAMES as u64)?;
    reader.read(MAX_FRAMES, &mut samples).map_err(|error| Cause::Damaged(error.to_string()))?;
    let channel = |index: usize| {
        samples
            .iter()
            .skip(index % format.channels)
            .step_by(format.channels)
            .map(|&x| x.into())
            .collect()
    };
    let responses =
        SPEAKERS.map(|(azimuth, ears)| (Direction::from_degrees(azimuth, 0.0), ears.map(channel)));
    let origin = Origin {
        convention: "HeSuVi".into(),
        sample_rate: format.sample_rate,
        ..Origin::default()
    };
    Ok((origin, responses))
}
