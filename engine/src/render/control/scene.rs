//! The smoothed state of a [`Scene`], from one segment to the next.

use super::distance::DistanceControl;
use super::motion::MotionControl;
use super::path::Interpolated;
use super::settings::{Smoothers, Values};
use crate::direction::Rotation;
use crate::dsp::clock::Step;
use crate::dsp::smoother::{CLOSE_DEGREES, Smoother};
use crate::model::{Model, PlayedRoom};
use crate::render::setup::Setup;
use crate::scene::{Scene, bounded};
use std::mem::replace;
use std::sync::Arc;

/// What a step has changed.
#[derive(Clone, Copy)]
pub(super) struct Changes {
    /// The sources' poses.
    pub poses: bool,
    /// Anything but the turn. This stays set for the step in which all has come to rest.
    pub settings: bool,
    /// Whether the sources have taken their places at once, so that their past must not matter.
    pub has_jumped: bool,
}

pub(super) struct SceneControl {
    pub model: Arc<Model>,
    pub room: Option<Arc<PlayedRoom>>,
    pub makes_ears: bool,
    sources: usize,
    frame_seconds: f64,
    /// Since the last reset.
    pub frames: u64,
    /// What was last asked for.
    wanted: Scene,
    path_metres: Interpolated,
    skips_glide: bool,
    azimuth: Smoother,
    elevation: Smoother,
    smoothers: Smoothers,
    /// Whether nothing but Azimuth and Elevation is on its way, which spares most of a step.
    are_settings_at_rest: bool,
    pub motion: MotionControl,
    pub turn: Rotation,
    pub distance: DistanceControl,
    pub values: Values,
    /// 0 unless the channels are an ambisonic field.
    pub ambisonic_order: usize,
}

/// What is left of a scene in an ambiX field.
fn without_head(scene: Scene) -> Scene {
    let Scene { head_rotation, mirror, clarity, binaural, binaural_input, .. } = Scene::default();
    Scene { head_rotation, mirror, clarity, binaural, binaural_input, ..scene }
}

impl SceneControl {
    pub fn new(setup: &Setup) -> Self {
        let mut control = Self {
            model: setup.model.clone(),
            room: setup.room.clone(),
            makes_ears: setup.makes_ears(),
            sources: setup.sources,
            frame_seconds: setup.timing.sample_rate.recip(),
            frames: 0,
            wanted: Scene::default(),
            path_metres: Interpolated::default(),
            skips_glide: false,
            azimuth: Smoother::default(),
            elevation: Smoother::default(),
            smoothers: Smoothers::default(),
            are_settings_at_rest: false,
            motion: MotionControl::default(),
            turn: Rotation::IDENTITY,
            distance: DistanceControl::default(),
            values: Values::default(),
            ambisonic_order: 0,
        };
        control.retarget_all();
        control
    }

    /// Returns whether the scene differs from the last one.
    #[inline]
    pub fn set(&mut self, scene: &Scene) -> bool {
        let has_turned = self.want_turn(scene.azimuth_degrees, scene.elevation_degrees);
        let has_changed = self.wanted != *scene;
        if has_changed {
            self.wanted = *scene;
            self.retarget_all();
        } else if has_turned {
            self.retarget_turn();
        }
        has_turned | has_changed
    }

    /// Returns whether that is new.
    #[inline]
    pub fn turn_to(&mut self, azimuth_degrees: f32, elevation_degrees: f32) -> bool {
        let has_turned = self.want_turn(azimuth_degrees, elevation_degrees);
        if has_turned {
            self.retarget_turn();
        }
        has_turned
    }

    #[inline]
    fn want_turn(&mut self, azimuth_degrees: f32, elevation_degrees: f32) -> bool {
        (replace(&mut self.wanted.azimuth_degrees, azimuth_degrees) != azimuth_degrees)
            | (replace(&mut self.wanted.elevation_degrees, elevation_degrees) != elevation_degrees)
    }

    fn retarget_all(&mut self) {
        let scene = &if self.makes_ears { self.wanted } else { without_head(self.wanted) };
        self.ambisonic_order = if self.sources < 4 { 0 } else { scene.ambisonic_order.into() };
        self.smoothers.set(
            scene,
            scene.mirror.overrules(&self.model.set.notices),
            self.ambisonic_order > 0,
            self.makes_ears,
        );
        self.path_metres
            .set(bounded(scene.distance_metres, Scene::DISTANCE_METRES), self.seconds());
        self.motion.set(scene.motion, self.frame_seconds);
        self.are_settings_at_rest = false;
        self.retarget_place();
    }

    fn retarget_place(&mut self) {
        self.retarget_turn();
        self.are_settings_at_rest &= !self.distance.set(self.wanted_metres(None));
    }

    #[inline]
    fn retarget_turn(&mut self) {
        let offset = self.motion.offset;
        let elevation = self.wanted.elevation_degrees + offset.elevation_degrees;
        self.azimuth.set_target_degrees(self.wanted.azimuth_degrees + offset.azimuth_degrees);
        self.elevation.set_target(bounded(elevation, -90.0..=90.0));
    }

    /// How far away Motion now puts a source that has a distance of its own, or none; and how long
    /// its path for Doppler should be.
    pub fn wanted_metres(&self, own: Option<(f32, &Interpolated)>) -> [f32; 2] {
        let (metres, path) = own.unwrap_or((self.wanted.distance_metres, &self.path_metres));
        let path_metres = if self.wanted.doppler { path.at(self.seconds()) } else { metres };
        [metres, path_metres].map(|metres| {
            bounded(metres * self.motion.offset.distance_ratio, Scene::DISTANCE_METRES)
        })
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 * self.frame_seconds
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frames += frames as u64;
        self.motion.advance(frames);
    }

    pub fn reset(&mut self) {
        self.frames = 0;
        self.motion.periods = 0.0;
    }

    pub fn skip_glide(&mut self) {
        self.skips_glide = true;
    }

    #[inline]
    pub fn has_clarity(&self) -> bool {
        self.wanted.clarity > 0.0
    }

    pub fn set_pair_degrees(&mut self, degrees: f32) {
        let degrees = if self.ambisonic_order == 0 { degrees } else { 0.0 };
        self.are_settings_at_rest &= self.smoothers.pair_degrees.target() == degrees;
        self.smoothers.pair_degrees.set_target(degrees);
    }

    /// Goes on by a segment.
    #[inline]
    pub fn step(&mut self, step: Step) -> Changes {
        let skips_glide = std::mem::take(&mut self.skips_glide) || step.is_jump();
        let place_step = if skips_glide { Step::Jump } else { step };
        if self.motion.is_active {
            self.motion.step(place_step, self.wanted.elevation_degrees);
        }
        if skips_glide {
            self.path_metres.jump();
            self.retarget_place();
            self.distance.skip_glide();
        } else if self.motion.is_active || self.wanted.doppler && !self.are_settings_at_rest {
            self.retarget_place();
        }
        let has_turned = self.azimuth.step(place_step, CLOSE_DEGREES)
            | self.elevation.step(place_step, CLOSE_DEGREES);
        if has_turned {
            self.turn = Rotation::facing(self.azimuth.value(), self.elevation.value());
        }
        let settings = !self.are_settings_at_rest || skips_glide;
        Changes {
            poses: (settings && self.step_settings(step, skips_glide)) | has_turned,
            settings,
            has_jumped: skips_glide,
        }
    }

    /// Returns whether the poses changed.
    fn step_settings(&mut self, step: Step, has_skipped: bool) -> bool {
        let geometry_moved = self.smoothers.step_geometry(step, &mut self.values) | has_skipped;
        let levels_moved = self.smoothers.step_levels(step, &mut self.values);
        // The taps of a voice that is partly plain depend on f.
        let values_moved = geometry_moved || levels_moved && self.values.resonance.plain > 0.0;
        let poses_moved = self.distance.step(step, &self.values, values_moved, self.frame_seconds);
        let is_path_due = self.wanted.doppler && self.path_metres.is_moving(self.seconds());
        self.are_settings_at_rest =
            !(poses_moved || levels_moved || is_path_due || self.distance.is_path_moving());
        poses_moved
    }

    /// Whether another segment must follow, even if no source has moved in this one.
    #[inline]
    pub fn is_changing(&self) -> bool {
        !self.are_settings_at_rest || self.motion.is_active
    }
}
