//! Those of `render`'s options that `export` cannot have.

use super::options::{Channels, Options};
use auricle_engine::{Layout, MotionShape};

/// Their ids, and why.
const REFUSED: [(&str, &str); 4] = [
    ("orbit motion period depth reverse phase", "a fixed filter cannot move"),
    (
        "normalize loudness bits",
        "it depends on the audio, which a fixed filter has yet to be given",
    ),
    (
        "layout speaker channel_order width even_level programme track binaural_input",
        "the filters are always for the eight channels of 7.1",
    ),
    ("to reference", "the filters are always Auricle's own, for two ears"),
];

pub fn is_refused(id: &str) -> bool {
    REFUSED.iter().any(|(ids, _)| ids.split(' ').any(|each| each == id))
}

/// What to say of the first that is `given`, unless it asks for what is so anyway.
pub fn refusal(options: &Options, given: impl Fn(&str) -> bool) -> Option<String> {
    let is_harmless = |id: &str| match id {
        "motion" => options.motion == Some(MotionShape::Off),
        "layout" => matches!(options.layout, Channels::Speakers(Layout::Auto | Layout::Surround71)),
        "to" => options.to == 0,
        _ => false,
    };
    REFUSED.iter().find_map(|(ids, why)| {
        let id = ids.split(' ').find(|id| given(id) && !is_harmless(id))?;
        Some(format!("--{} cannot be exported: {why}", id.replace('_', "-")))
    })
}
