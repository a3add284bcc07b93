//! What says who is in the mix and who is linked, and the buttons that change it.

use super::theme::{NOTICE, caption};
use super::view::View;
use super::widgets::{button, heading, note};
use crate::roster::TrackId;
use egui::{Button, Label, Ui};

const MOST_OFFERS: usize = 2;
const ROW_POINTS: f32 = 22.0;

pub fn counted(ids: &[TrackId]) -> String {
    format!("{} {}", ids.len(), if ids.len() == 1 { "track" } else { "tracks" })
}

/// Across the strip. Returns whether it was clicked.
fn row(ui: &mut Ui, view: &mut View, button: Button, hint: &str) -> bool {
    let response = ui.add_sized([ui.available_width(), ROW_POINTS], button.truncate());
    view.explain(response, hint).clicked()
}

/// For every page: who else an edit of the room or head reaches.
pub fn reach(ui: &mut Ui, view: &mut View) {
    let selection = view.gestures.selection();
    let reach = selection.reach().clone();
    if reach.partners.is_empty() {
        return;
    }
    if selection.may_record() {
        let label = caption(format!(
            "Link paused: select all {}",
            reach.selected.len() + reach.partners.len()
        ));
        let hint = "While the song plays, only selected tracks change, so that automation replays as it was heard.";
        if row(ui, view, Button::new(label.color(NOTICE)), hint) {
            view.tracks.select(&[reach.selected, reach.partners].concat());
        }
    } else {
        let label =
            Label::new(caption(format!("Linked with {}", view.tracks.in_short(&reach.partners))));
        let size = [ui.available_width(), ROW_POINTS];
        let response = ui.add_sized(size, label.truncate().show_tooltip_when_elided(false));
        let names = view.tracks.in_full(&reach.partners);
        view.explain(
            response,
            &format!("The room and head change in the underlined tracks too: {names}."),
        );
    }
}

/// For a track that is not linked: one button for each group that it could join.
pub fn offer_to_join(ui: &mut Ui, view: &mut View) {
    let selection = view.gestures.selection();
    let reach = selection.reach().clone();
    if reach.selected.len() > 1 || !selection.linked_with(reach.lead).is_empty() {
        return;
    }
    let candidates = if reach.shown.len() > 1 { reach.shown } else { reach.left_out.concat() };
    let with_links = |id: TrackId| [vec![id], selection.linked_with(id)].concat();
    let mut groups: Vec<_> = candidates.into_iter().map(with_links).collect();
    groups.retain(|group| group.len() > 1 && group[0] < group[1]);
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    for group in groups.into_iter().take(MOST_OFFERS) {
        let label = format!("Join {}", view.tracks.in_short(&group));
        let hint = format!("Take the room and head of {}.", view.tracks.in_full(&group));
        if row(ui, view, Button::new(label), &hint) {
            view.gestures.link(group[0], &[reach.lead]);
        }
    }
}

/// Single tracks are offered before a whole mix, which is more likely another project.
pub fn offer_to_add(ui: &mut Ui, view: &mut View) {
    let sets = view.gestures.selection().reach().left_out.clone();
    let singles: Vec<_> = sets.iter().filter(|set| set.len() == 1).map(|set| set[0]).collect();
    let Some(offered) = sets.first().map(|first| if singles.is_empty() { first } else { &singles })
    else {
        return;
    };
    let label = format!("Left out: add {}", view.tracks.in_short(offered));
    let hint =
        format!("The host does not say if this project has {}.", view.tracks.in_full(offered));
    if row(ui, view, Button::new(caption(label).color(NOTICE)), &hint) {
        view.gestures.add(offered);
    }
}

/// For the pages whose controls a link shares.
pub fn show(ui: &mut Ui, view: &mut View) {
    let selection = view.gestures.selection();
    let (lead, linkable, unmatched) =
        (view.instance.id(), selection.linkable(), selection.unmatched());
    let linked = selection.linked_with(lead);
    if linked.is_empty() && linkable.is_empty() {
        return;
    }
    heading(ui, "One room and head");

    for (tracks, label, hint) in [
        (
            &linkable,
            format!("Link with {}", counted(&linkable)),
            "Give them this room and head, and share all later edits of those.",
        ),
        (
            &unmatched,
            format!("Match {} to this", counted(&unmatched)),
            "They differ, by a preset, automation or an edit in the host. Give them this room and head.",
        ),
    ] {
        if !tracks.is_empty() {
            if button(ui, view, &label, hint) {
                view.gestures.link(lead, tracks);
            }
            note(ui, &format!("Changes {}.", view.tracks.in_full(tracks)));
        }
    }
    if !linked.is_empty() {
        if button(
            ui,
            view,
            "Unlink",
            "The selected tracks keep this room and head, but share no more edits.",
        ) {
            view.gestures.unlink();
        }
        note(ui, &format!("Shared with {}.", view.tracks.in_full(&linked)));
    }
}
