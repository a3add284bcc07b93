//! The keys, the wheel and drags, as every control takes them.

use egui::{Event, EventFilter, Key, MouseWheelUnit, Response, Ui, vec2};

/// Shift slows a drag, the wheel and an arrow key to this.
const FINE: f32 = 0.1;
/// A touchpad's scrolling by this much counts as one notch of a wheel.
const NOTCH_POINTS: f32 = 20.0;

/// Gives `response` the keyboard once it is used, and returns the net presses of the right and up
/// arrow keys over the left and down ones.
pub fn arrow_keys(ui: &Ui, response: &Response) -> egui::Vec2 {
    if response.clicked() || response.drag_started() {
        response.request_focus();
    }
    if !response.has_focus() {
        return egui::Vec2::ZERO;
    }
    let arrows =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    ui.input(|input| {
        let net = |more, less| input.num_presses(more) as f32 - input.num_presses(less) as f32;
        vec2(net(Key::ArrowRight, Key::ArrowLeft), net(Key::ArrowUp, Key::ArrowDown)) * pace(input)
    })
}

pub fn pace(input: &egui::InputState) -> f32 {
    if input.modifiers.shift { FINE } else { 1.0 }
}

/// The notches by which the wheel has turned up over `response`. The page then does not scroll.
pub fn wheel(ui: &Ui, response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    ui.input_mut(|input| {
        input.smooth_scroll_delta = egui::Vec2::ZERO;
        let notches = |event: &Event| match event {
            // Some systems turn the wheel sideways while Shift is held.
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.y + delta.x) / NOTCH_POINTS
            }
            Event::MouseWheel { delta, .. } => delta.y + delta.x,
            _ => 0.0,
        };
        input.events.iter().map(notches).sum::<f32>() * pace(input)
    })
}

/// A value that follows a drag. It is kept here, because a parameter may round it or be moved.
pub fn dragged_value<T: Copy + Send + Sync + 'static>(
    ui: &Ui,
    response: &Response,
    start: T,
    change: impl FnOnce(T) -> T,
) -> T {
    let is_new = response.drag_started();
    let value =
        change(ui.data(|data| data.get_temp(response.id)).filter(|_| !is_new).unwrap_or(start));
    ui.data_mut(|data| data.insert_temp(response.id, value));
    value
}
