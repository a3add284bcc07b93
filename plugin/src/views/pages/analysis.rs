//! Plots of what plays in the present direction, and the figures of the head.

use super::curves::{CurveCache, Curves, direction_in};
use crate::controls::units::short;
use crate::views::theme::{ACCENT, EARS, ERROR, MUTED, NOTICE, RAISED, TEXT, TINY, caption};
use crate::views::view::View;
use crate::views::widgets::{heading, note};
use auricle_engine::{Direction, Model, Response, Summary, printable};
use egui::{Align, Color32, Layout, Rect, RichText, Sense, Stroke, Ui, UiBuilder, pos2, vec2};
use egui_plot::{GridInput, GridMark, Line, Plot, Points};
use std::sync::{Arc, Weak};

/// The map of the fit runs from none to this.
const WORST_DB: f32 = 3.0;

/// What is costly to work out, with what it was worked out for.
#[derive(Default)]
pub struct Analysis {
    summary: Option<(Weak<Model>, Summary)>,
    curves: CurveCache,
}

impl Analysis {
    #[cfg(test)]
    pub fn last_curves(&self) -> Option<&Curves> {
        self.curves.last()
    }

    pub fn figures(&mut self, ui: &mut Ui, view: &mut View) {
        let Some(model) = view.status.model() else { return };
        self.summary.take_if(|(of, _)| of.as_ptr() != Arc::as_ptr(model));
        let (origin, (_, summary)) = (
            model.set().origin(),
            self.summary.get_or_insert_with(|| (Arc::downgrade(model), model.summary())),
        );
        heading(ui, "This head");
        note(
            ui,
            &printable(if origin.title.is_empty() { &origin.file_name } else { &origin.title }),
        );
        for (label, value, hint) in [
            (
                "Directions",
                model.set().directions().len().to_string(),
                "The measured directions in use.",
            ),
            (
                "Measured at",
                format!("{} kHz", short(origin.sample_rate as f32 / 1e3, 2)),
                "It plays at the project's rate.",
            ),
            (
                "Fit within",
                format!("{:.2} dB", summary.error_db),
                "How close it is to the measurements, on average over 64 auditory bands.",
            ),
            (
                "Taps per ear",
                format!("{:.1}", summary.mean_taps),
                "The reflections that each direction costs, on average.",
            ),
        ] {
            let row = ui.horizontal(|ui| {
                ui.label(RichText::new(label).color(MUTED));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(value));
            });
            view.explain(row.response, hint);
        }
        heading(ui, "Licence");
        note(
            ui,
            &if origin.licence.is_empty() {
                "Not stated".into()
            } else {
                printable(&origin.licence)
            },
        );
    }

    pub fn plots(&mut self, ui: &mut Ui, view: &mut View, stage: Rect) {
        let (Some(model), Some(curves), scene) =
            (view.status.model(), self.curves.get(view), view.instance.present_scene())
        else {
            return;
        };
        let direction = direction_in(model, &scene);
        let responses = model.responses(direction);
        let (top, bottom) = stage.shrink(6.0).split_top_bottom_at_fraction(0.56);
        let (filters, map) = bottom.split_left_right_at_fraction(0.52);
        let (taps, resonance) = filters.split_top_bottom_at_fraction(0.5);
        let mut cell = |rect: Rect, title: &str, hint: &str, body: &dyn Fn(&mut Ui)| {
            let ui = &mut ui
                .new_child(UiBuilder::new().id_salt(title).max_rect(rect.shrink2(vec2(8.0, 3.0))));
            ui.shrink_clip_rect(rect);
            ui.style_mut().text_styles.insert(egui::TextStyle::Body, TINY);
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (2.0, 14.0);
            view.explain(ui.interact(rect, egui::Id::unique(title), Sense::hover()), hint);
            ui.label(caption(title));
            body(ui);
        };
        let hint = "Lines and dots both have your settings, but no room. The gap between them is the error of the fit.";
        cell(top, "Response, dB over Hz", hint, &|ui| spectra(ui, &curves));
        cell(taps, "Reflection taps, ms", "The sparse filter g of each ear.", &|ui| {
            stems(ui, &responses)
        });
        cell(
            resonance,
            "Resonance filter, ms",
            "The filter f of this Tone, which all directions share.",
            &|ui| {
                let taps = model.resonance(scene.tone);
                let middle_ms = taps.last().map_or(0.0, |[ms, _]| (5.0 * ms).round() / 10.0);
                over_time("resonance", middle_ms)
                    .show(ui, |plot| plot.line(Line::new("", taps).color(ACCENT)));
            },
        );
        cell(
            map,
            "Fit by direction",
            "The whole sphere, with the front in the middle. Grey is not measured.",
            &|ui| fit_map(ui, model, direction),
        );
    }
}

fn plot(name: &'static str) -> Plot<'static> {
    let plot = Plot::new(name)
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false);
    plot.allow_axis_zoom_drag(false)
        .show_x(false)
        .show_y(false)
        .grid_color(RAISED)
        .min_size(vec2(40.0, 40.0))
}

fn spectra(ui: &mut Ui, curves: &Curves) {
    let over_octaves = |curve: &[[f64; 2]]| -> Vec<[f64; 2]> {
        curve.iter().map(|[hz, db]| [hz.log10(), *db]).collect()
    };
    let marks = |values: Vec<f64>, step_size: f64| {
        move |_| values.iter().map(|&value| GridMark { value, step_size }).collect()
    };
    let frame = plot("response")
        .default_y_bounds(-45.0, 22.0)
        .x_grid_spacer(marks(
            [100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 1e4].map(f64::log10).into(),
            10.0,
        ))
        .y_grid_spacer(marks(vec![-40.0, -30.0, -20.0, -10.0, 0.0, 10.0, 20.0], 1e3))
        .x_axis_formatter(|mark, _| match 10f64.powf(mark.value).round() {
            hz @ ..1e3 => hz.to_string(),
            hz => format!("{}k", hz / 1e3),
        })
        .y_axis_formatter(|mark, _| mark.value.to_string())
        .show(ui, |plot| {
            for ((curve, measured), colour) in curves.played.iter().zip(&curves.measured).zip(EARS)
            {
                plot.line(Line::new("", over_octaves(curve)).color(colour).width(1.8));
                plot.points(
                    Points::new("", over_octaves(measured))
                        .color(colour.gamma_multiply(0.6))
                        .radius(1.6),
                );
            }
        });
    let mut at = frame.transform.frame().left_bottom() + vec2(6.0, -4.0);
    for (text, colour) in [
        ("Left", EARS[0]),
        ("Right", EARS[1]),
        ("Lines: what plays. Dots: the file, set alike.", MUTED),
    ] {
        at.x = ui.painter().text(at, egui::Align2::LEFT_BOTTOM, text, TINY, colour).right() + 8.0;
    }
}

/// With up to three marks, however narrow it is.
fn over_time(name: &'static str, step_ms: f64) -> Plot<'static> {
    let marks = move |input: GridInput| {
        // A mark beyond the plot would be labelled on its neighbour.
        let values =
            [0.0, step_ms, 2.0 * step_ms].into_iter().filter(|ms| *ms < 0.95 * input.bounds.1);
        values.map(|value| GridMark { value, step_size: 1e3 }).collect()
    };
    plot(name)
        .show_axes([true, false])
        .x_grid_spacer(marks)
        .x_axis_formatter(|mark, _| mark.value.to_string())
}

fn stems(ui: &mut Ui, responses: &[Response; 2]) {
    let is_long = responses.iter().flat_map(|ear| &ear.taps).any(|[ms, _]| *ms > 2.0);
    over_time("taps", if is_long { 1.0 } else { 0.5 }).center_y_axis(true).show(ui, |plot| {
        for (response, colour) in responses.iter().zip(EARS) {
            let tips = response.taps.clone();
            tips.iter()
                .for_each(|&tip| plot.line(Line::new("", vec![[tip[0], 0.0], tip]).color(colour)));
            plot.points(Points::new("", tips).color(colour).radius(1.8));
        }
    });
}

fn heat(error_db: f32) -> Color32 {
    match (2.0 * error_db / WORST_DB).min(2.0) {
        share @ ..1.0 => Color32::from_rgb(0x17, 0x5c, 0x66).lerp_to_gamma(NOTICE, share * share),
        share => NOTICE.lerp_to_gamma(ERROR, share - 1.0),
    }
}

/// Fills `rect` with a colour for each of `cells`, given as shares of its width and height.
fn shade(ui: &Ui, rect: Rect, [across, down]: [u32; 2], colour: impl Fn(f32, f32) -> Color32) {
    let mut mesh = egui::Mesh::default();
    for (row, column) in (0..=down).flat_map(|row| (0..=across).map(move |column| (row, column))) {
        let (x, y, at) =
            (column as f32 / across as f32, row as f32 / down as f32, mesh.vertices.len() as u32);
        mesh.colored_vertex(rect.lerp_inside(vec2(x, y)), colour(x, y));
        if row > 0 && column > 0 {
            mesh.add_triangle(at, at - 1, at - across - 1);
            mesh.add_triangle(at - 1, at - across - 2, at - across - 1);
        }
    }
    ui.painter().add(mesh);
}

fn fit_map(ui: &mut Ui, model: &Model, direction: Direction) {
    let (whole, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let map = whole.with_max_y(whole.bottom() - 34.0);
    shade(ui, map, [48, 24], |x, y| {
        let direction = Direction::from_degrees(180.0 - 360.0 * x, 90.0 - 180.0 * y);
        if model.set().covers(direction) { heat(model.error_db(direction)) } else { RAISED }
    });
    let here = map.lerp_inside(vec2(
        0.5 - direction.azimuth_degrees() / 360.0,
        0.5 - direction.elevation_degrees() / 180.0,
    ));
    ui.painter().circle_stroke(here, 4.0, Stroke::new(1.5, TEXT));
    let label = |x: f32, y: f32, text: &str| {
        ui.painter().text(pos2(x, y), egui::Align2::CENTER_CENTER, text, TINY, MUTED)
    };
    for (share, text) in [(0.25, "Left"), (0.5, "Front"), (0.75, "Right")] {
        label(egui::lerp(map.x_range(), share), map.bottom() + 9.0, text);
    }
    let scale = Rect::from_min_max(
        whole.left_bottom() + vec2(14.0, -9.0),
        whole.right_bottom() - vec2(30.0, 4.0),
    );
    shade(ui, scale, [16, 1], |x, _| heat(x * WORST_DB));
    label(scale.left() - 9.0, scale.center().y, "0");
    label(scale.right() + 17.0, scale.center().y, &format!("{WORST_DB} dB"));
}
