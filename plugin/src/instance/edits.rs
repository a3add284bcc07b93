//! Reads and sets what an editor can change. Not for the audio thread.

use super::history::Setting;
use super::linking;
use super::outbox::Edit;
use super::shared::Instance;
use nice_plug::prelude::ParamPtr;
use std::sync::Arc;

/// The same thing as `setting`, as it is now. A parameter must be that instance's own, here and below.
pub fn present(instance: &Instance, setting: &Setting) -> Setting {
    match setting {
        Setting::Param(param, _) => {
            // SAFETY: the instance keeps its parameters alive.
            Setting::Param(*param, unsafe { param.unmodulated_normalized_value() })
        }
        Setting::Head(_) => Setting::Head(instance.heads().chosen()),
        Setting::Preset(_) => Setting::Preset(instance.editor().history().preset.clone()),
        Setting::Correction(_) => Setting::Correction(instance.headphones().correction()),
        Setting::Membership(_) => Setting::Membership(linking::membership(instance)),
    }
}

pub fn is_present(instance: &Instance, setting: &Setting) -> bool {
    match (setting, present(instance, setting)) {
        (Setting::Param(_, wanted), Setting::Param(_, value)) => (wanted - value).abs() < 1e-7,
        (Setting::Head(wanted), Setting::Head(head)) => {
            wanted.as_ref().map(Arc::as_ptr) == head.as_ref().map(Arc::as_ptr)
        }
        (Setting::Correction(wanted), Setting::Correction(correction)) => *wanted == correction,
        (Setting::Preset(wanted), Setting::Preset(preset)) => *wanted == preset,
        (Setting::Membership(wanted), Setting::Membership(membership)) => *wanted == membership,
        _ => false,
    }
}

/// A gesture that has begun, in an instance and in those that are linked with it. It ends when it
/// is dropped, so that no host is left recording.
pub struct OpenGesture(Vec<(Arc<Instance>, ParamPtr)>);

impl OpenGesture {
    pub fn begin(instance: &Arc<Instance>, param: ParamPtr) -> Self {
        let mut all = vec![(instance.clone(), param)];
        all.extend(linking::counterparts(instance, param));
        let gesture = Self(all);
        gesture.send(Edit::Begin);
        gesture
    }

    pub fn is_of(&self, param: ParamPtr) -> bool {
        self.0[0].1 == param
    }

    pub fn set(&self, normalized: f32) {
        self.send(Edit::Set(normalized));
    }

    fn send(&self, edit: Edit) {
        for (instance, param) in &self.0 {
            // SAFETY: each parameter is that instance's own.
            unsafe { instance.host().outbox().edit(*param, edit) };
        }
    }
}

impl Drop for OpenGesture {
    fn drop(&mut self) {
        self.send(Edit::End);
    }
}

/// A head reaches the linked instances later, once it plays here.
pub fn apply(instance: &Arc<Instance>, setting: Setting) {
    match setting {
        Setting::Param(param, value) => OpenGesture::begin(instance, param).set(value),
        Setting::Head(head) => {
            linking::ask_for_head(instance, crate::heads::wish::Wish::AtHand(head))
        }
        Setting::Preset(preset) => instance.editor().history().preset = preset,
        Setting::Correction(correction) => {
            instance.headphones().set(correction, instance.signals());
            instance.mark_changed();
        }
        Setting::Membership(membership) => linking::set_membership(instance, &membership),
    }
}
