//! Brings each form of ambisonics to ambiX, which the engine decodes.

use anyhow::{Result, bail, ensure};
use auricle_containers::Harmonics;

/// Furse-Malham's name for each of ambiX's channels.
const FURSE_MALHAM: &str = "WYZXVTRSUQOMKLNP";

/// `gain` times an input channel goes to an ambiX one.
#[derive(Clone, Copy, PartialEq)]
pub struct Route {
    pub from: usize,
    pub to: usize,
    pub gain: f32,
}

#[derive(PartialEq)]
pub struct Field {
    pub order: u8,
    pub routes: Vec<Route>,
    /// The first of two more channels, which go straight to the ears.
    pub head_locked: Option<usize>,
}

fn furse_malham(channels: usize) -> Result<Field> {
    let (order, names) = match channels {
        3 => (1, "WXY"),
        4 => (1, "WXYZ"),
        5 => (2, "WXYUV"),
        6 => (2, "WXYZUV"),
        7 => (3, "WXYUVPQ"),
        8 => (3, "WXYZUVPQ"),
        9 => (2, "WXYZRSTUV"),
        11 => (3, "WXYZRSTUVPQ"),
        16 => (3, "WXYZRSTUVKLMNOPQ"),
        _ => bail!(
            "ambisonics in Furse-Malham's form has 3 to 9, 11 or 16 channels, not {channels}."
        ),
    };
    let route = |(to, name): (usize, char)| {
        Some(Route { from: names.find(name)?, to, gain: Harmonics::Fuma.gain_to_ambix(to) })
    };
    let mut routes: Vec<Route> = FURSE_MALHAM.char_indices().filter_map(route).collect();
    // A mixed order leaves out harmonics that are not zero on the horizon, where it is meant to be right.
    let implied = [
        ('R', 2, Route { from: 0, to: 6, gain: -std::f32::consts::FRAC_1_SQRT_2 }),
        ('L', 3, Route { from: 1, to: 13, gain: -0.612_372_4 }),
        ('M', 3, Route { from: 2, to: 11, gain: -0.612_372_4 }),
    ];
    routes.extend(
        implied
            .into_iter()
            .filter(|(name, from_order, _)| order >= *from_order && !names.contains(*name))
            .map(|(.., route)| route),
    );
    Ok(Field { order, routes, head_locked: None })
}

/// With a remark, if it is not all played as one field.
pub fn field(harmonics: Harmonics, channels: usize) -> Result<(Field, Option<String>)> {
    if harmonics == Harmonics::Fuma {
        return Ok((furse_malham(channels)?, None));
    }
    let full = channels.isqrt().pow(2);
    ensure!(
        full >= 4 && [full, full + 2].contains(&channels),
        "ambisonics in ambiX's form has 4, 9 or 16 channels, or two more of head-locked stereo, not {channels}."
    );
    let routes = (0..full.min(16))
        .map(|channel| Route { from: channel, to: channel, gain: harmonics.gain_to_ambix(channel) })
        .collect();
    let head_locked = (channels > full).then_some(full);
    let remark = match (full > 16, head_locked) {
        (true, _) => Some("only the first three orders of its ambisonics are decoded."),
        (_, Some(_)) => {
            Some("it is decoded as ambisonics, with its last two channels as head-locked stereo.")
        }
        _ => None,
    };
    let order = full.min(16).isqrt() as u8 - 1;
    Ok((Field { order, routes, head_locked }, remark.map(String::from)))
}
