//! `auricle export`: what `render` does to a 7.1 bed, as fixed filters for another program.

use crate::args::{Export, from_db};
use crate::listener::{self, Listener};
use crate::output::Output;
use crate::terminal;
use anyhow::{Context, Result, anyhow, ensure};
use auricle_engine::MotionShape;
use auricle_export::{Error, Responses, Sound, Target};
use std::io::Write;

pub fn run(Export { output: path, rate, options }: &Export) -> Result<()> {
    let name = path.display().to_string();
    let target = Target::of(path).with_context(|| {
        format!("{name}: end the name in .wav for HeSuVi, or in .conf for PipeWire.")
    })?;
    let scene = options.scene();
    ensure!(
        scene.motion.shape == MotionShape::Off,
        "the preset has a motion, which a fixed filter cannot hold. Give --motion off."
    );
    let correction = listener::correction(options)?;
    let inputs = listener::files_of(options, correction.as_ref());
    let outputs = target.paths(path).into_iter().map(|path| Output::create(&path, &inputs));
    let mut outputs = outputs.collect::<Result<Vec<_>>>()?;

    let sound = Sound {
        scene,
        spread_degrees: options.spread,
        lfe_gain: options.extras.as_ref().map_or(1.0, |extras| from_db(extras.lfe_gain_db)),
        correction: correction.as_ref(),
    };
    let renderer = Listener::new(options, f64::from(*rate))?.renderer(Sound::SOURCES)?;
    let responses =
        Responses::measure(renderer, f64::from(*rate), &sound).map_err(|error| match error {
            Error::Decay => anyhow!("{error} Give a shorter --decay."),
            other => other.into(),
        })?;
    let export = target.export(&responses, path).with_context(|| name.clone())?;
    for (output, (path, bytes)) in outputs.iter_mut().zip(&export.files) {
        let written = output.write_all(bytes).and_then(|()| output.flush());
        written.with_context(|| format!("{}: could not be written", path.display()))?;
    }
    outputs.into_iter().try_for_each(Output::finish)?;
    terminal::print(&format_args!("Wrote {name}."))?;
    export.advice.iter().try_for_each(|line| terminal::print(line))
}
