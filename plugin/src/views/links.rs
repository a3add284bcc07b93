//! The buttons that give tracks one room and one head.

use super::view::View;
use super::widgets::{button, heading, note};
use crate::instance::Instance;
use crate::instance::history::Setting;
use crate::instance::link::{Group, Membership};
use crate::instance::linking::{self, membership};
use egui::{Button, Ui};
use std::sync::Arc;

const MOST_OFFERS: usize = 3;

fn tracks(count: usize) -> String {
    format!("{count} {}", if count == 1 { "track" } else { "tracks" })
}

/// For a track that is not linked: one button for each group that it could join.
pub fn offer_to_join(ui: &mut Ui, view: &mut View) {
    if !linking::partners(view.instance).is_empty() {
        return;
    }
    let mut groups: Vec<(String, Arc<Instance>, usize)> = Vec::new();
    for track in view.tracks.all().filter(|track| track.instance.id() != view.instance.id()) {
        let Some(group) = track.instance.link().group() else { continue };
        match groups.iter_mut().find(|(_, first, _)| first.link().is_in(Some(&group))) {
            Some((.., others)) => *others += 1,
            None => groups.push((track.name.clone(), track.instance.clone(), 0)),
        }
    }
    groups.sort_by_key(|(.., others)| std::cmp::Reverse(*others));
    for (name, first, others) in groups.into_iter().take(MOST_OFFERS) {
        let label = if others == 0 {
            format!("Join {name:.14}")
        } else {
            format!("Join {name:.14} and {others} more")
        };
        let response = ui.add_sized([ui.available_width(), 24.0], Button::new(label).truncate());
        if view
            .explain(response, "Take their room and head, and share all later edits of those.")
            .clicked()
        {
            view.gestures.change(Setting::Membership(membership(&first)));
        }
    }
}

/// Gives them the room and head of the track that is being edited, in one group with it.
fn bring_in(view: &mut View, others: &[Arc<Instance>]) {
    let mut shared = membership(view.instance);
    shared.group.get_or_insert_with(Group::new);
    for instance in [view.instance].into_iter().chain(others) {
        view.gestures.change_in(instance, Setting::Membership(shared.clone()));
    }
}

/// For the pages whose controls a link shares.
pub fn show(ui: &mut Ui, view: &mut View) {
    if !view.tracks.are_several() {
        return;
    }
    let own = membership(view.instance);
    let mut partners = linking::partners(view.instance);
    let others = view.tracks.all().map(|track| track.instance.clone());
    let unlinked: Vec<_> = others
        .filter(|other| other.id() != view.instance.id() && linking::partners(other).is_empty())
        .collect();
    if partners.is_empty() && unlinked.is_empty() {
        return;
    }
    heading(ui, "One room and head");
    if !partners.is_empty() {
        ui.horizontal(|ui| {
            if button(ui, view, "Unlink", "Keep this room and head, but share no more edits.") {
                view.gestures
                    .change(Setting::Membership(Membership { group: None, ..own.clone() }));
            }
            note(ui, &format!("Linked with {}", tracks(partners.len())));
        });
    }
    let hint = "Give them this room and head, and share all later edits of those.";
    if !unlinked.is_empty()
        && button(ui, view, &format!("Link with {}", tracks(unlinked.len())), hint)
    {
        bring_in(view, &unlinked);
    }
    partners.retain(|other| membership(other) != own && !other.heads().is_loading());
    let hint =
        "They differ, by automation or by an edit in the host. Give them this room and head.";
    let is_settled = !partners.is_empty() && !view.instance.heads().is_loading();
    if is_settled && button(ui, view, &format!("Match {} to this", tracks(partners.len())), hint) {
        bring_in(view, &partners);
    }
}
