//! The page for the turn of the head, by hand or by a tracker.

use crate::controls::units::short;
use crate::tracking::Status;
use crate::views::idle;
use crate::views::theme::{ACCENT, BODY, ERROR, MUTED, NOTICE, caption};
use crate::views::view::View;
use crate::views::widgets::{Slider, button, heading, switch, typed_value};
use auricle_engine::printable;
use egui::{Align2, Color32, Id, Label, Sense, Ui, vec2};
use nice_plug::prelude::Param;
use std::sync::atomic::Ordering;

/// Recentre stays on for this long, so that no host merges its on and off into nothing.
const PRESS_SECONDS: f64 = 0.15;

fn press_recentre(ui: &Ui, view: &View, on: bool) {
    view.gestures.press(view.instance.controls().recentre.as_ptr(), on);
    let until = on.then(|| ui.input(|input| input.time) + PRESS_SECONDS);
    ui.data_mut(|data| data.insert_temp(Id::unique("recentre"), until));
}

/// For every frame, whichever page is open.
pub fn release_recentre(ui: &Ui, view: &View) {
    match ui.data(|data| data.get_temp::<Option<f64>>(Id::unique("recentre"))).flatten() {
        Some(until) if ui.input(|input| input.time) >= until => press_recentre(ui, view, false),
        Some(_) => ui.request_repaint_after_secs(PRESS_SECONDS as f32),
        None => {}
    }
}

fn status(view: &View) -> (String, Color32) {
    let (port, feed) = (view.instance.controls().osc_port.value(), view.instance.tracker());
    let [yaw, pitch, roll] = feed.angles.load().map(|angle| short(angle, 0));
    match feed.status.lock().clone() {
        Status::Off => ("Switch it on to listen for a tracker.".into(), MUTED),
        Status::Listening => (format!("Listening on port {port}. Nothing has arrived yet."), MUTED),
        Status::Puzzled(what) => (format!("Not understood: {}", printable(&what)), NOTICE),
        Status::Receiving => (format!("Yaw {yaw}°, pitch {pitch}°, roll {roll}°"), ACCENT),
        Status::Stopped if feed.pose().is_some() => (
            "The tracker has stopped. Its last pose holds until playback next starts.".into(),
            NOTICE,
        ),
        Status::Stopped => ("The tracker has stopped, so the scene is not turned.".into(), NOTICE),
        Status::PortInUse => (
            format!(
                "Port {port} is in use by another program. Close that, or choose another port."
            ),
            ERROR,
        ),
        Status::Failed(why) => {
            (format!("Port {port} cannot be opened: {}", printable(&why)), ERROR)
        }
    }
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let (instance, controls) = (view.instance, view.instance.controls());
    switch(
        ui,
        view,
        &controls.head_tracking,
        "Listen for a tracker's OSC messages, or for opentrack's UDP output.",
    );
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    idle::dimmed(ui, view, &controls.osc_port, |ui, view| {
        ui.painter().text(
            rect.left_center(),
            Align2::LEFT_CENTER,
            controls.osc_port.name(),
            BODY,
            MUTED,
        );
        typed_value(ui, view, &controls.osc_port, rect.with_min_x(rect.right() - 68.0), false);
    });
    switch(
        ui,
        view,
        &controls.osc_network,
        "Take messages from other devices too, such as a phone.",
    );
    switch(
        ui,
        view,
        &controls.invert,
        "For a tracker that sends the head's own turn: use it if the scene turns with your head.",
    );
    let (text, colour) = status(view);
    ui.add(Label::new(caption(text).color(colour)).wrap());
    ui.horizontal(|ui| {
        if button(ui, view, "Recentre", "Make the way the head faces now the front.") {
            instance.recentre(true);
            instance.mark_changed();
            press_recentre(ui, view, true);
        }
        if instance.centre().heard() != [0.0; 3]
            && button(ui, view, "Clear", "Count Yaw, Pitch and Roll from zero again.")
        {
            instance.centre().set([0.0; 3]);
            instance.signals().scene_changed.store(true, Ordering::Release);
            instance.mark_changed();
        }
    });
    heading(ui, "By hand");
    Slider::new(&controls.yaw, 1.0, "Positive moves the sources to the left.")
        .leftwards()
        .show(ui, view);
    Slider::new(&controls.pitch, 1.0, "Positive moves sources in front down.").show(ui, view);
    Slider::new(&controls.roll, 1.0, "Positive lifts sources on the left.").show(ui, view);
    for flip in controls.flips() {
        switch(ui, view, flip, "Reverse this axis, for the slider and the tracker.");
    }
}
