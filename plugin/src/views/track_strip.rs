//! Over the page, where there are several tracks: which of them the controls below belong to.

use super::links;
use super::theme::{BACKGROUND, BODY, MUTED, TEXT};
use super::tracks::Track;
use super::view::View;
use super::widgets::{Icon, button, icon_button, note};
use egui::{
    Align2, Button, Popup, PopupCloseBehavior, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo, vec2,
};

pub fn show(ui: &mut Ui, view: &mut View) {
    let reach = view.gestures.selection().reach().clone();
    if reach.shown.len() == 1 && reach.left_out.is_empty() {
        return;
    }
    ui.add_space(8.0);
    ui.spacing_mut().item_spacing = vec2(4.0, 3.0);
    ui.horizontal(|ui| {
        let (owner, all) = (view.tracks.owner().id(), view.gestures.selection().sweepable());
        let is_away = reach.selected != [owner];
        let has_more =
            view.tracks.are_several() && all.iter().any(|id| !reach.selected.contains(id));
        let beside = if is_away { 32.0 } else { 0.0 } + if has_more { 38.0 } else { 0.0 };
        chooser(ui, view, ui.available_width() - beside);
        if has_more && button(ui, view, "All", "Select every track, but for those that monitor.") {
            view.tracks.select(&all);
        }
        let hint = "Go back to the track whose window this is.";
        if is_away && view.explain(icon_button(ui, Icon::Close, "Own track", true), hint).clicked()
        {
            view.tracks.select(&[owner]);
        }
    });
    links::reach(ui, view);
    links::offer_to_join(ui, view);
    links::offer_to_add(ui, view);
}

fn chooser(ui: &mut Ui, view: &mut View, width: f32) {
    let Some(Track { colour, .. }) = view.tracks.get(view.instance.id()) else { return };
    let mut selected = view.gestures.selection().reach().selected.clone();
    selected.sort_by_key(|id| *id != view.instance.id());
    let name = view.tracks.in_short(&selected);
    let (rect, response) = ui.allocate_exact_size(vec2(width, 26.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, format!("Editing {name}")));
    let painter = ui.painter();
    painter.rect(
        rect,
        6.0,
        BACKGROUND.lerp_to_gamma(*colour, 0.15),
        Stroke::new(1.0, *colour),
        StrokeKind::Inside,
    );
    painter.circle_filled(rect.left_center() + vec2(13.0, 0.0), 5.0, *colour);
    let text = painter.with_clip_rect(rect.with_max_x(rect.right() - 22.0));
    text.text(
        rect.left_center() + vec2(25.0, 0.0),
        Align2::LEFT_CENTER,
        if selected.len() > 1 { links::counted(&selected) } else { name },
        BODY,
        TEXT,
    );
    Icon::Down.paint(painter, rect.right_center() - vec2(13.0, 0.0), MUTED);

    let height = ui.content_rect().height() - 120.0;
    let hint = match selected.len() {
        1 => "The track that you are editing. Click another here or on the stage. Shift adds it."
            .into(),
        _ => format!("You are editing {}.", view.tracks.in_full(&selected)),
    };
    // With Shift held, the list stays for the next click.
    let has_shift = ui.input(|input| input.modifiers.shift);
    let closing = if has_shift {
        PopupCloseBehavior::CloseOnClickOutside
    } else {
        PopupCloseBehavior::CloseOnClick
    };
    Popup::menu(&view.explain(response, &hint)).close_behavior(closing).show(|ui| {
        ui.set_width(width.max(180.0));
        ui.spacing_mut().item_spacing.y = 1.0;
        let list = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        list.show(ui, |ui| entries(ui, view, has_shift));
    });
}

fn entries(ui: &mut Ui, view: &mut View, has_shift: bool) {
    let selection = view.gestures.selection().clone();
    let (reach, mut clicked) = (selection.reach(), None);
    for track in view.tracks.all() {
        let id = track.instance.id();
        let remarks = [
            (id == selection.owner().id(), "this window"),
            (reach.partners.contains(&id), "linked"),
            (selection.is_monitoring(id), "monitors"),
        ];
        let remark = remarks.into_iter().find(|(holds, _)| *holds).map_or("", |(_, text)| text);
        let entry = Button::new(&track.name).truncate().right_text(remark);
        let entry = ui.add(entry.selected(reach.selected.contains(&id)));
        let edge = Stroke::new(3.0, track.colour);
        ui.painter().vline(entry.rect.left(), entry.rect.y_range().shrink(4.0), edge);
        clicked = clicked.or(entry.clicked().then_some(id));
    }
    clicked.into_iter().for_each(|id| view.tracks.click(id, has_shift));
    if !reach.left_out.is_empty() {
        ui.separator();
        note(ui, "Left out, as they may be another project's:");
    }
    for set in &reach.left_out {
        let entry = ui.add(Button::new(format!("Add {}", view.tracks.in_short(set))).truncate());
        if view.explain(entry, &format!("Show {} here.", view.tracks.in_full(set))).clicked() {
            view.gestures.add(set);
        }
    }
}

/// While other tracks are being edited, the whole window is framed in the lead's colour.
pub fn frame(ui: &Ui, view: &View, window: Rect) {
    if let Some(track) = view.tracks.get(view.instance.id()).filter(|_| !view.is_on_own_track()) {
        ui.painter().rect_stroke(window, 0.0, Stroke::new(2.0, track.colour), StrokeKind::Inside);
    }
}
