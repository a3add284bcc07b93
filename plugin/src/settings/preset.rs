//! Presets beside the plugin's parameters.

use crate::controls::Controls;
use auricle_presets::{Preset, parameters};
use nice_plug::prelude::{ParamPtr, Params};

/// Those that presets set.
fn params(controls: &Controls) -> impl Iterator<Item = (String, ParamPtr)> {
    let known = parameters();
    let all = controls.param_map().into_iter().map(|(id, param, _)| (id, param));
    all.filter(move |(id, _)| known.iter().any(|known| known.id == *id))
}

pub fn preset_of(controls: &Controls) -> Preset {
    // SAFETY: `controls` keeps the parameters alive.
    Preset(
        params(controls)
            .map(|(id, param)| (id, unsafe { param.unmodulated_plain_value() }))
            .collect(),
    )
}

/// The normalised value of each parameter that presets set.
pub fn values_of(preset: &Preset, controls: &Controls) -> Vec<(ParamPtr, f32)> {
    // SAFETY: `controls` keeps the parameters alive.
    let value = |id: &str, param: ParamPtr| unsafe {
        preset
            .0
            .get(id)
            .map_or(param.default_normalized_value(), |plain| param.preview_normalized(*plain))
    };
    params(controls).map(|(id, param)| (param, value(&id, param))).collect()
}

/// The preset that was last chosen or saved.
#[derive(Debug, PartialEq)]
pub struct NamedPreset {
    pub name: String,
    pub preset: Preset,
}

impl NamedPreset {
    /// Whether the parameters are as it sets them.
    pub fn is_set(&self, controls: &Controls) -> bool {
        values_of(&self.preset, controls).into_iter().all(|(param, value)| {
            // SAFETY: `controls` keeps the parameters alive.
            (unsafe { param.unmodulated_normalized_value() } - value).abs() < 1e-5
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shared_list_has_the_plugins_own_defaults_and_ranges() {
        let controls = Controls::new(&Default::default(), 100.0, crate::controls::Output::Binaural);
        let own: std::collections::BTreeMap<_, _> = params(&controls).collect();
        for shared in parameters() {
            let param = own[&shared.id];
            // SAFETY: `controls` keeps the parameter alive.
            let plain = unsafe {
                [param.default_plain_value(), param.preview_plain(0.0), param.preview_plain(1.0)]
            };
            let wanted = [shared.default, *shared.range.start(), *shared.range.end()];
            assert!(
                plain.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-4),
                "{shared:?}: {plain:?}"
            );
        }
    }
}
