//! The strip along the top: presets, A/B, undo, the meters, Bypass and the menu.

use super::chooser::{self, Question};
use super::files::{Errand, Kind};
use super::meters::Meters;
use super::theme::{ACCENT, BACKGROUND, BODY, MUTED, NOTICE, SMALL, TEXT, TINY, caption};
use super::view::{USUAL_SIZE, View};
use super::widgets::{Chip, Icon, chips, icon_button, note};
use crate::settings::FACTORY_PRESETS;
use auricle_engine::{BuiltInHead, printable};
use auricle_export::Target;
use egui::{
    Align, Align2, Button, Layout, Popup, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo, vec2,
};
use nice_plug::prelude::Param;

const ZOOMS_PERCENT: [u8; 5] = [75, 100, 125, 150, 200];

pub fn show(ui: &mut Ui, view: &mut View, meters: &mut Meters) {
    let spare = (ui.available_width() - 610.0).clamp(0.0, 200.0);
    ui.horizontal_centered(|ui| {
        ui.label(RichText::new("Auricle").size(19.0).color(ACCENT));
        ui.add_space(6.0 + 0.08 * spare);
        presets(ui, view, 150.0 + 0.35 * spare);
        ui.allocate_ui(vec2(58.0, 29.0), |ui| sides(ui, view));
        let [can_undo, can_redo] = view.gestures.can_go();
        if view.explain(icon_button(ui, Icon::Undo, "Undo", can_undo), "Undo the last change made in this window, on any track.").clicked() {
            view.gestures.undo();
        }
        if view.explain(icon_button(ui, Icon::Redo, "Redo", can_redo), "Redo it.").clicked() {
            view.gestures.redo();
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let more = view.explain(icon_button(ui, Icon::More, "Menu", true), "Zoom, exports for films and games, and credits.");
            Popup::menu(&more).show(|ui| menu(ui, view));
            bypass(ui, view);
            ui.add_space(4.0);
            view.explain(meters.show(ui, 96.0 + 0.25 * spare), "The peak level of the left and right output, from -60 to 0 dB. Click to clear Clip.");
        });
    });
}

fn presets(ui: &mut Ui, view: &mut View, width: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 28.0), Sense::click());
    let preset = view.instance.editor().history().preset.clone();
    let is_edited = preset.as_ref().is_some_and(|named| !named.is_set(view.instance.controls()));
    let name = preset.map_or("Presets".into(), |named| printable(&named.name));
    let mark = if is_edited { "edited" } else { "" };
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(format!("{name} {mark}").trim().into()),
        ..WidgetInfo::labeled(Role::Button, true, "Presets")
    });
    ui.painter().rect_filled(rect, 6.0, BACKGROUND);
    let mark = ui.painter().text(
        rect.right_center() - vec2(24.0, 0.0),
        Align2::RIGHT_CENTER,
        mark,
        TINY,
        MUTED,
    );
    let text = ui.painter().with_clip_rect(rect.with_max_x(mark.left() - 4.0));
    text.text(
        rect.left_center() + vec2(10.0, 0.0),
        Align2::LEFT_CENTER,
        name,
        BODY,
        if is_edited { MUTED } else { TEXT },
    );
    Icon::Down.paint(
        ui.painter(),
        rect.right_center() - vec2(13.0, 0.0),
        if response.hovered() { TEXT } else { MUTED },
    );
    let height = ui.content_rect().height() - 130.0;
    Popup::menu(&view.explain(
        response,
        "Ready-made settings and your own, for the selected tracks. They leave your head and headphones alone.",
    ))
    .show(|ui| {
        ui.set_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for factory in
                FACTORY_PRESETS.iter().filter(|factory| ui.button(factory.name).clicked())
            {
                view.gestures.apply_preset(factory.name, &factory.preset());
            }
            for (index, path) in view.instance.settings().presets().iter().enumerate() {
                if index == 0 {
                    ui.label(caption("Your own"));
                }
                if ui
                    .add(
                        Button::new(printable(
                            &path.file_stem().unwrap_or_default().to_string_lossy(),
                        ))
                        .truncate(),
                    )
                    .clicked()
                {
                    chooser::open(view.instance, view.gestures, path, Kind::Preset);
                }
            }
        });
        ui.separator();
        if ui.button("Save as a preset…").clicked() {
            view.memory.chooser.ask(Question::PresetName);
        }
        if ui.button("Open a preset file…").clicked() {
            view.memory.chooser.browse(view.instance, Errand::Open(Kind::Preset));
        }
    });
}

fn sides(ui: &mut Ui, view: &mut View) {
    let is_on_b = view.instance.editor().history().sides.is_on_b;
    let hint = "Compare two settings of the selected tracks, heads included. The menu copies one to the other.";
    let sides = [("A", !is_on_b), ("B", is_on_b)].map(|(name, is_on)| Chip::new(name, is_on, hint));
    if let Some(side) = chips(ui, view, "Side", 2, &sides) {
        view.gestures.switch_to_side(side == 1);
    }
}

fn bypass(ui: &mut Ui, view: &mut View) {
    let (param, (rect, response)) = (
        &view.instance.controls().bypass,
        ui.allocate_exact_size(vec2(78.0, 26.0), Sense::click()),
    );
    response
        .widget_info(|| WidgetInfo::selected(Role::CheckBox, true, param.value(), param.name()));
    let line =
        if param.value() || response.hovered() || response.has_focus() { NOTICE } else { MUTED };
    let (fill, ink) =
        if param.value() { (NOTICE, BACKGROUND) } else { (egui::Color32::TRANSPARENT, line) };
    ui.painter().rect(rect, 13.0, fill, Stroke::new(1.0, line), StrokeKind::Inside);
    Icon::Power.paint(ui.painter(), rect.left_center() + vec2(15.0, 0.0), ink);
    ui.painter().text(
        rect.left_center() + vec2(27.0, 0.0),
        Align2::LEFT_CENTER,
        "Bypass",
        SMALL,
        ink,
    );
    if view.explain(response, "Hear the input as it is.").clicked() {
        view.gestures.set(param, !param.value());
    }
}

fn menu(ui: &mut Ui, view: &mut View) {
    let instance = view.tracks.owner().clone();
    ui.set_width(280.0);
    ui.label(caption("Zoom"));
    let (labels, zooms) = (
        ZOOMS_PERCENT.map(|percent| format!("{percent}%")),
        ZOOMS_PERCENT.map(|percent| f32::from(percent) / 100.0),
    );
    let all: Vec<Chip> = labels
        .iter()
        .zip(zooms)
        .map(|(label, zoom)| Chip::new(label, zoom == instance.editor().zoom(), ""))
        .collect();
    if let Some(index) = chips(ui, view, "Zoom", all.len(), &all) {
        instance.editor().set_zoom(zooms[index]);
        instance
            .host()
            .outbox()
            .ask_for_size(instance.editor().window_size().unwrap_or(USUAL_SIZE));
    }
    let is_on_b = view.instance.editor().history().sides.is_on_b;
    if ui.button(if is_on_b { "Copy B to A" } else { "Copy A to B" }).clicked() {
        view.gestures.copy_to_other_side();
    }
    ui.label(caption("This head, room and correction as 7.1"));
    for (label, target) in
        [("Export for HeSuVi…", Target::Hesuvi), ("Export for PipeWire…", Target::PipeWire)]
    {
        if ui.button(label).clicked() {
            view.memory.chooser.browse(view.instance, Errand::Export(target));
        }
    }
    ui.separator();
    ui.label(concat!("Auricle ", env!("CARGO_PKG_VERSION")));
    ui.vertical(|ui| {
        BuiltInHead::all()
            .take(2)
            .zip(["KEMAR", "The other built-in heads"])
            .for_each(|(head, name)| note(ui, &format!("{name}: {}", head.credit())))
    });
}
