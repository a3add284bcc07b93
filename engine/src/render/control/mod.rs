//! Turns a [`Scene`] and its [`Source`]s into parameters for the stages, once in each segment.

mod acoustics;
mod distance;
mod images;
mod motion;
mod near_limit;
mod path;
mod scene;
mod settings;
mod source;
mod spread;
mod tail_sends;
mod tails;

use super::params::{AmbisonicParams, BusParams, Pose, ReverbParams, SourceParams};
use super::setup::{Setup, longest_echo};
use crate::direction::Direction;
use crate::dsp::clock::Step;
use crate::dsp::gate::TailGate;
use crate::dsp::ramp::Ramp;
use crate::dsp::smoother::{CLOSE, Smoother};
use crate::dsp::timing::Timing;
use crate::scene::{Scene, Source, WALLS};
use scene::{Changes, SceneControl};
use source::SourceControl;
use tail_sends::TailBuses;

pub(super) struct Control {
    timing: Timing,
    scene: SceneControl,
    sources: Vec<SourceControl>,
    buses: BusParams,
    /// The share of the second input that goes to the first source.
    folding: Smoother,
    folded: Ramp,
    echoes: TailGate,
    /// How long echoes sound once none are sent.
    echo_tail: usize,
    /// With a measured room.
    tail_buses: Option<TailBuses>,
}

impl Control {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        Self {
            timing: setup.timing,
            scene: SceneControl::new(setup),
            sources: (0..setup.sources).map(|_| SourceControl::new()).collect(),
            buses: BusParams::default(),
            folding: Smoother::default(),
            folded: Ramp::default(),
            echoes: TailGate::Closed,
            echo_tail: setup.direct_tail() + longest_echo(setup.timing),
            tail_buses: setup.room.as_ref().map(|_| TailBuses::new(setup)),
        }
    }

    pub fn reset(&mut self) {
        self.echoes = TailGate::Closed;
        self.scene.reset();
        self.tail_buses.iter_mut().for_each(TailBuses::reset);
    }

    /// Returns whether it differs from the last one.
    #[inline]
    pub fn set_scene(&mut self, scene: &Scene) -> bool {
        self.scene.set(scene)
    }

    /// Returns whether it differs from the last one.
    #[inline]
    pub fn turn_scene(&mut self, azimuth_degrees: f32, elevation_degrees: f32) -> bool {
        self.scene.turn_to(azimuth_degrees, elevation_degrees)
    }

    /// Returns whether it differs from the last one.
    #[inline]
    pub fn set_source(&mut self, index: usize, source: Source) -> bool {
        self.sources.get_mut(index).is_some_and(|control| control.set(source, self.scene.seconds()))
    }

    /// Has the next segment end with this source where it is wanted.
    pub fn skip_glide_of(&mut self, index: usize) {
        self.sources.get_mut(index).into_iter().for_each(SourceControl::skip_glide);
    }

    /// For each source, before such a segment.
    pub fn note_silence(&mut self, are_silent: impl Iterator<Item = bool>) {
        self.sources
            .iter_mut()
            .zip(are_silent)
            .for_each(|(source, is_silent)| source.is_silent = is_silent);
    }

    /// Allocates.
    pub fn add_source(&mut self) {
        self.sources.push(SourceControl::new());
    }

    pub fn motion_periods(&self) -> f64 {
        self.scene.motion.periods
    }

    #[inline]
    pub fn seek_motion(&mut self, periods: f64) {
        self.scene.motion.seek(periods);
    }

    /// Has the next step take the scene to its place at once.
    pub fn skip_glide(&mut self) {
        self.scene.skip_glide();
    }

    #[inline]
    pub fn sources(&self) -> impl Iterator<Item = &SourceParams> {
        self.sources.iter().map(|source| &source.params)
    }

    #[inline]
    pub fn buses(&self) -> &BusParams {
        &self.buses
    }

    /// Goes on by a segment. Returns whether anything changes in it, or may in the next.
    #[inline]
    pub fn step(&mut self, step: Step) -> bool {
        if self.scene.has_clarity() {
            self.scene.set_pair_degrees(self.pair_degrees());
        }
        let changes = self.scene.step(step);
        let starts = self.echoes.set(!self.scene.values.room_amount.is(0.0), self.echo_tail);
        let echo_step = self.echoes.is_open().then_some(if starts { Step::Jump } else { step });
        self.buses.walls.step = echo_step;
        self.update_buses(changes, step);
        let mut is_changing = self.scene.is_changing();
        for source in &mut self.sources {
            is_changing |= source.step(&self.scene, changes, step, echo_step, self.timing);
        }
        if let Some(buses) = &mut self.tail_buses {
            for SourceControl { tail, params, .. } in &mut self.sources {
                is_changing |= tail.step(buses, self.scene.frames, step, &mut params.tails);
            }
            self.buses.tails = buses.tails;
        }
        is_changing | self.step_folding(step)
    }

    /// Twins' echoes may still be fading from different places, so folding glides too. Returns
    /// whether it is under way.
    #[inline]
    fn step_folding(&mut self, step: Step) -> bool {
        let [first, second, ..] = &self.sources[..] else { return false };
        let are_twins = first.is_twin_of(second) && self.scene.values.ambisonic.is(0.0);

        self.folding.set_target(f32::from(are_twins));
        let has_moved = self.folding.step(step, CLOSE);
        self.folded.move_to(self.folding.value(), step);
        has_moved && !step.is_jump()
    }

    #[inline]
    pub fn folded(&self) -> Ramp {
        self.folded
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.scene.advance(frames);
        if let TailGate::RingingOut(_) = self.echoes {
            self.echoes.advance(frames);
            if !self.echoes.is_open() {
                self.sources.iter_mut().for_each(|source| source.params.echoes.step = None);
            }
        }
    }

    /// The angle between the sources that are heard, if they are two.
    fn pair_degrees(&self) -> f32 {
        let mut directions = self.sources.iter().filter_map(SourceControl::audible_direction);
        match (directions.next(), directions.next(), directions.next()) {
            (Some(first), Some(second), None) => first.degrees_to(second),
            _ => 0.0,
        }
    }

    #[inline]
    fn update_buses(&mut self, changes: Changes, step: Step) {
        let SceneControl { values, distance, turn, .. } = &self.scene;
        let buses = &mut self.buses;
        buses.has_new_settings = changes.settings;
        if changes.settings || !values.ambisonic.is(0.0) {
            buses.ambisonic = AmbisonicParams {
                order: self.scene.ambisonic_order,
                rotation: values.head * *turn,
                gain: distance.pose.gain
                    * distance.field_limit
                    * values.ambisonic.end
                    * values.direct,
                plain: values.resonance.plain,
                side: values.side,
            };
        }
        if !changes.settings {
            return;
        }
        if buses.walls.step.is_some() {
            for (pose, (axis, wall)) in buses.walls.poses.iter_mut().zip(WALLS) {
                let mut towards = [0.0; 3];
                towards[axis] = wall.signum();
                let direction = values.head.apply(Direction(towards));
                *pose = Pose { direction, gain: 1.0, near_metres: 1.0, ..distance.pose };
            }
        }
        buses.reverb.level.move_to(distance.gain * values.acoustics.reverb_gain(), step);
        buses.reverb = ReverbParams {
            gate: values.reverb_gate,
            level: buses.reverb.level,
            decay_seconds: values.acoustics.decay_seconds,
            damping: values.damping.end,
            pre_delay_seconds: values.acoustics.pre_delay_seconds(),
        };
        buses.low_cut_hz = values.low_cut_hz;
        buses.resonance = values.resonance;
        buses.measured_room.move_to(distance.gain * values.measured_room, step);
        buses.output = values.output;
    }
}
