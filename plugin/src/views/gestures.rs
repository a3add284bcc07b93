//! Every change that the editor makes: as the host needs it to record (begin, set, end), and as a
//! step that can be undone.

use crate::heads::wish::Wish;
use crate::instance::edits::{self, OpenGesture};
use crate::instance::history::{InstanceId, Setting, Step, Steps};
use crate::instance::{Instance, neighbours};
use crate::settings::{NamedPreset, Preset};
use nice_plug::prelude::{Param, ParamPtr};
use std::path::PathBuf;
use std::sync::Arc;

/// Turns of the wheel and presses of an arrow key are one step while they come this close.
const NUDGE_SECONDS: f64 = 0.8;

pub struct Gestures {
    /// Whose window this is. It keeps the steps, whichever instance they were made in.
    owner: Arc<Instance>,
    /// The one that is being edited.
    instance: Arc<Instance>,
    open: Vec<OpenGesture>,
    /// What undoes the gesture under way.
    step: Step,
    is_nudge: bool,
    last_nudge_at: Option<f64>,
    /// The heads from before loads that may yet fail.
    before_loads: Step,
    /// Where the last undo or redo had its effect, until that is shown.
    pub changed: Option<InstanceId>,
}

fn holds(step: &Step, id: InstanceId, setting: &Setting) -> bool {
    step.iter().any(|(other, known)| *other == id && known.is_same_thing(setting))
}

impl Gestures {
    pub fn new(owner: Arc<Instance>) -> Self {
        Self {
            instance: owner.clone(),
            owner,
            open: Vec::new(),
            step: Step::new(),
            is_nudge: false,
            last_nudge_at: None,
            before_loads: Step::new(),
            changed: None,
        }
    }

    /// Makes what follows apply to `instance`.
    pub fn edit(&mut self, instance: Arc<Instance>) {
        self.open.clear();
        self.instance = instance;
    }

    fn remember(&mut self, instance: &Instance, setting: &Setting) {
        if !holds(&self.step, instance.id(), setting) {
            self.step.push((instance.id(), edits::present(instance, setting)));
        }
    }

    /// Makes a change that leaves no step.
    pub fn apply(&self, setting: Setting) {
        edits::apply(&self.instance, setting);
    }

    /// A whole gesture at once.
    pub fn change(&mut self, setting: Setting) {
        self.change_in(&self.instance.clone(), setting);
    }

    /// The same in any instance.
    pub fn change_in(&mut self, instance: &Arc<Instance>, setting: Setting) {
        self.remember(instance, &setting);
        edits::apply(instance, setting);
    }

    /// Sets a value within a drag, which lasts until [`Self::end_all`].
    pub fn drag<P: Param>(&mut self, param: &P, normalized: f32) {
        let param = param.as_ptr();
        if !self.open.iter().any(|gesture| gesture.is_of(param)) {
            self.remember(&self.instance.clone(), &Setting::Param(param, normalized));
            self.open.push(OpenGesture::begin(&self.instance, param));
        }
        let gestures = self.open.iter().filter(|gesture| gesture.is_of(param));
        gestures.for_each(|gesture| gesture.set(normalized.clamp(0.0, 1.0)));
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
            if !edits::is_present(&self.instance, &setting) {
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
        let before = Setting::Head(heads.chosen());
        if !holds(&self.before_loads, self.instance.id(), &before) {
            self.before_loads.push((self.instance.id(), before));
        }
        let wish = path.map(Wish::file).or_else(|| heads.chosen().map(|head| Wish::refit(&head)));
        wish.into_iter()
            .for_each(|wish| crate::instance::linking::ask_for_head(&self.instance, wish));
    }

    /// Ends every drag, and makes one step of all that has changed since the last call.
    pub fn end_all(&mut self, seconds: f64) {
        self.open.clear();
        let find = |id: &InstanceId| neighbours::find(&self.owner, *id);
        let mut step = std::mem::take(&mut self.step);
        step.extend(self.before_loads.extract_if(.., |(id, _)| {
            find(id).is_none_or(|instance| !instance.heads().is_loading())
        }));
        step.retain(|(id, before)| {
            find(id).is_some_and(|instance| !edits::is_present(&instance, before))
        });
        let is_nudge = std::mem::take(&mut self.is_nudge);
        if step.is_empty() {
            return;
        }
        let is_soon = std::mem::replace(&mut self.last_nudge_at, is_nudge.then_some(seconds))
            .is_some_and(|at| seconds - at < NUDGE_SECONDS);
        let steps = &mut self.owner.editor().history().steps;
        let is_again = steps
            .undo
            .last()
            .is_some_and(|last| step.iter().all(|(id, new)| holds(last, *id, new)));
        if !(is_nudge && is_soon && is_again) {
            steps.push(step);
        }
    }

    /// Applies `step`, and returns the one that leads back.
    fn exchange(&mut self, step: Step) -> Step {
        self.last_nudge_at = None;
        self.before_loads.clear();
        let found = |(id, setting)| Some((neighbours::find(&self.owner, id)?, setting));
        let step: Vec<_> = step.into_iter().filter_map(found).collect();
        let back = step
            .iter()
            .map(|(instance, setting)| (instance.id(), edits::present(instance, setting)))
            .collect();
        let is_on_show = step.iter().any(|(instance, _)| instance.id() == self.instance.id());
        self.changed = step.first().filter(|_| !is_on_show).map(|(instance, _)| instance.id());
        for (instance, setting) in step {
            if !edits::is_present(&instance, &setting) {
                edits::apply(&instance, setting);
            }
        }
        back
    }

    /// Whether there is anything to undo, and to redo.
    pub fn can_go(&self) -> [bool; 2] {
        let steps = &self.owner.editor().history().steps;
        [!steps.undo.is_empty(), !steps.redo.is_empty()]
    }

    pub fn undo(&mut self) {
        let step = self.owner.editor().history().steps.undo.pop();
        let back = step.map(|step| self.exchange(step));
        self.owner.editor().history().steps.redo.extend(back);
    }

    pub fn redo(&mut self) {
        let step = self.owner.editor().history().steps.redo.pop();
        let back = step.map(|step| self.exchange(step));
        self.owner.editor().history().steps.undo.extend(back);
    }

    /// All that A and B may differ in: what a preset sets, and the head.
    fn side(&self) -> Step {
        let controls = self.owner.controls();
        let params = Preset::default()
            .values(controls)
            .into_iter()
            .map(|(param, _)| param)
            .chain(controls.of_head());
        params
            .map(|param| Setting::Param(param, 0.0))
            .chain([Setting::Head(None), Setting::Preset(None)])
            .map(|setting| (self.owner.id(), edits::present(&self.owner, &setting)))
            .collect()
    }

    /// Goes from A to B, or back. The other side begins as a copy.
    pub fn switch_sides(&mut self) {
        let other = self.owner.editor().history().other_side.take();
        let (settings, steps) = other.unwrap_or_else(|| (self.side(), Steps::default()));
        let left = self.exchange(settings);
        let history = &mut *self.owner.editor().history();
        history.other_side = Some((left, std::mem::replace(&mut history.steps, steps)));
        history.is_on_b ^= true;
    }

    pub fn copy_to_other_side(&mut self) {
        let side = self.side();
        self.owner.editor().history().other_side = Some((side, Steps::default()));
    }
}

/// A drag in which the window closes can be undone too.
impl Drop for Gestures {
    fn drop(&mut self) {
        self.end_all(f64::INFINITY);
    }
}
