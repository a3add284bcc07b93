//! Things a user should know about a set that did load.

use crate::error::count;
use auricle_containers::{MOST_ROOM_CHANNELS, ROOM_LOUDSPEAKERS, RoomOrder};
use serde::{Deserialize, Serialize};

/// Something that was corrected, left out or assumed.
//
// Models store these by position: add new variants at the end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message describes it")]
pub enum Notice {
    #[error(
        "Left and right are mirrored in this file, which has been corrected. \
         Set Mirror to Off to hear it as it is."
    )]
    Mirrored,
    #[error(
        "Skipped {} of {total}: silent or not finite.",
        count(*.skipped as usize, "measurement")
    )]
    Skipped { skipped: u32, total: u32 },
    #[error(
        "The set was measured at {distances} distances. Where a direction has several, the farthest, {metres:.2} m, is used."
    )]
    SeveralRadii { distances: u32, metres: f32 },
    #[error("These are room responses. Only their direct sound is used.")]
    RoomResponses,
    #[error(
        "The set is a horizontal ring only, so elevation has no effect, \
         except that sound moves to the centre close to straight up or down."
    )]
    HorizontalOnly,
    #[error("The set has only one direction, so it cannot pan.")]
    CannotPan,
    #[error(
        "The set has almost no interaural delay, so low sounds will seem closer to the centre \
         than they are."
    )]
    NoInterauralDelay,
    #[error("The grid is very dense: {kept} of its {total} directions are used, evenly spread.")]
    Thinned { kept: u32, total: u32 },
    #[error("Left out {}, measured more than once.", count(*.0 as usize, "repeated direction"))]
    Duplicates(u32),
    #[error(
        "Retrained for this sample rate or quality from the measurements stored in the model, \
         without the original file."
    )]
    RetrainedFromModel,
    #[error(
        "The positions are said to be in degrees, but can only be radians. They are read as radians."
    )]
    Radians,
    #[error(
        "The responses are not causal: their start had wrapped round to their end. This has been corrected."
    )]
    Wrapped,
    #[error("The responses are not causal: they run backwards in time. This has been corrected.")]
    Backwards,
    #[error(
        "The {} ear is {:.1} dB louder than the other overall, which would pull every sound to that side. The levels have been evened out.",
        if *.left_louder_db > 0.0 { "left" } else { "right" }, .left_louder_db.abs()
    )]
    Uneven { left_louder_db: f32 },
    #[error(
        "The two ears have opposite polarity, as if one microphone were miswired. This has been corrected."
    )]
    Polarity,
    #[error(
        "Sound reaches the quieter ear first, which happens in no real head. The delays between the ears have been reversed."
    )]
    QuieterEarLeads,
    #[error(
        "By its sound, this head is turned about {degrees:.0}° from what its positions say, so sources will seem to be in the wrong places. \
         Check the file's axes: x is front, y is left and z is up."
    )]
    Askew { degrees: f32 },
    /// The front, back, left, right, top and bottom.
    #[error(
        "The set does not cover the sphere: it has no measurements {}. Sounds placed there will seem to stay at the edge of what was measured.",
        regions(.0)
    )]
    Uncovered([bool; 6]),
    #[error(
        "The room was measured at {seats} seats. The one at ({:.2}, {:.2}, {:.2}) m plays. To hear another, save it as a file of its own.",
        .metres[0], .metres[1], .metres[2]
    )]
    SeveralSeats { seats: u32, metres: [f32; 3] },
    #[error(
        "The sound does not show for certain which loudspeakers the channels are. They are taken for {}. \
         If that is wrong, put the right list in the file's name, and load it again. Each name there stands for two channels, the left ear first.",
        order(.loudspeakers, *.is_hesuvi)
    )]
    #[non_exhaustive]
    AssumedOrder { loudspeakers: [u8; MOST_ROOM_CHANNELS / 2], is_hesuvi: bool },
}

/// In [`Notice::AssumedOrder`], what is not a place among the [`ROOM_LOUDSPEAKERS`].
const LFE: u8 = 254;
const UNUSED: u8 = 255;

impl Notice {
    pub(crate) fn of_assumed(order: &RoomOrder) -> Self {
        let mut codes = order.indices().map(|index| index.map_or(LFE, |index| index as u8));
        let loudspeakers = std::array::from_fn(|_| codes.next().unwrap_or(UNUSED));
        Self::AssumedOrder { loudspeakers, is_hesuvi: order.convention == "HeSuVi" }
    }
}

fn order(codes: &[u8], is_hesuvi: bool) -> String {
    let name = |code: &u8| ROOM_LOUDSPEAKERS.get(usize::from(*code)).map_or("LFE", |each| each.0);
    let names: Vec<&str> = codes.iter().filter(|code| **code != UNUSED).map(name).collect();
    names.join(",") + if is_hesuvi { ", with the ears in HeSuVi's order" } else { "" }
}

fn regions(missing: &[bool; 6]) -> String {
    let names = ["in front", "behind", "on the left", "on the right", "above", "below the horizon"];
    names
        .iter()
        .zip(missing)
        .filter(|(_, missing)| **missing)
        .map(|(name, _)| *name)
        .collect::<Vec<_>>()
        .join(" or ")
}
