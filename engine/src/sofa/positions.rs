//! Where each measurement's source stands, as the listener sees it.

use super::container::{Container, Variable};
use crate::direction::{Direction, Vector, cross, dot};
use crate::error::Cause;

/// A source at radius 0 still has its angles. This radius keeps them, far below any real one.
const NO_RADIUS_METRES: f32 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub direction: Direction,
    /// `None` where the file gives no distance.
    pub metres: Option<f32>,
}

/// A position variable as cartesian vectors in metres: one for the set, or one per measurement.
struct Track(Vec<Vector>);

impl Track {
    /// `described_by` carries the Type and Units, which ListenerUp borrows from ListenerView.
    fn read(variable: &Variable, described_by: &Variable) -> Result<Self, Cause> {
        let (kind, units) = (described_by.word("Type"), described_by.word("Units"));
        let angle_at = units.find("deg").or(units.find("rad")).or(units.find('°'));
        let spherical = !kind.contains("cart") && (kind.contains("spher") || angle_at.is_some());
        let to_degrees = if units.contains("rad") { 1f64.to_degrees() } else { 1.0 };
        let words: Vec<&str> = units.split(|c: char| !c.is_alphabetic()).collect();
        let says =
            |short: &str, long: &str| words.iter().any(|w| *w == short || w.starts_with(long));
        let to_metres = match (says("mm", "milli"), says("cm", "centi")) {
            (true, _) => 1e-3,
            (_, true) => 1e-2,
            _ => 1.0,
        };
        let radius_first = matches!((units.find("met"), angle_at), (Some(m), Some(a)) if m < a);

        // Emitters may be [E, C, M]; they count as standing where they do in the first measurement.
        let step = if variable.shape.len() == 3 { variable.shape[2] } else { 1 };
        let values: Vec<f64> = variable.values()?.into_iter().step_by(step).collect();
        let vectors = values.as_chunks::<3>().0.iter().map(|&[a, b, c]| {
            if !spherical {
                return [a, b, c].map(|part| (part * to_metres) as f32);
            }
            let (azimuth, elevation, radius) = if radius_first { (b, c, a) } else { (a, b, c) };
            let degrees = |angle: f64| (angle * to_degrees % 360.0) as f32;
            let metres = (radius * to_metres) as f32;
            let metres = if metres.is_finite() { metres } else { 0.0 }.max(NO_RADIUS_METRES);
            Direction::from_degrees(degrees(azimuth), degrees(elevation)).0.map(|x| x * metres)
        });
        Ok(Self(vectors.collect()))
    }

    /// Metadata that is absent or unreadable falls back to SOFA's defaults.
    fn optional(file: &Container, name: &str, described_by: &str) -> Self {
        let read = || {
            let variable = file.variable(name).ok()??;
            let other = file.variable(described_by).ok()?;
            let describes_itself = !(variable.word("Type") + &variable.word("Units")).is_empty();
            Self::read(&variable, other.as_ref().filter(|_| !describes_itself).unwrap_or(&variable))
                .ok()
        };
        read().unwrap_or(Self(Vec::new()))
    }

    fn at(&self, index: usize) -> Option<Vector> {
        let index = if self.0.len() == 1 { 0 } else { index };
        self.0.get(index).copied().filter(|vector| vector.iter().all(|x| x.is_finite()))
    }
}

/// The listener's front, left and up axes.
fn axes(view: Option<Vector>, up: Option<Vector>) -> [Vector; 3] {
    let front = view.and_then(Direction::from_vector).unwrap_or(Direction::FRONT).0;
    let left = [up.and_then(Direction::from_vector).map(|up| up.0), Some([0.0, 0.0, 1.0])]
        .into_iter()
        .flatten()
        .map(|up| cross(up, front))
        .filter(|left| dot(*left, *left) > 1e-6)
        .find_map(Direction::from_vector)
        .map_or([0.0, 1.0, 0.0], |left| left.0);
    [front, left, cross(front, left)]
}

/// One position per measurement and emitter, emitters running fastest. `None` where the file
/// gives no finite one.
pub(super) fn read(
    file: &Container,
    measurements: usize,
    emitters: usize,
) -> Result<Vec<Option<Position>>, Cause> {
    let variable = file.required("SourcePosition")?;
    let sources = Track::read(&variable, &variable)?;
    if sources.0.len() != 1 && sources.0.len() != measurements {
        return Err(Cause::Lacks("SourcePosition for each measurement"));
    }
    let listeners = Track::optional(file, "ListenerPosition", "ListenerPosition");
    let views = Track::optional(file, "ListenerView", "ListenerView");
    let ups = Track::optional(file, "ListenerUp", "ListenerView");
    let offsets = Track::optional(file, "EmitterPosition", "EmitterPosition");

    let position = |measurement: usize, emitter: usize| {
        let source = sources.at(measurement)?;
        let listener = listeners.at(measurement).unwrap_or_default();
        let offset = if emitters > 1 { offsets.at(emitter)? } else { [0.0; 3] };
        let path: Vector = std::array::from_fn(|i| source[i] + offset[i] - listener[i]);
        let seen = axes(views.at(measurement), ups.at(measurement)).map(|axis| dot(axis, path));
        let metres = dot(seen, seen).sqrt();
        Some(Position {
            direction: Direction::from_vector(seen)?,
            metres: (metres > 10.0 * NO_RADIUS_METRES).then_some(metres),
        })
    };
    Ok((0..measurements * emitters).map(|i| position(i / emitters, i % emitters)).collect())
}
