//! Every track's dot and name. A click on one selects its track, and a drag moves the selection.

use super::dial::{Above, Beside};
use super::labels::{Label, Space};
use super::scenery::{direction, is_below, puck};
use super::steering::{self, GRIP_POINTS, Grip};
use crate::roster::TrackId;
use crate::views::theme::{ACCENT, BACKGROUND, CHOSEN, MUTED, TEXT, TINY};
use crate::views::tracks::Tracks;
use crate::views::view::View;
use egui::{
    Align2, CursorIcon, Id, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind,
    Ui, Vec2, WidgetInfo, vec2,
};

const DOT_POINTS: f32 = 6.0;

#[derive(Clone, Copy, Debug, Hash)]
enum Handle {
    Name,
    Dot,
}

impl Handle {
    fn id(self, track: TrackId) -> Id {
        Id::unique((self, track))
    }
}

/// For the start of a frame, so that the same press can go on to drag that track.
pub fn select_pressed(ui: &Ui, tracks: &mut Tracks) {
    let ids: Vec<TrackId> = tracks.all().map(|track| track.instance.id()).collect();
    for id in ids {
        for handle in
            [Handle::Name, Handle::Dot].iter().filter_map(|kind| ui.read_response(kind.id(id)))
        {
            if handle.clicked() {
                tracks.click(id, ui.input(|input| input.modifiers.shift));
            } else if handle.dragged() {
                tracks.take_hold_of(id);
            }
        }
    }
}

/// Among several tracks, a plain drag from an empty place draws a band round those to select, and a
/// click there ends a selection of many. Returns whether the mouse was used for that.
pub fn rubber_band(
    ui: &Ui,
    view: &mut View,
    response: &Response,
    above: Above,
    grip: Pos2,
) -> bool {
    let (origin, is_plain) =
        ui.input(|input| (input.pointer.press_origin(), input.modifiers.is_none()));
    let is_off_grip = |point: &Pos2| point.distance(grip) > GRIP_POINTS;
    if response.drag_started_by(PointerButton::Primary) && is_plain && view.tracks.are_several() {
        view.memory.band = origin.filter(is_off_grip).map(|origin| [origin; 2]);
    }
    let Some([start, end]) = &mut view.memory.band else {
        let is_ending = response.clicked() && view.gestures.selection().reach().selected.len() > 1;
        if is_ending {
            view.tracks.select(&[view.instance.id()]);
        }
        return is_ending;
    };
    *end = response.interact_pointer_pos().unwrap_or(*end);
    let band = Rect::from_two_pos(*start, *end);
    if response.dragged() {
        let (fill, line) = (ACCENT.gamma_multiply(0.12), Stroke::new(1.0, ACCENT));
        ui.painter().rect(band, 0.0, fill, line, StrokeKind::Inside);
        return true;
    }
    let mut caught = view.gestures.selection().sweepable();
    caught.retain(|id| {
        let scene = view.tracks.get(*id).map(|track| track.instance.present_scene());
        scene.is_some_and(|scene| band.contains(above.at(direction(&scene), scene.distance_metres)))
    });
    view.tracks.select(&caught);
    view.memory.band = None;
    true
}

/// Long names keep their end, where "Guitar 1" differs from "Guitar 2".
fn shortened(name: &str, most: usize) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= most {
        return name.into();
    }
    characters[..most - 4].iter().chain(&['…']).chain(&characters[characters.len() - 3..]).collect()
}

fn handle(ui: &Ui, view: &mut View, above: Above, (kind, track): (Handle, TrackId), rect: Rect) {
    let name = view.tracks.get(track).map_or(String::new(), |track| track.name.clone());
    let response = ui
        .interact(rect, kind.id(track), Sense::CLICK | Sense::DRAG)
        .on_hover_cursor(CursorIcon::Grab);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{kind:?} of {name}")));
    if track == view.instance.id() {
        let scene = view.instance.scene();
        let anchor = above.at(direction(&scene), scene.distance_metres);
        steering::from_above(ui, view, &response, above, Grip::Held(anchor));
    }
    view.explain(
        response,
        &format!(
            "{name}. Click to edit this track here, Shift-click to add it, or drag to move it."
        ),
    );
}

/// `corners` hold the stage's own text.
pub fn show(
    ui: &Ui,
    view: &mut View,
    stage: Rect,
    (above, beside): (Above, Beside),
    corners: [Rect; 2],
) {
    if !view.tracks.are_several() {
        return;
    }
    let (painter, selected) = (ui.painter(), view.instance.id());
    let reach = view.gestures.selection().reach();
    let most_characters = (stage.width() / 34.0).clamp(11.0, 20.0) as usize;
    // What moves gives way to what stands still.
    let mut tracks: Vec<_> = view.tracks.all_mut().collect();
    tracks.sort_by_key(|track| {
        (track.instance.controls().motion.is_on(), track.instance.id() == selected)
    });
    let scenes: Vec<_> = tracks.iter().map(|track| track.instance.present_scene()).collect();
    let names: Vec<_> =
        tracks.iter().map(|track| shortened(&track.name, most_characters)).collect();
    let label = |index: usize| Label {
        dot: above.at(direction(&scenes[index]), scenes[index].distance_metres),
        size: painter.layout_no_wrap(names[index].clone(), TINY, TEXT).size() + vec2(8.0, 2.0),
        offset: tracks[index].label_offset,
    };
    let mut labels: Vec<Label> = (0..tracks.len()).map(label).collect();
    let square = |centre, reach: f32| Rect::from_center_size(centre, Vec2::splat(2.0 * reach));
    let still =
        labels.iter().zip(&tracks).filter(|(_, track)| !track.instance.controls().motion.is_on());
    let mut dots: Vec<Rect> = still.map(|(label, _)| square(label.dot, DOT_POINTS + 1.0)).collect();
    dots.push(square(above.centre, above.reach(0.12)));
    let taken = [corners[0], corners[1], square(beside.centre, beside.radius + 10.0)].into();
    let space = Space { stage: stage.shrink(3.0), centre: above.centre, taken, dots };
    space.arrange(&mut labels, ui.input(|input| input.pointer.any_down()));

    for (track, label) in tracks.iter_mut().zip(&labels) {
        track.label_offset = label.offset;
        let Some(rect) = label.rect() else { continue };
        painter.line_segment(
            [label.dot, rect.clamp(label.dot)],
            Stroke::new(1.0, track.colour.gamma_multiply(0.45)),
        );
    }
    for ((track, label), name) in tracks.iter().zip(&labels).zip(&names) {
        let Some(rect) = label.rect() else { continue };
        let (fill, line, ink) = if reach.selected.contains(&track.instance.id()) {
            (CHOSEN, ACCENT, TEXT)
        } else {
            (BACKGROUND.gamma_multiply(0.85), track.colour.gamma_multiply(0.45), MUTED)
        };
        painter.rect(rect, 4.0, fill, Stroke::new(1.0, line), StrokeKind::Inside);
        painter.text(rect.center(), Align2::CENTER_CENTER, name, TINY, ink);
        if reach.partners.contains(&track.instance.id()) {
            painter.hline(
                rect.x_range().shrink(4.0),
                rect.bottom() - 1.0,
                Stroke::new(1.5, ACCENT),
            );
        }
    }
    for ((track, label), scene) in tracks.iter().zip(&labels).zip(&scenes) {
        if track.instance.id() != selected {
            puck(
                painter,
                label.dot,
                DOT_POINTS,
                track.colour,
                track.level,
                is_below(direction(scene)),
            );
            painter.circle_filled(beside.at(direction(scene)), 2.5, track.colour);
            if reach.selected.contains(&track.instance.id()) {
                painter.circle_stroke(label.dot, DOT_POINTS + 2.5, Stroke::new(1.5, ACCENT));
            }
        }
    }

    let ids: Vec<TrackId> = tracks.iter().map(|track| track.instance.id()).collect();
    for (track, rect) in
        ids.iter().zip(&labels).filter_map(|(track, label)| Some((*track, label.rect()?)))
    {
        handle(ui, view, above, (Handle::Name, track), rect);
    }
    let scene = view.instance.scene();
    let anchor = above.at(direction(&scene), scene.distance_metres);
    for (track, label) in ids.into_iter().zip(&labels) {
        // The selected source keeps its own grip, whatever lies under it.
        let is_covered = track != selected && label.dot.distance(anchor) < 0.6 * GRIP_POINTS;
        let is_pressed = || {
            ui.read_response(Handle::Dot.id(track))
                .is_some_and(|dot| dot.is_pointer_button_down_on())
        };
        if track != selected && !is_covered || is_pressed() {
            handle(ui, view, above, (Handle::Dot, track), square(label.dot, DOT_POINTS + 2.0));
        }
    }
}
