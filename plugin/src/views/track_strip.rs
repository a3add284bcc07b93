//! Over the page, where there are several tracks: which one the controls below belong to.

use super::links;
use super::theme::{BACKGROUND, BODY, MUTED, TEXT};
use super::tracks::Track;
use super::view::View;
use super::widgets::{Icon, icon_button};
use egui::{
    Align2, Button, Popup, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};

pub fn show(ui: &mut Ui, view: &mut View) {
    if !view.tracks.are_several() {
        return;
    }
    ui.add_space(8.0);
    ui.horizontal(|ui| {
        let is_away = !view.is_on_own_track();
        chooser(ui, view, ui.available_width() - if is_away { 32.0 } else { 0.0 });
        let hint = "Go back to the track whose window this is.";
        if is_away && view.explain(icon_button(ui, Icon::Close, "Own track", true), hint).clicked()
        {
            view.tracks.select(view.tracks.owner().id());
        }
    });
    links::offer_to_join(ui, view);
}

fn chooser(ui: &mut Ui, view: &mut View, width: f32) {
    let Some(Track { name, colour, .. }) = view.tracks.get(view.instance.id()) else { return };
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
    text.text(rect.left_center() + vec2(25.0, 0.0), Align2::LEFT_CENTER, name, BODY, TEXT);
    Icon::Down.paint(painter, rect.right_center() - vec2(13.0, 0.0), MUTED);

    let height = ui.content_rect().height() - 120.0;
    let response = view.explain(
        response,
        "The track that you are editing. Choose another here, or click its dot.",
    );
    let mut chosen = None;
    Popup::menu(&response).show(|ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for track in view.tracks.all() {
                let is_own = track.instance.id() == view.tracks.owner().id();
                let entry = Button::new(&track.name).truncate().right_text(if is_own {
                    "this window"
                } else {
                    ""
                });
                let entry = ui.add(entry.selected(track.instance.id() == view.instance.id()));
                ui.painter().vline(
                    entry.rect.left(),
                    entry.rect.y_range().shrink(4.0),
                    Stroke::new(3.0, track.colour),
                );
                chosen = chosen.or(entry.clicked().then_some(track.instance.id()));
            }
        });
    });
    chosen.into_iter().for_each(|id| view.tracks.select(id));
}

/// While another track is being edited, the whole window is framed in its colour.
pub fn frame(ui: &Ui, view: &View, window: Rect) {
    if let Some(track) = view.tracks.get(view.instance.id()).filter(|_| !view.is_on_own_track()) {
        ui.painter().rect_stroke(window, 0.0, Stroke::new(2.0, track.colour), StrokeKind::Inside);
    }
}
