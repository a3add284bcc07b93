//! A parameter's value as text, which can be typed.

use crate::heads::status::Message;
use crate::views::theme::{ACCENT, BODY, ERROR, TEXT};
use crate::views::view::View;
use egui::text::{CCursor, CCursorRange};
use egui::{Align2, CursorIcon, Id, Key, Rect, Role, Sense, TextEdit, Ui, WidgetInfo, vec2};
use nice_plug::prelude::Param;

const NOT_READ: &str = "Not understood";

pub fn text_of(param: &impl Param) -> String {
    param.normalized_value_to_string(param.unmodulated_normalized_value(), true)
}

fn take(view: &mut View, param: &impl Param, text: &str) {
    let heads = view.instance.heads();
    heads.withdraw(|message| matches!(message, Message::Problem(NOT_READ, _)));
    let Some(value) = param.string_to_normalized_value(text) else {
        let [lowest, highest] = [0.0, 1.0].map(|end| param.normalized_value_to_string(end, true));
        let why = format!(
            "\"{text:.40}\" cannot be read as a value of {}, which goes from {lowest} to {highest}.",
            param.name()
        );
        return heads.say(Message::Problem(NOT_READ, why));
    };
    view.gestures.set_normalized(param.as_ptr(), value);
}

/// The value as text in `rect`, which becomes a text field when clicked, tabbed to or told to `open`.
pub fn typed_value(ui: &mut Ui, view: &mut View, param: &impl Param, rect: Rect, open: bool) {
    let (id, label) = (Id::unique((param.name(), "typed")), || format!("{} value", param.name()));
    view.memory.typing.shown.push(id);
    let Some(mut text) = ui.data(|data| data.get_temp::<String>(id)) else {
        let response =
            ui.interact(rect, id.with("shown"), Sense::CLICK).on_hover_cursor(CursorIcon::Text);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, label()));
        let text = text_of(param);
        ui.painter().text(
            rect.right_center(),
            Align2::RIGHT_CENTER,
            &text,
            BODY,
            if response.hovered() { ACCENT } else { TEXT },
        );
        if view.memory.typing.to_open.take_if(|wanted| *wanted == id).is_some()
            || open
            || response.clicked()
        {
            ui.data_mut(|data| data.insert_temp(id, text));
            ui.data_mut(|data| data.insert_temp(id.with("new"), ()));
            ui.request_repaint();
        }
        view.explain(response, "Click to type a value. Tab goes on to the next.");
        return;
    };
    if ui.data_mut(|data| data.remove_temp::<()>(id.with("new"))).is_some() {
        let (mut state, end) = (egui::text_edit::TextEditState::default(), text.chars().count());
        state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(end))));
        state.store(ui.ctx(), id);
        ui.memory_mut(|memory| memory.request_focus(id));
        ui.scroll_to_rect(rect, None);
    }
    let (backwards, tab) = ui.input(|input| (input.modifiers.shift, input.key_pressed(Key::Tab)));
    let colour = if param.string_to_normalized_value(&text).is_some() { TEXT } else { ERROR };
    let field = TextEdit::singleline(&mut text)
        .id(id)
        .align(Align2::RIGHT_CENTER)
        .text_color(colour)
        .margin(vec2(4.0, 1.0));
    let response = ui.place(rect, field.lock_focus(true));
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, label()));
    if tab || !ui.memory(|memory| memory.has_focus(id)) {
        ui.data_mut(|data| data.remove::<String>(id));
        response.surrender_focus();
        view.memory.typing.left = tab.then_some((id, backwards));
        if text != text_of(param) && !ui.input(|input| input.key_pressed(Key::Escape)) {
            take(view, param, &text);
        }
        ui.request_repaint();
    } else {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
}
