//! The pages beside the stage, and the rail that chooses among them.

pub mod analysis;
mod curves;
mod finding;
mod head;
mod input;
mod measured_room;
mod output;
mod placing;
mod sound;
mod tracking;

pub use head::badge;
pub use tracking::release_recentre;

use super::links;
use super::theme::{ACCENT, MUTED, PANEL, TEXT, TINY};
use super::view::{Page, View};
use super::widgets::{Icon, note};
use crate::controls::Layout;
use auricle_engine::Rotation;
use egui::{Align2, Id, Rect, Role, Sense, Ui, WidgetInfo, vec2};

const PAGES: [(Page, Icon, &str, &str); 8] = [
    (Page::Place, Icon::Place, "Place", "Where the sound is, and what distance does to it."),
    (Page::Motion, Icon::Motion, "Motion", "Movement that plays itself, in time with the song."),
    (
        Page::Room,
        Icon::Room,
        "Room",
        "Echoes and reverberation, which move the sound out of the head.",
    ),
    (Page::Head, Icon::Head, "Head", "Whose ears you listen through."),
    (
        Page::Sound,
        Icon::Sound,
        "Sound",
        "Binaural or ambiX, Tone, Clarity, and a correction for your headphones.",
    ),
    (Page::Input, Icon::Input, "Input", "What each input channel is."),
    (Page::Tracking, Icon::Tracking, "Tracking", "Keep the scene still while your head turns."),
    (Page::Analysis, Icon::Analysis, "Analysis", "Plots of what plays, and the head's figures."),
];

/// Whether a page holds something that changes the sound, and might be forgotten there.
fn is_in_use(page: Page, view: &View) -> bool {
    let (controls, scene) = (view.instance.controls(), view.instance.scene());
    match page {
        Page::Motion => controls.motion.is_on(),
        Page::Room => {
            scene.room_amount > 0.0
                || scene.reverb > 0.0
                || scene.direct < 1.0
                || view.status.room().is_some()
        }
        Page::Sound => {
            scene.clarity > 0.0
                || view.instance.field_order() > 0
                || scene.binaural < 1.0
                || controls.headphones.value() && view.instance.headphones().correction().is_some()
        }
        Page::Input => {
            controls.layout.value() != Layout::Auto
                || scene.ambisonic_order > 0
                || scene.binaural_input
                || controls.left_is_mono.value()
                || controls.stereo_input.value()
        }
        Page::Tracking => {
            scene.head_rotation != Rotation::IDENTITY || controls.head_tracking.value()
        }
        Page::Head => view.memory.finder.is_some(),
        Page::Place | Page::Analysis => false,
    }
}

pub fn rail(ui: &Ui, view: &mut View, rail: Rect) {
    let height = (rail.height() / PAGES.len() as f32).min(54.0);
    for (index, (page, icon, name, hint)) in PAGES.into_iter().enumerate() {
        let rect = Rect::from_min_size(
            rail.min + vec2(0.0, height * index as f32),
            vec2(rail.width(), height),
        );
        let (response, painter) =
            (ui.interact(rect, Id::unique(page), Sense::click()), ui.painter());
        let is_open = view.memory.page == page;
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, name));
        let ink = if is_open {
            ACCENT
        } else if response.hovered() || response.has_focus() {
            TEXT
        } else {
            MUTED
        };
        if is_open {
            painter.rect_filled(rect, 0.0, PANEL);
        }
        icon.paint(painter, rect.center() - vec2(0.0, 7.0), ink);
        painter.text(rect.center() + vec2(0.0, 12.0), Align2::CENTER_CENTER, name, TINY, ink);
        if is_in_use(page, view) {
            painter.circle_filled(rect.center() + vec2(17.0, -13.0), 2.5, ACCENT);
        }
        if view.explain(response, hint).clicked() && !is_open {
            view.memory.page = page;
            ui.request_repaint();
        }
    }
}

pub fn show(ui: &mut Ui, view: &mut View, analysis: &mut analysis::Analysis) {
    match view.memory.page {
        Page::Head if view.memory.is_finding() => finding::show(ui, view),
        Page::Place => placing::place(ui, view),
        Page::Motion => placing::motion(ui, view),
        Page::Room => {
            measured_room::show(ui, view);
            placing::room(ui, view);
            links::show(ui, view);
        }
        Page::Head => {
            head::show(ui, view);
            links::show(ui, view);
        }
        Page::Sound => {
            output::show(ui, view);
            sound::show(ui, view);
        }
        Page::Input => input::show(ui, view),
        Page::Tracking => tracking::show(ui, view),
        Page::Analysis => {
            placing::angles(ui, view);
            if view.status.room().is_some() {
                note(
                    ui,
                    "The file's room plays its own responses. These plots are of the short model of its head, which the built-in room uses.",
                );
            }
            analysis.figures(ui, view);
        }
    }
}
