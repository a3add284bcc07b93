//! What is to be played: files, when each starts, and what its channels are. A plain file, an ADM
//! master and a scene all become this.

use super::input::Input;
use super::placing::Placing;
use crate::args::{Channels, Options, Render, from_db};
use crate::master;
use crate::scene_file::SceneFile;
use anyhow::{Context, Result, ensure};
use auricle_adm::BinauralMode;
use auricle_containers::{AdmChunks, Content};
use auricle_engine::timeline::{Part, Role};
use auricle_engine::{Layout, Scene};
use std::fs::File;
use std::path::PathBuf;

pub struct Clip {
    pub file: PathBuf,
    pub track: Option<u32>,
    /// A scene's files are opened again when they start, as it may have more than can be open at once.
    pub input: Option<Input>,
    pub start_seconds: f64,
    pub parts: Vec<Part>,
}

pub struct Plan {
    /// In the order of their starts.
    pub clips: Vec<Clip>,
    pub sample_rate: f64,
    pub scene: Scene,
    pub likely_seconds: Option<f64>,
    pub notices: Vec<String>,
    /// Of a plain file.
    pub placing: Option<Placing>,
}

fn likely_seconds(input: &Input) -> Option<f64> {
    Some(input.likely_frames()? as f64 / input.format().sample_rate)
}

/// Unless the user says what its channels are.
fn adm_of<'a>(input: &'a Input, options: &Options) -> Option<&'a (AdmChunks, File)> {
    let is_reordered =
        options.channel_order.is_some() && input.format().content != Content::Described;
    input.adm().filter(|_| !options.places_channels() && !is_reordered)
}

impl Plan {
    pub fn new(args: &Render) -> Result<Self> {
        let mut plan = Self {
            clips: Vec::new(),
            sample_rate: 0.0,
            scene: args.options.scene(),
            likely_seconds: Some(0.0),
            notices: args
                .options
                .extras
                .iter()
                .flat_map(|extras| &extras.notices)
                .cloned()
                .collect(),
            placing: None,
        };
        match &args.scene {
            Some(scene) => plan.add_scene(scene, &args.options)?,
            None => plan.add_file(args)?,
        }
        let lfe_gain =
            args.options.extras.as_ref().map_or(1.0, |extras| from_db(extras.lfe_gain_db));
        let parts = plan.clips.iter_mut().flat_map(|clip| &mut clip.parts);
        parts.filter(|part| part.source.unpanned).for_each(|part| part.source.gain *= lfe_gain);
        if args.options.to > 0 {
            plan.take_out_the_head(args);
        }
        Ok(plan)
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> + Clone {
        self.clips.iter().flat_map(|clip| &clip.parts)
    }

    fn take_in(&mut self, input: &Input, start_seconds: f64) {
        self.sample_rate = self.sample_rate.max(input.format().sample_rate.round());
        self.likely_seconds = self
            .likely_seconds
            .zip(likely_seconds(input))
            .map(|(all, own)| all.max(start_seconds + own));
        self.notices.extend(input.notices());
    }

    fn add_file(&mut self, Render { input: file, options, .. }: &Render) -> Result<()> {
        let input = Input::open(file, options.track)?;
        ensure!(
            options.track.is_none_or(|number| number == 1) || input.has_other_tracks(),
            "{}: it has only one audio track.",
            input.name()
        );
        self.take_in(&input, 0.0);
        let mut parts = if let Some(adm) = adm_of(&input, options) {
            self.parts_of_master(adm, &input, options).with_context(|| input.name().to_owned())?
        } else {
            ensure!(
                options.programme.is_none(),
                "{}: it is not played as ADM, so it has no programmes.",
                input.name()
            );
            let (placing, remark) = Placing::choose(options, &input)?;
            self.notices.extend(remark);
            self.placing.insert(placing).parts(options)
        };
        parts.iter_mut().for_each(|part| part.source.spread_degrees = options.spread);
        self.clips.push(Clip {
            file: file.clone(),
            track: options.track,
            input: Some(input),
            start_seconds: 0.0,
            parts,
        });
        Ok(())
    }

    fn parts_of_master(
        &mut self,
        (chunks, file): &(AdmChunks, File),
        input: &Input,
        options: &Options,
    ) -> Result<Vec<Part>> {
        let master = master::read(chunks, file, input.format().channels)?;
        let (index, remark) = master::choose(&master, options.programme.as_deref())?;
        let programme = master.programme(index)?;
        let has_mode = |modes: &[BinauralMode]| {
            programme
                .tracks
                .iter()
                .filter_map(|track| track.binaural_mode)
                .any(|mode| modes.contains(&mode))
        };
        let is_dry = self.scene.reverb == 0.0
            && self.scene.room_amount == 0.0
            && options.measured_room == 0.0;
        let far = (is_dry && has_mode(&[BinauralMode::Mid, BinauralMode::Far])).then(|| {
            "its binaural modes mid and far differ only in a room. Try --room-preset studio.".into()
        });
        let ignored = (!programme.ignored.is_empty()).then(|| {
            format!(
                "this is in its metadata, and is not honoured: {}.",
                programme.ignored.join(", ")
            )
        });
        self.notices.extend(
            [remark, ignored, far]
                .into_iter()
                .flatten()
                .map(|text| format!("{}: {text}", input.name())),
        );
        if has_mode(&[BinauralMode::Near, BinauralMode::Mid, BinauralMode::Far]) {
            // A mode changes a track's distance, and not its level.
            self.scene.distance_level = 0.0;
        }
        Ok(programme.tracks.into_iter().map(|track| track.part).collect())
    }

    fn add_scene(&mut self, scene: &SceneFile, options: &Options) -> Result<()> {
        ensure!(!scene.sources.is_empty(), "{}: it has no [[source]].", scene.path.display());
        // A layout is for the beds among the sources.
        let narrow = Options {
            layout: Channels::Speakers(Layout::Auto),
            speaker: Vec::new(),
            ..options.clone()
        };
        for source in &scene.sources {
            let mistake = |error: anyhow::Error| scene.mistake(source.line, &format!("{error:#}"));
            let input = Input::open(&source.file, options.track).map_err(mistake)?;
            self.take_in(&input, source.start_seconds);
            let options = if input.format().channels > 2 { options } else { &narrow };
            let path = source.path(options.distance, options.spread);
            let mut parts = if let Some(adm) = adm_of(&input, options) {
                let parts = self.parts_of_master(adm, &input, options).map_err(mistake)?;
                let flattened = parts.into_iter().map(standing).collect::<Option<Vec<_>>>();
                let moves = || {
                    format!(
                        "{} has objects that move or are timed. Render it on its own.",
                        input.name()
                    )
                };
                flattened.with_context(moves).map_err(mistake)?
            } else {
                let (placing, remark) = Placing::choose(options, &input).map_err(mistake)?;
                self.notices.extend(remark);
                placing.parts(options)
            };
            let is_placed = path.keys.iter().any(|key| key.values.place != [0.0; 3]);
            if is_placed
                && parts
                    .iter()
                    .any(|part| matches!(part.role, Role::Harmonic { .. } | Role::Ear(_)))
            {
                self.notices.push(format!("{}: ambisonics and binaural sound have their own places, so only its gain applies.", input.name()));
            }
            for part in &mut parts {
                part.path = Some(path.clone());
                // Snapping a moving bed to a measured room's loudspeakers would make it jump.
                part.role = if is_placed && part.role == Role::Loudspeaker {
                    Role::Object
                } else {
                    part.role
                };
            }
            self.clips.push(Clip {
                file: source.file.clone(),
                track: options.track,
                input: None,
                start_seconds: source.start_seconds,
                parts,
            });
        }
        self.clips.sort_by(|a, b| a.start_seconds.total_cmp(&b.start_seconds));
        Ok(())
    }

    /// A field knows no head, so what is meant for one takes a place in it.
    fn take_out_the_head(&mut self, args: &Render) {
        let (mut has_ears, mut has_locked, mut has_lfe) = (false, false, false);
        for part in self.clips.iter_mut().flat_map(|clip| &mut clip.parts) {
            has_lfe |= part.source.unpanned;
            has_locked |= part.source.head_locked
                || part.path.iter().flat_map(|path| &*path.keys).any(|key| key.values.head_locked);
            if let Role::Ear(side) = part.role {
                (part.source.azimuth_degrees, part.source.head_locked) =
                    ([90.0, -90.0][usize::from(side)], true);
                has_ears = true;
            }
            part.role =
                if matches!(part.role, Role::Harmonic { .. }) { part.role } else { Role::Object };
        }
        let flags =
            args.head_flags.iter().map(|name| format!("--{name}")).collect::<Vec<_>>().join(", ");
        let remarks = [
            (has_lfe, "the LFE goes into the first channel, W, which has no direction.".into()),
            (has_ears, "ambiX has no ears, so binaural and head-locked stereo stand to the left and the right.".into()),
            (has_locked, "ambiX cannot follow a head, so head-locked tracks stand where they are for one that looks ahead.".into()),
            (!flags.is_empty(), format!("ambiX has no head in it, so this does nothing: {flags}.")),
        ];
        self.notices
            .extend(remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark));
    }
}

/// The same part with no path, if that never changes it.
fn standing(part: Part) -> Option<Part> {
    let Some(path) = &part.path else { return Some(part) };
    let ([key], [0.0, f64::INFINITY]) = (&path.keys[..], path.seconds) else { return None };
    let mut source = part.source_at(&key.values);
    source.gain *= key.values.gain;
    Some(Part::new(part.channel, part.role, source))
}
