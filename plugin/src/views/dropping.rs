//! Files that are dragged over the window, and dropped on it.

use super::chooser;
use super::files::{Kind, shown_name};
use super::theme::{ACCENT, BACKGROUND, ERROR, MUTED, TEXT};
use super::view::{Page, View};
use egui::{Id, Label, Rect, RichText, Stroke, StrokeKind, Ui, vec2};
use std::path::PathBuf;

/// Of several files, the first that can be loaded, or else the first.
fn likeliest(paths: &[PathBuf]) -> Option<(PathBuf, Option<Kind>)> {
    let mut kinds = paths.iter().take(16).map(|path| (path.clone(), Kind::of(path)));
    kinds.clone().find(|(_, kind)| kind.is_some()).or_else(|| kinds.next())
}

#[derive(Default)]
pub struct Dropping {
    /// What hovers, and what was made of it, so that it is read only once.
    hovering: Vec<PathBuf>,
    likeliest: Option<(PathBuf, Option<Kind>)>,
}

impl Dropping {
    pub fn show(&mut self, ui: &Ui, view: &mut View, window: Rect) {
        let (hovering, dropped): (Vec<_>, Vec<_>) = ui.input(|input| {
            let hovering = input.raw.hovered_files.iter().filter_map(|file| file.path.clone());
            (
                hovering.collect(),
                input.raw.dropped_files.iter().map(|file| file.path().into()).collect(),
            )
        });
        if let Some((path, kind)) = likeliest(&dropped) {
            chooser::open(view.instance, view.gestures, &path, Kind::by_name(&path));
            if kind == Some(Kind::Correction) && !view.memory.is_finding() {
                view.memory.page = Page::Sound;
            }
            ui.request_repaint();
        }
        if self.hovering != hovering {
            (self.likeliest, self.hovering) = (likeliest(&hovering), hovering);
        }
        let Some((path, kind)) = &self.likeliest else { return };
        let (colour, heading, detail) = match kind {
            Some(Kind::Head) => (ACCENT, "Drop to load", "as the head to listen through"),
            Some(Kind::Correction) => (ACCENT, "Drop to load", "as a headphone correction"),
            Some(Kind::Preset) => (ACCENT, "Drop to load", "as a preset"),
            None => (
                ERROR,
                "Auricle cannot load this",
                "It takes SOFA files and WAV responses, its own models and presets, and headphone corrections.",
            ),
        };
        egui::Area::new(Id::unique("drop"))
            .order(egui::Order::Foreground)
            .fixed_pos(window.min)
            .fade_in(false)
            .show(ui, |ui| {
                ui.set_min_size(window.size());
                ui.set_width(window.width());
                ui.painter().rect_filled(window, 0.0, BACKGROUND.gamma_multiply(0.95));
                ui.painter().rect_stroke(
                    window.shrink(14.0),
                    12.0,
                    Stroke::new(2.0, colour),
                    StrokeKind::Inside,
                );
                for (offset, text, size, colour) in [
                    (-34.0, heading, 26.0, colour),
                    (6.0, &shown_name(path), 16.0, TEXT),
                    (34.0, detail, 13.0, MUTED),
                ] {
                    let line = Rect::from_center_size(
                        window.center() + vec2(0.0, offset),
                        vec2(window.width() - 60.0, 34.0),
                    );
                    ui.place(
                        line,
                        Label::new(RichText::new(text).size(size).color(colour)).truncate(),
                    );
                }
            });
    }
}
