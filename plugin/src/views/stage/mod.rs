//! The panner: the room from above, and the head from the side.

mod dial;
mod labels;
mod mix;
mod offers;
mod scenery;
mod steering;

pub use mix::select_pressed;

use super::meters::Meters;
use super::theme::{ACCENT, BACKGROUND, EARS, MUTED, NOTICE, SMALL, TEXT, TINY, TITLE};
use super::view::View;
use super::widgets::text_of;
use crate::finder::{Finder, Sound, stimulus};
use auricle_engine::{Direction, MotionShape, Rotation, Scene};
use dial::{Above, Beside};
use egui::{
    Align2, CursorIcon, FontId, Id, Painter, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2,
    WidgetInfo, vec2,
};
use scenery::{direction, is_below, puck, tag};
use steering::{GRIP_POINTS, Grip};

const HOW_FROM_ABOVE: &str =
    "Click or drag to place the sound. The wheel, or a drag with Alt, raises it. Shift is fine.";
const HOW_IN_A_MIX: &str = "Drag a dot to move the selected tracks, or drag round several to select them. The wheel raises them.";
const HOW_FROM_BESIDE: &str =
    "Click or drag to raise the sound, and on over the top to put it behind.";

fn area(ui: &Ui, name: &str, centre: Pos2, reach: f32, sense: Sense) -> Response {
    let response = ui.interact(
        Rect::from_center_size(centre, Vec2::splat(2.0 * reach)),
        Id::unique(name),
        sense,
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, name));
    response
}

/// The loudspeakers of a stereo or surround input, where the scene has turned them.
fn channels(
    ui: &Ui,
    view: &mut View,
    present: &Scene,
    above: Above,
    beside: Beside,
    meters: &Meters,
) {
    let (controls, speakers, painter) = (view.instance.controls(), view.speakers, ui.painter());
    let turn = Rotation::facing(present.azimuth_degrees, present.elevation_degrees);
    for channel in 0..speakers.channels {
        let Some((label, source)) = speakers.get(channel).filter(|(_, source)| !source.unpanned)
        else {
            continue;
        };
        let room = view.status.room().filter(|_| speakers.is_surround());
        let source = room.map_or(source, |room| source.at_loudspeaker_of(room));
        let direction =
            turn.apply(Direction::from_degrees(source.azimuth_degrees, source.elevation_degrees));
        let (at, name) =
            (above.at(direction, present.distance_metres), format!("Source {label} from above"));
        let (colour, drives) = match (speakers.is_custom(), speakers.is_stereo()) {
            (true, _) => (
                if channel == view.memory.channel { TEXT } else { MUTED },
                Some((&controls.speakers[channel].azimuth, 1.0)),
            ),
            // Close together, they would take every drag that is meant for the pair.
            (_, true) => (
                EARS[channel],
                (controls.width.value() > 20.0).then_some((&controls.width, [2.0, -2.0][channel])),
            ),
            _ => (MUTED, None),
        };
        if let Some((param, factor)) = drives {
            let response = area(ui, &name, at, 10.0, Sense::DRAG).on_hover_cursor(CursorIcon::Grab);
            steering::round(ui, view, &response, above, param, factor);
            if view.explain(response, "Drag this channel round the head.").dragged() {
                view.memory.channel = channel;
            }
        }
        scenery::spread(painter, above, at, source.spread_degrees, colour);
        let radius = (0.045 * above.radius).clamp(8.0, 12.0);
        puck(painter, at, radius, colour, meters.inputs[channel], is_below(direction));
        let font = FontId::proportional(radius * if label.len() > 2 { 0.9 } else { 1.1 });
        painter.text(
            at,
            Align2::CENTER_CENTER,
            label,
            font,
            if is_below(direction) { colour } else { BACKGROUND },
        );
        painter.circle_filled(beside.at(direction), 3.0, colour);
    }
}

/// The scene's own place, which is what a drag sets, and where Motion has taken it from there.
fn sources(ui: &Ui, view: &mut View, scene: &Scene, above: Above, beside: Beside, meters: &Meters) {
    let (painter, controls, present) =
        (ui.painter(), view.instance.controls(), view.instance.present_scene());
    let places = |scene: &Scene| {
        [above.at(direction(scene), scene.distance_metres), beside.at(direction(scene))]
    };
    let is_single =
        view.speakers.is_mono() || view.speakers.is_stereo() && controls.width.value() < 0.5;
    let (anchors, level) = (places(scene), meters.inputs.iter().copied().fold(0.0, f32::max));
    if scene.ambisonic_order > 0 {
        painter.circle_stroke(
            above.centre,
            above.reach(present.distance_metres),
            Stroke::new(6.0 + 16.0 * level * level, ACCENT.gamma_multiply(0.18)),
        );
    }
    if scene.elevation_degrees.abs() > 0.5 {
        // How far it really is, which the plan shortens.
        let flat =
            above.at(Direction::from_degrees(scene.azimuth_degrees, 0.0), scene.distance_metres);
        painter.extend(egui::Shape::dotted_line(
            &[anchors[0], flat],
            ACCENT.gamma_multiply(0.6),
            5.0,
            1.0,
        ));
    }
    if !is_single {
        channels(ui, view, &present, above, beside, meters);
    } else if scene.ambisonic_order == 0 {
        scenery::spread(painter, above, places(&present)[0], controls.spread.value(), ACCENT);
    }
    let radius = (0.042 * above.radius).clamp(8.0, 13.0);
    for ((anchor, now), radius) in
        anchors.into_iter().zip(places(&present)).zip([radius, 0.7 * radius])
    {
        if is_single || scene.ambisonic_order > 0 {
            puck(painter, now, radius, ACCENT, level, is_below(direction(&present)));
        }
        if !is_single || scene.motion.shape != MotionShape::Off {
            painter.circle_stroke(anchor, radius + 4.0, Stroke::new(2.0, ACCENT));
        }
    }
    for (name, anchor) in ["Source from above", "Source from the side"].into_iter().zip(anchors) {
        area(ui, name, anchor, GRIP_POINTS, Sense::hover()).on_hover_cursor(CursorIcon::Grab);
    }
}

/// The place in words, in the corner that the rings leave free.
fn readout(painter: &Painter, view: &View, stage: Rect, is_measured: bool) {
    let (controls, corner) = (view.instance.controls(), stage.left_top() + vec2(14.0, 10.0));
    let height = match crate::controls::units::short(controls.elevation.value().abs(), 0).as_str() {
        "0" => "level".into(),
        degrees => {
            format!("{degrees}° {}", if controls.elevation.value() > 0.0 { "up" } else { "down" })
        }
    };
    painter.text(corner, Align2::LEFT_TOP, text_of(&controls.azimuth), TITLE, TEXT);
    painter.text(
        corner + vec2(0.0, 22.0),
        Align2::LEFT_TOP,
        format!("{}\n{height}", text_of(&controls.distance)),
        SMALL,
        MUTED,
    );
    if !is_measured {
        painter.text(
            stage.left_bottom() + vec2(14.0, -8.0),
            Align2::LEFT_BOTTOM,
            "Not measured\nhere: filled in",
            TINY,
            NOTICE,
        );
    }
}

/// The path of the test sounds, and the burst that is playing.
fn test_sounds(painter: &Painter, finder: &Finder, above: Above, beside: Beside) {
    const METRES: f32 = 4.0;
    let path = if finder.winner().is_some() { stimulus::sides() } else { stimulus::tour() };
    for points in [
        path.iter().map(|at| above.at(*at, METRES)).collect::<Vec<_>>(),
        path.iter().map(|at| beside.at(*at)).collect(),
    ] {
        points
            .iter()
            .for_each(|point| _ = painter.circle_filled(*point, 3.0, ACCENT.gamma_multiply(0.7)));
    }
    if finder.winner().is_none() {
        let line = Stroke::new(1.5, ACCENT.gamma_multiply(0.35));
        painter.circle_stroke(above.centre, above.reach(METRES), line);
        painter.line_segment(
            [0.0, 180.0].map(|azimuth| above.at(Direction::from_degrees(azimuth, 0.0), METRES)),
            line,
        );
        painter.line(
            (0..=36u8)
                .map(|step| beside.at(Direction::from_degrees(0.0, 5.0 * f32::from(step))))
                .collect(),
            line,
        );
    }
    if let Some((sound, Some(at))) = finder.playing() {
        puck(painter, above.at(at, METRES), 13.0, ACCENT, 0.7, false);
        puck(painter, beside.at(at), 7.0, ACCENT, 0.7, false);
        let label = if let Sound::Side(side) = sound { ["A", "B"][side] } else { "" };
        painter.text(above.at(at, METRES), Align2::CENTER_CENTER, label, TITLE, BACKGROUND);
    }
}

pub fn show(ui: &mut Ui, view: &mut View, stage: Rect, meters: &Meters) {
    let ((above, beside), painter, instance) =
        (dial::arrange(stage), &ui.painter().clone(), view.instance);
    scenery::grounds(painter, above, beside);
    if let Some(finder) = view.memory.finder.as_ref().filter(|_| view.memory.is_finding()) {
        scenery::heads(painter, &Scene::default(), above, beside);
        return test_sounds(painter, finder, above, beside);
    }
    let before = instance.scene();
    let response =
        area(ui, "View from above", above.centre, above.radius + 12.0, Sense::click_and_drag());
    let grip = above.at(direction(&before), before.distance_metres);
    if !mix::rubber_band(ui, view, &response, above, grip) {
        steering::from_above(ui, view, &response, above, Grip::Near(grip));
    }
    steering::in_either(ui, view, &response);
    view.explain(response, if view.tracks.are_several() { HOW_IN_A_MIX } else { HOW_FROM_ABOVE });
    let response = area(
        ui,
        "View from the side",
        beside.centre,
        beside.radius + 10.0,
        Sense::click_and_drag(),
    );
    steering::from_beside(ui, view, &response, beside, beside.at(direction(&before)));
    steering::in_either(ui, view, &response);
    view.explain(response, HOW_FROM_BESIDE);

    let (scene, set) = (instance.scene(), view.status.model().map(|model| model.set()));
    let covers = |direction: Direction| {
        let heard = scene.head_rotation.apply(direction);
        set.is_none_or(|set| {
            set.covers(if scene.mirror.overrules(set.notices()) { heard.mirrored() } else { heard })
        })
    };
    scenery::room(painter, &scene, above, !view.tracks.are_several());
    if let Some((room, set)) = view.status.room().zip(set) {
        let is_mirrored = scene.mirror.overrules(set.notices());
        scenery::loudspeakers(
            painter,
            room.loudspeakers().map(|at| if is_mirrored { at.mirrored() } else { at }),
            above,
        );
    }
    scenery::meridian(painter, scene.azimuth_degrees, beside, covers);
    scenery::heads(painter, &scene, above, beside);
    let offer = offers::find(view);
    let corners = [
        Rect::from_min_size(
            stage.min,
            if offer.is_some() { vec2(132.0, 132.0) } else { vec2(84.0, 66.0) },
        ),
        Rect::from_min_max(
            stage.right_top() - vec2(0.26 * stage.width() + 14.0, 0.0),
            stage.right_top() + vec2(0.0, 32.0),
        ),
    ];
    mix::show(ui, view, stage, (above, beside), corners);
    scenery::path(painter, &scene, instance.audio().motion_periods(), above, beside);
    sources(ui, view, &scene, above, beside, meters);
    readout(painter, view, stage, covers(direction(&scene)));
    if let Some(offer) = offer {
        offers::show(ui, view, stage, offer);
    }
    if scene.bypass || scene.binaural_input {
        painter.rect_filled(stage, 0.0, BACKGROUND.gamma_multiply(0.7));
        tag(
            painter,
            above.centre + vec2(0.0, 0.25 * above.radius),
            Align2::CENTER_CENTER,
            if scene.bypass { "Bypassed" } else { "Binaural Input: nothing is panned" },
            NOTICE,
        );
    }
}
