//! The names, colours and levels of a window's tracks, and which of them the user has picked.

use super::meters;
use super::theme::{MUTED, TEXT};
use crate::editing::Selection;
use crate::instance::Instance;
use crate::instance::readings::Pulse;
use crate::roster::TrackId;
use auricle_engine::printable;
use egui::{Color32, Vec2};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub struct Track {
    pub instance: Arc<Instance>,
    pub name: String,
    pub colour: Color32,
    /// As a share of the meters' scale.
    pub level: f32,
    /// Where its name was last drawn, from its dot.
    pub label_offset: Option<Vec2>,
    pulse: Pulse,
    is_left_out: bool,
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
            is_left_out: false,
        }
    }

    /// Its last block, if that is new.
    fn new_pulse(&self) -> Option<Pulse> {
        Some(self.instance.audio().pulse()).filter(|pulse| pulse.blocks != self.pulse.blocks)
    }

    fn advance(&mut self, number: usize, seconds: f32) {
        let info = self.instance.host().track();
        let name = info.name.map(|name| printable(name.trim())).filter(|name| !name.is_empty());
        self.name = name.unwrap_or_else(|| format!("Track {number}"));
        self.colour = info.colour.map_or(MUTED, visible);
        let pulse = self.new_pulse();
        self.level = meters::fallen(self.level, pulse.map_or(0.0, |pulse| pulse.level), seconds);
        self.pulse = pulse.unwrap_or(self.pulse);
    }
}

pub struct Tracks {
    owner: Arc<Instance>,
    /// The owner's too, and those that are left out. Oldest first.
    known: Vec<Track>,
    /// The lead is last. A change takes effect in the next frame.
    picked: Vec<TrackId>,
}

/// Those that are shown or left out, oldest first.
fn listed(selection: &Selection) -> Vec<Arc<Instance>> {
    let mut ids = [selection.reach().shown.clone(), selection.reach().left_out.concat()].concat();
    ids.sort();
    ids.into_iter().filter_map(|id| selection.get(id).cloned()).collect()
}

impl Tracks {
    pub fn new(owner: Arc<Instance>) -> Self {
        Self { picked: vec![owner.id()], owner, known: Vec::new() }
    }

    /// Whose window this is.
    pub fn owner(&self) -> &Arc<Instance> {
        &self.owner
    }

    /// Returns the tracks of the frame that begins.
    pub fn advance(&mut self, seconds: f32) -> Selection {
        let selection = Selection::new(&self.owner, &self.picked);
        let (reach, mut earlier) = (selection.reach(), std::mem::take(&mut self.known));
        for (instance, number) in listed(&selection).into_iter().zip(1..) {
            let known = earlier.iter().position(|track| track.instance.id() == instance.id());
            let mut track =
                known.map_or_else(|| Track::new(instance), |at| earlier.swap_remove(at));
            track.is_left_out = !reach.shown.contains(&track.instance.id());
            track.advance(number, seconds);
            self.known.push(track);
        }
        self.picked.retain(|id| reach.selected.contains(id));
        if self.picked.is_empty() {
            self.picked.push(reach.lead);
        }
        selection
    }

    /// Those that are shown.
    pub fn all(&self) -> impl Iterator<Item = &Track> {
        self.known.iter().filter(|track| !track.is_left_out)
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Track> {
        self.known.iter_mut().filter(|track| !track.is_left_out)
    }

    pub fn get(&self, id: TrackId) -> Option<&Track> {
        self.known.iter().find(|track| track.instance.id() == id)
    }

    pub fn are_several(&self) -> bool {
        self.all().nth(1).is_some()
    }

    fn names(&self, ids: &[TrackId]) -> Vec<&str> {
        ids.iter().filter_map(|id| self.get(*id)).map(|track| track.name.as_str()).collect()
    }

    /// As "Bass and 2 more".
    pub fn in_short(&self, ids: &[TrackId]) -> String {
        match self.names(ids).as_slice() {
            [] => String::new(),
            [only] => (*only).into(),
            [first, rest @ ..] => format!("{first:.14} and {} more", rest.len()),
        }
    }

    /// As "Bass, Keys, Voice".
    pub fn in_full(&self, ids: &[TrackId]) -> String {
        self.names(ids).join(", ")
    }

    /// The lead stays if it is among them. With none, nothing changes.
    pub fn select(&mut self, ids: &[TrackId]) {
        if let Some(first) = ids.first() {
            let lead = self.picked.last().filter(|lead| ids.contains(lead)).unwrap_or(first);
            self.picked = ids.iter().filter(|id| *id != lead).chain([lead]).copied().collect();
        }
    }

    /// Makes it the lead. The others stay if it was one of them.
    pub fn take_hold_of(&mut self, id: TrackId) {
        let was_picked = self.picked.contains(&id);
        self.picked.retain(|other| was_picked && *other != id);
        self.picked.push(id);
    }

    /// A click selects it alone. With Shift it comes or goes, but the last one stays.
    pub fn click(&mut self, id: TrackId, has_shift: bool) {
        let was_picked = self.picked.contains(&id);
        self.picked.retain(|other| has_shift && *other != id);
        if !was_picked || self.picked.is_empty() {
            self.picked.push(id);
        }
    }

    /// All that is shown of them, but their levels.
    pub fn fingerprint(&self, hasher: &mut impl Hasher) {
        let selection = Selection::new(&self.owner, &self.picked);
        (selection.reach(), selection.may_record(), selection.unmatched()).hash(hasher);
        for instance in listed(&selection) {
            let (info, scene) = (instance.host().track(), instance.present_scene());
            let place = [scene.azimuth_degrees, scene.elevation_degrees, scene.distance_metres];
            let seat = instance.registry().roster().place(instance.id());
            (info.name, info.colour, place.map(f32::to_bits), seat).hash(hasher);
        }
    }

    pub fn are_sounding(&self) -> bool {
        let is_heard = |pulse: Pulse| meters::fallen(0.0, pulse.level, 0.0) > 0.0;
        self.are_several()
            && self.all().any(|track| track.level > 0.0 || track.new_pulse().is_some_and(is_heard))
    }
}
