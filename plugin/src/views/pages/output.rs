//! The choice between two ears and ambiX.

use crate::controls::Output;
use crate::instance::Instance;
use crate::views::idle;
use crate::views::theme::{NOTICE, caption};
use crate::views::view::View;
use crate::views::widgets::{Chip, button, chips, heading};
use egui::{Label, Ui};
use nice_plug::prelude::{Enum, Param};
use std::sync::Arc;

/// Where the mix has a monitor of its field that is set for the other kind of output, offers to mend that.
fn offer_to_monitor(ui: &mut Ui, view: &mut View) {
    let selection = view.gestures.selection().clone();
    let tracks = || selection.reach().shown.iter().filter_map(|id| selection.get(*id));
    let senders =
        || tracks().filter(|track| !track.is_monitoring() && track.host().wiring().outputs() > 2);
    let sends_ears = senders().all(|track| track.field_order() == 0);
    let is_mistaken = |track: &&Arc<Instance>| {
        track.monitors_a_field() && track.controls().binaural_input.value() != sends_ears
    };
    let Some(monitor) = tracks().find(is_mistaken).filter(|_| senders().next().is_some()) else {
        return;
    };
    let (name, (expected, sent)) = (
        view.tracks.in_short(&[monitor.id()]),
        if sends_ears { ("ambiX", "binaural sound") } else { ("binaural sound", "ambiX") },
    );
    let text = format!("{name} listens for {expected}, and the tracks send {sent}.");
    ui.add(Label::new(caption(text).color(NOTICE)).wrap());
    let hint = "Switches Binaural Input there. Select it with the tracks, and it follows them.";
    if button(ui, view, "Switch the monitor too", hint) {
        view.gestures.set_in(monitor, &monitor.controls().binaural_input, sends_ears);
    }
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let param = &view.instance.controls().output;
    let chip = |(order, label): (usize, &&'static str)| {
        let hint = match order {
            0 => "Two ears, for headphones.".into(),
            _ => format!(
                "Ambisonics with no head in it, for 360° video and VR. It needs {} channels.",
                Output::from_index(order).channels()
            ),
        };
        Chip::new(label, param.value().to_index() == order, hint)
    };
    let all: Vec<Chip> = Output::variants().iter().enumerate().map(chip).collect();
    heading(ui, param.name());
    idle::dimmed(ui, view, param, |ui, view| {
        if let Some(index) = chips(ui, view, param.name(), 4, &all) {
            view.gestures.set_output(Output::from_index(index));
        }
    });
    offer_to_monitor(ui, view);
}
