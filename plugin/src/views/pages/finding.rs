//! The steps of Find my head.

use crate::finder::{Finder, LEVEL_DB, Sound};
use crate::heads::wish::Wish;
use crate::views::theme::{NOTICE, TEXT, TITLE, caption};
use crate::views::view::View;
use crate::views::widgets::{Chip, button, chips, main_button, note};
use auricle_engine::printable;
use egui::{Id, Label, RichText, Ui};
use std::ops::RangeInclusive;
use std::time::Duration;

/// If the host has not asked for a sound by then, it is sending no audio.
const PATIENCE_SECONDS: f64 = 0.7;
const NO_AUDIO: &str = "The host is sending Auricle no audio, so nothing can be heard. Start playback, or switch on the track's monitoring.";

/// Returns whether a new value has been settled on.
fn setting(
    ui: &mut Ui,
    label: &str,
    value: &mut f32,
    range: RangeInclusive<f32>,
    unit: &str,
) -> bool {
    let text = ui.label(caption(format!("{label}: {value:.0}{unit}")));
    ui.spacing_mut().slider_width = ui.available_width();
    ui.spacing_mut().slider_rail_height = 4.0;
    let response =
        ui.add(egui::Slider::new(value, range).step_by(1.0).show_value(false)).labelled_by(text.id);
    response.drag_stopped() || response.changed() && !response.is_pointer_button_down_on()
}

fn is_starved(ui: &Ui, view: &View, finder: &Finder) -> bool {
    let (id, now, progress) = (
        Id::unique("starved"),
        ui.input(|input| input.time),
        view.instance.audio().audition().progress_frames(),
    );
    let last = ui.data(|data| data.get_temp::<(Option<usize>, f64)>(id));
    let since = last
        .filter(|(frames, _)| *frames == progress && finder.playing().is_some())
        .map_or(now, |(_, since)| since);
    ui.data_mut(|data| data.insert_temp(id, (progress, since)));
    now - since > PATIENCE_SECONDS
}

fn comparison(ui: &mut Ui, view: &mut View, finder: &mut Finder) {
    let ([done, all], playing) =
        (finder.knockout().progress(), finder.playing().map(|(sound, _)| sound));
    ui.label(if finder.knockout().is_final() {
        "The final, which is repeated".into()
    } else {
        format!("Pair {} of {all}", done + 1)
    });
    note(
        ui,
        "Which follows the drawn path better: round you, and then over your head from front to back?",
    );
    let sides = [("Play A", 0), ("Play B", 1)].map(|(label, side)| {
        Chip::new(label, playing == Some(Sound::Side(side)), "Hear it again.")
    });
    if let Some(side) = chips(ui, view, "Sound", 2, &sides) {
        finder.play(Sound::Side(side));
    }
    ui.add_enabled_ui(finder.can_choose(), |ui| {
        for (side, label) in ["A follows it better", "B follows it better"].into_iter().enumerate()
        {
            if main_button(ui, view, label, "If you cannot tell, choose either.") {
                finder.choose(side);
            }
        }
    });
}

/// Returns whether the result has been taken up.
fn sizing(ui: &mut Ui, view: &mut View, finder: &mut Finder) -> bool {
    let Some(winner) = finder.winner().cloned() else { return false };
    ui.add(
        Label::new(format!("You chose {}", printable(&winner.stored.set.origin().file_name)))
            .truncate(),
    );
    note(
        ui,
        "Last, its size. The bursts should come from the two dots, half way to each side. Raise it if they are too near the front.",
    );
    if setting(ui, "Head Size", &mut finder.size_percent, 70.0..=130.0, "%")
        | button(ui, view, "Play again", "")
    {
        finder.play(Sound::Size);
    }
    let is_taken = main_button(
        ui,
        view,
        "Use this head",
        "Sets the head and Head Size of the selected tracks and their links.",
    );
    if is_taken {
        view.gestures.set_head(Wish::AtHand(Some(winner).filter(|head| !head.is_built_in())));
        view.gestures.set(&view.instance.controls().head_size, finder.size_percent);
    }
    is_taken
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let Some(mut finder) = view.memory.finder.take() else { return };
    finder.advance();
    ui.label(RichText::new("Find my head").font(TITLE).color(TEXT));
    let mut is_over = false;
    if !finder.has_begun() {
        let count = finder.entrants();
        note(
            ui,
            &format!(
                "Put your headphones on. You will hear bursts of noise through {count} heads, two at a time, with their names hidden. It takes about five minutes."
            ),
        );
        note(
            ui,
            "It starts quietly, and the track is muted meanwhile. Nothing changes until you accept the result.",
        );
        if main_button(ui, view, "Start", "") {
            finder.play(Sound::Side(0));
        }
    } else if finder.knockout().winner().is_some() {
        is_over = sizing(ui, view, &mut finder);
    } else {
        comparison(ui, view, &mut finder);
    }
    setting(ui, "Level", &mut finder.level_db, LEVEL_DB, " dB");
    ui.horizontal(|ui| {
        ui.add_enabled_ui(finder.can_go_back(), |ui| {
            if button(ui, view, "Back", "Take back your last choice, and hear that pair again.") {
                finder.go_back();
            }
        });
        is_over |= button(ui, view, "Leave", "Stop the test. Nothing changes.");
    });
    if finder.is_suspended() {
        note(ui, "The test is paused, and the track plays. Play a sound to go on.");
    } else if finder.is_preparing() {
        note(ui, "Preparing a head…");
    } else if is_starved(ui, view, &finder) {
        ui.add(Label::new(caption(NO_AUDIO).color(NOTICE)).wrap());
    }
    if finder.is_preparing() || finder.playing().is_some() || is_over {
        ui.request_repaint_after(Duration::from_millis(30));
    }
    view.memory.finder = (!is_over).then_some(finder);
}
