//! The pages that say where the sound is: Place, Motion and Room.

use crate::views::view::View;
use crate::views::widgets::{Chip, Slider, chips, choices, heading, note, switch};
use auricle_engine::RoomPreset;
use auricle_presets::room_values;
use nice_plug::prelude::{Param, ParamPtr, Params};

use egui::Ui;

pub fn angles(ui: &mut Ui, view: &mut View) {
    let controls = view.instance.controls();
    Slider::new(
        &controls.azimuth,
        1.0,
        "The angle around the head. Double-click any slider to reset it.",
    )
    .leftwards()
    .show(ui, view);
    Slider::new(&controls.elevation, 1.0, "The angle above or below the ears.").show(ui, view);
}

pub fn place(ui: &mut Ui, view: &mut View) {
    let controls = view.instance.controls();
    angles(ui, view);
    Slider::new(
        &controls.distance,
        0.1,
        "Further is quieter, and in a room more reverberant. Under 1 m the near ear takes over.",
    )
    .show(ui, view);
    if view.speakers.is_stereo() {
        Slider::new(&controls.width, 1.0, "The angle between the left and the right channel.")
            .show(ui, view);
    }
    Slider::new(
        &controls.spread,
        5.0,
        "The sound's size: 0 is a point, and 360° is all round you.",
    )
    .show(ui, view);
    Slider::new(&controls.gain, 0.5, "The output's level.").show(ui, view);
    heading(ui, "With distance");
    Slider::new(&controls.distance_level, 1.0, "Lower it to push a sound back without losing it.")
        .show(ui, view);
    switch(
        ui,
        view,
        &controls.near_limit,
        "Hold a close sound within 6 LU of one at 1 m, and lead orbits over the head, not through it.",
    );
    switch(ui, view, &controls.air, "The air takes highs from far sounds.");
    switch(
        ui,
        view,
        &controls.doppler,
        "Sound takes time to arrive, so its pitch bends as it comes and goes.",
    );
}

pub fn motion(ui: &mut Ui, view: &mut View) {
    let motion = &view.instance.controls().motion;
    let hints = [
        "No motion.",
        "A circle round the head. Less Depth shrinks it towards the ring.",
        "From side to side.",
        "From side to side, rising and falling.",
        "Three orbits, rising and falling.",
        "To and fro on a straight line. Try it with Doppler.",
        "An aimless path that is the same on every playback.",
    ];
    choices(ui, view, &motion.shape, 2, &hints);
    switch(ui, view, &motion.sync, "Follow the song's tempo, instead of counting seconds.");
    if motion.sync.value() {
        Slider::new(&motion.bars, 1.0, "One round takes these bars, and the beats below.")
            .show(ui, view);
        Slider::new(&motion.beats, 0.25, "Beats, on top of the bars.").show(ui, view);
    } else {
        Slider::new(&motion.period, 0.5, "The time for one round.").show(ui, view);
    }
    Slider::new(&motion.depth, 1.0, "The size of the path.").show(ui, view);
    Slider::new(&motion.phase, 5.0, "How far round it is at the song's start.").show(ui, view);
    switch(ui, view, &motion.reverse, "Go to the right first.");
    note(ui, "It moves about the ring, which you can still drag and automate.");
}

pub fn room(ui: &mut Ui, view: &mut View) {
    let (controls, scene) = (view.instance.controls(), view.instance.scene());
    let params = controls.param_map();
    let values = |room: RoomPreset| -> Vec<(ParamPtr, f32)> {
        let normalized = |(id, plain): (&str, f32)| {
            let (_, param, _) = params.iter().find(|(known, ..)| known == id)?;
            // SAFETY: `controls` keeps the parameters alive.
            Some((*param, unsafe { param.preview_normalized(plain) }))
        };
        room_values(room).into_iter().filter_map(normalized).collect()
    };
    let is_chosen = |room: RoomPreset| match room {
        RoomPreset::Dry => scene.room_amount == 0.0 && scene.reverb == 0.0,
        // Whatever its low cut, which projects from before it have off.
        _ => values(room).iter().filter(|(param, _)| *param != controls.room_low_cut.as_ptr()).all(
            |(param, value)| {
                // SAFETY: as above.
                (unsafe { param.unmodulated_normalized_value() } - value).abs() < 1e-3
            },
        ),
    };
    let rooms: Vec<Chip> = RoomPreset::ALL
        .iter()
        .map(|room| {
            Chip::new(room.name(), is_chosen(*room), "Sets the controls below, but for Direct.")
        })
        .collect();
    if let Some(index) = chips(ui, view, "Room", 2, &rooms) {
        view.gestures.set_all(values(RoomPreset::ALL[index]));
    }
    Slider::new(&controls.room_size, 0.1, "The room's length.").show(ui, view);
    Slider::new(
        &controls.room_amount,
        1.0,
        "The first echoes, from four walls, the floor and the ceiling.",
    )
    .show(ui, view);
    Slider::new(
        &controls.reverb,
        1.0,
        "The late reverberation. At 100% it is that of a real room of this size and decay.",
    )
    .show(ui, view);
    Slider::new(&controls.decay, 0.05, "The time in which the reverberation falls by 60 dB.")
        .show(ui, view);
    Slider::new(&controls.damping, 1.0, "How much the walls absorb highs.").show(ui, view);
    Slider::new(
        &controls.room_low_cut,
        10.0,
        "Keeps the bass out of the room, so that a bass line stays even.",
    )
    .show(ui, view);
    Slider::new(
        &controls.direct,
        1.0,
        "The sound that comes straight to you. At 0 only the room is heard, as on a send.",
    )
    .show(ui, view);
}
