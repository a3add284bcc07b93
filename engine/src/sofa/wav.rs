//! Reads loudspeakers that are stored as the channels of one WAV file.

use super::container::within;
use crate::direction::Direction;
use crate::error::Cause;
use crate::origin::Origin;
use auricle_containers::{Error, Reader};
use std::io::Read;

/// A loudspeaker's azimuth, and the channels of its left and right ear.
type Speaker = (f32, [usize; 2]);

/// A file of seven channels has the first seven, and its head is symmetric.
const HESUVI: &[Speaker] = &[
    (30.0, [0, 1]),
    (90.0, [2, 3]),
    (135.0, [4, 5]),
    (0.0, [6, 13]),
    (-30.0, [8, 7]),
    (-90.0, [10, 9]),
    (-135.0, [12, 11]),
];
/// Channels 6 and 7 are for an LFE, which has no direction.
const IMPULCIFER: &[Speaker] = &[
    (30.0, [0, 1]),
    (-30.0, [2, 3]),
    (0.0, [4, 5]),
    (150.0, [8, 9]),
    (-150.0, [10, 11]),
    (90.0, [12, 13]),
    (-90.0, [14, 15]),
];
const TRUE_STEREO: &[Speaker] = &[(30.0, [0, 1]), (-30.0, [2, 3])];
/// 21 seconds at 96 kHz.
const MAX_FRAMES: usize = 1 << 21;

/// A direction, with the left and the right ear's response.
type Measured = (Direction, [Vec<f64>; 2]);

/// A response dies away, and a recording of music does not.
fn dies_away(responses: &[Measured], rate: f64) -> bool {
    let energy = |ear: &[f64]| ear.iter().map(|sample| sample * sample).sum::<f64>();
    let ears = || responses.iter().flat_map(|(_, ears)| ears);
    let late = ears()
        .map(|ear| energy(&ear[(ear.len() / 2).max((0.25 * rate) as usize).min(ear.len())..]));
    late.sum::<f64>() <= 0.1 * ears().map(|ear| energy(ear)).sum::<f64>()
}

pub(super) fn read(input: impl Read, bytes: u64) -> Result<(Origin, Vec<Measured>), Cause> {
    let other = Cause::NotSofa("a WAV file");
    let mut reader = Reader::new(input, Some(bytes)).map_err(|error| match error {
        Error::CutOff { present, declared } => {
            Cause::Truncated { found: present, expected: declared }
        }
        _ => other.clone(),
    })?;
    let format = reader.format();
    let (convention, speakers) = match format.channels {
        4 => ("True stereo", TRUE_STEREO),
        7 | 14 => ("HeSuVi", HESUVI),
        16 => ("Impulcifer", IMPULCIFER),
        _ => return Err(other),
    };
    if !(1e3..=1e7).contains(&format.sample_rate) {
        return Err(Cause::Lacks("sample rate"));
    }
    within("samples per response", reader.likely_frames().unwrap_or(0), MAX_FRAMES as u64)?;
    let mut samples = Vec::new();
    reader.read(MAX_FRAMES, &mut samples).map_err(|error| Cause::Damaged(error.to_string()))?;
    let channel = |index: usize| -> Vec<f64> {
        let samples = samples.iter().skip(index % format.channels).step_by(format.channels);
        samples.map(|&sample| sample.into()).collect()
    };
    let measured =
        |(azimuth, ears): &Speaker| (Direction::from_degrees(*azimuth, 0.0), ears.map(channel));
    // Impulcifer leaves silent what was not measured.
    let is_measured = |(_, ears): &Measured| {
        speakers != IMPULCIFER || ears.iter().flatten().any(|sample| *sample != 0.0)
    };
    let responses: Vec<Measured> = speakers.iter().map(measured).filter(is_measured).collect();
    let is_finite = samples.iter().all(|sample| sample.is_finite());
    if is_finite && !dies_away(&responses, format.sample_rate) {
        return Err(Cause::NotSofa("a WAV file whose sound does not die away as a response does"));
    }
    let origin = Origin {
        convention: convention.into(),
        sample_rate: format.sample_rate,
        ..Origin::default()
    };
    Ok((origin, responses))
}
