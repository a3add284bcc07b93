//! Changes as the host needs them to record (begin, set, end), and as steps that can be undone.
//! Each parameter that is passed in is the lead's.

use super::drag::Drag;
use super::selection::Selection;
use super::settings;
use crate::controls::Output;
use crate::heads::Asker;
use crate::heads::wish::Wish;
use crate::instance::Instance;
use crate::instance::history::{Setting, Step};
use crate::roster::{Spread, TrackId};
use crate::settings::{NamedPreset, Preset, values_of};
use auricle_engine::Correction;
use nice_plug::prelude::{Param, ParamPtr};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

/// Turns of the wheel and presses of an arrow key are one step while they come this close.
const NUDGE_SECONDS: f64 = 0.8;

pub struct Gestures {
    selection: Selection,
    drags: Vec<Drag>,
    /// What undoes the gesture under way.
    step: Step,
    is_nudge: bool,
    last_nudge_at: Option<f64>,
    /// Whether the newest step is of a head that may yet fail to load.
    is_last_a_load: bool,
    /// Where the last undo or redo had its effect, if that was out of sight, until it is shown.
    pub changed: Vec<TrackId>,
}

fn holds(step: &Step, id: TrackId, setting: &Setting) -> bool {
    step.iter().any(|(other, known)| *other == id && known.is_same_thing(setting))
}

impl Gestures {
    pub fn new(owner: &Arc<Instance>) -> Self {
        Self {
            selection: Selection::new(owner, &[]),
            drags: Vec::new(),
            step: Step::new(),
            is_nudge: false,
            last_nudge_at: None,
            is_last_a_load: false,
            changed: Vec::new(),
        }
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// Makes what follows apply to these tracks. A drag lets go of those that it no longer reaches.
    pub fn select(&mut self, selection: Selection) {
        let reached =
            |of: &Selection| (of.lead().id(), of.reach().of(Spread::SharedParam, of.may_record()));
        if reached(&selection) != reached(&self.selection) {
            self.drags.clear();
        }
        self.selection = selection;
    }

    fn remember(&mut self, track: &Arc<Instance>, setting: &Setting) {
        if !holds(&self.step, track.id(), setting) {
            self.step.push((track.id(), settings::present(track, setting)));
        }
    }

    fn apply(&self, track: &Arc<Instance>, setting: Setting) {
        let is_lead = track.id() == self.selection.lead().id();
        settings::apply(track, setting, if is_lead { Asker::User } else { Asker::Companion });
    }

    /// Touches only what differs, so that a host which is recording writes no other lane.
    pub(super) fn give(&mut self, track: &Arc<Instance>, setting: &Setting) {
        if !settings::is_present(track, setting) {
            self.remember(track, setting);
            self.apply(track, setting.clone());
        }
    }

    fn give_to_all(&mut self, spread: Spread, setting: &Setting) {
        self.selection.reached(spread).iter().for_each(|track| self.give(track, setting));
    }

    fn spread_of(&self, param: ParamPtr) -> Spread {
        let is_shared = self.selection.lead().controls().linked().contains(&param);
        if is_shared { Spread::SharedParam } else { Spread::Selected }
    }

    fn setting_of(&self, param: ParamPtr, normalized: f32) -> Option<Setting> {
        Some(Setting::Param(settings::index_of(self.selection.lead(), param)?, normalized))
    }

    /// Sets a value within a drag, which lasts until [`Self::end_all`].
    pub fn drag<P: Param>(&mut self, param: &P, normalized: f32) {
        let lead = self.selection.lead().clone();
        let Some(index) = settings::index_of(&lead, param.as_ptr()) else { return };
        if !self.drags.iter().any(|drag| drag.is_of(index)) {
            let tracks = self.selection.reached(self.spread_of(param.as_ptr()));
            tracks
                .iter()
                .for_each(|track| self.remember(track, &Setting::Param(index, normalized)));
            self.drags.push(Drag::begin(&lead, index, tracks));
        }
        let drags = self.drags.iter().filter(|drag| drag.is_of(index));
        drags.for_each(|drag| drag.set(normalized.clamp(0.0, 1.0)));
    }

    /// A drag of one step.
    pub fn nudge<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.is_nudge = true;
        let held = self.drags.len();
        self.drag(param, param.preview_normalized(value));
        self.drags.truncate(held);
    }

    /// Gives all that it reaches the same value.
    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.set_normalized(param.as_ptr(), param.preview_normalized(value));
    }

    /// A host that records is told even of a value that stays.
    pub fn set_normalized(&mut self, param: ParamPtr, normalized: f32) {
        let Some(setting) = self.setting_of(param, normalized) else { return };
        for track in self.selection.reached(self.spread_of(param)) {
            self.remember(&track, &setting);
            self.apply(&track, setting.clone());
        }
    }

    pub fn reset<P: Param>(&mut self, param: &P) {
        self.set(param, param.default_plain_value());
    }

    pub fn set_all(&mut self, values: impl IntoIterator<Item = (ParamPtr, f32)>) {
        for (param, value) in values {
            let spread = self.spread_of(param);
            self.setting_of(param, value).inspect(|setting| self.give_to_all(spread, setting));
        }
    }

    /// For what only the track on show has been seen to need.
    pub fn set_in_lead(&mut self, param: ParamPtr, normalized: f32) {
        self.setting_of(param, normalized)
            .inspect(|setting| self.give_to_all(Spread::Lead, setting));
    }

    /// For a switch that springs back, and so leaves no step.
    pub fn press(&self, param: ParamPtr, is_down: bool) {
        let Some(setting) = self.setting_of(param, is_down.into()) else { return };
        let tracks = self.selection.reached(Spread::Selected);
        tracks.iter().for_each(|track| self.apply(track, setting.clone()));
    }

    /// A selected track that monitors the others' field follows them, so that it passes their ears on.
    pub fn set_output(&mut self, output: Output) {
        let tracks = self.selection.reached(Spread::Selected);
        let has_senders = tracks.iter().any(|track| !track.monitors_a_field());
        for track in &tracks {
            let controls = track.controls();
            if has_senders && track.monitors_a_field() {
                self.set_in(track, &controls.binaural_input, output == Output::Binaural);
            } else {
                // Back in binaural, its bus is still wide.
                if track.is_stereo_on_wide_bus() && output == Output::Binaural {
                    self.set_in(track, &controls.stereo_input, true);
                }
                self.set_in(track, &controls.output, output);
            }
        }
    }

    /// For one track that the window names, and a parameter of its own.
    pub fn set_in<P: Param>(&mut self, track: &Arc<Instance>, param: &P, value: P::Plain) {
        if let Some(index) = settings::index_of(track, param.as_ptr()) {
            self.give(track, &Setting::Param(index, param.preview_normalized(value)));
        }
    }

    pub fn set_correction(&mut self, correction: Option<Arc<Correction>>) {
        self.give_to_all(Spread::Lead, &Setting::Correction(correction));
    }

    pub fn apply_preset(&mut self, name: &str, preset: &Preset) {
        for (param, value) in values_of(preset, self.selection.lead().controls()) {
            let setting = self.setting_of(param, value);
            setting.inspect(|setting| self.give_to_all(Spread::Selected, setting));
        }
        let named = NamedPreset { name: name.into(), preset: preset.clone() };
        self.give_to_all(Spread::Selected, &Setting::Preset(Some(named.into())));
    }

    /// All are asked at once, so that a project which is saved meanwhile has the head in each.
    pub fn set_head(&mut self, wish: Wish) {
        let setting = Setting::Head(wish);
        for track in self.selection.reached(Spread::Head) {
            self.remember(&track, &setting);
            self.apply(&track, setting.clone());
        }
    }

    /// Loads a file, or with `None` trains the head in use afresh.
    pub fn load(&mut self, path: Option<PathBuf>) {
        let refit = || self.selection.lead().heads().chosen().map(|head| Wish::refit(&head));
        path.map(Wish::file).or_else(refit).into_iter().for_each(|wish| self.set_head(wish));
    }

    /// Stops the work on a head. Each track keeps the one that it plays.
    pub fn cancel(&self) {
        self.selection.reached(Spread::Head).iter().for_each(|track| track.heads().cancel());
    }

    /// A track that a step names, or the one that has come back in its place.
    fn find(&self, id: TrackId) -> Option<Arc<Instance>> {
        let owner = self.selection.owner();
        let roster = owner.registry().roster();
        let heir = roster.heir(id).filter(|heir| !roster.are_strangers(owner.id(), *heir))?;
        if heir == owner.id() { Some(owner.clone()) } else { owner.registry().get(heir) }
    }

    fn would_change(&self, (id, setting): &(TrackId, Setting)) -> bool {
        self.find(*id).is_some_and(|track| !settings::is_present(&track, setting))
    }

    /// Ends every drag, and makes one step of all that has changed since the last call.
    pub fn end_all(&mut self, seconds: f64) {
        self.drags.clear();

        let mut step = std::mem::take(&mut self.step);
        step.retain(|change| self.would_change(change));
        let is_nudge = std::mem::take(&mut self.is_nudge);
        if step.is_empty() {
            return self.forget_failed_load();
        }
        self.is_last_a_load = step.iter().all(|(_, setting)| matches!(setting, Setting::Head(_)));
        let owner = self.selection.owner();
        owner.registry().roster().settle();
        let is_soon = std::mem::replace(&mut self.last_nudge_at, is_nudge.then_some(seconds))
            .is_some_and(|at| seconds - at < NUDGE_SECONDS);
        let steps = &mut owner.editor().history().steps;
        let is_again = steps
            .undo
            .last()
            .is_some_and(|last| step.iter().all(|(id, new)| holds(last, *id, new)));
        if !(is_nudge && is_soon && is_again) {
            steps.push(step);
        }
    }

    /// A load that failed or was cancelled has left nothing to undo.
    fn forget_failed_load(&mut self) {
        let owner = self.selection.owner().clone();
        let steps = &mut owner.editor().history().steps;
        let is_void = |step: &mut Step| {
            let is_load = |(_, setting): &(TrackId, Setting)| matches!(setting, Setting::Head(_));
            step.iter().all(|change| is_load(change) && !self.would_change(change))
        };
        if self.is_last_a_load && steps.undo.pop_if(is_void).is_some() {
            self.is_last_a_load = false;
        }
    }

    /// Applies `step`, and returns the one that leads back.
    fn exchange(&mut self, step: Step) -> Step {
        (self.last_nudge_at, self.is_last_a_load) = (None, false);
        let found = |(id, setting)| Some((self.find(id)?, setting));
        let step: Vec<_> = step.into_iter().filter_map(found).collect();
        let back: Step = step
            .iter()
            .map(|(track, setting)| (track.id(), settings::present(track, setting)))
            .collect();
        if back.iter().all(|(id, _)| *id != self.selection.lead().id()) {
            let changed: BTreeSet<_> = back.iter().map(|(id, _)| *id).collect();
            self.changed = changed.into_iter().collect();
        }
        for (track, setting) in step {
            if !settings::is_present(&track, &setting) {
                self.apply(&track, setting);
            }
        }
        back
    }

    /// Whether there is anything to undo, and to redo.
    pub fn can_go(&self) -> [bool; 2] {
        let steps = &self.selection.owner().editor().history().steps;
        [!steps.undo.is_empty(), !steps.redo.is_empty()]
    }

    pub fn undo(&mut self) {
        let step = self.selection.owner().editor().history().steps.undo.pop();
        let back = step.map(|step| self.exchange(step));
        self.selection.owner().editor().history().steps.redo.extend(back);
    }

    pub fn redo(&mut self) {
        let step = self.selection.owner().editor().history().steps.redo.pop();
        let back = step.map(|step| self.exchange(step));
        self.selection.owner().editor().history().steps.undo.extend(back);
    }
}

/// A drag in which the window closes can be undone too.
impl Drop for Gestures {
    fn drop(&mut self) {
        self.end_all(f64::INFINITY);
    }
}
