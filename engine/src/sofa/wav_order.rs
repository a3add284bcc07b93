//! Tells the order of a WAV file's responses from how far to one side each pair is heard.

use super::levels::{energy, onset};
use crate::direction::Direction;
use crate::spectrum::{Complex, Fourier, interaural_delay_seconds};
use auricle_containers::RoomOrder;
use std::collections::HashMap;

/// The direct sound, from before its onset to after it.
const LEAD_SECONDS: f64 = 0.0005;
const DIRECT_SECONDS: f64 = 0.0035;
/// What a loudspeaker at the side gives, about. The delay is the better witness.
const SIDE_SECONDS: f64 = 700e-6;
const SIDE_DB: f64 = 15.0;
const LEVEL_WEIGHT: f64 = 0.15;
/// A less usual order must fit better by this much to be taken, and any by [`CLEAR`] to be certain.
/// Exchanging sides and rears costs a real head about 0.8.
const HABIT: f64 = 0.04;
const CLEAR: f64 = 0.12;

/// From 1 on the left to -1 on the right, or `None` if both ears are silent.
fn heard_side(ears: [&[f64]; 2], rate: f64) -> Option<f64> {
    let start = onset(ears).saturating_sub((LEAD_SECONDS * rate) as usize);
    let length = (DIRECT_SECONDS * rate) as usize;
    let ears = ears.map(|ear| &ear[start..ear.len().min(start + length)]);
    let fourier = Fourier::new((4 * length).next_power_of_two());
    let [left, right] = ears.map(|ear| fourier.forward(ear));
    let cross = |bin: usize| right.get(bin).map_or(Complex::ZERO, |right| right * left[bin].conj());
    let seconds = interaural_delay_seconds(rate / fourier.size() as f64, cross);
    let db = 10.0 * (energy(ears[0]) / energy(ears[1])).log10();
    let side = seconds / SIDE_SECONDS + LEVEL_WEIGHT * (db / SIDE_DB).clamp(-1.5, 1.5);
    (!side.is_nan()).then_some(side)
}

/// The same for a sphere, by Woodworth's formula.
fn expected_side([azimuth, elevation]: [f32; 2]) -> f64 {
    let sine = f64::from(Direction::from_degrees(azimuth, elevation).0[1]).clamp(-1.0, 1.0);
    (sine.asin() + sine) / (std::f64::consts::FRAC_PI_2 + 1.0)
}

/// What is left of the heard sides once a head of the best size is taken away, mirrored or not.
fn misfit(sides: &[[f64; 2]]) -> f64 {
    let sum = |a: usize, b: usize| sides.iter().map(|side| side[a] * side[b]).sum::<f64>();
    sum(0, 0) - sum(0, 1).powi(2) / sum(1, 1).max(1e-9)
}

/// The best of `orders`, and whether it is certain. `channels` are equally long.
pub(super) fn choose(
    orders: &[RoomOrder],
    channels: &[Vec<f64>],
    rate: f64,
) -> Option<(RoomOrder, bool)> {
    let mut heard = HashMap::new();
    let mut sounding = |order: &RoomOrder| -> Vec<([f32; 2], [usize; 2], f64)> {
        let with_side = |(place, pair): ([f32; 2], [usize; 2])| {
            let ears = pair.map(|index| &channels[index % channels.len()][..]);
            Some((place, pair, (*heard.entry(pair).or_insert_with(|| heard_side(ears, rate)))?))
        };
        order.loudspeakers().filter_map(with_side).collect()
    };
    let readings: Vec<_> = orders.iter().map(&mut sounding).collect();
    let misfits = readings.iter().map(|reading| {
        let sides = reading.iter().map(|(place, _, side)| [*side, expected_side(*place)]);
        misfit(&sides.collect::<Vec<_>>())
    });
    let misfits: Vec<f64> = misfits.collect();
    let least = misfits.iter().copied().fold(f64::MAX, f64::min);
    let best = misfits.iter().position(|misfit| *misfit <= least + HABIT)?;
    // Orders that differ only in silent channels come to the same.
    let is_ruled_out = |(reading, misfit): (&Vec<_>, &f64)| {
        *misfit > misfits[best] + CLEAR || *reading == readings[best]
    };
    let fits = misfits[best] < 0.05 * readings[best].len() as f64 || orders.len() == 1;
    Some((orders[best].clone(), fits && readings.iter().zip(&misfits).all(is_ruled_out)))
}
