//! The song's tracks as one window knows them, and which of them it edits.

use super::meters;
use super::theme::{MUTED, TEXT};
use crate::instance::audio_link::Pulse;
use crate::instance::history::InstanceId;
use crate::instance::{Instance, neighbours};
use auricle_engine::printable;
use egui::{Color32, Vec2};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A track is another project's once its song has been this far from ours, for this long.
const APART_SECONDS: f64 = 2.0;
const LASTING_SECONDS: f32 = 1.0;

pub struct Track {
    pub instance: Arc<Instance>,
    pub name: String,
    pub colour: Color32,
    /// As a share of the meters' scale.
    pub level: f32,
    /// Where its name was last drawn, from its dot.
    pub label_offset: Option<Vec2>,
    pulse: Pulse,
    apart_for_seconds: f32,
}

/// A dark track would not show on the stage.
fn visible([red, green, blue]: [u8; 3]) -> Color32 {
    let colour = Color32::from_rgb(red, green, blue);
    colour.lerp_to_gamma(TEXT, (0.45 - colour.intensity()).max(0.0))
}

impl Track {
    fn new(instance: Arc<Instance>) -> Self {
        Self {
            pulse: instance.audio().pulse(),
            instance,
            name: String::new(),
            colour: MUTED,
            level: 0.0,
            label_offset: None,
            apart_for_seconds: 0.0,
        }
    }

    /// Its last block, if that is new.
    fn new_pulse(&self) -> Option<Pulse> {
        Some(self.instance.audio().pulse()).filter(|pulse| pulse.blocks != self.pulse.blocks)
    }

    fn advance(&mut self, number: usize, our_song_seconds: Option<f64>, seconds: f32) {
        let info = self.instance.host().track();
        let name = info.name.map(|name| printable(name.trim())).filter(|name| !name.is_empty());
        self.name = name.unwrap_or_else(|| format!("Track {number}"));
        self.colour = info.colour.map_or(MUTED, visible);
        let pulse = self.new_pulse();
        self.level = meters::fallen(self.level, pulse.map_or(0.0, |pulse| pulse.level), seconds);
        self.pulse = pulse.unwrap_or(self.pulse);
        if let Some((theirs, ours)) =
            pulse.and_then(|pulse| pulse.song_seconds).zip(our_song_seconds)
        {
            let is_apart = (theirs - ours).abs() > APART_SECONDS;
            // After a pause between frames, its last block may be an old one.
            self.apart_for_seconds =
                if is_apart { self.apart_for_seconds + seconds.min(0.1) } else { 0.0 };
        }
    }

    fn is_in_this_song(&self) -> bool {
        self.apart_for_seconds < LASTING_SECONDS
    }
}

pub struct Tracks {
    owner: Arc<Instance>,
    /// The owner's too, oldest first.
    known: Vec<Track>,
    selected: InstanceId,
}

fn playing(owner: &Arc<Instance>) -> Vec<Arc<Instance>> {
    let mut all = neighbours::of(owner);
    all.retain(|other| other.heads().is_active());
    all.push(owner.clone());
    all.sort_by_key(|instance| instance.id());
    all
}

impl Tracks {
    pub fn new(owner: Arc<Instance>) -> Self {
        Self { selected: owner.id(), owner, known: Vec::new() }
    }

    /// Whose window this is.
    pub fn owner(&self) -> &Arc<Instance> {
        &self.owner
    }

    pub fn advance(&mut self, seconds: f32) {
        let mut earlier = std::mem::take(&mut self.known);
        for instance in playing(&self.owner) {
            let known = earlier.iter().position(|track| track.instance.id() == instance.id());
            self.known
                .push(known.map_or_else(|| Track::new(instance), |at| earlier.swap_remove(at)));
        }
        let own = self.get(self.owner.id()).and_then(Track::new_pulse);
        for (track, number) in self.known.iter_mut().zip(1..) {
            track.advance(number, own.and_then(|pulse| pulse.song_seconds), seconds);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Track> {
        self.known.iter().filter(|track| track.is_in_this_song())
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Track> {
        self.known.iter_mut().filter(|track| track.is_in_this_song())
    }

    pub fn get(&self, id: InstanceId) -> Option<&Track> {
        self.all().find(|track| track.instance.id() == id)
    }

    pub fn are_several(&self) -> bool {
        self.all().nth(1).is_some()
    }

    /// From the next frame on.
    pub fn select(&mut self, id: InstanceId) {
        self.selected = id;
    }

    /// The owner, where the selected track has gone.
    pub fn selected(&mut self) -> Arc<Instance> {
        let instance = self.get(self.selected).map_or(&self.owner, |track| &track.instance).clone();
        self.selected = instance.id();
        instance
    }

    /// All that is shown of them, but their levels.
    pub fn fingerprint(&self, hasher: &mut impl Hasher) {
        self.selected.hash(hasher);
        for instance in playing(&self.owner) {
            let (info, scene) = (instance.host().track(), instance.present_scene());
            let place = [scene.azimuth_degrees, scene.elevation_degrees, scene.distance_metres];
            (info.name, info.colour, place.map(f32::to_bits), instance.link().save()).hash(hasher);
        }
    }

    pub fn are_sounding(&self) -> bool {
        let is_heard = |pulse: Pulse| meters::fallen(0.0, pulse.level, 0.0) > 0.0;
        self.are_several()
            && self.all().any(|track| track.level > 0.0 || track.new_pulse().is_some_and(is_heard))
    }
}
