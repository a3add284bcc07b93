//! Every change that the editor makes: as the host needs it to record (begin, set, end), and as a
//! step that can be undone.

use crate::heads::library::SharedHead;
use crate::instance::history::{Setting, Step, Steps};
use crate::instance::{Edit, Instance};
use crate::settings::{NamedPreset, Preset};
use nice_plug::prelude::{Param, ParamPtr};
use std::path::PathBuf;
use std::sync::Arc;

/// Turns of the wheel and presses of an arrow key are one step while they come this close.
const NUDGE_SECONDS: f64 = 0.8;

pub struct Gestures {
    instance: Arc<Instance>,
    /// Begun and not yet ended.
    open: Vec<ParamPtr>,
    /// What undoes the gesture under way.
    step: Step,
    is_nudge: bool,
    last_nudge_at: Option<f64>,
    /// The head from before a load that may yet fail.
    before_load: Option<Option<Arc<SharedHead>>>,
}

impl Gestures {
    pub fn new(instance: Arc<Instance>) -> Self {
        Self {
            instance,
            open: Vec::new(),
            step: Step::new(),
            is_nudge: false,
            last_nudge_at: None,
            before_load: None,
        }
    }

    fn edit(&self, param: ParamPtr, edit: Edit) {
        // SAFETY: the views have no parameters but their instance's.
        unsafe { self.instance.host().outbox().edit(param, edit) };
    }

    /// The same thing as `setting`, as it is now.
    fn present(&self, setting: &Setting) -> Setting {
        match setting {
            Setting::Param(param, _) => {
                // SAFETY: as above.
                Setting::Param(*param, unsafe { param.unmodulated_normalized_value() })
            }
            Setting::Head(_) => Setting::Head(self.instance.heads().chosen()),
            Setting::Preset(_) => Setting::Preset(self.instance.editor().history().preset.clone()),
            Setting::Correction(_) => Setting::Correction(self.instance.headphones().correction()),
        }
    }

    fn is_present(&self, setting: &Setting) -> bool {
        match (setting, self.present(setting)) {
            (Setting::Param(_, wanted), Setting::Param(_, value)) => (wanted - value).abs() < 1e-7,
            (Setting::Head(wanted), Setting::Head(head)) => {
                wanted.as_ref().map(Arc::as_ptr) == head.as_ref().map(Arc::as_ptr)
            }
            (Setting::Correction(wanted), Setting::Correction(correction)) => *wanted == correction,
            (Setting::Preset(wanted), Setting::Preset(preset)) => *wanted == preset,
            _ => false,
        }
    }

    fn remember(&mut self, setting: &Setting) {
        if !self.step.iter().any(|known| known.is_same_thing(setting)) {
            self.step.push(self.present(setting));
        }
    }

    /// Makes a change that leaves no step.
    pub fn apply(&self, setting: Setting) {
        match setting {
            Setting::Param(param, value) => [Edit::Begin, Edit::Set(value), Edit::End]
                .into_iter()
                .for_each(|edit| self.edit(param, edit)),
            Setting::Head(head) => self.instance.heads().take_up(head),
            Setting::Preset(preset) => self.instance.editor().history().preset = preset,
            Setting::Correction(correction) => {
                self.instance.headphones().set(correction, self.instance.signals());
                self.instance.mark_changed();
            }
        }
    }

    /// A whole gesture at once.
    pub fn change(&mut self, setting: Setting) {
        self.remember(&setting);
        self.apply(setting);
    }

    /// Sets a value within a drag, which lasts until [`Self::end_all`].
    pub fn drag<P: Param>(&mut self, param: &P, normalized: f32) {
        if !self.open.contains(&param.as_ptr()) {
            self.remember(&Setting::Param(param.as_ptr(), normalized));
            self.open.push(param.as_ptr());
            self.edit(param.as_ptr(), Edit::Begin);
        }
        self.edit(param.as_ptr(), Edit::Set(normalized.clamp(0.0, 1.0)));
    }

    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.change(Setting::Param(param.as_ptr(), param.preview_normalized(value)));
    }

    pub fn nudge<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.is_nudge = true;
        self.set(param, value);
    }

    pub fn reset<P: Param>(&mut self, param: &P) {
        self.set(param, param.default_plain_value());
    }

    /// Touches only what differs, so that a host which is recording writes no other lane.
    pub fn set_all(&mut self, values: impl IntoIterator<Item = (ParamPtr, f32)>) {
        for setting in values.into_iter().map(|(param, value)| Setting::Param(param, value)) {
            if !self.is_present(&setting) {
                self.change(setting);
            }
        }
    }

    pub fn apply_preset(&mut self, name: &str, preset: &Preset) {
        self.set_all(preset.values(self.instance.controls()));
        let named = NamedPreset { name: name.into(), preset: preset.clone() };
        self.change(Setting::Preset(Some(named.into())));
    }

    /// Loads a file, or with `None` trains the head in use afresh.
    pub fn load(&mut self, path: Option<PathBuf>) {
        let heads = self.instance.heads();
        self.before_load.get_or_insert_with(|| heads.chosen());
        if path.is_some() { heads.load(path) } else { heads.refit() }
    }

    /// Ends every drag, and makes one step of all that has changed since the last call.
    pub fn end_all(&mut self, seconds: f64) {
        std::mem::take(&mut self.open).into_iter().for_each(|param| self.edit(param, Edit::End));
        if let Some(before) = self.before_load.take_if(|_| !self.instance.heads().is_loading()) {
            self.step.push(Setting::Head(before));
        }
        let mut step = std::mem::take(&mut self.step);
        step.retain(|before| !self.is_present(before));
        let is_nudge = std::mem::take(&mut self.is_nudge);
        if step.is_empty() {
            return;
        }
        let is_soon = std::mem::replace(&mut self.last_nudge_at, is_nudge.then_some(seconds))
            .is_some_and(|at| seconds - at < NUDGE_SECONDS);
        let steps = &mut self.instance.editor().history().steps;
        let is_again = steps.undo.last().is_some_and(|last| {
            step.iter().all(|new| last.iter().any(|old| old.is_same_thing(new)))
        });
        if !(is_nudge && is_soon && is_again) {
            steps.push(step);
        }
    }

    /// Applies `step`, and returns the one that leads back.
    fn exchange(&mut self, step: Step) -> Step {
        (self.last_nudge_at, self.before_load) = (None, None);
        let back = step.iter().map(|setting| self.present(setting)).collect();
        step.into_iter()
            .filter(|setting| !self.is_present(setting))
            .for_each(|setting| self.apply(setting));
        back
    }

    /// Whether there is anything to undo, and to redo.
    pub fn can_go(&self) -> [bool; 2] {
        let steps = &self.instance.editor().history().steps;
        [!steps.undo.is_empty(), !steps.redo.is_empty()]
    }

    pub fn undo(&mut self) {
        let step = self.instance.editor().history().steps.undo.pop();
        let back = step.map(|step| self.exchange(step));
        self.instance.editor().history().steps.redo.extend(back);
    }

    pub fn redo(&mut self) {
        let step = self.instance.editor().history().steps.redo.pop();
        let back = step.map(|step| self.exchange(step));
        self.instance.editor().history().steps.undo.extend(back);
    }

    /// All that A and B may differ in: what a preset sets, and the head.
    fn side(&self) -> Step {
        let controls = self.instance.controls();
        let of_head =
            [controls.head_size.as_ptr(), controls.mirror.as_ptr(), controls.quality.as_ptr()];
        let params =
            Preset::default().values(controls).into_iter().map(|(param, _)| param).chain(of_head);
        params
            .map(|param| Setting::Param(param, 0.0))
            .chain([Setting::Head(None), Setting::Preset(None)])
            .map(|setting| self.present(&setting))
            .collect()
    }

    /// Goes from A to B, or back. The other side begins as a copy.
    pub fn switch_sides(&mut self) {
        let other = self.instance.editor().history().other_side.take();
        let (settings, steps) = other.unwrap_or_else(|| (self.side(), Steps::default()));
        let left = self.exchange(settings);
        let history = &mut *self.instance.editor().history();
        history.other_side = Some((left, std::mem::replace(&mut history.steps, steps)));
        history.is_on_b ^= true;
    }

    pub fn copy_to_other_side(&mut self) {
        let side = self.side();
        self.instance.editor().history().other_side = Some((side, Steps::default()));
    }
}

/// A window that closes in mid-drag must not leave the host recording.
impl Drop for Gestures {
    fn drop(&mut self) {
        self.end_all(f64::INFINITY);
    }
}
