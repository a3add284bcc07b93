//! The smoothed state of a [`Scene`] and its sources, from one segment to the next.

use super::distance;
use super::glide::{CLOSE, CLOSE_DEGREES, Glide};
use super::kernel::Ramp;
use super::scene::{Scene, Source, bounded};
use super::voice::Pose;
use crate::direction::{Direction, Rotation};
use crate::model::Tone;
use crate::prepare::PreparedSet;

/// +40 dB.
const MAX_GAIN: f32 = 100.0;

/// A control that is applied sample by sample: its value at the start and end of the segment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span(pub [f32; 2]);

impl Span {
    #[inline(always)]
    fn push(&mut self, value: f32) {
        self.0 = [self.0[1], value];
    }

    #[inline(always)]
    pub fn is(self, value: f32) -> bool {
        self.0 == [value; 2]
    }

    #[inline(always)]
    pub fn along(self, fade: Ramp) -> Ramp {
        fade.between(self.0[0], self.0[1])
    }
}

#[derive(Default)]
struct SceneGlides {
    azimuth: Glide,
    elevation: Glide,
    /// Distance glides by ratio, as level does in dB.
    log_distance: Glide,
    gain: Glide,
    head_size: Glide,
    room_amount: Glide,
    room_metres: Glide,
    side: Glide,
    measured: Glide,
    bypass: Glide,
    head: [Glide; 4],
}

pub(crate) struct SceneMotion {
    /// What was last asked for.
    wanted: Option<Scene>,
    glides: SceneGlides,
    pub turn: Rotation,
    pub head: Rotation,
    pub metres: f32,
    pub room_metres: f32,
    /// What all sources' poses have in common.
    pose: Pose,
    pub room_amount: Span,
    /// 0 for the neutral tone and 1 for the measured one.
    pub measured: Span,
    pub bypass: Span,
}

impl SceneMotion {
    pub fn new(set: &PreparedSet) -> Self {
        let mut motion = Self {
            wanted: None,
            glides: SceneGlides::default(),
            turn: Rotation::IDENTITY,
            head: Rotation::IDENTITY,
            metres: 1.0,
            room_metres: 1.0,
            pose: Pose::SILENT,
            room_amount: Span::default(),
            measured: Span::default(),
            bypass: Span::default(),
        };
        motion.aim(&Scene::default(), set);
        motion
    }

    /// Returns whether the scene differs from the last one.
    #[inline]
    pub fn aim(&mut self, scene: &Scene, set: &PreparedSet) -> bool {
        let glides = &mut self.glides;
        let (azimuth_degrees, elevation_degrees) = (scene.azimuth_degrees, scene.elevation_degrees);
        let turned = self.wanted.map(|old| Scene { azimuth_degrees, elevation_degrees, ..old });
        if turned != Some(*scene) {
            glides.log_distance.aim(bounded(scene.distance_metres, Scene::DISTANCE_METRES).ln());
            glides.gain.aim(bounded(scene.gain, 0.0..=MAX_GAIN));
            glides.head_size.aim(bounded(scene.head_size, Scene::HEAD_SIZE));
            glides.room_amount.aim(bounded(scene.room_amount, 0.0..=1.0));
            glides.room_metres.aim(bounded(scene.room_metres, Scene::ROOM_METRES));
            glides.side.aim(if scene.mirror.overrules(&set.notices) { -1.0 } else { 1.0 });
            glides.measured.aim(f32::from(scene.tone == Tone::Measured));
            glides.bypass.aim(f32::from(scene.bypass));
            // q and -q are the same rotation: take the nearer.
            let head =
                Rotation::from_quaternion(scene.head_rotation.0).unwrap_or(Rotation::IDENTITY).0;
            let agreement: f32 =
                glides.head.iter().zip(head).map(|(old, new)| old.target() * new).sum();
            glides
                .head
                .iter_mut()
                .zip(head)
                .for_each(|(glide, part)| glide.aim(part * agreement.signum()));
        } else if self.wanted == Some(*scene) {
            return false;
        }
        glides.azimuth.aim_degrees(azimuth_degrees);
        glides.elevation.aim(bounded(elevation_degrees, -90.0..=90.0));
        self.wanted = Some(*scene);
        true
    }

    /// Goes on by a segment, or arrives at once if `pace` is `None`. Returns whether the sources'
    /// poses changed.
    #[inline(always)]
    pub fn step(&mut self, pace: Option<f32>) -> bool {
        let glides = &mut self.glides;
        let turned =
            glides.azimuth.step(pace, CLOSE_DEGREES) | glides.elevation.step(pace, CLOSE_DEGREES);
        if turned {
            self.turn = Rotation::facing(glides.azimuth.value(), glides.elevation.value());
        }
        let mut changed = false;
        let SceneGlides { log_distance, gain, head_size, room_metres, side, head, .. } = glides;
        let [w, x, y, z] = head;
        for glide in [log_distance, gain, head_size, room_metres, side, w, x, y, z] {
            changed |= glide.step(pace, CLOSE);
        }
        if changed {
            let head = Rotation::from_quaternion(glides.head.map(|part| part.value()));
            self.head = head.unwrap_or(self.head);
            (self.metres, self.room_metres) =
                (glides.log_distance.value().exp(), glides.room_metres.value());
            self.pose = Pose {
                direction: Direction::FRONT,
                gain: glides.gain.value() * distance::level(self.metres),
                // A host's rounding of 1 m must not switch on the work of the near field.
                near_metres: if self.metres < 0.9999 { self.metres } else { 1.0 },
                head_size: glides.head_size.value(),
                side: bounded(glides.side.value(), -1.0..=1.0),
            };
        }
        for (glide, span) in [
            (&mut glides.room_amount, &mut self.room_amount),
            (&mut glides.measured, &mut self.measured),
            (&mut glides.bypass, &mut self.bypass),
        ] {
            glide.step(pace, CLOSE);
            span.push(glide.value());
        }
        turned | changed
    }

    /// Whether anything that is applied sample by sample changes in this segment.
    #[inline(always)]
    pub fn is_fading(&self) -> bool {
        let moves = |span: Span, glide: &Glide| !span.is(glide.target());
        moves(self.room_amount, &self.glides.room_amount)
            | moves(self.measured, &self.glides.measured)
            | moves(self.bypass, &self.glides.bypass)
    }
}

pub(crate) struct SourceMotion {
    wanted: Source,
    azimuth: Glide,
    elevation: Glide,
    panned_gain: Glide,
    unpanned_gain: Glide,
    /// Within the scene, before that is turned.
    direction: Direction,
    pub unpanned: Span,
}

impl SourceMotion {
    /// A source in front.
    pub fn new() -> Self {
        let mut motion = Self {
            wanted: Source::default(),
            azimuth: Glide::default(),
            elevation: Glide::default(),
            panned_gain: Glide::default(),
            unpanned_gain: Glide::default(),
            direction: Direction::FRONT,
            unpanned: Span::default(),
        };
        motion.aim(Source::at(0.0, 0.0));
        motion
    }

    /// Returns whether the source differs from the last one.
    #[inline]
    pub fn aim(&mut self, source: Source) -> bool {
        if source == self.wanted {
            return false;
        }
        self.wanted = source;
        self.azimuth.aim_degrees(source.azimuth_degrees);
        self.elevation.aim(bounded(source.elevation_degrees, -90.0..=90.0));
        let gain = bounded(source.gain, 0.0..=MAX_GAIN);
        self.panned_gain.aim(if source.unpanned { 0.0 } else { gain });
        self.unpanned_gain.aim(if source.unpanned { gain } else { 0.0 });
        true
    }

    /// As [`SceneMotion::step`], which comes first.
    #[inline(always)]
    pub fn step(&mut self, pace: Option<f32>, scene: &SceneMotion) -> bool {
        let turned =
            self.azimuth.step(pace, CLOSE_DEGREES) | self.elevation.step(pace, CLOSE_DEGREES);
        if turned {
            self.direction = Direction::from_degrees(self.azimuth.value(), self.elevation.value());
        }
        let changed = self.panned_gain.step(pace, CLOSE) | self.unpanned_gain.step(pace, CLOSE);
        self.unpanned.push(self.unpanned_gain.value() * scene.pose.gain);
        turned | changed
    }

    /// The direction within the room, and the pose of the direct sound.
    #[inline(always)]
    pub fn pose(&self, scene: &SceneMotion) -> (Direction, Pose) {
        let in_room = scene.turn.apply(self.direction);
        let gain = scene.pose.gain * self.panned_gain.value();
        (in_room, Pose { direction: scene.head.apply(in_room), gain, ..scene.pose })
    }
}
