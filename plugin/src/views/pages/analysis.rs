//! Plots of what plays in the present direction, and the figures of the head.

use crate::controls::units::short;
use crate::views::theme::{ACCENT, EARS, ERROR, MUTED, NOTICE, RAISED, TEXT, TINY, caption};
use crate::views::view::View;
use crate::views::widgets::{heading, note};
use auricle_engine::{
    Direction, Model, Renderer, Response, RoomPreset, Scene, Source, Summary, lab, printable,
};
use egui::{Align, Color32, Layout, Rect, RichText, Sense, Stroke, Ui, UiBuilder, pos2, vec2};
use egui_plot::{GridMark, Line, Plot, Points};
use std::sync::{Arc, Weak};

/// The map of the fit runs from none to this.
const WORST_DB: f32 = 3.0;

/// Each ear's level as `[Hz, dB]`.
pub type Curves = [Vec<[f64; 2]>; 2];

/// All that the curves depend on.
type Settings = (*const Model, Scene, Vec<Source>);

/// What is costly to work out, with what it was worked out for.
#[derive(Default)]
pub struct Analysis {
    summary: Option<(Weak<Model>, Summary)>,
    played: Option<(Settings, Curves)>,
}

/// The response of a renderer like the one that plays, without its room and its overall level.
fn play_impulse(model: &Arc<Model>, scene: &Scene, sources: &[Source]) -> Option<Curves> {
    let (rate, mut renderer) = (
        model.sample_rate(),
        Renderer::new(model.clone(), model.sample_rate(), sources.len()).ok()?,
    );
    renderer.set_scene(scene);
    sources.iter().enumerate().for_each(|(index, source)| renderer.set_source(index, *source));
    let mut left = vec![0.0; renderer.tail_frames_in(scene)];
    left[0] = 1.0;
    let mut right = left.clone();
    renderer.process(&mut [&mut left, &mut right]);
    let sweep = (0..=200u8)
        .map(|step| 60.0 * (20e3f64.min(0.45 * rate) / 60.0).powf(f64::from(step) / 200.0));
    Some([left, right].map(|ear| {
        let ear: Vec<f64> = ear.into_iter().map(f64::from).collect();
        sweep.clone().map(|hz| [hz, lab::level_db(&ear, rate, hz).max(-100.0)]).collect()
    }))
}

impl Analysis {
    /// For a stereo input, that of what its two channels have in common.
    fn played(&mut self, view: &View) -> Option<Curves> {
        let (model, mut scene, speakers) =
            (view.status.model()?, view.instance.present_scene(), view.speakers);
        let air = scene.air;
        RoomPreset::Dry.apply(&mut scene);
        (scene.gain, scene.distance_level, scene.doppler, scene.bypass, scene.air) =
            (1.0, 0.0, false, false, air);
        let sources = match speakers.is_stereo() {
            true => (0..2).filter_map(|channel| Some(speakers.get(channel)?.1)).collect(),
            false => vec![Source::at(0.0, 0.0)],
        };
        let key = (Arc::as_ptr(model), scene, sources);
        if self.played.as_ref().is_none_or(|(known, _)| *known != key) {
            self.played = play_impulse(model, &scene, &key.2).map(|curves| (key, curves));
        }
        let mut curves = self.played.as_ref()?.1.clone();
        if let Some(correction) = view
            .instance
            .headphones()
            .correction()
            .filter(|_| view.instance.controls().headphones.value())
        {
            for (ear, curve) in curves.iter_mut().enumerate() {
                curve.iter_mut().for_each(|[hz, db]| *db += correction.levels_db(*hz)[ear]);
            }
        }
        Some(curves)
    }

    #[cfg(test)]
    pub fn last_played(&self) -> Option<&Curves> {
        self.played.as_ref().map(|(_, curves)| curves)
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
        let (Some(model), Some(played), scene) =
            (view.status.model(), self.played(view), view.instance.present_scene())
        else {
            return;
        };
        let direction = scene.direction_of(&Source::at(0.0, 0.0));
        let direction = if scene.mirror.overrules(model.set().notices()) {
            direction.mirrored()
        } else {
            direction
        };
        let responses = model.responses(direction);
        let (top, bottom) = stage.shrink(6.0).split_top_bottom_at_fraction(0.56);
        let (filters, map) = bottom.split_left_right_at_fraction(0.52);
        let (taps, resonance) = filters.split_top_bottom_at_fraction(0.5);
        let mut cell = |rect: Rect, title: &str, hint: &str, body: &dyn Fn(&mut Ui)| {
            let ui = &mut ui
                .new_child(UiBuilder::new().id_salt(title).max_rect(rect.shrink2(vec2(8.0, 3.0))));
            ui.style_mut().text_styles.insert(egui::TextStyle::Body, TINY);
            (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (2.0, 14.0);
            view.explain(ui.interact(rect, egui::Id::unique(title), Sense::hover()), hint);
            ui.label(caption(title));
            body(ui);
        };
        let hint = "Lines have Tone, Clarity and any headphone correction, but no room. Dots are the file as measured.";
        cell(top, "Response, dB over Hz", hint, &|ui| spectra(ui, &played, &responses));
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

fn spectra(ui: &mut Ui, played: &Curves, responses: &[Response; 2]) {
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
            for ((curve, response), colour) in played.iter().zip(responses).zip(EARS) {
                plot.line(Line::new("", over_octaves(curve)).color(colour).width(1.8));
                plot.points(
                    Points::new("", over_octaves(&response.measured))
                        .color(colour.gamma_multiply(0.6))
                        .radius(1.6),
                );
            }
        });
    let mut at = frame.transform.frame().left_bottom() + vec2(6.0, -4.0);
    for (text, colour) in
        [("Left", EARS[0]), ("Right", EARS[1]), ("Lines: what plays. Dots: the file.", MUTED)]
    {
        at.x = ui.painter().text(at, egui::Align2::LEFT_BOTTOM, text, TINY, colour).right() + 8.0;
    }
}

/// With three marks, however narrow it is.
fn over_time(name: &'static str, step_ms: f64) -> Plot<'static> {
    let marks = move |_| {
        [0.0, 1.0, 2.0].map(|steps| GridMark { value: steps * step_ms, step_size: 1e3 }).to_vec()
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
