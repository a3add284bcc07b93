//! Reads and sets one thing in one track.

use crate::heads::Asker;
use crate::instance::Instance;
use crate::instance::history::Setting;
use nice_plug::prelude::ParamPtr;
use std::sync::Arc;

/// `None` for another instance's parameter.
pub fn index_of(track: &Arc<Instance>, param: ParamPtr) -> Option<usize> {
    track.params().iter().position(|own| *own == param)
}

/// Normalised.
pub fn value_at(track: &Arc<Instance>, index: usize) -> f32 {
    // SAFETY: the instance keeps its parameters alive.
    unsafe { track.params()[index].unmodulated_normalized_value() }
}

/// The present values of some of the track's parameters.
pub fn values(track: &Arc<Instance>, params: impl IntoIterator<Item = ParamPtr>) -> Vec<Setting> {
    let indices = params.into_iter().filter_map(|param| index_of(track, param));
    indices.map(|index| Setting::Param(index, value_at(track, index))).collect()
}

/// The same thing as `setting`, as it is now.
pub fn present(track: &Arc<Instance>, setting: &Setting) -> Setting {
    match setting {
        Setting::Param(index, _) => Setting::Param(*index, value_at(track, *index)),
        Setting::Head(_) => Setting::Head(track.heads().wish()),
        Setting::Preset(_) => Setting::Preset(track.editor().history().preset.clone()),
        Setting::Sides(_) => Setting::Sides(track.editor().history().sides.clone()),
        Setting::Correction(_) => Setting::Correction(track.headphones().correction()),
        Setting::Place(_) => Setting::Place(track.registry().roster().place(track.id())),
    }
}

pub fn is_present(track: &Arc<Instance>, setting: &Setting) -> bool {
    match setting {
        Setting::Param(index, wanted) => (wanted - value_at(track, *index)).abs() < 1e-7,
        _ => *setting == present(track, setting),
    }
}

/// `asker` says whether this track is the one to report a head that fails.
pub fn apply(track: &Arc<Instance>, setting: Setting, asker: Asker) {
    match setting {
        // SAFETY: the parameter is that instance's own.
        Setting::Param(index, value) => unsafe {
            track.host().outbox().whole_gesture(track.params()[index], value);
        },
        Setting::Head(wish) => track.heads().ask(wish, asker),
        Setting::Preset(preset) => track.editor().history().preset = preset,
        Setting::Sides(sides) => track.editor().history().sides = sides,
        Setting::Correction(correction) => {
            track.headphones().set(correction, track.signals());
            track.mark_changed();
        }
        Setting::Place(place) => {
            track.registry().roster().move_to(track.id(), place);
            track.mark_changed();
        }
    }
}
