//! The audio thread: follows the parameters, and crossfades to each new renderer.

use super::audition::ClipPlayer;
use super::headphones::Corrector;
use super::lane::AngleLane;
use crate::controls::{MAX_CHANNELS, Tempo};
use crate::instance::Instance;
use crate::instance::audio_link::Peak;
use crate::signals::take;
use auricle_engine::{Equaliser, Renderer, Scene};
use nice_plug::prelude::Transport;
use std::ops::Range;

const FADE_SECONDS: f32 = 0.04;
/// Long enough for a gain to glide to nothing.
const HUSH_SECONDS: f32 = 0.1;
const PIECE: usize = 128;

/// The input is crossfaded, not the output: the new renderer's empty delay lines then fill
/// smoothly, and the old one's echoes ring out.
struct Outgoing {
    renderer: Box<Renderer>,
    frames_done: usize,
    /// Frames since it was told to fall silent, because its reverberation keeps another waiting.
    hushed_frames: Option<usize>,
}

impl Outgoing {
    fn set_scene(&mut self, mut scene: Scene) {
        scene.gain *= f32::from(self.hushed_frames.is_none());
        self.renderer.set_scene(&scene);
    }
}

fn measure(peaks: &[Peak], buffers: &[&mut [f32]]) {
    peaks.iter().zip(buffers).for_each(|(peak, buffer)| peak.measure(buffer));
}

/// The parameters that go all the way round.
struct Lanes {
    azimuth: AngleLane,
    turn: [AngleLane; 3],
    speakers: [AngleLane; MAX_CHANNELS],
}

impl Lanes {
    fn new(sample_rate: f32) -> Self {
        let lane = AngleLane::new(sample_rate);
        Self { azimuth: lane, turn: [lane; 3], speakers: [lane; MAX_CHANNELS] }
    }
}

pub struct Player {
    current: Box<Renderer>,
    outgoing: Option<Outgoing>,
    channels: usize,
    sample_rate: f32,
    /// Frames since activation.
    clock: u64,
    lanes: Lanes,
    /// The frame at which a lane lets a held value through, if none does so earlier.
    due: Option<u64>,
    /// Whether the current renderer has yet to be told the scene.
    untold: bool,
    scene: Scene,
    tempo: Tempo,
    corrector: Corrector,
    clips: ClipPlayer,
    /// Whether nothing has played since the last reset.
    is_fresh: bool,
    /// The outgoing renderer's share of the signal.
    scratch: Box<[[f32; PIECE]; MAX_CHANNELS]>,
}

impl Player {
    pub fn new(
        renderer: Box<Renderer>,
        equaliser: Box<Option<Equaliser>>,
        sample_rate: f32,
        channels: usize,
    ) -> Self {
        Self {
            current: renderer,
            outgoing: None,
            channels,
            sample_rate,
            clock: 0,
            lanes: Lanes::new(sample_rate),
            due: None,
            untold: true,
            scene: Scene::default(),
            tempo: Tempo::default(),
            corrector: Corrector::new(equaliser),
            clips: ClipPlayer::new(sample_rate),
            is_fresh: true,
            scratch: Box::new([[0.0; PIECE]; MAX_CHANNELS]),
        }
    }

    pub fn reset(&mut self, instance: &Instance) {
        self.retire_outgoing(instance);
        self.current.reset();
        self.start_afresh();
    }

    /// Takes the parameters as they are, with no regard for what they were.
    fn start_afresh(&mut self) {
        (self.lanes, self.untold, self.is_fresh) = (Lanes::new(self.sample_rate), true, true);
    }

    fn retire_outgoing(&mut self, instance: &Instance) {
        if let Some(outgoing) = self.outgoing.take() {
            instance.heads().handover().retire(outgoing.renderer, instance.signals());
        }
    }

    fn accept_renderer(&mut self, instance: &Instance) {
        let Some(mut renderer) = instance.heads().handover().accept() else { return };
        renderer.seek_motion(self.current.motion_periods());
        let renderer = std::mem::replace(&mut self.current, renderer);
        // With nothing sounding there is nothing to fade: a restored project is exact at once.
        let is_silent = renderer.is_silent();
        (self.outgoing, self.untold) =
            (Some(Outgoing { renderer, frames_done: 0, hushed_frames: None }), true);
        if is_silent {
            self.retire_outgoing(instance);
            self.start_afresh();
        }
    }

    /// Ties Motion to the song. While that stands still, the renderer counts on by itself.
    fn follow_song(&mut self, instance: &Instance, transport: &Transport) {
        let (motion, tempo) = (&instance.controls().motion, Tempo::of(transport));
        self.untold |= std::mem::replace(&mut self.tempo, tempo) != tempo;
        if let Some(periods) = motion.periods(transport, tempo) {
            self.current.seek_motion(periods);
            self.outgoing.iter_mut().for_each(|old| old.renderer.seek_motion(periods));
        }
        instance.audio().set_motion_periods(self.current.motion_periods());
    }

    pub fn process(
        &mut self,
        instance: &Instance,
        buffers: &mut [&mut [f32]],
        transport: &Transport,
    ) {
        if self.outgoing.is_none() {
            self.accept_renderer(instance);
        }
        if std::mem::take(&mut self.is_fresh) {
            self.corrector.start_afresh(instance);
        }
        if instance.controls().motion.is_on() {
            self.follow_song(instance, transport);
        }
        let changed = take(&instance.signals().scene_changed) | std::mem::take(&mut self.untold);
        if take(&instance.signals().turned) | changed {
            self.follow(instance, changed);
        }
        let is_watched = instance.editor().is_open();
        if is_watched {
            measure(&instance.audio().input_peaks()[..self.channels.min(MAX_CHANNELS)], buffers);
        }
        let frames = buffers.iter().map(|buffer| buffer.len()).min().unwrap_or(0);
        match self.due {
            Some(due) if due < self.clock + frames as u64 => {
                self.render_in_pieces(instance, buffers, frames)
            }
            _ => self.render(instance, buffers, frames),
        }
        if let [left, right, ..] = buffers {
            self.clips.process(instance, left, right);
            self.corrector.process(instance, left, right);
        }
        if is_watched {
            measure(instance.audio().output_peaks(), buffers);
        }
    }

    fn render(&mut self, instance: &Instance, buffers: &mut [&mut [f32]], frames: usize) {
        if self.outgoing.is_some() {
            self.crossfade(instance, buffers, frames);
        } else {
            self.current.process(buffers);
        }
        self.clock += frames as u64;
    }

    /// Lets held values through on their very frames, so that the blocks make no difference.
    #[cold]
    fn render_in_pieces(&mut self, instance: &Instance, buffers: &mut [&mut [f32]], frames: usize) {
        let (mut start, count) = (0, buffers.len().min(MAX_CHANNELS));
        while start < frames {
            if self.due.is_some_and(|due| due <= self.clock) {
                self.follow(instance, true);
            }
            let until_due =
                self.due.map_or(usize::MAX, |due| due.saturating_sub(self.clock).max(1) as usize);
            let length = until_due.min(frames - start);
            self.render(instance, &mut pieces(buffers, start..start + length)[..count], length);
            start += length;
        }
    }

    /// Reads Azimuth and Elevation, or with `everything` all parameters and the tracker.
    fn follow(&mut self, instance: &Instance, everything: bool) {
        let (controls, now) = (instance.controls(), self.clock);
        if everything {
            if take(&instance.signals().recentre) {
                instance.recentre();
            }
            self.scene = controls.scene();
            let (turn, speakers) = (controls.turn(), instance.speakers());
            (self.scene.motion, self.scene.ambisonic_order) =
                (controls.motion.at(self.tempo), speakers.ambisonic_order());
            let angles =
                [0, 1, 2].map(|axis| self.lanes.turn[axis].follow(turn[axis].value(), now));
            self.scene.head_rotation = instance.head_rotation(angles);
            for (channel, lane) in self.lanes.speakers.iter_mut().enumerate().take(self.channels) {
                let (_, mut source) = speakers.get(channel).unwrap_or_default();
                let custom_degrees = lane.follow(controls.speakers[channel].azimuth.value(), now);
                if speakers.is_custom() {
                    source.azimuth_degrees = custom_degrees;
                }
                self.current.set_source(channel, source);
                self.outgoing.iter_mut().for_each(|old| old.renderer.set_source(channel, source));
            }
            let lanes = self.lanes.turn.iter().chain(&self.lanes.speakers);
            self.due = lanes.filter_map(AngleLane::due).min();
        }
        self.scene.azimuth_degrees = self.lanes.azimuth.follow(controls.azimuth.value(), now);
        self.scene.elevation_degrees = controls.elevation.value();
        self.due = self.due.into_iter().chain(self.lanes.azimuth.due()).min();
        self.current.set_scene(&self.scene);
        self.outgoing.iter_mut().for_each(|old| old.set_scene(self.scene));
    }

    #[cold]
    fn crossfade(&mut self, instance: &Instance, buffers: &mut [&mut [f32]], frames: usize) {
        let Some(outgoing) = &mut self.outgoing else { return };
        if instance.heads().handover().is_waiting()
            && outgoing.frames_done as f32 >= FADE_SECONDS * self.sample_rate
        {
            outgoing.hushed_frames.get_or_insert(0);
            outgoing.set_scene(self.scene);
        }
        let Outgoing { renderer, frames_done, hushed_frames } = outgoing;
        hushed_frames.iter_mut().for_each(|hushed| *hushed += frames);
        let (fade_frames, count) =
            (FADE_SECONDS * self.sample_rate, buffers.len().min(MAX_CHANNELS));
        for start in (0..frames).step_by(PIECE) {
            let length = PIECE.min(frames - start);
            let mut old = self.scratch.each_mut().map(|channel| &mut channel[..length]);
            let mut new = pieces(buffers, start..start + length);
            let shares: [f32; PIECE] = std::array::from_fn(|frame| {
                let x = ((*frames_done + frame) as f32 / fade_frames).min(1.0);
                x * x * (3.0 - 2.0 * x)
            });
            for (new, old) in new.iter_mut().zip(&mut old) {
                for ((new, old), share) in new.iter_mut().zip(old.iter_mut()).zip(shares) {
                    (*new, *old) = (*new * share, *new * (1.0 - share));
                }
            }
            renderer.process(&mut old[..count]);
            self.current.process(&mut new[..count]);
            for (new, old) in new.iter_mut().zip(&old) {
                new.iter_mut().zip(old.iter()).for_each(|(new, old)| *new += old);
            }
            *frames_done += length;
        }
        let is_hushed =
            hushed_frames.is_some_and(|frames| frames as f32 > HUSH_SECONDS * self.sample_rate);
        if *frames_done as f32 >= fade_frames && (is_hushed || renderer.is_silent()) {
            self.retire_outgoing(instance);
        }
    }
}

/// The same frames of each buffer, and then empty slices.
fn pieces<'a>(
    buffers: &'a mut [&mut [f32]],
    frames: Range<usize>,
) -> [&'a mut [f32]; MAX_CHANNELS] {
    let mut pieces = buffers.iter_mut().map(|buffer| &mut buffer[frames.clone()]);
    std::array::from_fn(|_| pieces.next().unwrap_or_default())
}
