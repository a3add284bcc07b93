//! The smoothed state of a [`Scene`], from one segment to the next.

use super::distance::DistanceControl;
use super::motion::MotionControl;
use super::settings::{Smoothers, Values};
use crate::direction::Rotation;
use crate::dsp::clock::Step;
use crate::dsp::smoother::{CLOSE_DEGREES, Smoother};
use crate::prepare::PreparedSet;
use crate::render::setup::Setup;
use crate::scene::{Scene, bounded};
use std::sync::Arc;

/// What a step has changed.
#[derive(Clone, Copy)]
pub(super) struct Changes {
    /// The sources' poses.
    pub poses: bool,
    /// Anything but the turn. This stays set for the step in which all has come to rest.
    pub settings: bool,
}

pub(super) struct SceneControl {
    set: Arc<PreparedSet>,
    sources: usize,
    frame_seconds: f64,
    /// What was last asked for.
    wanted: Scene,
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

impl SceneControl {
    pub fn new(setup: &Setup) -> Self {
        let mut control = Self {
            set: setup.model.set.clone(),
            sources: setup.sources,
            frame_seconds: setup.timing.sample_rate.recip(),
            wanted: Scene::default(),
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
        let wanted = &mut self.wanted;
        let has_turned = wanted.azimuth_degrees != scene.azimuth_degrees
            || wanted.elevation_degrees != scene.elevation_degrees;
        wanted.azimuth_degrees = scene.azimuth_degrees;
        wanted.elevation_degrees = scene.elevation_degrees;
        let has_changed = wanted != scene;
        if has_changed {
            *wanted = *scene;
            self.retarget_all();
        } else if has_turned {
            self.retarget_turn();
        }
        has_turned | has_changed
    }

    fn retarget_all(&mut self) {
        let scene = &self.wanted;
        self.ambisonic_order = if self.sources < 4 { 0 } else { scene.ambisonic_order.into() };
        self.smoothers.set(
            scene,
            scene.mirror.overrules(&self.set.notices),
            self.ambisonic_order > 0,
        );
        self.motion.set(scene.motion, self.frame_seconds);
        self.are_settings_at_rest = false;
        self.retarget_place();
    }

    fn retarget_place(&mut self) {
        self.retarget_turn();
        let metres = self.wanted_metres(None);
        self.are_settings_at_rest &= !self.distance.set(metres);
    }

    #[inline]
    fn retarget_turn(&mut self) {
        let offset = self.motion.offset;
        let elevation = self.wanted.elevation_degrees + offset.elevation_degrees;
        self.azimuth.set_target_degrees(self.wanted.azimuth_degrees + offset.azimuth_degrees);
        self.elevation.set_target(bounded(elevation, -90.0..=90.0));
    }

    /// How far away Motion now puts a source that has this distance of its own, or none.
    pub fn wanted_metres(&self, own_metres: Option<f32>) -> f32 {
        let metres = own_metres.unwrap_or(self.wanted.distance_metres);
        bounded(metres * self.motion.offset.distance_ratio, Scene::DISTANCE_METRES)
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
        if self.motion.is_active {
            self.motion.step(step);
            self.retarget_place();
        }
        let has_turned =
            self.azimuth.step(step, CLOSE_DEGREES) | self.elevation.step(step, CLOSE_DEGREES);
        if has_turned {
            self.turn = Rotation::facing(self.azimuth.value(), self.elevation.value());
        }
        let settings = !self.are_settings_at_rest || step.is_jump();
        Changes { poses: (settings && self.step_settings(step)) | has_turned, settings }
    }

    /// Returns whether the poses changed.
    fn step_settings(&mut self, step: Step) -> bool {
        let geometry_moved = self.smoothers.step_geometry(step, &mut self.values);
        let levels_moved = self.smoothers.step_levels(step, &mut self.values);
        let poses_moved =
            self.distance.step(step, &self.values, geometry_moved, self.frame_seconds);
        self.are_settings_at_rest =
            !(poses_moved || levels_moved || self.distance.is_path_moving());
        poses_moved
    }

    /// Whether another segment must follow, even if no source has moved in this one.
    #[inline]
    pub fn is_changing(&self) -> bool {
        !self.are_settings_at_rest || self.motion.is_active
    }
}
