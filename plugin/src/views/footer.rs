//! The line at the foot of the window: good news, or else what the mouse is over.

use super::theme::{ACCENT, MUTED, SMALL, TINY};
use super::view::View;
use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

const NEWS_SECONDS: f64 = 4.0;

pub fn show(ui: &Ui, view: &mut View, rect: Rect) {
    let now = ui.input(|input| input.time);
    view.memory.news.take_if(|(_, since)| now - *since.get_or_insert(now) > NEWS_SECONDS);
    let (text, colour) = match &view.memory.news {
        Some((news, _)) => {
            ui.request_repaint_after_secs(0.5);
            (news.as_str(), ACCENT)
        }
        None if view.hint.is_empty() => {
            ("Drop a SOFA file here to listen through your own ears.", MUTED)
        }
        None => (view.hint.as_str(), MUTED),
    };
    let version = ui.painter().text(
        rect.right_center() - vec2(22.0, 0.0),
        Align2::RIGHT_CENTER,
        env!("CARGO_PKG_VERSION"),
        TINY,
        MUTED,
    );
    let line = rect.with_max_x(version.left() - 8.0);
    ui.painter().with_clip_rect(line).text(
        rect.left_center() + vec2(14.0, 0.0),
        Align2::LEFT_CENTER,
        text,
        SMALL,
        colour,
    );
    if view.memory.news.is_some() {
        ui.interact(line, Id::unique("news"), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Status, true, text));
    }
}
