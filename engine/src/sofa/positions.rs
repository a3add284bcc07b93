//! Where each measurement's sound comes from, as the listener sees it, by AES69's whole chain.
//!
//! The listener and the source each have a place, a view and an up in the room. An emitter stands
//! in its source's own axes.

use super::container::{Container, Variable};
use crate::direction::{Direction, Vector, cross, dot};
use crate::error::Cause;
use crate::notice::Notice;
use std::f64::consts::{FRAC_PI_2, TAU};

/// A source at radius 0 still has its angles. This radius keeps them, far below any real one.
const NO_RADIUS_METRES: f32 = 1e-4;
/// A view straight up or down is kept this short of it, so that its azimuth still tells left.
const STEEPEST_VIEW_DEGREES: f64 = 89.99;

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub direction: Direction,
    /// `None` where the file gives no distance.
    pub metres: Option<f32>,
    /// The direction in the room that the head faces.
    pub facing: Direction,
    /// Where it is, in metres.
    pub seat: Vector,
}

/// How a variable's three numbers are meant.
#[derive(Clone, Copy)]
struct Coordinates {
    spherical: bool,
    radius_first: bool,
    to_degrees: f64,
    to_metres: f64,
}

impl Coordinates {
    const CARTESIAN: Self =
        Self { spherical: false, radius_first: false, to_degrees: 1.0, to_metres: 1.0 };

    /// By Type and Units, unless it has neither.
    fn of(variable: &Variable) -> Option<Self> {
        let (kind, units) = (variable.word("Type"), variable.word("Units"));
        let angle_at = units.find("deg").or(units.find('°'));
        let radians_at = units.find("rad").filter(|_| angle_at.is_none());
        let words: Vec<&str> = units.split(|c: char| !c.is_alphabetic()).collect();
        let says =
            |short: &str, long: &str| words.iter().any(|w| *w == short || w.starts_with(long));
        (!kind.is_empty() || !units.is_empty()).then(|| Self {
            spherical: !kind.contains("cart") && (kind.contains("spher") || angle_at.or(radians_at).is_some()),
            radius_first: matches!((units.find("met"), angle_at.or(radians_at)), (Some(m), Some(a)) if m < a),
            to_degrees: if radians_at.is_some() { 1f64.to_degrees() } else { 1.0 },
            to_metres: match (says("mm", "milli"), says("cm", "centi")) {
                (true, _) => 1e-3,
                (_, true) => 1e-2,
                _ => 1.0,
            },
        })
    }

    /// Front, left and up, in metres.
    fn vector(self, [a, b, c]: [f64; 3], is_view: bool) -> Vector {
        if !self.spherical {
            return [a, b, c].map(|part| (part * self.to_metres) as f32);
        }
        let (azimuth, elevation, radius) = if self.radius_first { (b, c, a) } else { (a, b, c) };
        let [azimuth, mut elevation] =
            [azimuth, elevation].map(|angle| angle * self.to_degrees % 360.0);
        if is_view && (elevation.abs() - 90.0).abs() < 90.0 - STEEPEST_VIEW_DEGREES {
            elevation = STEEPEST_VIEW_DEGREES.copysign(elevation);
        }
        let metres = (radius * self.to_metres) as f32;
        let metres = if metres.is_finite() { metres } else { 0.0 }.max(NO_RADIUS_METRES);
        Direction::from_degrees(azimuth as f32, elevation as f32).0.map(|x| x * metres)
    }
}

/// A variable's triples: one for the set, or one for each measurement.
#[derive(Default)]
struct Track {
    rows: Vec<[f64; 3]>,
    coordinates: Option<Coordinates>,
}

impl Track {
    fn read(variable: &Variable) -> Result<Self, Cause> {
        // With three axes, the measurements come last: [E, C, M].
        let (values, step) = (variable.values()?, *variable.shape.get(2).unwrap_or(&1));
        let row = |index: usize| {
            [0, 1, 2].map(|part| values[(index / step * 3 + part) * step + index % step])
        };
        Ok(Self {
            rows: (0..values.len() / (3 * step) * step).map(row).collect(),
            coordinates: Coordinates::of(variable),
        })
    }

    /// Metadata that is absent or unreadable falls back to SOFA's defaults.
    fn optional(file: &Container, name: &str) -> Self {
        let variable = file.variable(name).ok().flatten();
        variable.and_then(|variable| Self::read(&variable).ok()).unwrap_or_default()
    }

    fn at(&self, index: usize, is_view: bool) -> Option<Vector> {
        let row = *self.rows.get(if self.rows.len() == 1 { 0 } else { index })?;
        let vector = self.coordinates.unwrap_or(Coordinates::CARTESIAN).vector(row, is_view);
        vector.iter().all(|x| x.is_finite()).then_some(vector)
    }
}

/// The listener or the source.
struct Body {
    places: Track,
    views: Track,
    ups: Track,
}

impl Body {
    fn new(file: &Container, name: &str, places: Track) -> Self {
        let [views, ups] =
            ["View", "Up"].map(|part| Track::optional(file, &format!("{name}{part}")));
        let mut body = Self { places, views, ups };
        if body.ups.coordinates.is_none() && !body.has_cartesian_up() {
            body.ups.coordinates = body.views.coordinates;
        }
        body
    }

    /// An Up without a type shares its View's. But the SOFA Toolbox's converters, among others,
    /// leave it cartesian beside a spherical view.
    fn has_cartesian_up(&self) -> bool {
        let lean = |coordinates: Option<Coordinates>| -> f32 {
            let ups = Track { rows: self.ups.rows.clone(), coordinates };
            let unit = |track: &Track, index| Direction::from_vector(track.at(index, false)?);
            let leans = (0..self.views.rows.len())
                .filter_map(|index| unit(&ups, index).zip(unit(&self.views, index)));
            leans.map(|(up, view)| dot(up.0, view.0).abs()).sum()
        };
        let rows = &self.ups.rows;
        rows.iter().all(|[a, b, _]| *a == 0.0 && *b == 0.0)
            || rows.as_flattened().iter().all(|part| part.abs() <= 2.0)
                && lean(None) < lean(self.views.coordinates)
    }

    /// Its front, left and up, in the room.
    fn axes(&self, measurement: usize) -> [Vector; 3] {
        let unit = |track: &Track, is_view| {
            Direction::from_vector(track.at(measurement, is_view)?).map(|each| each.0)
        };
        let front = unit(&self.views, true).unwrap_or(Direction::FRONT.0);
        let left = [unit(&self.ups, false), Some([0.0, 0.0, 1.0])]
            .into_iter()
            .flatten()
            .map(|up| cross(up, front))
            .filter(|left| dot(*left, *left) > 1e-9)
            .find_map(Direction::from_vector)
            .map_or([0.0, 1.0, 0.0], |left| left.0);
        [front, left, cross(front, left)]
    }
}

/// Gives the sources their convention's coordinates where they name none, and mends angles that
/// can only be radians.
fn settle_coordinates(sources: &mut Track, convention: &str) -> Option<Notice> {
    let rows = &sources.rows;
    let within = |a: f64, b: f64| {
        rows.iter().all(|row| row[0].abs() <= a + 1e-3 && row[1].abs() <= b + 1e-3)
    };
    let could_be_angles =
        rows.iter().all(|row| row[2] >= 0.0) && (rows.len() == 1 || !within(20.0, 20.0));
    let spherical = could_be_angles
        && !convention.starts_with("SingleRoom")
        && rows.iter().any(|row| row[2] > 0.0);
    let coordinates =
        sources.coordinates.get_or_insert(Coordinates { spherical, ..Coordinates::CARTESIAN });
    let in_degrees =
        coordinates.spherical && coordinates.to_degrees == 1.0 && !coordinates.radius_first;
    let in_radians = rows.len() >= 8
        && within(TAU, FRAC_PI_2)
        && !within(2.5, FRAC_PI_2)
        && rows.iter().any(|row| row[0].fract() != 0.0);
    (in_degrees && in_radians).then(|| {
        coordinates.to_degrees = 1f64.to_degrees();
        Notice::Radians
    })
}

/// Refuses coefficients of spherical harmonics, which have no directions.
pub(super) fn refuse_harmonics(file: &Container) -> Result<(), Cause> {
    let is_harmonic = |name: &str| {
        let variable = file.variable(name).ok().flatten();
        variable.is_some_and(|variable| {
            variable.word("Type").contains("harmonic") && variable.shape.first() > Some(&1)
        })
    };
    if is_harmonic("EmitterPosition") || is_harmonic("ReceiverPosition") {
        Err(Cause::Harmonics)
    } else {
        Ok(())
    }
}

/// One position per measurement and emitter, emitters running fastest. `None` where the file
/// gives no finite one.
pub(super) fn read(
    file: &Container,
    measurements: usize,
    emitters: usize,
    notices: &mut Vec<Notice>,
) -> Result<Vec<Option<Position>>, Cause> {
    let mut places = Track::read(&file.required("SourcePosition")?)?;
    if places.rows.len() != 1 && places.rows.len() != measurements {
        return Err(Cause::Lacks("SourcePosition for each measurement"));
    }
    notices.extend(settle_coordinates(&mut places, &file.text("SOFAConventions")));
    let source = Body::new(file, "Source", places);
    let listener = Body::new(file, "Listener", Track::optional(file, "ListenerPosition"));
    let offsets = Track::optional(file, "EmitterPosition");
    let moves = offsets.rows.len() == emitters * measurements;
    if emitters > 1 && !moves && offsets.rows.len() != emitters {
        return Err(Cause::Lacks("EmitterPosition for each emitter"));
    }

    let is_origin = |place: Vector| dot(place, place).sqrt() < 2.0 * NO_RADIUS_METRES;
    let position = |measurement: usize, emitter: usize| {
        let offset =
            offsets.at(if moves { emitter * measurements + measurement } else { emitter }, false);
        let offset = if emitters > 1 { offset? } else { offset.unwrap_or_default() };
        let offset = if is_origin(offset) && emitters == 1 { [0.0; 3] } else { offset };
        let (centre, [front, left, up]) =
            (source.places.at(measurement, false)?, source.axes(measurement));
        let head = listener
            .places
            .at(measurement, false)
            .filter(|head| !is_origin(*head))
            .unwrap_or_default();
        let path: Vector =
            std::array::from_fn(|i| centre[i] - head[i] + dot(offset, [front[i], left[i], up[i]]));
        let seen = listener.axes(measurement).map(|axis| dot(axis, path));
        let metres = dot(seen, seen).sqrt();
        Some(Position {
            direction: Direction::from_vector(seen)?,
            metres: (metres > 10.0 * NO_RADIUS_METRES).then_some(metres),
            facing: Direction(listener.axes(measurement)[0]),
            seat: head,
        })
    };
    let positions: Vec<_> =
        (0..measurements * emitters).map(|i| position(i / emitters, i % emitters)).collect();
    if positions.iter().all(Option::is_none) { Err(Cause::NoDirections) } else { Ok(positions) }
}
