//! The page for the overall colour: Tone, Clarity, Binaural, Quality and the headphone correction.

use crate::views::files::{Errand, Kind};
use crate::views::theme::{ACCENT, BACKGROUND, EARS, LINE, MUTED, NOTICE, RAISED, TINY, caption};
use crate::views::view::View;
use crate::views::widgets::{Slider, button, choices, heading, note, switch};
use auricle_engine::{Correction, printable};
use egui::{Align2, Label, Role, Sense, Stroke, Ui, WidgetInfo, pos2, remap_clamp, vec2};

fn curve(ui: &mut Ui, correction: &Correction, is_on: bool) {
    const POINTS: u8 = 150;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 84.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Correction curve"));
    let levels: Vec<[f64; 2]> = (0..=POINTS)
        .map(|step| correction.levels_db(20.0 * 1e3f64.powf(f64::from(step) / f64::from(POINTS))))
        .collect();
    let reach = levels.as_flattened().iter().fold(6f64, |reach, db| reach.max(db.abs())).min(30.0);
    let (reach, painter, plot) = ((reach / 6.0).ceil() * 6.0, ui.painter(), rect.shrink(4.0));
    let y =
        |db: f64| remap_clamp(db as f32, -reach as f32..=reach as f32, plot.bottom()..=plot.top());
    painter.rect_filled(rect, 6.0, BACKGROUND);
    painter.hline(plot.x_range(), y(0.0), Stroke::new(1.0, LINE));
    for (hz, label) in [(100f32, "100"), (1e3, "1k"), (1e4, "10k")] {
        let x = egui::lerp(plot.x_range(), (hz / 20.0).log10() / 3.0);
        painter.vline(x, plot.y_range(), Stroke::new(1.0, RAISED));
        painter.text(pos2(x, plot.bottom()), Align2::CENTER_BOTTOM, label, TINY, MUTED);
    }
    painter.text(
        plot.left_top() + vec2(2.0, 0.0),
        Align2::LEFT_TOP,
        format!("+{reach} dB"),
        TINY,
        MUTED,
    );
    let is_even = levels.iter().all(|[left, right]| left == right);
    for ear in 0..2 - usize::from(is_even) {
        let points = levels.iter().zip(0u8..).map(|(db, step)| {
            pos2(egui::lerp(plot.x_range(), f32::from(step) / f32::from(POINTS)), y(db[ear]))
        });
        painter.line(
            points.collect(),
            Stroke::new(
                1.5,
                if !is_on {
                    MUTED
                } else if is_even {
                    ACCENT
                } else {
                    EARS[ear]
                },
            ),
        );
    }
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let (controls, correction) =
        (view.instance.controls(), view.instance.headphones().correction());
    heading(ui, "Tone");
    choices(
        ui,
        view,
        &controls.tone,
        2,
        &[
            "Equalised to sound like the dry signal on average, with full bass.",
            "The head's own colour, as it was measured.",
        ],
    );
    Slider::new(
        &controls.clarity,
        1.0,
        "Flattens a sound in front, or the middle of a stereo mix, at the cost of some cues.",
    )
    .show(ui, view);
    Slider::new(
        &controls.binaural,
        1.0,
        "Lower it for a mix that must also work on loudspeakers and in mono. 0 is plain panning.",
    )
    .show(ui, view);
    heading(ui, "Quality");
    choices(
        ui,
        view,
        &controls.quality,
        3,
        &[
            "8 taps per ear: the least work.",
            "16 taps per ear.",
            "32 taps per ear: the most faithful.",
        ],
    );
    heading(ui, "Headphones");
    if let Some(correction) = &correction {
        switch(ui, view, &controls.headphones, "Apply the curve below.");
        curve(ui, correction, controls.headphones.value());
        ui.add(Label::new(caption(printable(correction.name()))).truncate());
    } else {
        note(
            ui,
            "Drop a file from AutoEq, Equalizer APO, Peace or Room EQ Wizard on this window, to correct your headphones.",
        );
    }
    ui.horizontal(|ui| {
        if button(ui, view, "Open a curve…", "Choose a headphone correction.") {
            view.memory.chooser.browse(view.instance, Errand::Open(Kind::Correction));
        }
        if correction.is_some()
            && button(ui, view, "Remove", "Take the correction out of this project.")
        {
            view.gestures.set_correction(None);
        }
    });
    let warning = caption("A bounce includes the correction, so it belongs on a monitoring bus.");
    ui.add(Label::new(if correction.is_some() { warning.color(NOTICE) } else { warning }).wrap());
}
