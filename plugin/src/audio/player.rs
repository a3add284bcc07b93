//! One block's way through the plugin.

use super::audition::ClipPlayer;
use super::doubling::Doubling;
use super::field::Field;
use super::follower::Follower;
use super::headphones::Corrector;
use super::metering::Metering;
use super::outputs::Outputs;
use super::renderers::{Renderers, pieces};
use super::timeline::{Cue, Timeline};
use crate::controls::MAX_CHANNELS;
use crate::instance::{Instance, is_any_editor_open};
use crate::signals::take;
use crate::transport::{Tempo, Transport};
use auricle_engine::Renderer;
use std::sync::atomic::Ordering::Relaxed;

pub struct Player {
    renderers: Outputs,
    follower: Follower,
    timeline: Timeline,
    doubling: Doubling,
    corrector: Corrector,
    clips: ClipPlayer,
    metering: Metering,
    channels: usize,
    sample_rate: f32,
    frame_seconds: f64,
    /// Frames since activation.
    clock: u64,
    tempo: Tempo,
    /// Whether the renderers have yet to be told the scene.
    is_untold: bool,
    /// Whether nothing has played since the last reset.
    is_fresh: bool,
    /// Whether the right input has sounded since playback began. Only for [`Self::detect_mono`].
    has_heard_right: bool,
    /// Whether the host has been told that it need not call again until there is sound.
    may_sleep: bool,
}

impl Player {
    /// Not for the audio thread: it waits for any training. `None` if the rate is beyond the engine.
    pub fn activate(instance: &Instance, sample_rate: f64) -> Option<Self> {
        let channels = instance.host().wiring().inputs();
        let renderer = instance.heads().activate(sample_rate, channels, instance.controls())?;
        let rate = sample_rate as f32;
        let field = Field::new(sample_rate, channels, instance.host().wiring().outputs());
        let mut player = Self {
            renderers: Outputs::new(Renderers::new(renderer, rate), field),
            follower: Follower::new(rate, channels),
            timeline: Timeline::default(),
            corrector: Corrector::new(instance.headphones().activate(Some(sample_rate))),
            doubling: Doubling::new(rate),
            clips: ClipPlayer::new(rate),
            metering: Metering::new(rate),
            channels,
            sample_rate: rate,
            frame_seconds: sample_rate.recip(),
            clock: 0,
            tempo: Tempo::default(),
            is_untold: true,
            is_fresh: true,
            has_heard_right: false,
            may_sleep: false,
        };
        player.reset(instance);
        Some(player)
    }

    /// Not for the audio thread.
    pub fn deactivate(instance: &Instance) {
        instance.heads().deactivate();
        instance.headphones().activate(None);
    }

    /// Its inputs.
    pub fn channels(&self) -> usize {
        self.channels
    }

    pub fn frame_seconds(&self) -> f64 {
        self.frame_seconds
    }

    /// Forgets all that has played.
    pub fn reset(&mut self, instance: &Instance) {
        self.renderers.reset(instance);
        self.timeline = Timeline::default();
        self.clips.interrupt(instance);
        self.forget_history(instance);
        self.is_fresh = true;
    }

    /// Whether nothing sounds, and nothing would be missed if no more silence were played.
    #[inline]
    pub fn ask_to_sleep(&mut self, instance: &Instance) -> bool {
        let controls = instance.controls();
        self.may_sleep = self.renderers.is_silent()
            && self.renderers.is_at_rest()
            && !self.corrector.is_ringing()
            && self.clips.is_idle(instance)
            && self.follower.due.is_none()
            && !controls.motion.is_on()
            && !controls.head_tracking.value()
            && !instance.editor().is_open()
            // Waking looks like a jump of the song, which would undo an automated Recentre.
            && instance.centre().heard() == instance.centre().saved();
        self.may_sleep
    }

    /// For the start of a block. What has changed during sleep has had its time to glide.
    #[inline]
    pub fn wake(&mut self, instance: &Instance) {
        let signals = instance.signals();
        if std::mem::take(&mut self.may_sleep)
            && (signals.scene_changed.load(Relaxed) || signals.turned.load(Relaxed))
        {
            self.begin(instance);
        }
    }

    /// Leaves only the saved state and the song's position to decide what is heard.
    fn forget_history(&mut self, instance: &Instance) {
        instance.centre().return_to_saved();
        instance.tracker().forget_if_stopped();
        self.timeline.forget_period();
        self.follower = Follower::new(self.sample_rate, self.channels);
        self.is_untold = true;
        self.has_heard_right = false;
    }

    /// Where playback begins, or a project is restored. What still sounds glides and rings on, and
    /// all else starts as in a new instance.
    #[cold]
    fn begin(&mut self, instance: &Instance) {
        self.forget_history(instance);
        if self.renderers.is_silent() {
            self.renderers.reset(instance);
            self.is_fresh |= !self.corrector.is_ringing();
        } else {
            self.renderers.for_each(Renderer::skip_glide_if_quiet);
        }
    }

    #[inline]
    fn follow_song(&mut self, instance: &Instance, transport: &Transport, frames: usize) {
        let cue = self.timeline.advance(transport, frames as f64 * self.frame_seconds);
        if cue != Cue::None {
            // A lane that starts at On is no press: the next bounce would not have it.
            take(&instance.signals().recentre);
        }
        if (cue != Cue::None) | take(&instance.signals().restored) {
            self.begin(instance);
        }
        if cue == Cue::Begins || instance.host().is_offline() {
            self.clips.interrupt(instance);
        }
        self.is_untold |= self.renderers.accept(instance);

        let motion = &instance.controls().motion;
        if !motion.is_on() {
            return self.timeline.forget_period();
        }
        self.is_untold |= std::mem::replace(&mut self.tempo, transport.tempo) != transport.tempo;
        // While the song stands still, the renderer counts on by itself.
        if let Some(periods) = self.timeline.motion_periods(motion.period(), transport) {
            self.renderers.for_each(|renderer| renderer.seek_motion(periods));
        }
        instance.audio().set_motion_periods(self.renderers.motion_periods());
    }

    /// For a host that does not say: the input is mono until its right channel has sounded.
    #[cold]
    fn detect_mono(&mut self, instance: &Instance, right: &[f32]) {
        let wiring = instance.host().wiring();
        self.has_heard_right = right.iter().any(|sample| *sample != 0.0);
        let inputs = 1 + usize::from(self.has_heard_right);
        if wiring.connected_inputs() != inputs {
            wiring.connect(inputs, wiring.outputs());
            self.is_untold = true;
            if self.renderers.is_silent() {
                let periods = self.renderers.motion_periods();
                self.renderers.reset(instance);
                self.renderers.for_each(|renderer| renderer.seek_motion(periods));
            }
        }
    }

    #[inline]
    fn follow_controls(&mut self, instance: &Instance, transport: &Transport) {
        let signals = instance.signals();
        let has_turned = take(&signals.turned);
        if take(&signals.scene_changed) | std::mem::take(&mut self.is_untold) {
            if take(&signals.recentre) {
                instance
                    .recentre(!instance.host().is_offline() && self.is_pressed_by_hand(transport));
            }
            self.follower.follow_all(instance, self.tempo, self.clock, &mut self.renderers);
            if self.renderers.is_silent() {
                self.doubling.jump(self.follower.doubles_mono);
            }
        } else if has_turned {
            self.follower.follow_turn(instance, self.clock, &mut self.renderers);
        }
    }

    /// Hosts do not say whether a change is automation. It is taken for that while a song plays,
    /// or where the host has no song, while anything sounds.
    fn is_pressed_by_hand(&self, transport: &Transport) -> bool {
        match transport.position_seconds() {
            _ if transport.is_playing => false,
            Some(_) => self.timeline.is_standing(),
            None => self.renderers.is_silent(),
        }
    }

    /// The first buffers hold the inputs, unless those are given `apart`. Afterwards the first two
    /// hold the ears, or the first few a field. All are equally long.
    #[inline(always)]
    pub fn process(
        &mut self,
        instance: &Instance,
        apart: Option<[&[f32]; 2]>,
        buffers: &mut [&mut [f32]],
        transport: &Transport,
    ) {
        let frames = buffers.first().map_or(0, |buffer| buffer.len());
        self.follow_song(instance, transport, frames);
        if instance.host().wiring().hides_mono() && !self.has_heard_right && self.channels == 2 {
            self.detect_mono(instance, apart.map_or(buffers[1], |[_, right]| right));
        }
        self.follow_controls(instance, transport);
        if self.is_fresh {
            self.corrector.start_afresh(instance);
            self.is_fresh = false;
        }
        let (is_watched, doubles_mono) = (is_any_editor_open(), self.follower.doubles_mono);
        let is_plain =
            !is_watched && self.follower.due.is_none() && self.doubling.is_settled(doubles_mono);
        match (apart, self.renderers.only()) {
            (Some([left, right]), Some(renderer)) if is_plain => {
                renderer.process_into(&[left, if doubles_mono { left } else { right }], buffers);
                self.clock += frames as u64;
            }
            _ => {
                for (buffer, input) in buffers.iter_mut().zip(apart.into_iter().flatten()) {
                    buffer.copy_from_slice(input);
                }
                self.render_in_place(instance, buffers, frames, is_watched);
            }
        }
        if self.follower.makes_field && !self.clips.is_idle(instance) {
            self.clips.interrupt(instance);
        }
        if let [left, right, ..] = buffers {
            self.clips.process(instance, left, right);
            self.corrector.process(instance, left, right);
        }
        if is_watched {
            self.metering.outputs(instance, buffers, transport);
        }
    }

    #[inline(never)]
    fn render_in_place(
        &mut self,
        instance: &Instance,
        buffers: &mut [&mut [f32]],
        frames: usize,
        is_watched: bool,
    ) {
        if is_watched {
            self.metering.inputs(instance, &buffers[..self.channels.min(buffers.len())]);
        }
        self.doubling.process(self.follower.doubles_mono, buffers);
        if self.follower.due.is_some_and(|due| due < self.clock + frames as u64) {
            self.render_in_pieces(instance, buffers, frames);
        } else {
            self.renderers.process(instance, &self.follower.scene, buffers);
            self.clock += frames as u64;
        }
    }

    /// Lets held values through on their very frames, so that the blocks make no difference.
    #[cold]
    fn render_in_pieces(&mut self, instance: &Instance, buffers: &mut [&mut [f32]], frames: usize) {
        let count = buffers.len().min(MAX_CHANNELS);
        let mut start = 0;
        while start < frames {
            if self.follower.due.is_some_and(|due| due <= self.clock) {
                self.follower.follow_all(instance, self.tempo, self.clock, &mut self.renderers);
            }
            let until_due = self
                .follower
                .due
                .map_or(usize::MAX, |due| due.saturating_sub(self.clock).max(1) as usize);
            let length = until_due.min(frames - start);
            self.renderers.process(
                instance,
                &self.follower.scene,
                &mut pieces(buffers, start..start + length)[..count],
            );
            self.clock += length as u64;
            start += length;
        }
    }
}
