//! The top of the Room page, while the head's file brings a room of its own.

use crate::controls::units::short;
use crate::views::theme::{ACCENT, BACKGROUND, MUTED, TINY};
use crate::views::view::View;
use crate::views::widgets::{Slider, heading, note};
use auricle_engine::MeasuredRoom;
use egui::{Align2, Role, Sense, Stroke, Ui, WidgetInfo, lerp, pos2, vec2};

const RANGE_DB: f32 = 60.0;

fn decay(ui: &mut Ui, room: &MeasuredRoom) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 54.0), Sense::hover());
    let count = room.loudspeakers().count();
    let turning = if room.has_turning_head() { ", turning head" } else { "" };
    let plural = if count == 1 { "" } else { "s" };
    let text =
        format!("{count} loudspeaker{plural}{turning}\nDecay {} s", short(room.decay_seconds(), 2));
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &text));
    let (painter, plot, levels) = (ui.painter(), rect.shrink(5.0), room.decay_db());
    painter.rect_filled(rect, 6.0, BACKGROUND);
    let points = levels.iter().zip(0u8..).map(|(db, step)| {
        let fall = (-db / RANGE_DB).clamp(0.0, 1.0);
        pos2(
            lerp(plot.x_range(), f32::from(step) / levels.len() as f32),
            lerp(plot.y_range(), fall),
        )
    });
    painter.line(points.collect(), Stroke::new(1.5, ACCENT));
    painter.text(plot.right_top(), Align2::RIGHT_TOP, text, TINY, MUTED);
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let Some(room) = view.status.room() else { return };
    heading(ui, "The file's room");
    decay(ui, room);
    let hint =
        "The level of all that follows the direct sound in the file. At 100% it plays as measured.";
    Slider::new(&view.instance.controls().measured_room, 1.0, hint).show(ui, view);
    heading(ui, "Built-in room");
    note(ui, "It is added on top. Leave it Dry to hear the file's room alone.");
}
