//! The smoothed state of one [`Source`], from one segment to the next.

use super::distance::DistanceControl;
use super::images::place_images;
use super::near_limit;
use super::path::Interpolated;
use super::scene::{Changes, SceneControl};
use super::settings::bounded_gain;
use super::spread;
use super::tail_sends::TailFade;
use super::tails;
use crate::direction::Direction;
use crate::dsp::clock::Step;
use crate::dsp::smoother::{CLOSE, CLOSE_DEGREES, Smoother};
use crate::dsp::timing::Timing;
use crate::render::params::{Pose, SourceParams};
use crate::scene::{Scene, Source, bounded};

#[derive(Default)]
pub(super) struct SourceControl {
    /// What was last asked for.
    wanted: Source,
    azimuth: Smoother,
    elevation: Smoother,
    panned_gain: Smoother,
    unpanned_gain: Smoother,
    spread: Smoother,
    /// Whether it is to be where it is wanted by the end of the next segment, and whether it is
    /// silent until then.
    is_due: bool,
    pub is_silent: bool,
    /// Whether it has ever been due. Folding it into a twin, and out again, would take too long.
    is_timed: bool,
    /// Within the scene, before that is turned.
    direction: Direction,
    /// Present while it has a distance of its own, and on its way back to the scene's.
    own_distance: Option<DistanceControl>,
    /// Whether its own place or gain changes in this segment.
    is_gliding: bool,
    path_metres: Interpolated,
    /// The near limit's gain.
    limit: f32,
    /// Where the last look-up ended.
    triangle: usize,
    pub tail: TailFade,
    pub params: SourceParams,
}

impl SourceControl {
    /// A source in front.
    pub fn new() -> Self {
        let mut control = Self::default();
        control.set(Source::at(0.0, 0.0), 0.0);
        control
    }

    /// Returns whether the source differs from the last one.
    #[inline]
    pub fn set(&mut self, source: Source, seconds: f64) -> bool {
        if source == self.wanted {
            return false;
        }
        self.is_due |= source.head_locked != self.wanted.head_locked;
        match source.distance_metres {
            Some(metres) => self.path_metres.set(bounded(metres, Scene::DISTANCE_METRES), seconds),
            None => self.path_metres.jump(),
        }
        self.wanted = source;
        self.azimuth.set_target_degrees(source.azimuth_degrees);
        self.elevation.set_target(bounded(source.elevation_degrees, -90.0..=90.0));
        let gain = bounded_gain(source.gain);
        self.panned_gain.set_target(if source.unpanned { 0.0 } else { gain });
        self.unpanned_gain.set_target(if source.unpanned { gain } else { 0.0 });
        let degrees = bounded(source.spread_degrees, Source::SPREAD_DEGREES);
        self.spread.set_target(Pose::spread_for(degrees / 360.0));
        true
    }

    /// Has the next segment end at what is wanted.
    pub fn skip_glide(&mut self) {
        (self.is_due, self.is_timed) = (true, true);
    }

    /// Whether both have the same filters all through this segment.
    #[inline]
    pub fn is_twin_of(&self, other: &Self) -> bool {
        let is_plain =
            |source: &Self| !(source.is_gliding | source.is_timed) && source.own_distance.is_none();
        self.wanted == other.wanted && is_plain(self) && is_plain(other)
    }

    /// Where it is bound, unless it is muted or unpanned.
    pub fn audible_direction(&self) -> Option<Direction> {
        (self.panned_gain.target() > 0.0)
            .then(|| Direction::from_degrees(self.azimuth.target(), self.elevation.target()))
    }

    /// Goes on by a segment, after the scene has. Returns whether anything changes in it.
    #[inline]
    pub fn step(
        &mut self,
        scene: &SceneControl,
        changes: Changes,
        step: Step,
        echo_step: Option<Step>,
        timing: Timing,
    ) -> bool {
        let is_due = std::mem::take(&mut self.is_due);
        let has_jumped = is_due && std::mem::take(&mut self.is_silent);
        let (step, echo_step) = if has_jumped {
            (Step::Jump, echo_step.map(|_| Step::Jump))
        } else {
            (step, echo_step)
        };
        let own_step = if is_due { Step::Jump } else { step };
        let has_turned = self.azimuth.step(own_step, CLOSE_DEGREES)
            | self.elevation.step(own_step, CLOSE_DEGREES);
        if has_turned {
            self.direction = Direction::from_degrees(self.azimuth.value(), self.elevation.value());
        }
        let gain_moved = self.panned_gain.step(own_step, CLOSE)
            | self.unpanned_gain.step(own_step, CLOSE)
            | self.spread.step(own_step.slowed(), CLOSE);
        let has_own_distance = self.wanted.distance_metres.is_some() || self.own_distance.is_some();
        let distance_moved =
            has_own_distance && self.step_own_distance(scene, changes, step, is_due, timing);

        self.is_gliding = (has_turned | gain_moved) && !step.is_jump();

        let SceneControl { values, turn, .. } = scene;
        let distance = self.own_distance.as_ref().unwrap_or(&scene.distance);
        let params = &mut self.params;
        params.has_moved = changes.poses | has_turned | gain_moved | distance_moved;
        params.has_jumped = has_jumped;
        params.has_new_settings = changes.settings | has_own_distance | has_jumped;
        params.spread.gain.move_to(self.spread.value(), step);
        if params.has_new_settings {
            params.resonance = values.resonance;
            params.propagation = distance.propagation(values);
            params.echoes.amount = values.room_amount;
            params.echoes.damping = values.damping;
            params.echoes.shared = values.shared_walls;
            params.has_reverb = !values.reverb_gate.is(0.0);
            params.ambisonic = values.ambisonic;
        }

        let share = 1.0 - values.ambisonic.end;
        let panned = self.panned_gain.value() * share;
        params.echoes.step = echo_step;
        if params.has_moved || echo_step == Some(Step::Jump) {
            let (in_room, direction) = if self.wanted.head_locked {
                (values.head.inverse().apply(self.direction), self.direction)
            } else {
                let in_room = turn.apply(self.direction);
                (in_room, values.head.apply(in_room))
            };
            params.pose = Pose { direction, spread: params.spread.gain.end, ..distance.pose };
            let (level, limit) = (distance.level, values.near_limit);
            self.limit = if params.pose.near_metres >= 1.0 || limit == 0.0 {
                1.0
            } else if scene.makes_ears {
                near_limit::gain_for_source(
                    &scene.model,
                    &params.pose,
                    level,
                    limit,
                    &mut self.triangle,
                )
            } else {
                near_limit::gain_for_any_head(&params.pose, level, limit)
            };
            params.pose.gain *= panned * self.limit;
            if echo_step.is_some() && !values.ambisonic.is(1.0) {
                place_images(
                    &mut params.echoes.images,
                    in_room,
                    distance.metres,
                    &params.pose,
                    values,
                    timing,
                );
            }
            params.pose.gain *= values.direct;
            if let Some(room) = scene.room.as_ref().filter(|room| !room.trims.is_empty()) {
                let [gain, late_samples] = room.trim_at(params.pose.in_model(in_room));
                params.pose = Pose { gain: gain * params.pose.gain, late_samples, ..params.pose };
            }
            if !params.spread.gain.is(0.0) {
                params.spread.pose = match scene.makes_ears {
                    true => spread::copy_of(&scene.model, &params.pose, &mut self.triangle),
                    false => params.pose,
                };
            }
            let room = scene.room.as_ref().filter(|_| values.measured_room > 0.0);
            let held = self.tail.wanted.filter(|_| !(changes.has_jumped | has_jumped));
            self.tail.wanted =
                room.map(|room| tails::choose(room, held, in_room, values.head, &params.pose));
        }
        // The reverberation has the scene's make-up on its output, where it acts on the whole tail.
        let own_make_up =
            if has_own_distance { distance.make_up / scene.distance.make_up } else { 1.0 };
        params.reverb_send.move_to(panned * self.limit * own_make_up, step);
        let unpanned = self.unpanned_gain.value() * distance.pose.gain * distance.field_limit;
        params.unpanned.move_to(unpanned * share * values.direct, step);
        params.has_moved || distance.is_path_moving()
    }

    /// Returns whether its pose has changed.
    fn step_own_distance(
        &mut self,
        scene: &SceneControl,
        changes: Changes,
        step: Step,
        is_due: bool,
        timing: Timing,
    ) -> bool {
        let own = self.own_distance.get_or_insert(scene.distance);
        if step.is_jump() {
            self.path_metres.jump();
        }
        own.set(scene.wanted_metres(self.wanted.distance_metres.zip(Some(&self.path_metres))));
        if is_due {
            own.arrive();
        }
        let has_moved = own.step(
            step,
            &scene.values,
            is_due || changes.settings && changes.poses,
            timing.sample_rate.recip(),
        );
        self.own_distance
            .take_if(|own| self.wanted.distance_metres.is_none() && *own == scene.distance);
        has_moved || self.path_metres.is_moving(scene.seconds())
    }
}
