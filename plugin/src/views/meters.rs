//! Levels: the output's meters, with a clip mark that stays until it is clicked, and each input's.

use super::theme::{ACCENT, BACKGROUND, ERROR, MUTED, TINY};
use crate::controls::MAX_CHANNELS;
use crate::instance::Instance;
use crate::instance::readings::Peak;
use egui::{Align2, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

const RANGE_DB: f32 = 60.0;
const FALL_DB_PER_SECOND: f32 = 36.0;

/// Levels are shares of the scale, from 0 at -60 dB to 1 at full scale.
#[derive(Default)]
pub struct Meters {
    outputs: [f32; 2],
    pub inputs: [f32; MAX_CHANNELS],
    clipped: bool,
}

fn level(peak: f32) -> f32 {
    (20.0 * peak.log10() / RANGE_DB + 1.0).max(0.0)
}

/// What to show after `shown`, once `seconds` have brought this `peak`.
pub fn fallen(shown: f32, peak: f32, seconds: f32) -> f32 {
    level(peak).max(shown - seconds * FALL_DB_PER_SECOND / RANGE_DB).min(1.0)
}

fn peaks(instance: &Instance) -> impl Iterator<Item = &Peak> {
    instance.audio().output_peaks().iter().chain(instance.audio().input_peaks())
}

impl Meters {
    /// Forgets what came while nobody looked.
    pub fn new(instance: &Instance) -> Self {
        peaks(instance).for_each(|peak| _ = peak.take());
        Self::default()
    }

    pub fn is_moving(&self, instance: &Instance) -> bool {
        self.outputs.iter().chain(&self.inputs).any(|shown| *shown > 0.0)
            || peaks(instance).any(|peak| level(peak.get()) > 0.0)
    }

    pub fn advance(&mut self, instance: &Instance, seconds: f32) {
        for (index, (shown, peak)) in
            self.outputs.iter_mut().chain(&mut self.inputs).zip(peaks(instance)).enumerate()
        {
            let peak = peak.take();
            self.clipped |= index < 2 && peak > 1.0;
            *shown = fallen(*shown, peak, seconds);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, width: f32) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(width, 24.0), Sense::CLICK);
        self.clipped &= !response.clicked();
        for (ear, shown) in self.outputs.iter().enumerate() {
            let bar = Rect::from_min_size(
                rect.min + vec2(0.0, 5.0 + 8.0 * ear as f32),
                vec2(width - 34.0, 6.0),
            );
            ui.painter().rect_filled(bar, 2.0, BACKGROUND);
            ui.painter().rect_filled(bar.with_max_x(bar.left() + bar.width() * shown), 2.0, ACCENT);
        }
        let mark =
            Rect::from_min_max(rect.right_top() + vec2(-31.0, 4.0), rect.max - vec2(0.0, 4.0));
        let (fill, ink) = if self.clipped { (ERROR, BACKGROUND) } else { (BACKGROUND, MUTED) };
        ui.painter().rect_filled(mark, 3.0, fill);
        ui.painter().text(mark.center(), Align2::CENTER_CENTER, "Clip", TINY, ink);
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Button,
                true,
                if self.clipped { "Output, clipped" } else { "Output" },
            )
        });
        response
    }
}
