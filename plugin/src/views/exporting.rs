//! Exports the sound in use as fixed filters, for films and games.

use crate::controls::gain_factor;
use crate::heads::status::Message;
use crate::instance::Instance;
use auricle_engine::{MotionShape, Renderer};
use auricle_export::{Responses, Sound, Target};
use std::path::Path;

const NOT_EXPORTED: &str = "Not exported";

/// The track's own place is left out, since it would turn the whole bed.
fn measure(instance: &Instance) -> Result<Responses, auricle_export::Error> {
    let (controls, status) = (instance.controls(), instance.heads().status());
    let model = status.model().ok_or(auricle_export::Error::Silent)?;
    let mut scene = controls.scene();
    (scene.azimuth_degrees, scene.elevation_degrees) = (0.0, 0.0);
    (scene.bypass, scene.binaural_input) = (false, false);
    let correction = instance.headphones().correction().filter(|_| controls.headphones.value());
    let sound = Sound {
        scene,
        spread_degrees: controls.spread.value(),
        lfe_gain: gain_factor(&controls.lfe_gain),
        correction: correction.as_deref(),
    };
    let renderer =
        Renderer::with_measured_room(model.clone(), model.sample_rate(), Sound::SOURCES)?;
    Responses::measure(renderer, model.sample_rate(), &sound)
}

/// Returns what to tell the user.
fn write(instance: &Instance, target: Target, path: &Path) -> Result<Vec<String>, String> {
    let status = instance.heads().status();
    let head =
        status.model().and_then(|model| Path::new(&model.set().origin().path).canonicalize().ok());
    let correction = instance.headphones().correction();
    let read: Vec<_> = head.iter().chain(correction.iter().flat_map(|own| own.files())).collect();
    if target
        .paths(path)
        .iter()
        .any(|path| path.canonicalize().is_ok_and(|path| read.contains(&&path)))
    {
        return Err(
            "that would overwrite the file of the head or the correction. Choose another name."
                .into(),
        );
    }
    let export = measure(instance).and_then(|responses| target.export(&responses, path));
    let export = export.map_err(|error| error.to_string())?;
    for (path, bytes) in &export.files {
        auricle_presets::write(path, bytes)
            .map_err(|error| format!("it could not be written ({error})."))?;
    }
    Ok(export.advice)
}

/// Says how it went. Returns the commands that it gave, for the clipboard.
pub fn export(instance: &Instance, target: Target, path: &Path) -> Option<String> {
    let mut path = path.to_owned();
    if Target::of(&path) != Some(target) {
        path.add_extension(target.extension());
    }
    let (heads, controls) = (instance.heads(), instance.controls());
    heads.withdraw(|message| matches!(message, Message::Problem(NOT_EXPORTED, _)));
    let advice = write(instance, target, &path)
        .inspect_err(|why| {
            heads.say(Message::Problem(NOT_EXPORTED, format!("{}: {why}", path.display())))
        })
        .ok()?;
    let scene = controls.scene();
    let is_placed = scene.motion.shape != MotionShape::Off
        || [scene.azimuth_degrees, scene.elevation_degrees] != [0.0; 2];
    let left_out =
        if is_placed { " This track's Azimuth, Elevation and Motion are left out." } else { "" };
    let command =
        advice.iter().find(|line| line.starts_with(' ')).map(|line| line.trim().to_owned());
    let copied = if command.is_some() { " The first command is on the clipboard." } else { "" };
    heads.say(Message::Remark(format!(
        "Wrote {}.{left_out}{copied} {}",
        path.display(),
        advice.join(" ")
    )));
    command
}
