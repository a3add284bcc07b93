//! Brings tracks into a mix, and gives them one room and one head.

use super::gestures::Gestures;
use super::selection::Selection;
use super::settings;
use crate::heads::library;
use crate::instance::Instance;
use crate::instance::history::Setting;
use crate::roster::{Place, Spread, TrackId};
use nice_plug::prelude::{Param, ParamPtr};
use std::sync::Arc;

/// A value that has been through a host may come back a little off.
const SAME_WITHIN: f32 = 1e-5;

fn has_same_head(own: &Instance, other: &Instance) -> bool {
    own.heads().wish() == other.heads().wish()
        || !own.heads().is_loading()
            && !other.heads().is_loading()
            && library::is_same_head(own.heads().chosen().as_ref(), other.heads().chosen().as_ref())
}

/// In all that a link shares.
fn agree(own: &Arc<Instance>, other: &Arc<Instance>) -> bool {
    let shared = own.controls().linked().into_iter();
    let mut indices = shared.filter_map(|param| settings::index_of(own, param));
    indices
        .all(|at| (settings::value_at(own, at) - settings::value_at(other, at)).abs() < SAME_WITHIN)
        && has_same_head(own, other)
}

impl Selection {
    /// Whom Link would link with the lead: the other selected tracks, or if there are none, all
    /// that have no link yet.
    pub fn linkable(&self) -> Vec<TrackId> {
        let (reach, linked) = (self.reach(), self.linked_with(self.reach().lead));
        let mut others = reach.selected.clone();
        if others.len() == 1 && !self.is_monitoring(reach.lead) {
            others = self.sweepable();
            others.retain(|id| self.linked_with(*id).is_empty());
        }
        others.retain(|id| *id != reach.lead && !linked.contains(id));
        others
    }

    /// Those that are linked with the lead, but have come to have another room or head.
    pub fn unmatched(&self) -> Vec<TrackId> {
        let linked = self.all_of(&self.linked_with(self.reach().lead));
        let is_loading = linked.iter().chain([self.lead()]).any(|track| track.heads().is_loading());
        let differing = linked.iter().filter(|track| !is_loading && !agree(self.lead(), track));
        differing.map(|track| track.id()).collect()
    }
}

impl Gestures {
    fn seat(&mut self, plan: Vec<(TrackId, Place)>) {
        for (id, place) in plan {
            let track = self.selection().get(id).cloned();
            track.inspect(|track| self.give(track, &Setting::Place(Some(place))));
        }
    }

    /// Gives `others` the head of `model`, and its values of `params`.
    fn copy(&mut self, model: &Arc<Instance>, params: Vec<ParamPtr>, others: &[TrackId]) {
        let (values, head) = (settings::values(model, params), Setting::Head(model.heads().wish()));
        for track in self.selection().all_of(others) {
            values.iter().for_each(|value| self.give(&track, value));
            if !has_same_head(model, &track) {
                self.give(&track, &head);
            }
        }
    }

    /// Gives `others` the room and head of `model`, and links them with it.
    pub fn link(&mut self, model: TrackId, others: &[TrackId]) {
        let Some(model) = self.selection().get(model).cloned() else { return };
        let plan = model.registry().roster().plan_linking(model.id(), others);
        self.seat(plan);
        self.copy(&model, model.controls().linked(), others);
    }

    pub fn unlink(&mut self) {
        for track in self.selection().reached(Spread::Selected) {
            let place = track.registry().roster().plan_unlinking(track.id());
            self.give(&track, &Setting::Place(place));
        }
    }

    /// Takes in tracks that were left out, and changes no sound. One that has the room and head of
    /// a linked lead already, as its duplicate has, is linked with it.
    pub fn add(&mut self, others: &[TrackId]) {
        let selection = self.selection().clone();
        let (lead, registry) = (selection.lead(), selection.owner().registry());
        let plan = registry.roster().plan_adding(selection.owner().id(), others);
        self.seat(plan);
        let is_alike = |track: &Arc<Instance>| {
            !track.is_monitoring()
                && selection.linked_with(track.id()).is_empty()
                && agree(lead, track)
        };
        let alike: Vec<_> =
            selection.all_of(others).into_iter().filter(is_alike).map(|track| track.id()).collect();
        if !selection.linked_with(lead.id()).is_empty() {
            self.link(lead.id(), &alike);
        }
    }

    /// Gives `others` the lead's head and Head Size, once.
    pub fn share_head(&mut self, others: &[TrackId]) {
        let lead = self.selection().lead().clone();
        self.copy(&lead, vec![lead.controls().head_size.as_ptr()], others);
    }
}
