//! The controls. A switch slides, a choice lights up, and a button stands out from the panel.

mod icons;
mod input;
mod slider;
mod value;

pub use icons::{Icon, icon_button};
pub use input::{arrow_keys, dragged_value, pace, wheel};
pub use slider::Slider;
pub use value::{text_of, typed_value};

use super::idle;
use super::theme::{ACCENT, BACKGROUND, BODY, CHOSEN, LINE, MUTED, RAISED, SMALL, TEXT, caption};
use super::view::View;
use egui::{Align2, Label, Rect, RichText, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, Param};

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(4.0);
    ui.label(RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(1.0).color(MUTED));
}

pub fn note(ui: &mut Ui, text: &str) {
    ui.add(Label::new(caption(text)).wrap());
}

/// Returns whether it was clicked.
pub fn button(ui: &mut Ui, view: &mut View, label: &str, hint: &str) -> bool {
    view.explain(ui.add(egui::Button::new(label).stroke(Stroke::new(1.0, LINE))), hint).clicked()
}

/// The one thing to do next, across the page.
pub fn main_button(ui: &mut Ui, view: &mut View, label: &str, hint: &str) -> bool {
    let button = egui::Button::new(RichText::new(label).font(BODY).color(BACKGROUND)).fill(ACCENT);
    view.explain(ui.add_sized([ui.available_width(), 28.0], button), hint).clicked()
}

pub fn switch(ui: &mut Ui, view: &mut View, param: &BoolParam, hint: &str) {
    idle::dimmed(ui, view, param, |ui, view| draw_switch(ui, view, param, hint));
}

fn draw_switch(ui: &mut Ui, view: &mut View, param: &BoolParam, hint: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::CheckBox, true, param.value(), param.name()));
    if response.clicked() {
        view.gestures.set(param, !param.value());
    }
    let (track, painter, on) = (
        Rect::from_center_size(rect.right_center() - vec2(15.0, 0.0), vec2(30.0, 16.0)),
        ui.painter(),
        param.value(),
    );
    painter.text(
        rect.left_center(),
        Align2::LEFT_CENTER,
        param.name(),
        BODY,
        if response.hovered() || response.has_focus() { TEXT } else { MUTED },
    );
    painter.rect_filled(track, 8.0, if on { ACCENT } else { LINE });
    painter.circle_filled(
        track.center() + vec2(if on { 7.0 } else { -7.0 }, 0.0),
        5.5,
        if on { BACKGROUND } else { MUTED },
    );
    view.explain(response, hint);
}

/// One of several things to choose from.
pub struct Chip<'a> {
    pub label: &'a str,
    pub hint: String,
    pub chosen: bool,
    pub enabled: bool,
}

impl<'a> Chip<'a> {
    pub fn new(label: &'a str, chosen: bool, hint: impl Into<String>) -> Self {
        Self { label, hint: hint.into(), chosen, enabled: true }
    }
}

/// Shows `chips` in rows of `columns`. Returns the one that was picked, by a click or an arrow key.
pub fn chips(
    ui: &mut Ui,
    view: &mut View,
    name: &str,
    columns: usize,
    chips: &[Chip],
) -> Option<usize> {
    const HEIGHT: f32 = 25.0;
    let (whole, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), HEIGHT * chips.len().div_ceil(columns) as f32 + 4.0),
        Sense::hover(),
    );
    ui.painter().rect_filled(whole, 6.0, BACKGROUND);
    let (size, mut picked) = (vec2((whole.width() - 4.0) / columns as f32, HEIGHT), None);
    for (index, chip) in chips.iter().enumerate() {
        let rect = Rect::from_min_size(
            whole.min
                + vec2(2.0, 2.0)
                + size * vec2((index % columns) as f32, (index / columns) as f32),
            size,
        );
        let response = ui.interact(
            rect,
            egui::Id::unique((name, chip.label)),
            if chip.enabled { Sense::click() } else { Sense::hover() },
        );
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::RadioButton,
                chip.enabled,
                chip.chosen,
                format!("{name} {}", chip.label),
            )
        });
        let (across, present) =
            (arrow_keys(ui, &response).x, chips.iter().position(|chip| chip.chosen));
        let stepped = present
            .and_then(|present| present.checked_add_signed(across.signum() as isize))
            .filter(|_| across != 0.0);
        picked = picked
            .or(response.clicked().then_some(index))
            .or(stepped.filter(|next| chips.get(*next).is_some_and(|chip| chip.enabled)));
        if chip.chosen {
            ui.painter().rect(
                rect.shrink(1.0),
                4.0,
                CHOSEN,
                Stroke::new(1.0, ACCENT.gamma_multiply(0.7)),
                StrokeKind::Inside,
            );
        } else if chip.enabled && (response.hovered() || response.has_focus()) {
            ui.painter().rect_filled(rect.shrink(1.0), 4.0, RAISED);
        }
        let label = ui.painter().text(
            rect.center(),
            Align2::CENTER_CENTER,
            chip.label,
            SMALL,
            if chip.chosen { TEXT } else { MUTED },
        );
        if !chip.enabled {
            ui.painter().hline(
                label.x_range().expand(2.0),
                label.center().y,
                Stroke::new(1.0, MUTED),
            );
        }
        view.explain(response, &chip.hint);
    }
    picked
}

/// All of a parameter's choices, each with its hint.
pub fn choices<T: Enum + PartialEq + 'static>(
    ui: &mut Ui,
    view: &mut View,
    param: &EnumParam<T>,
    columns: usize,
    hints: &[&str],
) {
    let chip = |(index, (label, hint)): (usize, (&&'static str, &&str))| {
        Chip::new(label, param.value().to_index() == index, *hint)
    };
    let all: Vec<Chip> = T::variants().iter().zip(hints).enumerate().map(chip).collect();
    idle::dimmed(ui, view, param, |ui, view| {
        if let Some(index) = chips(ui, view, param.name(), columns, &all) {
            view.gestures.set(param, T::from_index(index));
        }
    });
}
