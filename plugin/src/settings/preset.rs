//! A preset: the values of the parameters that make a sound, and none that belong to the listener.
//! `docs/formats.md` describes its file.

use crate::controls::Controls;
use nice_plug::prelude::{ParamPtr, Params};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub const EXTENSION: &str = "auricle-preset";
const VERSION: u64 = 2;

/// The listener's head, headphones and tracker, and what the host sends.
const LEFT_ALONE: [&str; 23] = [
    "left_is_mono",
    "head_size",
    "mirror",
    "quality",
    "headphones",
    "yaw",
    "pitch",
    "roll",
    "flip_yaw",
    "flip_pitch",
    "flip_roll",
    "invert",
    "recentre",
    "head_tracking",
    "osc_port",
    "osc_network",
    "bypass",
    "set_revision",
    "channel_order",
    "ambisonics",
    "detect_mono",
    "measured_room",
    "binaural_input",
];

pub fn is_named_as_one(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

fn params(controls: &Controls) -> impl Iterator<Item = (String, ParamPtr)> {
    controls
        .param_map()
        .into_iter()
        .map(|(id, param, _)| (id, param))
        .filter(|(id, _)| !LEFT_ALONE.contains(&id.as_str()))
}

/// By id, in the parameter's own unit. A switch is 0 or 1, and a choice its place in its list.
/// What is left out has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preset(pub BTreeMap<String, f32>);

impl Preset {
    pub fn of(controls: &Controls) -> Self {
        // SAFETY: `controls` keeps the parameters alive.
        Self(
            params(controls)
                .map(|(id, param)| (id, unsafe { param.unmodulated_plain_value() }))
                .collect(),
        )
    }

    /// The normalised value of each parameter that presets set.
    pub fn values(&self, controls: &Controls) -> Vec<(ParamPtr, f32)> {
        // SAFETY: `controls` keeps the parameters alive.
        let value = |id: &str, param: ParamPtr| unsafe {
            self.0
                .get(id)
                .map_or(param.default_normalized_value(), |plain| param.preview_normalized(*plain))
        };
        params(controls).map(|(id, param)| (param, value(&id, param))).collect()
    }

    /// Whether the parameters are as it sets them.
    pub fn is_set(&self, controls: &Controls) -> bool {
        self.values(controls).into_iter().all(|(param, value)| {
            // SAFETY: `controls` keeps the parameters alive.
            (unsafe { param.unmodulated_normalized_value() } - value).abs() < 1e-5
        })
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
        let controls = Controls::new(&Arc::default(), 100.0);
        let known: BTreeMap<String, ParamPtr> = params(&controls).collect();
        let checked = |(id, value): (&String, &Value)| {
            let param = known.get(id).ok_or_else(|| {
                format!("it sets {id:.40}, which is nothing that a preset can set.")
            })?;
            // SAFETY: `controls` keeps the parameter alive.
            let [lowest, highest] = [0.0, 1.0].map(|end| unsafe { param.preview_plain(end) });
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

/// The preset that was last chosen or saved.
#[derive(Debug, PartialEq)]
pub struct NamedPreset {
    pub name: String,
    pub preset: Preset,
}

/// Reads a preset and writes it again. Public for fuzzing only.
pub fn fuzz(bytes: &[u8]) {
    if let Ok(preset) = Preset::from_json(bytes) {
        assert_eq!(Preset::from_json(preset.to_json().as_bytes()), Ok(preset));
    }
}
