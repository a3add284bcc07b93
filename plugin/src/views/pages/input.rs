//! The page that says what each input channel is.

use crate::controls::Layout;
use crate::views::theme::{NOTICE, caption};
use crate::views::view::View;
use crate::views::widgets::{Chip, Slider, button, chips, choices, heading, note, switch};
use auricle_engine::Layout as Standard;
use egui::{Label, Ui};
use nice_plug::prelude::Param;

/// Each entry's name, its values of Layout and Top Pair, and what those choose.
const LAYOUTS: [(&str, Layout, bool, Option<Standard>); 10] = [
    ("Auto", Layout::Auto, false, Some(Standard::Auto)),
    ("Quad", Layout::Quad, false, Some(Standard::Quad)),
    ("5.1", Layout::Surround51, false, Some(Standard::Surround51)),
    ("7.1", Layout::Surround71, false, Some(Standard::Surround71)),
    ("5.1.2", Layout::Surround51, true, Some(Standard::Surround512)),
    ("5.1.4", Layout::Surround514, false, Some(Standard::Surround514)),
    ("7.1.2", Layout::Surround71, true, Some(Standard::Surround712)),
    ("7.1.4", Layout::Surround714, false, Some(Standard::Surround714)),
    ("9.1.6", Layout::Surround916, false, Some(Standard::Surround916)),
    ("Custom", Layout::Custom, false, None),
];

pub fn show(ui: &mut Ui, view: &mut View) {
    let (controls, channels, order) =
        (view.instance.controls(), view.speakers.channels, view.speakers.ambisonic_order());
    switch(
        ui,
        view,
        &controls.binaural_input,
        "For a finished binaural mix: apply only Gain and the headphone correction.",
    );
    let (wiring, is_implied) =
        (view.instance.host().wiring(), view.instance.is_stereo_on_wide_bus());
    if is_implied {
        note(
            ui,
            "The bus is wide to carry ambiX, so its first two channels are the input. For more, choose a Layout or Ambisonics.",
        );
    } else if wiring.is_one_wide_bus() || controls.stereo_input.value() {
        let hint = "For a stereo track with more channels than it uses: play only the first two.";
        switch(ui, view, &controls.stereo_input, hint);
    }
    if is_implied || channels >= 4 && (!wiring.map().is_ambisonic() || controls.ambisonics.value())
    {
        switch(
            ui,
            view,
            &controls.ambisonics,
            "The channels are ambiX (ACN, SN3D), not loudspeakers.",
        );
    }
    if order > 0 {
        let used = (order + 1).pow(2);
        return note(
            ui,
            &format!(
                "The host gives {channels} channels, and {used} are decoded as ambiX of order {order}. Azimuth, Elevation and head tracking turn the whole field."
            ),
        );
    }
    heading(ui, controls.layout.name());
    layouts(ui, view);
    if view.speakers.is_custom() { custom(ui, view) } else { standard(ui, view) }
}

fn layouts(ui: &mut Ui, view: &mut View) {
    let controls = view.instance.controls();
    let channels = match view.instance.is_stereo_on_wide_bus() {
        true => view.instance.host().wiring().connected_inputs(),
        false => view.speakers.channels,
    };
    let all = LAYOUTS.map(|(name, _, _, standard)| {
        let needed = standard.map_or(0, Standard::channels);
        let hint = match standard {
            None => "Place each channel yourself.".into(),
            Some(Standard::Auto) => "As the host has them.".into(),
            Some(_) => format!("It needs {needed} channels, and the host gives {channels}."),
        };
        Chip {
            enabled: needed <= channels,
            ..Chip::new(name, controls.standard_layout() == standard, hint)
        }
    });
    if let Some((_, layout, top_pair, _)) =
        chips(ui, view, "Layout", 4, &all).map(|index| LAYOUTS[index])
    {
        view.gestures.set(&controls.layout, layout);
        if controls.top_pair.value() != top_pair {
            view.gestures.set(&controls.top_pair, top_pair);
        }
    }
}

fn standard(ui: &mut Ui, view: &mut View) {
    let (controls, channels) = (view.instance.controls(), view.speakers.channels);
    let places: Vec<_> = (0..channels).map_while(|channel| view.speakers.get(channel)).collect();
    let names: Vec<&str> = places.iter().map(|(name, _)| *name).collect();
    let plural = if channels == 1 { "" } else { "s" };
    note(ui, &format!("The host gives {channels} channel{plural}: {}", names.join(" ")));
    if places.len() < channels {
        ui.add(
            Label::new(
                caption(format!(
                    "This layout places {} of them. The others are silent.",
                    places.len()
                ))
                .color(NOTICE),
            )
            .wrap(),
        );
    }
    let wiring = view.instance.host().wiring();
    if (wiring.inputs(), wiring.connected_inputs()) == (2, 1) {
        switch(
            ui,
            view,
            &controls.detect_mono,
            "The host feeds only the left input. Play it as mono, at its full level.",
        );
    }
    if wiring.inputs() >= 2 && channels <= 2 {
        let hint =
            "For a mono track that reaches the left input alone. The right input is then ignored.";
        switch(ui, view, &controls.left_is_mono, hint);
    }
    if view.speakers.is_stereo() {
        switch(
            ui,
            view,
            &controls.even_level,
            "Keep a stereo input as loud as it is, at every Width.",
        );
    }
    if places.iter().any(|(_, place)| place.unpanned) {
        Slider::new(
            &controls.lfe_gain,
            0.5,
            "The LFE goes straight to both ears. Cinemas play it at +10 dB.",
        )
        .show(ui, view);
    }
    if channels >= Standard::Surround71.channels() {
        heading(ui, controls.channel_order.name());
        choices(
            ui,
            view,
            &controls.channel_order,
            2,
            &[
                "Rears before sides, or as the host says.",
                "Sides before rears.",
                "For projects made with Auricle 0.1.",
            ],
        );
    }
    if button(
        ui,
        view,
        "Edit as Custom",
        "Copy these places to the Custom layout, to move them one by one.",
    ) {
        for ((_, place), speaker) in places.iter().zip(&controls.speakers) {
            view.gestures.set(&speaker.azimuth, place.azimuth_degrees);
            view.gestures.set(&speaker.elevation, place.elevation_degrees);
            if view.speakers.is_stereo() {
                view.gestures.set(&speaker.gain, nice_plug::util::gain_to_db(place.gain));
            }
        }
        view.gestures.set(&controls.custom_lfe, places.iter().any(|(_, place)| place.unpanned));
        view.gestures.set(&controls.layout, Layout::Custom);
    }
}

fn custom(ui: &mut Ui, view: &mut View) {
    let (controls, channels) = (view.instance.controls(), view.speakers.channels);
    let numbers: Vec<String> = (1..=channels).map(|number| number.to_string()).collect();
    let all: Vec<Chip> = numbers
        .iter()
        .enumerate()
        .map(|(channel, number)| {
            Chip::new(number, view.memory.channel == channel, "The channel to place.")
        })
        .collect();
    view.memory.channel = chips(ui, view, "Channel", 8, &all).unwrap_or(view.memory.channel);
    let (speaker, hint) = (
        &controls.speakers[view.memory.channel],
        "This channel's place. You can also drag its number round the head.",
    );
    Slider::new(&speaker.azimuth, 1.0, hint).leftwards().show(ui, view);
    Slider::new(&speaker.elevation, 1.0, hint).show(ui, view);
    Slider::new(&speaker.gain, 0.5, "This channel's level.").show(ui, view);
    if channels > 4 {
        switch(ui, view, &controls.custom_lfe, "Send the fourth channel straight to both ears.");
    }
}
