//! The head and the headphones that the options choose.

use crate::args::Options;
use crate::{heads, terminal};
use anyhow::{Context, Result};
use auricle_engine::{
    BuiltInHead, Correction, Equaliser, MeasuredRoom, Model, Notice, PreparedSet, Quality,
    Renderer, Stored,
};
use base64::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Listener {
    pub model: Arc<Model>,
    sample_rate: f64,
    plays_room: bool,
    /// 0 for two ears.
    field_order: u8,
}

fn say_notices(set: &PreparedSet, options: &Options) {
    let wants_room = options.measured_room > 0.0;
    for notice in set.notices() {
        if !(wants_room && set.room().is_some() && *notice == Notice::RoomResponses) {
            terminal::say("notice", &terminal::notice_of(set, notice));
        }
    }
    let is_own_wish = !options.extras.as_ref().is_some_and(|extras| extras.sets_measured_room);
    let no_room = is_own_wish
        .then(|| "this head has no measured room, so --measured-room does nothing.".into());
    if wants_room {
        let notices = set.room().map_or(Vec::from_iter(no_room), MeasuredRoom::notices);
        notices.iter().for_each(|notice| terminal::say("notice", notice));
    }
}

/// The head that new instances of the plugin have, if a preset has asked for it and it is not KEMAR.
fn default_head(options: &Options) -> Result<Option<Stored>> {
    let head = options.extras.as_ref().and_then(|extras| extras.head.as_ref());
    let Some((path, Some(text))) = head.map(|(path, head)| (path, &head.model)) else {
        return Ok(None);
    };
    let bytes = BASE64_STANDARD
        .decode(text)
        .with_context(|| format!("{}: it is damaged", path.display()))?;
    let stored = Stored::from_bytes(&path.display().to_string(), &bytes)?;
    let name = &stored.set.origin().file_name;
    terminal::say(
        "notice",
        &format_args!("the plugin's default head plays: {name}. --hrtf changes that."),
    );
    Ok(Some(stored))
}

fn model(options: &Options, rate: f64) -> Result<Arc<Model>> {
    let default = default_head(options)?;
    let built_in = match &default {
        Some(stored) => BuiltInHead::of(stored.set.origin()),
        None => options.hrtf.as_deref().map_or(Some(Default::default()), heads::built_in),
    };
    let (stored, model) = terminal::with_progress("Training", |progress| {
        let is_ready = |stored: &Stored| {
            stored.ready_model(rate, options.quality.unwrap_or_default()).is_some()
        };
        let stored = match (default, built_in) {
            (Some(stored), built_in) if built_in.is_none() || is_ready(&stored) => stored,
            (_, Some(head)) => head.stored(rate, options.quality.unwrap_or_default())?,
            _ => Stored::open(options.hrtf.as_deref().unwrap_or(Path::new("")), progress)?,
        };
        let own: Option<Quality> = stored.model.as_ref().map(|model| model.quality());
        let model = stored.model_for(rate, options.quality.or(own).unwrap_or_default(), progress);
        model.map(|model| (stored, model))
    })?;
    say_notices(&stored.set, options);
    if built_in.is_none()
        && stored.model.is_some()
        && stored.ready_model(rate, model.quality()).is_none()
    {
        terminal::notices(&[Notice::RetrainedFromModel]);
    }
    Ok(model)
}

impl Listener {
    pub fn new(options: &Options, sample_rate: f64) -> Result<Self> {
        if options.to > 0 {
            let model = Stored::built_in(48e3, Quality::Eco)?.model_for(
                48e3,
                Quality::Eco,
                &Default::default(),
            )?;
            return Ok(Self { model, sample_rate, plays_room: false, field_order: options.to });
        }
        let plays_room = options.measured_room > 0.0;
        Ok(Self { model: model(options, sample_rate)?, sample_rate, plays_room, field_order: 0 })
    }

    pub fn renderer(&self, sources: usize) -> Result<Renderer> {
        let (model, rate) = (self.model.clone(), self.sample_rate);
        Ok(match (self.field_order, self.plays_room) {
            (0, false) => Renderer::new(model, rate, sources),
            (0, true) => Renderer::with_measured_room(model, rate, sources),
            (order, _) => Renderer::ambisonic(model, rate, sources, order),
        }?)
    }

    /// One that leaves out any measured room.
    pub fn plain_renderer(&self, sources: usize) -> Result<Renderer> {
        Ok(Renderer::new(self.model.clone(), self.sample_rate, sources)?)
    }
}

/// With its notices said.
pub fn correction(options: &Options) -> Result<Option<Correction>> {
    let Some(path) = options.headphones.as_deref().filter(|_| options.to == 0) else {
        return Ok(None);
    };
    let correction = Correction::open(path)?;
    for notice in correction.notices() {
        terminal::say("notice", &format_args!("{}: {notice}", correction.name()));
    }
    Ok(Some(correction))
}

pub fn equaliser(correction: &Correction, rate: f64) -> Result<Equaliser> {
    let mut equaliser = Equaliser::new(correction, rate)?;
    equaliser.reset(true);
    Ok(equaliser)
}

/// All that the options have had read, which no output may replace.
pub fn files_of(options: &Options, correction: Option<&Correction>) -> Vec<PathBuf> {
    let extras = options.extras.iter();
    let of_preset = extras
        .flat_map(|extras| extras.file.iter().chain(extras.head.iter().map(|(path, _)| path)));
    let of_correction = correction.into_iter().flat_map(Correction::files);
    options
        .hrtf
        .iter()
        .chain(&options.headphones)
        .chain(of_preset)
        .chain(of_correction)
        .cloned()
        .collect()
}
