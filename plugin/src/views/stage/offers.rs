//! What the editor has noticed about a stereo input, with the one click that mends it.

use crate::instance::readings::StereoInput;
use crate::views::theme::{NOTICE, TINY};
use crate::views::view::View;
use crate::views::widgets::button;
use egui::{Rect, RichText, Ui, UiBuilder, vec2};
use nice_plug::prelude::Param;

const USUAL_WIDTH_DEGREES: f32 = 60.0;

#[derive(Clone, Copy)]
pub enum Offer {
    Widen,
    /// It may as well be a stereo track that is panned hard left, so only the user can say.
    PlayAsMono,
}

pub fn find(view: &View) -> Option<Offer> {
    let controls = view.instance.controls();
    match view.instance.audio().stereo_input() {
        _ if !view.speakers.is_stereo() || controls.binaural_input.value() => None,
        StereoInput::Wide if controls.width.value() < 0.5 => Some(Offer::Widen),
        StereoInput::LeftAlone => Some(Offer::PlayAsMono),
        StereoInput::Wide | StereoInput::Narrow => None,
    }
}

/// Under the readout.
pub fn show(ui: &mut Ui, view: &mut View, stage: Rect, offer: Offer) {
    let controls = view.instance.controls();
    let (seen, label, hint, (param, value)) = match offer {
        Offer::Widen => (
            "Stereo is folded\nto mono",
            "Open it up",
            "At Width 0 both channels play from one place. This sets them 60° apart.",
            (controls.width.as_ptr(), controls.width.preview_normalized(USUAL_WIDTH_DEGREES)),
        ),
        Offer::PlayAsMono => (
            "Only the left input\nhas sound",
            "Play as mono",
            "If this track is mono, it is now 6 dB low. This switches on Left Is Mono, on the Input page.",
            (controls.left_is_mono.as_ptr(), 1.0),
        ),
    };
    let rect = Rect::from_min_size(stage.min + vec2(14.0, 70.0), vec2(114.0, 60.0));
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.label(RichText::new(seen).font(TINY).color(NOTICE));
    if button(ui, view, label, hint) {
        view.gestures.set_in_lead(param, value);
    }
}
