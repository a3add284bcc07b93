//! A parameter's name and value, over a rail.

use super::input::{arrow_keys, dragged_value, pace, wheel};
use super::value::typed_value;
use crate::views::idle;
use crate::views::theme::{ACCENT, BODY, LINE, MUTED, TEXT};
use crate::views::view::View;
use auricle_engine::wrap_degrees;
use egui::{Align2, CursorIcon, Id, Key, Rect, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use nice_plug::prelude::Param;

pub struct Slider<'a, P> {
    param: &'a P,
    /// What one arrow key or notch of the wheel adds, in the parameter's unit.
    step: f32,
    /// Whether greater values lie to the left, as for an azimuth.
    leftwards: bool,
    hint: &'a str,
}

impl<'a, P: Param> Slider<'a, P> {
    pub fn new(param: &'a P, step: f32, hint: &'a str) -> Self {
        Self { param, step, leftwards: false, hint }
    }

    pub fn leftwards(self) -> Self {
        Self { leftwards: true, ..self }
    }

    /// The value `steps` further on. An angle that goes all the way round does so here too.
    fn stepped(&self, steps: f32) -> P::Plain {
        let param = self.param.as_ptr();
        // SAFETY: `self.param` keeps it alive.
        let normalized = unsafe {
            let (plain, span) = (
                param.unmodulated_plain_value() + self.step * steps,
                param.preview_plain(1.0) - param.preview_plain(0.0),
            );
            param.preview_normalized(if span == 360.0 { wrap_degrees(plain) } else { plain })
        };
        self.param.preview_plain(normalized)
    }

    /// Where the filled part of the rail begins: at zero, or as near to it as the range goes.
    fn origin(&self) -> f32 {
        // SAFETY: `self.param` keeps it alive.
        unsafe { self.param.as_ptr().preview_normalized(0.0) }
    }

    pub fn show(self, ui: &mut Ui, view: &mut View) {
        idle::dimmed(ui, view, self.param, |ui, view| self.draw(ui, view));
    }

    fn draw(&self, ui: &mut Ui, view: &mut View) {
        let &Self { param, leftwards, hint, .. } = self;
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 35.0), Sense::hover());
        let response = ui
            .interact(rect, Id::unique(param.name()), Sense::click_and_drag())
            .on_hover_cursor(CursorIcon::ResizeHorizontal);
        response.widget_info(|| {
            WidgetInfo::slider(true, param.unmodulated_normalized_value().into(), param.name())
        });
        let (sign, rail) = (if leftwards { -1.0 } else { 1.0 }, rect.x_range().shrink(6.0));
        let keys = arrow_keys(ui, &response);
        let steps = sign * (keys.x + wheel(ui, &response)) + keys.y;
        if response.double_clicked() {
            view.gestures.reset(param);
        } else if response.dragged_by(egui::PointerButton::Primary) {
            let change = sign * response.drag_delta().x / rail.span() * ui.input(pace);
            let value = dragged_value(ui, &response, param.unmodulated_normalized_value(), |old| {
                (old + change).clamp(0.0, 1.0)
            });
            view.gestures.drag(param, value);
        } else if steps != 0.0 {
            view.gestures.nudge(param, self.stepped(steps));
        }

        let at = |value: f32| {
            pos2(egui::lerp(rail, if leftwards { 1.0 - value } else { value }), rect.bottom() - 7.0)
        };
        let (painter, value) = (ui.painter(), at(param.modulated_normalized_value()));
        painter.text(
            rect.left_top() + vec2(0.0, 10.0),
            Align2::LEFT_CENTER,
            param.name(),
            BODY,
            MUTED,
        );
        painter.rect_filled(
            Rect::from_two_pos(at(0.0), at(1.0)).expand2(vec2(6.0, 1.5)),
            1.5,
            LINE,
        );
        painter.line_segment([at(self.origin()), value], Stroke::new(3.0, ACCENT));
        if response.has_focus() || response.hovered() {
            painter.circle_filled(value, 8.5, ACCENT.gamma_multiply(0.3));
        }
        painter.circle_filled(value, 5.5, TEXT);
        let mut open = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        response.context_menu(|ui| {
            open |= ui.button("Type a value").clicked();
            if ui
                .button(format!(
                    "Reset to {}",
                    param.normalized_value_to_string(param.default_normalized_value(), true)
                ))
                .clicked()
            {
                view.gestures.reset(param);
            }
        });
        view.explain(response, hint);
        typed_value(
            ui,
            view,
            param,
            Rect::from_min_size(rect.right_top() - vec2(68.0, 0.0), vec2(68.0, 20.0)),
            open,
        );
    }
}
