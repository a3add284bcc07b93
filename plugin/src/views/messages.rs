//! Notices and errors. They lie over the foot of the stage, and so never move anything.

use super::theme::{self, ERROR, NOTICE, RAISED, SMALL, TEXT, panel};
use super::view::View;
use super::widgets::{Icon, icon_button};
use crate::heads::status::Message;
use crate::instance::Instance;
use auricle_engine::printable;
use egui::{Align2, Color32, Id, Label, Rect, RichText, ScrollArea, Stroke, Ui, vec2};

const ONE_OUTPUT: &str = "The host takes only one output, so nothing can pan. Use a stereo track. \
    In Ardour: right-click Auricle in the mixer strip, choose Pin Connections, and connect both outputs.";

fn wording(message: &Message) -> (&'static str, Color32, String) {
    match message {
        Message::Notice(notice) => ("Notice", NOTICE, notice.to_string()),
        Message::Remark(text) => ("Notice", NOTICE, printable(text)),
        Message::Error(error) => ("Not loaded", ERROR, error.to_string()),
        Message::Problem(heading, why) => (heading, ERROR, printable(why)),
        Message::Unreadable(error) => (
            "Not restored",
            ERROR,
            format!("{error} KEMAR plays meanwhile, and saving keeps what was stored."),
        ),
    }
}

/// What is wrong with the host's outputs, for as long as it is.
fn fault_of_outputs(instance: &Instance) -> Option<(&'static str, Color32, String)> {
    let (wiring, output) = (instance.host().wiring(), instance.controls().output.value());
    let (needed, given) = (output.channels(), wiring.connected_outputs());
    if wiring.has_one_output() {
        return Some(("One ear only", ERROR, ONE_OUTPUT.to_owned()));
    }
    (needed > given.max(2)).then(|| {
        let text = format!(
            "ambiX {} needs {needed} channels, and the host takes {given}, so the sound stays binaural. \
            Give the track more channels. In Ardour, switch off its Strict I/O and use Auricle Ambisonic.",
            output as u8
        );
        ("Too few channels", NOTICE, text)
    })
}

pub fn show(ui: &Ui, view: &mut View, stage: Rect) {
    let lasting = fault_of_outputs(view.instance).map(|card| (None, card));
    let cards: Vec<_> = lasting
        .into_iter()
        .chain(view.status.messages.iter().map(|message| (Some(message), wording(message))))
        .collect();
    if cards.is_empty() {
        return;
    }
    let (width, height) = ((stage.width() - 20.0).min(460.0), 0.36 * stage.height());
    let area = egui::Area::new(Id::unique("messages"))
        .pivot(Align2::LEFT_BOTTOM)
        .fade_in(false)
        .default_size(vec2(width, height));
    area.fixed_pos(stage.left_bottom() + vec2(10.0, -8.0)).show(ui, |ui| {
        ui.set_width(width);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for (message, (heading, colour, text)) in cards {
                panel(RAISED, 10, 7).corner_radius(6).stroke(Stroke::new(1.0, colour)).show(
                    ui,
                    |ui| {
                        ui.horizontal_top(|ui| {
                            ui.vertical(|ui| {
                                ui.set_width(ui.available_width() - 30.0);
                                ui.spacing_mut().item_spacing.y = 1.0;
                                ui.label(RichText::new(heading).font(theme::BODY).color(colour));
                                ui.add(
                                    Label::new(RichText::new(text).font(SMALL).color(TEXT)).wrap(),
                                );
                            });
                            if let Some(message) = message
                                .filter(|_| icon_button(ui, Icon::Close, "Dismiss", true).clicked())
                            {
                                view.instance.heads().withdraw(|other| other == message);
                            }
                        });
                    },
                );
            }
        });
    });
}
