//! Reads loudspeakers that are stored as the channels of one WAV file.

use super::container::within;
use super::levels::energy;
use super::wav_order;
use crate::direction::Direction;
use crate::error::Cause;
use crate::notice::Notice;
use crate::origin::Origin;
use auricle_containers::{Error, Reader, RoomOrder};
use std::io::Read;

/// 21 seconds at 96 kHz.
const MAX_FRAMES: usize = 1 << 21;

/// A direction, with the left and the right ear's response.
type Measured = (Direction, [Vec<f64>; 2]);

/// A response dies away, and a recording of music does not.
fn dies_away(responses: &[Measured], rate: f64) -> bool {
    let ears = || responses.iter().flat_map(|(_, ears)| ears);
    let late = ears()
        .map(|ear| energy(&ear[(ear.len() / 2).max((0.25 * rate) as usize).min(ear.len())..]));
    late.sum::<f64>() <= 0.1 * ears().map(|ear| energy(ear)).sum::<f64>()
}

/// With a notice if their order is a guess. The file's `name` may give that.
pub(super) fn read(
    name: &str,
    input: impl Read,
    bytes: u64,
) -> Result<(Origin, Vec<Measured>, Option<Notice>), Cause> {
    let other = Cause::NotSofa("a WAV file");
    let mut reader = Reader::new(input, Some(bytes)).map_err(|error| match error {
        Error::CutOff { present, declared } => {
            Cause::Truncated { found: present, expected: declared }
        }
        _ => other.clone(),
    })?;
    let format = reader.format();
    let named = RoomOrder::named_in(name, format.channels);
    let orders = named.map_or_else(|| RoomOrder::all_for(format.channels), |order| vec![order]);
    if orders.is_empty() {
        return Err(other);
    }
    if !(1e3..=1e7).contains(&format.sample_rate) {
        return Err(Cause::Lacks("sample rate"));
    }
    within("samples per response", reader.likely_frames().unwrap_or(0), MAX_FRAMES as u64)?;
    let mut samples = Vec::new();
    reader.read(MAX_FRAMES, &mut samples).map_err(|error| Cause::Damaged(error.to_string()))?;
    let channel = |index: usize| -> Vec<f64> {
        samples.iter().skip(index).step_by(format.channels).map(|&sample| sample.into()).collect()
    };
    let channels: Vec<Vec<f64>> = (0..format.channels).map(channel).collect();
    let (order, is_certain) =
        wav_order::choose(&orders, &channels, format.sample_rate).ok_or(Cause::NothingUsable)?;
    let measured = |([azimuth, elevation], ears): ([f32; 2], [usize; 2])| {
        let ears = ears.map(|index| channels[index % channels.len()].clone());
        (Direction::from_degrees(azimuth, elevation), ears)
    };
    // What was not measured is left silent.
    let is_measured = |(_, ears): &Measured| ears.iter().flatten().any(|sample| *sample != 0.0);
    let responses: Vec<Measured> = order.loudspeakers().map(measured).filter(is_measured).collect();
    let is_finite = samples.iter().all(|sample| sample.is_finite());
    if is_finite && !dies_away(&responses, format.sample_rate) {
        return Err(Cause::NotSofa("a WAV file whose sound does not die away as a response does"));
    }
    let origin = Origin {
        convention: order.convention.into(),
        sample_rate: format.sample_rate,
        ..Origin::default()
    };
    Ok((origin, responses, (!is_certain).then(|| Notice::of_assumed(&order))))
}
