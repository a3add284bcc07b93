//! Controls that do nothing at present. They are dimmed and say why, and can still be set.

use super::view::View;
use crate::instance::Instance;
use auricle_engine::MotionShape::{FlyBy, Off, Orbit, Spiral, Wander};
use egui::Ui;
use nice_plug::prelude::{Param, ParamPtr};

const OPACITY: f32 = 0.45;

/// Why a change of `param` would not be heard.
pub fn reason(instance: &Instance, param: ParamPtr) -> Option<&'static str> {
    let controls = instance.controls();
    let motion = &controls.motion;
    let scene = instance.scene();
    let shape = if scene.motion.depth > 0.0 { scene.motion.shape } else { Off };
    let shrinks = matches!(shape, Orbit | Spiral) && scene.motion.depth < 1.0;
    let comes_near = scene.distance_metres < 0.9999 || shrinks || shape == Wander;
    let goes_far = scene.distance_metres > 1.0001 || matches!(shape, FlyBy | Wander);
    let is_tracking = controls.head_tracking.value();
    let is_turned = |axis: usize| {
        is_tracking
            || controls.turn()[axis].value() != 0.0
            || instance.centre().heard()[axis] != 0.0
    };
    let (room_amount, air) = (controls.room_amount.as_ptr(), controls.air.as_ptr());

    let is_dry = scene.room_amount == 0.0 && scene.reverb == 0.0;
    let is_as_measured =
        instance.heads().room_seconds() > 0.0 && is_dry && scene.ambisonic_order == 0;
    let of_listener = [
        [controls.tone.as_ptr(), controls.clarity.as_ptr(), controls.binaural.as_ptr()].as_slice(),
        &[controls.headphones.as_ptr(), controls.head_tracking.as_ptr(), controls.invert.as_ptr()],
        &[controls.osc_port.as_ptr(), controls.osc_network.as_ptr(), controls.recentre.as_ptr()],
        &controls.of_head(),
        &controls.turn().map(Param::as_ptr),
        &controls.flips().map(Param::as_ptr),
    ]
    .concat();
    let rules: [(&[ParamPtr], bool, &str); 17] = [
        (&of_listener, instance.field_order() > 0, "Output is ambiX, which has no head in it"),
        (
            &[
                room_amount,
                air,
                controls.spread.as_ptr(),
                controls.doppler.as_ptr(),
                controls.head_size.as_ptr(),
            ],
            scene.ambisonic_order > 0,
            "the input is ambisonic",
        ),
        (&[controls.measured_room.as_ptr()], scene.ambisonic_order > 0, "the input is ambisonic"),
        (
            &[
                controls.tone.as_ptr(),
                controls.clarity.as_ptr(),
                controls.binaural.as_ptr(),
                controls.quality.as_ptr(),
            ],
            is_as_measured,
            "a measured room plays alone",
        ),
        (&[motion.depth.as_ptr()], !motion.is_on(), "Motion is off"),
        (
            &[
                motion.period.as_ptr(),
                motion.sync.as_ptr(),
                motion.bars.as_ptr(),
                motion.beats.as_ptr(),
                motion.phase.as_ptr(),
                motion.reverse.as_ptr(),
            ],
            shape == Off,
            if motion.is_on() { "Motion Depth is 0" } else { "Motion is off" },
        ),
        (
            &[
                controls.room_size.as_ptr(),
                controls.damping.as_ptr(),
                controls.room_low_cut.as_ptr(),
            ],
            is_dry,
            "Room Amount and Reverb are 0",
        ),
        (
            &[controls.tone.as_ptr(), controls.clarity.as_ptr()],
            scene.binaural == 0.0,
            "Binaural is 0",
        ),
        (&[controls.decay.as_ptr()], scene.reverb == 0.0, "Reverb is 0"),
        (&[controls.distance_level.as_ptr()], !comes_near && !goes_far, "the sound is at 1 m"),
        (&[controls.near_limit.as_ptr()], !comes_near, "the sound is no nearer than 1 m"),
        (&[air], !goes_far, "the sound is no further than 1 m"),
        (
            &[controls.osc_port.as_ptr(), controls.osc_network.as_ptr()],
            !is_tracking,
            "Head Tracking is off",
        ),
        (&[controls.invert.as_ptr()], !(0..3).any(is_turned), "the head is not turned"),
        (&[controls.flip_yaw.as_ptr()], !is_turned(0), "Yaw is 0"),
        (&[controls.flip_pitch.as_ptr()], !is_turned(1), "Pitch is 0"),
        (&[controls.flip_roll.as_ptr()], !is_turned(2), "Roll is 0"),
    ];
    let own = rules.into_iter().find(|(params, is_idle, _)| *is_idle && params.contains(&param));
    let still_apply = [
        controls.gain.as_ptr(),
        controls.headphones.as_ptr(),
        controls.binaural_input.as_ptr(),
        controls.bypass.as_ptr(),
    ];
    own.map(|(.., why)| why)
        .or((scene.binaural_input && !still_apply.contains(&param))
            .then_some("Binaural Input is on"))
        .or((scene.bypass && param != controls.bypass.as_ptr()).then_some("Bypass is on"))
}

/// Has `draw` show the control of `param`, dimmed if that is idle.
pub fn dimmed(
    ui: &mut Ui,
    view: &mut View,
    param: &impl Param,
    draw: impl FnOnce(&mut Ui, &mut View),
) {
    let Some(why) = reason(view.instance, param.as_ptr()) else { return draw(ui, view) };
    let opacity = ui.opacity();
    let earlier_hint = std::mem::take(&mut view.hint);
    ui.multiply_opacity(OPACITY);
    draw(ui, view);
    ui.set_opacity(opacity);
    view.hint = if view.hint.is_empty() {
        earlier_hint
    } else {
        format!("No effect while {why}. {}", view.hint)
    };
}
