//! A preset, and its file.

use crate::parameters::parameters;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;

pub const EXTENSION: &str = "auricle-preset";
const VERSION: u64 = 3;

pub fn is_named_as_one(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

/// Values by the ids of [`parameters`]. What is left out has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset(pub BTreeMap<String, f32>);

impl Preset {
    /// With nothing left out, and nothing out of its range.
    pub fn completed(&self) -> Self {
        let all = parameters().into_iter().map(|each| {
            let value = self
                .0
                .get(&each.id)
                .map_or(each.default, |value| value.clamp(*each.range.start(), *each.range.end()));
            (each.id, value)
        });
        Self(all.collect())
    }

    pub fn to_json(&self) -> String {
        // The shortest text that gives each value back.
        let values: BTreeMap<_, _> =
            self.0.iter().map(|(id, value)| (id, value.to_string().parse::<f64>().ok())).collect();
        format!("{:#}\n", json!({"auricle_preset": VERSION, "values": values}))
    }

    pub fn from_json(bytes: &[u8]) -> Result<Self, String> {
        let stored: Value = serde_json::from_str(&auricle_engine::decode_text(bytes))
            .map_err(|error| format!("it is damaged, or is not a preset ({error})."))?;
        let (Some(version), Some(values)) =
            (stored["auricle_preset"].as_u64(), stored["values"].as_object())
        else {
            return Err("it is not an Auricle preset.".into());
        };
        if version > VERSION {
            return Err("it comes from a newer Auricle. Update Auricle to open it.".into());
        }
        let known = parameters();
        let checked = |(id, value): (&String, &Value)| {
            let parameter = known.iter().find(|each| each.id == *id).ok_or_else(|| {
                format!("it sets {id:.40}, which is nothing that a preset can set.")
            })?;
            let (lowest, highest) = parameter.range.clone().into_inner();
            let value = value
                .as_f64()
                .map(|value| value as f32)
                .filter(|value| (lowest - 1e-3..=highest + 1e-3).contains(value));
            Ok((
                id.clone(),
                value.ok_or_else(|| {
                    format!("its {id} is not a number from {lowest} to {highest}.")
                })?,
            ))
        };
        let mut preset = Self(values.iter().map(checked).collect::<Result<_, String>>()?);
        if version < 2 {
            // It was made without these, which new instances have on.
            for id in ["near_limit", "room_low_cut"] {
                preset.0.entry(id.into()).or_insert(0.0);
            }
        }
        Ok(preset)
    }
}

/// Reads a preset and writes it again. For fuzzing.
pub fn exercise(bytes: &[u8]) {
    if let Ok(preset) = Preset::from_json(bytes) {
        assert_eq!(Preset::from_json(preset.to_json().as_bytes()), Ok(preset));
    }
}
