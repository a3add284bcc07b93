//! What the mouse and keys do on the stage.

use super::dial::{Above, Beside};
use crate::controls::Controls;
use crate::views::view::View;
use crate::views::widgets::{arrow_keys, dragged_value, pace, wheel};
use auricle_engine::wrap_degrees;
use egui::{PointerButton, Pos2, Response, Ui};
use nice_plug::prelude::{FloatParam, Param};

/// A press this near the source takes hold of it, instead of bringing it to the pointer.
pub const GRIP_POINTS: f32 = 14.0;
/// Steeper than this, a source lies so near the middle that dragging it out must bring it down.
const OVERHEAD_DEGREES: f32 = 75.0;
const DEGREES_PER_POINT: f32 = 0.5;
const DEGREES_PER_NOTCH: f32 = 3.0;

fn drag_to(view: &mut View, param: &FloatParam, value: f32) {
    view.gestures.drag(param, param.preview_normalized(value));
}

/// How a press takes hold of a source that is drawn at this point.
#[derive(Clone, Copy)]
pub enum Grip {
    /// Only near it. Elsewhere it brings the source to the pointer.
    Near(Pos2),
    /// Wherever it is, as on a track's name.
    Held(Pos2),
}

/// Where a click or drag wants the source.
fn aim(ui: &Ui, response: &Response, grip: Grip) -> Option<Pos2> {
    let (drawn, reach) = match grip {
        Grip::Near(drawn) => (drawn, GRIP_POINTS),
        Grip::Held(drawn) => (drawn, f32::INFINITY),
    };
    let pointer = response.interact_pointer_pos()?;
    if !response.dragged_by(PointerButton::Primary) {
        return (response.clicked() && pointer.distance(drawn) > reach).then_some(pointer);
    }
    let (pace, origin) =
        (ui.input(pace), ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer));
    let start = if origin.distance(drawn) <= reach || pace < 1.0 { drawn } else { origin };
    let moved = if response.drag_started() { pointer - origin } else { response.drag_delta() };
    Some(dragged_value(ui, response, start, |old| old + pace * moved))
}

/// What a drag from above changes. It is settled as the drag begins.
#[derive(Clone, Copy, PartialEq)]
enum Pull {
    Distance,
    /// Down from overhead, or up from below.
    OverTheDome(f32),
    Elevation,
}

pub fn from_above(ui: &Ui, view: &mut View, response: &Response, above: Above, grip: Grip) {
    let Controls { azimuth, elevation, distance, .. } = view.instance.controls();
    let height = elevation.unmodulated_plain_value();
    let pull = match ui.input(|input| input.modifiers.alt || input.modifiers.command) {
        true => Pull::Elevation,
        false if height.abs() > OVERHEAD_DEGREES => Pull::OverTheDome(height.signum()),
        false => Pull::Distance,
    };
    let pull = if response.dragged() {
        dragged_value(ui, response, pull, |settled| settled)
    } else {
        pull
    };
    match (pull, aim(ui, response, grip)) {
        (Pull::Elevation, Some(_)) if response.dragged() => {
            let change = -DEGREES_PER_POINT * ui.input(pace) * response.drag_delta().y;
            drag_to(
                view,
                elevation,
                dragged_value(ui, response, height, |old| (old + change).clamp(-90.0, 90.0)),
            );
        }
        (Pull::OverTheDome(sign), Some(point)) => {
            drag_to(view, azimuth, above.azimuth_degrees(point));
            drag_to(
                view,
                elevation,
                sign * (above.metres(point) / distance.unmodulated_plain_value())
                    .min(1.0)
                    .acos()
                    .to_degrees(),
            );
        }
        (Pull::Distance, Some(point)) => {
            drag_to(view, azimuth, above.azimuth_degrees(point));
            drag_to(view, distance, above.metres(point) / height.to_radians().cos());
        }
        _ => {}
    }
}

pub fn from_beside(ui: &Ui, view: &mut View, response: &Response, beside: Beside, drawn: Pos2) {
    let Controls { azimuth, elevation, .. } = view.instance.controls();
    let now = azimuth.unmodulated_plain_value();
    let Some(point) = aim(ui, response, Grip::Near(drawn)) else { return };
    let climb = beside.climb_degrees(now, point);
    if climb.abs() > 90.0 {
        drag_to(view, azimuth, wrap_degrees(now + 180.0));
    }
    drag_to(
        view,
        elevation,
        if climb.abs() > 90.0 { 180f32.copysign(climb) - climb } else { climb },
    );
}

/// The keys, the wheel and the menu, which are the same in both views.
pub fn in_either(ui: &Ui, view: &mut View, response: &Response) {
    let Controls { azimuth, elevation, distance, .. } = view.instance.controls();
    let keys = arrow_keys(ui, response);
    let rise = keys.y + DEGREES_PER_NOTCH * wheel(ui, response);
    if keys.x != 0.0 {
        view.gestures.nudge(azimuth, wrap_degrees(azimuth.unmodulated_plain_value() - keys.x));
    }
    if rise != 0.0 {
        view.gestures.nudge(elevation, elevation.unmodulated_plain_value() + rise);
    }
    response.context_menu(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for (name, across, up) in [
            ("In front", 0.0, 0.0),
            ("On the left", 90.0, 0.0),
            ("On the right", -90.0, 0.0),
            ("Behind", 180.0, 0.0),
            ("Overhead", 0.0, 90.0),
        ] {
            if ui.button(name).clicked() {
                view.gestures.set(azimuth, across);
                view.gestures.set(elevation, up);
            }
        }
        if ui.button("At one metre").clicked() {
            view.gestures.reset(distance);
        }
        ui.separator();
        let [can_undo, can_redo] = view.gestures.can_go();
        if ui.add_enabled(can_undo, egui::Button::new("Undo")).clicked() {
            view.gestures.undo();
        }
        if ui.add_enabled(can_redo, egui::Button::new("Redo")).clicked() {
            view.gestures.redo();
        }
    });
}

/// Turns `param` by `factor` degrees for each one that its handle is dragged round the head.
pub fn round(
    ui: &Ui,
    view: &mut View,
    response: &Response,
    above: Above,
    param: &FloatParam,
    factor: f32,
) {
    let Some(pointer) =
        response.interact_pointer_pos().filter(|_| response.dragged_by(PointerButton::Primary))
    else {
        return;
    };
    let origin = ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
    let turned = wrap_degrees(
        above.azimuth_degrees(pointer)
            - above.azimuth_degrees(origin.unwrap_or(pointer - response.drag_delta())),
    );
    let (change, goes_round) =
        (factor * ui.input(pace) * turned, param.preview_plain(0.0) == -180.0);
    let bound = |value: f32| {
        if goes_round {
            wrap_degrees(value)
        } else {
            param.preview_plain(param.preview_normalized(value))
        }
    };
    drag_to(
        view,
        param,
        dragged_value(ui, response, param.unmodulated_plain_value(), |old| bound(old + change)),
    );
}
