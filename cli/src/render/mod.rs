//! `auricle render`: streams an audio file through the engine.

mod input;
mod placing;
mod reference;
mod writer;

use crate::args::Render;
use crate::{heads, terminal};
use anyhow::{Result, ensure};
use auricle_engine::{
    Correction, Equaliser, MeasuredRoom, Notice, PreparedSet, Quality, Renderer, Scene, Stored,
    Tone,
};
use input::Input;
use placing::Placing;
use reference::Reference;
use std::path::Path;
use writer::Writer;

/// An `--orbit` gets a new azimuth this often.
const BLOCK_FRAMES: usize = 128;

enum Method {
    Sparse(Box<Renderer>),
    Reference(Box<Reference>),
}

fn say_notices(set: &PreparedSet, wants_room: bool) {
    for notice in set.notices() {
        if !(wants_room && set.room().is_some() && *notice == Notice::RoomResponses) {
            terminal::say("notice", &terminal::notice_of(set, notice));
        }
    }
    let no_room =
        || vec!["this head has no measured room, so --measured-room does nothing.".into()];
    if wants_room {
        set.room()
            .map_or_else(no_room, MeasuredRoom::notices)
            .iter()
            .for_each(|notice| terminal::say("notice", notice));
    }
}

fn renderer(args: &Render, rate: f64, placing: &Placing) -> Result<Renderer> {
    let built_in = args.hrtf.as_deref().map_or(Some(Default::default()), heads::built_in);
    let (stored, model) = terminal::with_progress("Training", |progress| {
        let stored = match built_in {
            Some(head) => head.stored(rate, args.quality.unwrap_or_default())?,
            None => Stored::open(args.hrtf.as_deref().unwrap_or(Path::new("")), progress)?,
        };
        let own: Option<Quality> = stored.model.as_ref().map(|model| model.quality());
        stored
            .model_for(rate, args.quality.or(own).unwrap_or_default(), progress)
            .map(|model| (stored, model))
    })?;
    say_notices(&stored.set, args.measured_room > 0.0);
    if built_in.is_none()
        && stored.model.is_some()
        && stored.ready_model(rate, model.quality()).is_none()
    {
        terminal::notices(&[Notice::RetrainedFromModel]);
    }
    let new = if args.measured_room > 0.0 { Renderer::with_measured_room } else { Renderer::new };
    let mut renderer = new(model, rate, placing.channels())?;
    if let Placing::Speakers(sources) = placing {
        let is_surround = sources.len() > 2 && args.speaker.is_empty();
        for (index, source) in sources.iter().enumerate() {
            renderer.set_source(
                index,
                if is_surround { renderer.at_loudspeaker(*source) } else { *source },
            );
        }
    }
    Ok(renderer)
}

fn equaliser(path: &Path, rate: f64) -> Result<Equaliser> {
    let correction = Correction::open(path)?;
    for notice in correction.notices() {
        terminal::say("notice", &format_args!("{}: {notice}", correction.name()));
    }
    let mut equaliser = Equaliser::new(&correction, rate)?;
    equaliser.reset(true);
    Ok(equaliser)
}

impl Method {
    fn new(args: &Render, rate: f64, placing: &Placing) -> Result<Self> {
        Ok(match (args.reference, placing) {
            (false, _) => Self::Sparse(renderer(args, rate, placing)?.into()),
            (true, Placing::Speakers(sources)) => Self::Reference(
                Reference::new(args.hrtf.as_deref(), rate, sources, BLOCK_FRAMES)?.into(),
            ),
            (true, _) => {
                anyhow::bail!("--reference plays loudspeakers, and cannot decode ambisonics.")
            }
        })
    }

    fn tail_frames(&self, scene: &Scene) -> usize {
        match self {
            Self::Sparse(_) if scene.binaural_input => 0,
            Self::Sparse(renderer) => renderer.tail_frames_in(scene),
            Self::Reference(reference) => reference.tail_frames(),
        }
    }

    fn process(&mut self, scene: &Scene, seconds: f64, buffers: &mut [Vec<f32>]) -> Result<()> {
        match self {
            Self::Reference(reference) => {
                return reference
                    .process(&scene.after(seconds / scene.motion.period_seconds), buffers);
            }
            Self::Sparse(renderer) => {
                renderer.set_scene(scene);
                renderer
                    .process(&mut buffers.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
            }
        }
        Ok(())
    }
}

pub fn run(args: &Render) -> Result<()> {
    if args.reference && args.tone == Some(Tone::Neutral) {
        terminal::conflict(
            "--reference plays the responses as measured, so it cannot have --tone neutral",
        );
    }
    let mut input = Input::open(&args.input)?;
    let format = input.format();
    let (placing, remark) = Placing::choose(args, &input)?;
    let (rate, mut scene) = (format.sample_rate.round(), args.scene());
    scene.ambisonic_order = placing.ambisonic_order();
    ensure!(
        !args.binaural_input || format.channels <= 2,
        "{}: it has {} channels, and a binaural input has two.",
        input.name(),
        format.channels
    );
    let mut writer = Writer::create(args, rate as u32)?;
    let mut equaliser = args.headphones.as_deref().map(|path| equaliser(path, rate)).transpose()?;
    let mut method = Method::new(args, rate, &placing)?;
    input.notice().iter().chain(&remark).for_each(|remark| terminal::say("notice", remark));

    let mut tail_frames =
        method.tail_frames(&scene) + equaliser.as_ref().map_or(0, Equaliser::tail_frames);
    let (mut buffers, mut samples) =
        (vec![vec![0.0; BLOCK_FRAMES]; placing.channels().max(2)], Vec::new());
    let bar = terminal::bar("Rendering", input.likely_frames().unwrap_or(0));
    for first in (0..).step_by(BLOCK_FRAMES) {
        input.read(BLOCK_FRAMES, &mut samples)?;
        let heard = samples.len() / format.channels;
        let ringing = tail_frames.min(BLOCK_FRAMES - heard);
        tail_frames -= ringing;
        if heard + ringing == 0 {
            break;
        }
        placing.distribute(&samples, format.channels, &mut buffers);
        let seconds = first as f64 / rate;
        let turns = args.orbit.map_or(0.0, |period| seconds / f64::from(period));
        scene.azimuth_degrees = args.azimuth + 360.0 * turns.fract() as f32;
        method.process(&scene, seconds, &mut buffers)?;
        if let [left, right, ..] = &mut buffers[..] {
            placing.add_head_locked(&samples, format.channels, scene.gain, [left, right]);
            equaliser.iter_mut().for_each(|equaliser| equaliser.process([left, right], true));
            writer.write([&left[..heard + ringing], &right[..heard + ringing]])?;
        }
        bar.set_position(first);
    }
    drop(bar);
    // A pipe shows what follows its audio only now.
    ensure!(
        Placing::choose(args, &input)?.0 == placing,
        "{}: chunks after its audio say that its channels are something else. Give it as a file, or give --layout.",
        input.name()
    );
    input.remarks().iter().for_each(|remark| terminal::say("notice", remark));
    writer.finish()
}
