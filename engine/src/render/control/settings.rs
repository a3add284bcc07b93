//! Smooths the settings of a scene, other than its place.

use super::acoustics::Acoustics;
use crate::direction::Rotation;
use crate::dsp::clock::Step;
use crate::dsp::ramp::Ramp;
use crate::dsp::smoother::{CLOSE, Smoother};
use crate::model::Tone;
use crate::render::params::{OutputParams, ResonanceParams};
use crate::scene::{Scene, bounded};

/// +40 dB.
const MAX_GAIN: f32 = 100.0;
/// -160 dB. A smaller gain is none, so that no product is denormal.
const MIN_GAIN: f32 = 1e-8;

pub(super) fn bounded_gain(gain: f32) -> f32 {
    if gain > MIN_GAIN { gain.min(MAX_GAIN) } else { 0.0 }
}

/// The settings as they stand in this segment.
#[derive(Default)]
pub(super) struct Values {
    pub head: Rotation,
    pub gain: f32,
    pub head_size: f32,
    pub side: f32,
    pub distance_level: f32,
    pub near_limit: f32,
    pub direct: f32,
    pub low_cut_hz: Ramp,
    pub acoustics: Acoustics,
    pub air: f32,
    pub doppler: Ramp,
    pub room_amount: Ramp,
    pub damping: Ramp,
    pub shared_walls: Ramp,
    pub reverb_gate: Ramp,
    pub ambisonic: Ramp,
    pub resonance: ResonanceParams,
    pub measured_room: f32,
    pub output: OutputParams,
}

#[derive(Default)]
pub(super) struct Smoothers {
    head: [Smoother; 4],
    gain: Smoother,
    head_size: Smoother,
    side: Smoother,
    room_metres: Smoother,
    distance_level: Smoother,
    near_limit: Smoother,
    direct: Smoother,
    binaural: Smoother,
    /// As a share of its range.
    low_cut: Smoother,
    reverb: Smoother,
    log_decay: Smoother,
    shared_walls: Smoother,
    ambisonic: Smoother,
    room_amount: Smoother,
    damping: Smoother,
    reverb_gate: Smoother,
    air: Smoother,
    doppler: Smoother,
    measured: Smoother,
    clarity: Smoother,
    pub pair_degrees: Smoother,
    bypass: Smoother,
    binaural_input: Smoother,
    measured_room: Smoother,
}

fn step_all<'a>(smoothers: impl IntoIterator<Item = &'a mut Smoother>, step: Step) -> bool {
    smoothers.into_iter().fold(false, |moved, smoother| smoother.step(step, CLOSE) | moved)
}

impl Smoothers {
    pub fn set(&mut self, scene: &Scene, is_mirrored: bool, is_ambisonic: bool, makes_ears: bool) {
        let share = |value: f32| bounded_gain(value).min(1.0);
        self.gain.set_target(bounded_gain(scene.gain));
        self.head_size.set_target(bounded(scene.head_size, Scene::HEAD_SIZE));
        self.side.set_target(if is_mirrored { -1.0 } else { 1.0 });
        self.room_metres.set_target(bounded(scene.room_metres, Scene::ROOM_METRES));
        self.distance_level.set_target(share(scene.distance_level));
        self.near_limit.set_target(f32::from(scene.near_limit));
        self.direct.set_target(share(scene.direct));
        self.binaural.set_target(share(scene.binaural));
        self.low_cut.set_target(share(scene.room_low_cut_hz / Scene::LOW_CUT_HZ.end()));
        self.reverb.set_target(share(scene.reverb));
        self.log_decay.set_target(bounded(scene.decay_seconds, Scene::DECAY_SECONDS).ln());
        self.shared_walls
            .set_target(f32::from(makes_ears && (scene.reverb > 0.0 || scene.damping > 0.0)));
        self.ambisonic.set_target(f32::from(is_ambisonic));
        self.room_amount.set_target(share(scene.room_amount));
        self.damping.set_target(share(scene.damping));
        self.reverb_gate.set_target(f32::from(scene.reverb > 0.0));
        self.air.set_target(f32::from(scene.air));
        self.doppler.set_target(f32::from(scene.doppler));
        self.measured.set_target(f32::from(scene.tone == Tone::Measured));
        self.clarity.set_target(share(scene.clarity));
        self.binaural_input.set_target(f32::from(scene.binaural_input));
        self.measured_room.set_target(share(scene.measured_room));
        self.bypass.set_target(f32::from(scene.bypass));

        // q and -q are the same rotation: take the nearer.
        let head = Rotation::from_quaternion(scene.head_rotation.0).unwrap_or(Rotation::IDENTITY).0;
        let agreement: f32 = self.head.iter().zip(head).map(|(old, new)| old.target() * new).sum();
        for (smoother, part) in self.head.iter_mut().zip(head) {
            smoother.set_target(part * agreement.signum());
        }
    }

    /// Steps those that the sources' poses depend on. Returns whether any moved.
    pub fn step_geometry(&mut self, step: Step, values: &mut Values) -> bool {
        // The sign decides which way a half turn goes, so none may be left from before a jump.
        if step.is_jump()
            && self.head.iter().map(Smoother::target).find(|part| *part != 0.0) < Some(0.0)
        {
            self.head.iter_mut().for_each(|part| part.set_target(-part.target()));
        }
        let others = [
            &mut self.gain,
            &mut self.head_size,
            &mut self.side,
            &mut self.room_metres,
            &mut self.distance_level,
            &mut self.near_limit,
            &mut self.direct,
            &mut self.measured_room,
            &mut self.binaural,
            &mut self.reverb,
            &mut self.log_decay,
            &mut self.ambisonic,
        ];
        // The two kinds of echo are unrelated signals, so a fade at the usual pace would be heard.
        let has_moved = step_all(others.into_iter().chain(&mut self.head), step)
            | self.shared_walls.step(step.slowed(), CLOSE);
        if has_moved {
            let head = Rotation::from_quaternion(self.head.map(|part| part.value()));
            values.head = head.unwrap_or(values.head);
            values.gain = self.gain.value();
            values.head_size = self.head_size.value();
            values.side = bounded(self.side.value(), -1.0..=1.0);
            values.distance_level = self.distance_level.value();
            values.near_limit = self.near_limit.value();
            values.direct = self.direct.value();
            values.measured_room = self.measured_room.value();
            values.acoustics = Acoustics::new(
                self.room_metres.value(),
                self.log_decay.value().exp(),
                self.reverb.value(),
            );
        }
        values.shared_walls.move_to(self.shared_walls.value(), step);
        values.ambisonic.move_to(self.ambisonic.value(), step);
        has_moved
    }

    /// Steps the rest. Returns whether any moved.
    pub fn step_levels(&mut self, step: Step, values: &mut Values) -> bool {
        let others = [
            &mut self.room_amount,
            &mut self.damping,
            &mut self.reverb_gate,
            &mut self.air,
            &mut self.measured,
            &mut self.clarity,
            &mut self.pair_degrees,
            &mut self.bypass,
            &mut self.binaural_input,
            &mut self.low_cut,
        ];
        // Doppler fades between unrelated phases, and so takes longer.
        let has_moved = step_all(others, step) | self.doppler.step(step.slowed(), CLOSE);
        values.room_amount.move_to(self.room_amount.value(), step);
        values.damping.move_to(self.damping.value(), step);
        values.reverb_gate.move_to(self.reverb_gate.value(), step);
        values.air = self.air.value();
        values.low_cut_hz.move_to(self.low_cut.value() * Scene::LOW_CUT_HZ.end(), step);
        values.doppler.move_to(self.doppler.value(), step);
        values.resonance = ResonanceParams {
            measured: self.measured.value(),
            clarity: self.clarity.value(),
            pair_degrees: self.pair_degrees.value(),
            // The filters flatten sooner than the delays shrink, so their dips do not meet.
            plain: 1.0 - self.binaural.value().powi(2),
        };
        let bypass = self.bypass.value();
        let passed = (1.0 - bypass) * self.binaural_input.value();
        values.output.unrendered.move_to(bypass + passed, step);
        values.output.dry.move_to(bypass + passed * values.gain, step);
        values.output.bypass.move_to(bypass, step);
        has_moved
    }
}
