//! What the sources stand in: the rings, the room, the head and a motion's path.

use super::dial::{Above, Beside};
use crate::views::theme::{ACCENT, BACKGROUND, LINE, MUTED, NOTICE, PANEL, RAISED, TINY};
use auricle_engine::{Direction, MotionShape, Scene};
use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use std::f32::consts::TAU;

const RINGS: [(f32, &str); 6] =
    [(0.5, "0.5"), (1.0, "1 m"), (2.0, "2"), (5.0, "5"), (10.0, "10"), (20.0, "20 m")];
const WALL: Color32 = Color32::from_rgb(0x7d, 0x8f, 0xb3);

pub fn direction(scene: &Scene) -> Direction {
    Direction::from_degrees(scene.azimuth_degrees, scene.elevation_degrees)
}

/// A disc whose colour goes from `inner` to `outer`.
pub fn glow(painter: &Painter, centre: Pos2, radius: f32, [inner, outer]: [Color32; 2]) {
    const CORNERS: u32 = 72;
    let mut mesh = egui::Mesh::default();
    mesh.colored_vertex(centre, inner);
    for corner in 0..CORNERS {
        mesh.colored_vertex(
            centre + radius * Vec2::angled(TAU * corner as f32 / CORNERS as f32),
            outer,
        );
        mesh.add_triangle(0, 1 + corner, 1 + (corner + 1) % CORNERS);
    }
    painter.add(mesh);
}

/// Text that stays readable over lines.
pub fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: &str, colour: Color32) {
    let galley = painter.layout_no_wrap(text.into(), TINY, colour);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(3.0, 1.0)), 3.0, BACKGROUND.gamma_multiply(0.8));
    painter.galley(rect.min, galley, colour);
}

pub fn grounds(painter: &Painter, above: Above, beside: Beside) {
    for (centre, radius) in [(above.centre, above.radius), (beside.centre, beside.radius)] {
        glow(
            painter,
            centre,
            radius,
            [RAISED.lerp_to_gamma(ACCENT, 0.05), PANEL.lerp_to_gamma(BACKGROUND, 0.3)],
        );
        painter.circle_stroke(centre, radius, Stroke::new(1.2, LINE));
    }
    let faint = Stroke::new(1.0, LINE.gamma_multiply(0.5));
    for step in 0..72u8 {
        let way = Vec2::angled(TAU * f32::from(step) / 72.0);
        let (from, stroke) = if step % 6 == 0 {
            (above.reach(0.25), faint)
        } else {
            (above.radius - 4.0, Stroke::new(1.0, LINE))
        };
        painter
            .line_segment([above.centre + from * way, above.centre + above.radius * way], stroke);
    }
    for (metres, label) in RINGS {
        painter.circle_stroke(
            above.centre,
            above.reach(metres),
            if metres == 1.0 { Stroke::new(1.2, LINE) } else { faint },
        );
        let at =
            above.centre + above.reach(metres) * Vec2::angled(105f32.to_radians()) - vec2(0.0, 8.0);
        painter.text(at, Align2::CENTER_CENTER, label, TINY, MUTED);
    }
    for (way, label) in
        [(Vec2::UP, "Front"), (Vec2::DOWN, "Back"), (Vec2::LEFT, "L"), (Vec2::RIGHT, "R")]
    {
        painter.text(
            above.centre + (above.radius + 11.0) * way,
            Align2::CENTER_CENTER,
            label,
            TINY,
            MUTED,
        );
    }
    painter.hline(
        Rect::from_center_size(beside.centre, Vec2::splat(2.0 * beside.radius)).x_range(),
        beside.centre.y,
        faint,
    );
    painter.text(
        beside.centre + vec2(0.0, beside.radius + 11.0),
        Align2::CENTER_CENTER,
        "From the side",
        TINY,
        MUTED,
    );
}

/// Both views stand still in the room: when the listener turns, it is the drawn head that turns.
pub fn heads(painter: &Painter, scene: &Scene, above: Above, beside: Beside) {
    let nose = scene.head_rotation.inverse().apply(Direction::FRONT);
    let (fill, outline) = (
        Color32::from_rgb(0x33, 0x3c, 0x4b),
        Stroke::new(1.3, Color32::from_rgb(0x76, 0x84, 0x9b)),
    );
    // Corners are ahead and aside, which is to the left from above and upwards from the side.
    let draw = |centre: Pos2, forward: Vec2, nose: [[f32; 2]; 3], ovals: &[[f32; 4]]| {
        let point = |[ahead, aside]: [f32; 2]| centre + ahead * forward + aside * forward.rot90();
        painter.add(Shape::convex_polygon(nose.map(point).into(), fill, outline));
        for [ahead, aside, long, wide] in ovals {
            let round = (0..40u8).map(|step| Vec2::angled(TAU * f32::from(step) / 40.0));
            painter.add(Shape::convex_polygon(
                round.map(|way| point([ahead + long * way.x, aside - wide * way.y])).collect(),
                fill,
                outline,
            ));
        }
    };
    let forward = above.reach(0.1) * Vec2::angled((-90.0 - nose.azimuth_degrees()).to_radians());
    draw(
        above.centre,
        forward,
        [[0.9, 0.22], [1.27, 0.0], [0.9, -0.22]],
        &[[-0.05, 0.88, 0.26, 0.14], [-0.05, -0.88, 0.26, 0.14], [0.0, 0.0, 1.0, 0.86]],
    );
    let forward = 0.24 * beside.radius * Vec2::angled(-nose.elevation_degrees().to_radians());
    let [front, left, _] = nose.vector();
    // Turned to a side, the nose is foreshortened, and turned further it points back.
    let tip = 1.2 * front / front.hypot(left).max(1e-3);
    let base = 0.7 * tip;
    draw(
        beside.centre,
        forward,
        [[base, 0.22], [tip, -0.28], [0.9 * base, -0.36]],
        &[[0.0, 0.0, 0.9, 1.0], [-0.08, -0.05, 0.15, 0.25]],
    );
}

/// The walls. They bulge, because the rings close up with distance.
pub fn room(painter: &Painter, scene: &Scene, above: Above, is_labelled: bool) {
    let strength = scene.room_amount.max(scene.reverb);
    if strength == 0.0 {
        return;
    }
    let [front, back, left, right, ..] = scene.wall_metres();
    let corners = [vec2(front, left), vec2(front, -right), vec2(-back, -right), vec2(-back, left)];
    let along = |step: usize| {
        corners[step / 24]
            + (corners[(step / 24 + 1) % 4] - corners[step / 24]) * (step % 24) as f32 / 24.0
    };
    let outline: Vec<Pos2> = (0..96).map(|step| above.at_point(along(step).into())).collect();
    let label = outline[0];
    painter.add(Shape::convex_polygon(
        outline,
        WALL.gamma_multiply(0.04 + 0.08 * scene.reverb),
        Stroke::new(1.5, WALL.gamma_multiply(0.35 + 0.5 * strength)),
    ));
    if !is_labelled {
        return;
    }
    tag(
        painter,
        label,
        Align2::CENTER_BOTTOM,
        &format!("{} m room", crate::controls::units::short(scene.room_metres, 1)),
        MUTED,
    );
}

/// A measured room's loudspeakers, just outside the ring at which they play as measured.
pub fn loudspeakers(painter: &Painter, directions: impl Iterator<Item = Direction>, above: Above) {
    for direction in directions {
        let at = above.at(direction, 1.3);
        let inwards = (above.centre - at).normalized();
        let corner = |ahead: f32, aside: f32| at + ahead * inwards + aside * inwards.rot90();
        let corners =
            vec![corner(4.0, 4.5), corner(4.0, -4.5), corner(-4.0, -2.0), corner(-4.0, 2.0)];
        painter.add(Shape::convex_polygon(
            corners,
            WALL.gamma_multiply(0.5),
            Stroke::new(1.0, WALL),
        ));
    }
}

/// The way that a motion takes, brightest just behind the source.
pub fn path(painter: &Painter, scene: &Scene, periods: f64, above: Above, beside: Beside) {
    const STEPS: u16 = 240;
    if scene.motion.shape == MotionShape::Off {
        return;
    }
    let places: Vec<Scene> =
        (0..=STEPS).map(|step| scene.after(periods - f64::from(step) / f64::from(STEPS))).collect();
    let views: [Vec<Pos2>; 2] = [
        places.iter().map(|place| above.at(direction(place), place.distance_metres)).collect(),
        places.iter().map(|place| beside.at(direction(place))).collect(),
    ];
    for points in views {
        for (age, piece) in points[..=STEPS as usize / 8].windows(2).enumerate() {
            let freshness = 1.0 - 8.0 * age as f32 / f32::from(STEPS);
            painter.line_segment(
                [piece[0], piece[1]],
                Stroke::new(1.5 + 2.5 * freshness, ACCENT.gamma_multiply(0.6 * freshness)),
            );
        }
        painter.line(points, Stroke::new(1.5, ACCENT.gamma_multiply(0.35)));
    }
}

/// The circle over the head that a drag from the side follows, marked where it was not measured.
pub fn meridian(
    painter: &Painter,
    azimuth: f32,
    beside: Beside,
    covers: impl Fn(Direction) -> bool,
) {
    let at = |step: u8| Direction::from_degrees(azimuth, 4.0 * f32::from(step));
    for step in 0..90 {
        let stroke = if covers(at(step)) {
            Stroke::new(1.0, MUTED.gamma_multiply(0.4))
        } else {
            Stroke::new(1.5, NOTICE.gamma_multiply(0.4))
        };
        painter.line_segment([beside.at(at(step)), beside.at(at(step + 1))], stroke);
    }
}

/// A source, in a halo that grows with its level. Below the horizon it is hollow.
pub fn puck(painter: &Painter, at: Pos2, radius: f32, colour: Color32, level: f32, is_below: bool) {
    glow(
        painter,
        at,
        radius * (1.6 + 2.6 * level * level),
        [colour.gamma_multiply(0.25 + 0.5 * level), Color32::TRANSPARENT],
    );
    painter.circle(
        at,
        radius - 1.0,
        if is_below { PANEL } else { colour },
        Stroke::new(2.0, colour),
    );
}

/// A source's size: an arc through its place, which fades towards its ends.
pub fn spread(painter: &Painter, above: Above, at: Pos2, degrees: f32, colour: Color32) {
    const STEP_DEGREES: f32 = 4.0;
    let (arm, steps) = (at - above.centre, (degrees / STEP_DEGREES).ceil() as u32);
    let mut mesh = egui::Mesh::default();
    for step in (0..=steps).filter(|_| degrees >= 0.5) {
        let along = step as f32 / steps as f32 - 0.5;
        let outwards = Vec2::angled(arm.angle() + (along * degrees).to_radians());
        let ink = colour.gamma_multiply(0.45 - 1.1 * along * along * (1.0 - degrees / 360.0));
        for edge in [-6.0, 6.0] {
            mesh.colored_vertex(above.centre + outwards * (arm.length() + edge).max(0.0), ink);
        }
        if let Some(first) = (2 * step).checked_sub(2) {
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    painter.add(mesh);
}

pub fn is_below(direction: Direction) -> bool {
    direction.vector()[2] < -0.01
}
