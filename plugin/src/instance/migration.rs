//! All that the plugin keeps so that projects from earlier releases sound as they did.

use crate::controls::{Controls, Output};
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use std::sync::Arc;

/// Gives each parameter that a project lacks the value that leaves its sound as it was. That is
/// the default, but for those that make new instances sound different from earlier ones.
pub fn add_missing_params(state: &mut PluginState) {
    let as_before_it_came = [
        ("quality", ParamValue::String("standard".into())),
        ("even_level", ParamValue::Bool(false)),
        ("channel_order", ParamValue::String("original".into())),
        ("damping", ParamValue::F32(0.0)),
        ("air", ParamValue::Bool(false)),
        ("near_limit", ParamValue::Bool(false)),
        ("detect_mono", ParamValue::Bool(false)),
        ("room_low_cut", ParamValue::F32(0.0)),
    ];
    for (id, value) in as_before_it_came {
        state.params.entry(id.into()).or_insert(value);
    }
    let defaults = Controls::new(&Arc::default(), 100.0, Output::Binaural);
    for (id, param, _) in defaults.param_map() {
        // SAFETY: `defaults` keeps the parameters alive.
        let plain = unsafe { param.default_plain_value() };
        state.params.entry(id).or_insert(match param {
            ParamPtr::FloatParam(_) => ParamValue::F32(plain),
            ParamPtr::BoolParam(_) => ParamValue::Bool(plain > 0.5),
            ParamPtr::IntParam(_) | ParamPtr::EnumParam(_) => ParamValue::I32(plain as i32),
        });
    }
}
