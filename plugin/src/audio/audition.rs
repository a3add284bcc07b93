//! Plays the editor's test sounds, with the track faded out meanwhile.

use crate::instance::Instance;
use crate::instance::audition::Clip;

const FADE_SECONDS: f32 = 0.03;

pub struct ClipPlayer {
    step: f32,
    /// How far the track is faded out, and the clip in.
    hushed: f32,
    audible: f32,
    gain: f32,
    clip: Option<Box<Clip>>,
    frames_played: usize,
}

fn eased(way: f32) -> f32 {
    way * way * (3.0 - 2.0 * way)
}

impl ClipPlayer {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            step: (FADE_SECONDS * sample_rate).recip(),
            hushed: 0.0,
            audible: 0.0,
            gain: 0.0,
            clip: None,
            frames_played: 0,
        }
    }

    /// Gives the track back with no fade, so that a bounce is whole from its first sample.
    pub fn interrupt(&mut self, instance: &Instance) {
        instance.audio().audition().interrupt();
        self.hushed = 0.0;
        self.audible = 0.0;
    }

    #[inline]
    pub fn is_idle(&self, instance: &Instance) -> bool {
        instance.audio().audition().wanted() == 0 && self.hushed == 0.0 && self.clip.is_none()
    }

    #[inline]
    pub fn process(&mut self, instance: &Instance, left: &mut [f32], right: &mut [f32]) {
        if !self.is_idle(instance) {
            self.play(instance, instance.audio().audition().wanted(), left, right);
        }
    }

    #[cold]
    fn play(&mut self, instance: &Instance, wanted: u64, left: &mut [f32], right: &mut [f32]) {
        let audition = instance.audio().audition();
        if let Some(old) = self.clip.take_if(|clip| clip.number != wanted && self.audible == 0.0) {
            audition.handover().retire(old, instance.signals());
        }
        if self.clip.is_none() {
            (self.clip, self.frames_played) = (audition.handover().accept(), 0);
        }
        let (is_wanted, gain) =
            (self.clip.as_ref().is_some_and(|clip| clip.number == wanted), audition.gain());
        let towards = |value: f32, up: bool| {
            (value + if up { self.step } else { -self.step }).clamp(0.0, 1.0)
        };
        for (left, right) in left.iter_mut().zip(right) {
            (self.hushed, self.audible) =
                (towards(self.hushed, wanted != 0), towards(self.audible, is_wanted));
            self.gain += 4.0 * self.step * (gain - self.gain);
            for (ear, sample) in [left, right].into_iter().enumerate() {
                let sound = self
                    .clip
                    .as_ref()
                    .and_then(|clip| clip.ears[ear].get(self.frames_played))
                    .unwrap_or(&0.0);
                *sample =
                    *sample * eased(1.0 - self.hushed) + sound * self.gain * eased(self.audible);
            }
            self.frames_played += 1;
        }
        if is_wanted {
            audition.report_progress(wanted, self.frames_played);
        }
    }
}
