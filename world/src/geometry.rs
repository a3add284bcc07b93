//! Places in metres. The axes are right-handed, as in OpenGL and Web Audio: x is right, y is up,
//! and a listener who has not turned faces -z.

use auricle_engine::{Direction, Rotation, Scene, Source};

pub type Vector = [f32; 3];

fn direction([right, up, back]: Vector) -> Option<Direction> {
    Direction::from_vector([-back, -right, up])
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Listener {
    position: Vector,
    /// It undoes the turn of the head.
    pub(crate) rotation: Rotation,
}

impl Listener {
    /// `None` if anything is not finite, or `forward` and `up` are not two directions.
    pub fn new(position: Vector, forward: Vector, up: Vector) -> Option<Self> {
        let forward = direction(forward)?;
        let level = Rotation::facing(forward.azimuth_degrees(), forward.elevation_degrees());
        let [_, left, upward] = level.inverse().apply(direction(up)?).vector();
        let roll = Rotation::from_degrees(0.0, 0.0, (-left).atan2(upward).to_degrees());
        let is_sound = left.hypot(upward) > 1e-4 && position.iter().all(|x| x.is_finite());
        is_sound.then(|| Self { position, rotation: (level * roll).inverse() })
    }

    pub(crate) fn stands_with(&self, other: &Self) -> bool {
        self.position == other.position
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Emitter {
    pub position: Vector,
    pub gain: f32,
    pub spread_degrees: f32,
    /// Whether its position is in the head's own axes.
    pub head_locked: bool,
}

impl Default for Emitter {
    fn default() -> Self {
        Self { position: [0.0; 3], gain: 1.0, spread_degrees: 0.0, head_locked: false }
    }
}

impl Emitter {
    /// One at the listener's very place has no direction, and is a metre in front.
    pub(crate) fn heard_by(&self, listener: &Listener) -> Source {
        let from = if self.head_locked { [0.0; 3] } else { listener.position };
        let offset = [0, 1, 2].map(|axis| (self.position[axis] - from[axis]).clamp(-1e9, 1e9));
        let metres = offset.iter().map(|x| x * x).sum::<f32>().sqrt();
        let way = direction(offset);
        let mut source = way.map_or(Source::at(0.0, 0.0), |way| {
            Source::at(way.azimuth_degrees(), way.elevation_degrees()).with_distance(metres)
        });
        // Beyond the engine's range only the level goes on falling.
        source.gain = self.gain * (Scene::DISTANCE_METRES.end() / metres).min(1.0);
        source.spread_degrees = self.spread_degrees;
        source.head_locked = self.head_locked || way.is_none();
        source
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_is_heard_from_its_side_of_a_listener_who_has_moved_and_turned() {
        let [right, up, back] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let ahead = [0.0, 0.0, -1.0];
        // The wanted directions are front, left and up.
        for (forward, top, wanted) in [
            (ahead, up, [0.0, -1.0, 0.0]),
            (right, up, [1.0, 0.0, 0.0]),
            (back, [0.0, 3.0, 1.0], [0.0, 1.0, 0.0]),
            (ahead, right, [0.0, 0.0, 1.0]),
            (up, right, [0.0, 0.0, 1.0]),
            (up, back, [0.0, -1.0, 0.0]),
        ] {
            let listener = Listener::new([5.0, 1.0, 2.0], forward, top).unwrap();
            let source =
                Emitter { position: [45.0, 1.0, 2.0], ..Emitter::default() }.heard_by(&listener);
            let mut scene = Scene::default();
            scene.head_rotation = listener.rotation;
            let degrees =
                scene.direction_of(&source).degrees_to(Direction::from_vector(wanted).unwrap());
            assert!(degrees < 0.01 && source.gain == 0.5, "{forward:?}, {top:?}: {degrees}");
        }
        assert_eq!(Listener::new(ahead, up, up), None);
    }
}
