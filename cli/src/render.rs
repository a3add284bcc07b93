//! `auricle render`: streams a WAV file through the engine.

use crate::args::{Render, from_db};
use crate::output::Output;
use crate::reference::Reference;
use crate::{terminal, wav};
use anyhow::{Context, Result, bail, ensure};
use auricle_engine::{Layout, Notice, Renderer, Rotation, Scene, Source, Stored, Tone};
use std::path::Path;

/// An orbit gets a new azimuth this often.
pub const BLOCK_FRAMES: usize = 128;
/// A WAV file counts its bytes in 32 bits.
const MAX_FRAMES: u64 = (u32::MAX as u64 - 100) / 8;

enum Method {
    Sparse(Box<Renderer>),
    Reference(Box<Reference>),
}

fn sources(args: &Render, input: &wav::Reader) -> Result<Vec<Source>> {
    let (name, channels) = (args.input.display(), input.channels);
    if !args.speaker.is_empty() {
        let given = args.speaker.len();
        ensure!(
            given == channels,
            "{name}: it has {channels} channels, but --speaker places {given}."
        );
        return Ok(args.speaker.clone());
    }
    if let (Layout::Auto, Some(speakers)) = (args.layout, input.speakers()) {
        return Ok(speakers);
    }
    let places = (0..).map_while(|channel| args.layout.speaker(channel, channels, args.width));
    let sources: Vec<Source> = places.map(|(_, source)| source).collect();
    match sources.len() {
        count if count == channels => Ok(sources),
        0 => bail!(
            "{name}: no standard layout has {channels} channels. Place each one with --speaker."
        ),
        count => bail!("{name}: it has {channels} channels, but that layout has {count}."),
    }
}

fn scene(args: &Render) -> Scene {
    let mut scene = Scene::default();
    scene.azimuth_degrees = args.azimuth;
    scene.elevation_degrees = args.elevation;
    scene.distance_metres = args.distance;
    scene.gain = from_db(args.gain);
    scene.head_size = args.head_size / 100.0;
    scene.room_amount = args.room / 100.0;
    scene.room_metres = args.room_size;
    scene.head_rotation = Rotation::from_degrees(args.yaw, args.pitch, args.roll);
    scene.tone = args.tone.unwrap_or_default();
    scene.mirror = args.mirror;
    scene
}

fn renderer(args: &Render, rate: f64, sources: &[Source]) -> Result<Renderer> {
    let (stored, model) = terminal::with_progress("Training", |progress| {
        let stored = match &args.hrtf {
            Some(path) => Stored::open(path, progress)?,
            None => Stored::built_in(rate, args.quality.unwrap_or_default())?,
        };
        let quality = args.quality.or(stored.model.as_ref().map(|model| model.quality()));
        stored.model_for(rate, quality.unwrap_or_default(), progress).map(|model| (stored, model))
    })?;
    terminal::notices(stored.set.notices());
    if args.hrtf.is_some()
        && stored.model.is_some()
        && stored.ready_model(rate, model.quality()).is_none()
    {
        terminal::notices(&[Notice::RetrainedFromModel]);
    }
    let mut renderer = Renderer::new(model, rate, sources.len())?;
    sources.iter().enumerate().for_each(|(index, source)| renderer.set_source(index, *source));
    Ok(renderer)
}

pub fn run(args: &Render) -> Result<()> {
    if args.reference && args.tone == Some(Tone::Neutral) {
        terminal::conflict(
            "--reference plays the responses as measured, so it cannot have --tone neutral",
        );
    }
    let mut input = wav::Reader::open(&args.input)?;
    let (rate, sources, mut scene) =
        (f64::from(input.sample_rate), sources(args, &input)?, scene(args));
    let inputs: Vec<&Path> =
        args.hrtf.iter().chain([&args.input]).map(|path| path.as_path()).collect();
    let mut output = Output::create(&args.output, &inputs)?;
    let mut method = match args.reference {
        true => Method::Reference(Reference::new(args.hrtf.as_deref(), rate, &sources)?.into()),
        false => Method::Sparse(renderer(args, rate, &sources)?.into()),
    };
    let frames = input.frames
        + match &method {
            Method::Sparse(renderer) => renderer.tail_frames(scene.room_amount > 0.0) as u64,
            Method::Reference(reference) => reference.tail_frames() as u64,
        };
    ensure!(
        frames <= MAX_FRAMES,
        "{}: the result would pass WAV's limit of 4 GB. Render it in parts.",
        args.input.display()
    );

    let (sample_rate, sample_format) = (input.sample_rate, hound::SampleFormat::Float);
    let format = hound::WavSpec { channels: 2, sample_rate, bits_per_sample: 32, sample_format };
    let unwritten = || format!("{}: could not be written", args.output.display());
    let mut writer = hound::WavWriter::new(&mut output, format).with_context(unwritten)?;
    let mut buffers = vec![vec![0.0; BLOCK_FRAMES]; sources.len().max(2)];
    let (bar, mut peak) = (terminal::bar("Rendering", frames), 0f32);
    for first in (0..frames).step_by(BLOCK_FRAMES) {
        input.read(&mut buffers)?;
        let turns = args.orbit.map_or(0.0, |seconds| first as f64 / rate / f64::from(seconds));
        scene.azimuth_degrees = args.azimuth + 360.0 * turns.fract() as f32;
        match &mut method {
            Method::Sparse(renderer) => {
                renderer.set_scene(&scene);
                renderer
                    .process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            }
            Method::Reference(reference) => reference.process(&scene, &mut buffers)?,
        }
        let pairs = buffers[0].iter().zip(&buffers[1]).take((frames - first) as usize);
        for &sample in pairs.flat_map(|(left, right)| [left, right]) {
            peak = peak.max(sample.abs());
            writer.write_sample(sample).with_context(unwritten)?;
        }
        bar.set_position(first);
    }
    drop(bar);
    writer.finalize().with_context(unwritten)?;
    if peak > 1.0 {
        let over = 20.0 * peak.log10();
        terminal::say(
            "notice",
            &format_args!(
                "The peak is {over:.1} dB over full scale. Float WAV keeps it; --gain lowers it."
            ),
        );
    }
    output.finish()
}
