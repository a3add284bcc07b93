//! Plays a plan, block by block.

use super::feed::{BLOCK_FRAMES, Block, Feed, STEP_FRAMES, STEPS};
use super::input::Input;
use super::layers::{Field, SILENCE, Sources, Step};
use super::plan::{Clip, Plan};
use super::reference::Reference;
use crate::args::Options;
use crate::listener::Listener;
use anyhow::{Result, ensure};
use auricle_engine::Scene;
use auricle_engine::timeline::Role;
use std::iter::Peekable;
use std::vec::IntoIter;

/// A scene's renderer starts with at most this many sources.
const FIRST_SOURCES: usize = 32;

struct Playing {
    feed: Feed,
    block: Block,
    /// For each part: its role, its seat if it has one, and its gain.
    routes: Vec<(Role, usize, f32)>,
}

pub struct Mixer {
    rate: f64,
    scene: Scene,
    orbit_seconds: Option<f32>,
    segment_frames: usize,
    /// With the head, and without it.
    sources: [Option<Sources>; 2],
    /// From the first order on.
    fields: [Option<Field>; 3],
    waiting: Peekable<IntoIter<Clip>>,
    playing: Vec<Playing>,
    /// Of the next block, and after the last sound that has been read.
    next_frame: u64,
    end_frame: u64,
    scratch: Vec<Step>,
    pub outputs: Vec<[f32; BLOCK_FRAMES]>,
}

/// Which of [`Mixer::sources`] plays it.
fn layer_of(role: Role) -> Option<usize> {
    match role {
        Role::Object | Role::Loudspeaker => Some(0),
        Role::Plain => Some(1),
        Role::Harmonic { .. } | Role::Ear(_) => None,
    }
}

fn without_head_or_room(scene: &Scene) -> Scene {
    let mut plain = *scene;
    (plain.binaural, plain.room_amount, plain.reverb) = (0.0, 0.0, 0.0);
    plain
}

fn add(sums: &mut [f32], samples: &[f32], gain: f32) {
    let sound = |sample: f32| if sample.abs() < 1e10 { sample } else { 0.0 };
    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sound(*sample));
}

impl Mixer {
    pub fn new(mut plan: Plan, options: &Options) -> Result<Self> {
        let (rate, mut sources, mut fields) = (plan.sample_rate, [None, None], [None, None, None]);
        let mut segment_frames = STEP_FRAMES;
        if options.reference {
            let parts = plan.clips.iter_mut().flat_map(|clip| &mut clip.parts);
            parts.filter(|part| part.role == Role::Plain).for_each(|part| part.role = Role::Object);
        }
        let counts = [0, 1]
            .map(|layer| plan.parts().filter(|part| layer_of(part.role) == Some(layer)).count());
        let has_order = |wanted| {
            plan.parts()
                .any(|part| matches!(part.role, Role::Harmonic { order, .. } if order == wanted))
        };
        if options.reference {
            ensure!(
                !(1..=3).any(has_order),
                "--reference plays loudspeakers, and cannot decode ambisonics."
            );
            let reference = Reference::new(options.hrtf.as_deref(), rate, counts[0], STEP_FRAMES)?;
            sources[0] = Some(Sources::of_reference(reference, counts[0]));
        } else {
            let listener = Listener::new(options, rate)?;
            for (layer, count) in counts.into_iter().enumerate().filter(|(_, count)| *count > 0) {
                let count = if plan.clips.len() > 1 { count.min(FIRST_SOURCES) } else { count };
                let renderer = if layer == 0 {
                    listener.renderer(count)
                } else {
                    listener.plain_renderer(count)
                }?;
                segment_frames = renderer.segment_frames();
                sources[layer] = Some(Sources::new(renderer, count));
            }
            for (field, order) in fields.iter_mut().zip(1..).filter(|(_, order)| has_order(*order))
            {
                *field = Some(Field::new(order, |count| listener.renderer(count))?);
            }
        }
        let channels = options.output_channels();
        Ok(Self {
            rate,
            scene: plan.scene,
            orbit_seconds: options.orbit,
            segment_frames,
            sources,
            fields,
            waiting: plan.clips.into_iter().peekable(),
            playing: Vec::new(),
            next_frame: 0,
            end_frame: 0,
            scratch: vec![SILENCE; channels],
            outputs: vec![[0.0; BLOCK_FRAMES]; channels],
        })
    }

    /// How long all of its sound lasts, once every clip has been read.
    pub fn length(&mut self) -> Option<u64> {
        let scenes = [self.scene, without_head_or_room(&self.scene)];
        let of_sources = self
            .sources
            .iter()
            .zip(&scenes)
            .filter_map(|(layer, scene)| Some(layer.as_ref()?.tail_frames(scene)));
        let of_fields = self.fields.iter().flatten().map(|field| field.tail_frames(&self.scene));
        (self.playing.is_empty() && self.waiting.peek().is_none())
            .then(|| self.end_frame + of_sources.chain(of_fields).max().unwrap_or(0) as u64)
    }

    fn start_clips(&mut self) -> Result<()> {
        let (rate, now) = (self.rate, self.next_frame);
        let early_frames = |clip: &Clip| (clip.start_seconds * rate).round() as u64 - now;
        self.sources.iter_mut().flatten().for_each(Sources::tidy);
        while let Some(clip) = self.waiting.next_if(|clip| early_frames(clip) < BLOCK_FRAMES as u64)
        {
            let routes = clip.parts.iter().map(|part| {
                let layer = layer_of(part.role).and_then(|layer| self.sources[layer].as_mut());
                (part.role, layer.map_or(0, Sources::take_seat), part.source.gain)
            });
            let (routes, early) = (routes.collect(), early_frames(&clip) as usize);
            let feed = Feed::new(clip, early, rate, self.segment_frames)?;
            self.playing.push(Playing { feed, block: Block::default(), routes });
        }
        Ok(())
    }

    fn play_step(&mut self, step: usize) -> Result<()> {
        let seconds = (self.next_frame + (step * STEP_FRAMES) as u64) as f64 / self.rate;
        let mut scene = self.scene;
        scene.azimuth_degrees += 360.0
            * self.orbit_seconds.map_or(0.0, |period| seconds / f64::from(period)).fract() as f32;
        let mut sums: Vec<&mut [f32]> = self
            .outputs
            .iter_mut()
            .map(|output| &mut output[step * STEP_FRAMES..][..STEP_FRAMES])
            .collect();
        let mut inputs = self
            .sources
            .each_ref()
            .map(|layer| vec![&SILENCE[..]; layer.as_ref().map_or(0, Sources::count)]);
        for Playing { block, routes, .. } in &self.playing {
            for (part, (&(role, seat, gain), place)) in
                routes.iter().zip(block.places(step)).enumerate()
            {
                let samples = block.samples(part, step);
                match (role, layer_of(role)) {
                    (_, Some(layer)) => {
                        inputs[layer][seat] = samples;
                        if let Some((sources, place)) = self.sources[layer].as_mut().zip(*place) {
                            sources.place(seat, place, role == Role::Loudspeaker);
                        }
                    }
                    (Role::Ear(side), _) => {
                        add(sums[usize::from(side)], samples, gain * scene.gain)
                    }
                    (Role::Harmonic { channel, order }, _) => {
                        let field = self.fields[usize::from(order) - 1].iter_mut();
                        field.for_each(|field| add(field.channel(channel), samples, gain));
                    }
                    _ => {}
                }
            }
        }
        let scenes = [scene, without_head_or_room(&scene)];
        for ((layer, inputs), scene) in self.sources.iter_mut().zip(&inputs).zip(&scenes) {
            layer.iter_mut().try_for_each(|layer| {
                layer.play(scene, seconds, inputs, &mut self.scratch, &mut sums)
            })?;
        }
        self.fields
            .iter_mut()
            .flatten()
            .for_each(|field| field.play(&scene, &mut self.scratch, &mut sums));
        Ok(())
    }

    /// Puts the next block in [`Self::outputs`]. Returns the inputs that have ended in it.
    pub fn advance(&mut self) -> Result<Vec<Input>> {
        self.start_clips()?;
        self.playing.iter_mut().try_for_each(|Playing { feed, block, .. }| feed.advance(block))?;
        self.outputs.fill([0.0; BLOCK_FRAMES]);
        (0..STEPS).try_for_each(|step| self.play_step(step))?;
        let mut spent = Vec::new();
        self.playing.retain_mut(|Playing { block, routes, .. }| {
            let Some((frames, input)) = block.end.take() else { return true };
            self.end_frame = self.end_frame.max(self.next_frame + frames as u64);
            for (role, seat, _) in routes {
                layer_of(*role)
                    .and_then(|layer| self.sources[layer].as_mut())
                    .into_iter()
                    .for_each(|layer| layer.leave_seat(*seat));
            }
            spent.push(input);
            false
        });
        self.next_frame += BLOCK_FRAMES as u64;
        Ok(spent)
    }
}
