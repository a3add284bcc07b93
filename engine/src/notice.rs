//! Things a user should know about a set that did load.

use crate::error::count;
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
    #[error("The set was measured at {distances} distances. The farthest, {metres:.2} m, is used.")]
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
}
