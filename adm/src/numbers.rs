//! The values that ADM writes as text.

use crate::error::{Result, broken};
use crate::xml::Tag;
use std::ops::RangeInclusive;

/// More than a month.
const LONGEST_SECONDS: f64 = 3e6;

/// `what` belongs to `element`.
pub(crate) fn number(
    text: &str,
    range: RangeInclusive<f32>,
    element: &str,
    what: &str,
) -> Result<f32> {
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
        let (least, most) = range.into_inner();
        broken(
            element,
            &format!("has {what} \"{text:.40}\", which is not a number from {least} to {most}"),
        )
    })
}

pub(crate) fn is_set(text: &str) -> bool {
    matches!(text, "1" | "true")
}

/// The factor of a `gain` element.
pub(crate) fn gain(tag: &Tag, text: &str, element: &str) -> Result<f32> {
    match tag.attribute("gainUnit")?.is_some_and(|unit| unit.eq_ignore_ascii_case("db")) {
        true => Ok(10f32.powf(number(text, f32::NEG_INFINITY..=60.0, element, "the gain")? / 20.0)),
        false => number(text, -1e3..=1e3, element, "the gain"),
    }
}

/// `hh:mm:ss.zzzzz`, which may lack the hours and minutes. After an `S` comes a rate, and the
/// digits before it then count samples.
fn parse_seconds(text: &str) -> Option<f64> {
    let (time, samples) = match text.split_once('S') {
        None => (text, 0.0),
        Some((time, rate)) => {
            let (time, samples) = time.rsplit_once('.').unwrap_or(("0", time));
            (time, samples.parse::<u64>().ok()? as f64 / rate.parse::<u32>().ok()? as f64)
        }
    };
    let mut seconds = 0.0;
    for (index, part) in time.split(':').enumerate() {
        seconds =
            60.0 * seconds + part.parse::<f64>().ok().filter(|part| *part >= 0.0 && index < 3)?;
    }
    Some(seconds + samples).filter(|seconds| *seconds < LONGEST_SECONDS)
}

pub(crate) fn seconds(text: &str, element: &str, what: &str) -> Result<f64> {
    parse_seconds(text).ok_or_else(|| {
        broken(element, &format!("has the {what} \"{text:.40}\", which is not a time"))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn times_are_read_in_every_form() {
        for (text, seconds) in [
            ("01:02:03.25", Some(3723.25)),
            ("00:00:01.12000S48000", Some(1.25)),
            ("72000S48000", Some(1.5)),
            ("0.00520", Some(0.0052)),
            ("1S0", None),
            ("-1", None),
            ("NaN", None),
            ("1:2:3:4", None),
        ] {
            assert_eq!(super::parse_seconds(text), seconds, "{text}");
        }
    }
}
