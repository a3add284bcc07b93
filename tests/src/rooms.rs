//! Made-up rooms, in the forms in which real ones come.

use crate::signal::write_wav;
use crate::sofa_writer::{Sofa, toy_responses};
use auricle_engine::Direction;
use std::path::{Path, PathBuf};

/// In the order of 7.1, without its LFE.
pub const IMPULCIFER_AZIMUTHS: [f32; 7] = [30.0, -30.0, 0.0, 150.0, -150.0, 90.0, -90.0];

/// The toy head, and from 2 ms on a noise that falls by 60 dB in `frames`.
pub fn room_responses(direction: Direction, seed: u64, frames: usize) -> [Vec<f64>; 2] {
    let mut random = fastrand::Rng::with_seed(seed);
    let level = (30.0 / frames as f64).sqrt();
    toy_responses(direction).map(|mut ear| {
        ear.resize(100, 0.0);
        ear.extend((100..frames).map(|at| {
            level * (2.0 * random.f64() - 1.0) * 1e-3f64.powf(at as f64 / frames as f64)
        }));
        ear
    })
}

/// Of the loudspeaker at this azimuth.
pub fn loudspeaker(azimuth: f32, frames: usize) -> [Vec<f64>; 2] {
    room_responses(Direction::from_degrees(azimuth, 0.0), (azimuth + 360.0) as u64, frames)
}

/// Each channel is one ear of the loudspeaker at an azimuth, or silent.
pub fn write_room(
    path: &Path,
    rate: u32,
    frames: usize,
    channels: &[Option<(f32, usize)>],
) -> PathBuf {
    let channel = |what: &Option<(f32, usize)>| match what {
        Some((azimuth, ear)) => {
            loudspeaker(*azimuth, frames)[*ear].iter().map(|sample| *sample as f32).collect()
        }
        None => vec![0.0; frames],
    };
    write_wav(path, rate, &channels.iter().map(channel).collect::<Vec<_>>()).unwrap();
    path.into()
}

pub fn write_impulcifer(folder: &Path, rate: u32, frames: usize) -> PathBuf {
    let mut channels: Vec<_> =
        IMPULCIFER_AZIMUTHS.iter().flat_map(|at| [Some((*at, 0)), Some((*at, 1))]).collect();
    channels.splice(6..6, [None; 2]);
    write_room(&folder.join("hrir.wav"), rate, frames, &channels)
}

/// Loudspeakers at ±30°, measured with the head turned in steps of so many degrees. `respond` gives
/// the responses, of one length, for the azimuth that the head sees and the row.
pub fn with_turning_head(step: usize, respond: impl Fn(f32, usize) -> [Vec<f64>; 2]) -> Sofa {
    let turns: Vec<f64> = (0..360).step_by(step).map(|degrees| degrees as f64).collect();
    let seen: Vec<[f64; 2]> =
        turns.iter().flat_map(|turn| [[30.0 - turn, 0.0], [-30.0 - turn, 0.0]]).collect();
    let mut sofa = Sofa::of(&seen, |_| [vec![0.0], vec![0.0]]);
    let samples: Vec<f64> =
        (0..seen.len()).flat_map(|row| respond(seen[row][0] as f32, row).concat()).collect();
    sofa.set("Data.IR", &[seen.len(), 2, samples.len() / seen.len() / 2], samples);
    let places = turns.iter().flat_map(|_| [30.0, 0.0, 2.0, -30.0, 0.0, 2.0]).collect();
    let views = turns.iter().flat_map(|turn| [*turn, 0.0, 1.0].repeat(2)).collect();
    for (name, values) in [("SourcePosition", places), ("ListenerView", views)] {
        sofa.set(name, &[seen.len(), 3], values).describe("spherical", "degree, degree, metre");
    }
    sofa
}
