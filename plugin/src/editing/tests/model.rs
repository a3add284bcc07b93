//! What a user expects of a mix. It is told what each action is, where the plugin has only states.

use super::daw::Manner;
use crate::instance::Instance;
use nice_plug::prelude::Param;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
struct Seat {
    mix: usize,
    group: Option<usize>,
}

#[derive(Clone)]
pub struct Track {
    pub project: usize,
    pub is_monitoring: bool,
    pub gain: f32,
    pub decay: f32,
    pub head: &'static str,
    seat: Option<Seat>,
}

#[derive(Clone, Copy)]
pub enum Change {
    Gain(f32),
    Decay(f32),
    Head(&'static str),
    Unlink,
}

/// What Undo puts back in one track.
enum Earlier {
    Value(Change),
    Seat(Option<Seat>),
}

pub struct Model {
    manner: Manner,
    pub tracks: BTreeMap<usize, Track>,
    deleted: BTreeMap<usize, Track>,
    steps: BTreeMap<usize, Vec<Vec<(usize, Earlier)>>>,
    count: usize,
}

impl Track {
    fn mix(&self) -> Option<usize> {
        self.seat.map(|seat| seat.mix)
    }

    /// Returns what undoes it, if it changed anything.
    fn apply(&mut self, change: Change) -> Option<Earlier> {
        let differs = |old: f32, new: f32| (old - new).abs() > 1e-6;
        match change {
            Change::Gain(new) => differs(self.gain, new)
                .then(|| Change::Gain(std::mem::replace(&mut self.gain, new))),
            Change::Decay(new) => differs(self.decay, new)
                .then(|| Change::Decay(std::mem::replace(&mut self.decay, new))),
            Change::Head(new) => Some(Change::Head(std::mem::replace(&mut self.head, new))),
            Change::Unlink => return self.sit(self.seat.map(|seat| Seat { group: None, ..seat })),
        }
        .map(Earlier::Value)
    }

    fn sit(&mut self, seat: Option<Seat>) -> Option<Earlier> {
        (self.seat != seat).then(|| Earlier::Seat(std::mem::replace(&mut self.seat, seat)))
    }
}

impl Model {
    pub fn new(manner: Manner) -> Self {
        Self {
            manner,
            tracks: BTreeMap::new(),
            deleted: BTreeMap::new(),
            steps: BTreeMap::new(),
            count: 0,
        }
    }

    fn fresh(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn insert(&mut self, track: Track) -> usize {
        let number = self.fresh();
        self.tracks.insert(number, track);
        number
    }

    fn numbers(&self, holds: impl Fn(usize, &Track) -> bool) -> Vec<usize> {
        self.tracks
            .iter()
            .filter(|(number, track)| holds(**number, track))
            .map(|(number, _)| *number)
            .collect()
    }

    pub fn project_of(&self, own: usize) -> Vec<usize> {
        self.numbers(|_, track| track.project == self.tracks[&own].project)
    }

    pub fn shown(&self, own: usize) -> Vec<usize> {
        if self.manner.names_projects() {
            return self.project_of(own);
        }
        let mix = self.tracks[&own].mix();
        self.numbers(|number, track| number == own || mix.is_some() && track.mix() == mix)
    }

    pub fn partners(&self, own: usize) -> Vec<usize> {
        let seat = self.tracks[&own].seat.filter(|seat| seat.group.is_some());
        self.numbers(|number, track| number != own && seat.is_some() && track.seat == seat)
    }

    pub fn add(&mut self, project: usize, is_monitoring: bool) -> usize {
        let new = Instance::default();
        let [gain, decay] =
            [&new.controls().gain, &new.controls().decay].map(Param::default_normalized_value);
        self.insert(Track { project, is_monitoring, gain, decay, head: "", seat: None })
    }

    pub fn delete(&mut self, number: usize) {
        self.deleted.insert(number, self.tracks.remove(&number).unwrap());
        self.steps.remove(&number);
        self.forget_ended_mixes();
    }

    pub fn undo_deletion(&mut self, number: usize) {
        self.tracks.insert(number, self.deleted.remove(&number).unwrap());
    }

    /// A mix ends with its last track. One that was deleted from it then comes back as a stranger
    /// to earlier steps, and unless the host names its project, on its own.
    fn forget_ended_mixes(&mut self) {
        let mut renamed = BTreeMap::new();
        for number in self.deleted.keys().copied().collect::<Vec<_>>() {
            let (mix, fresh) = (self.deleted[&number].mix(), self.fresh());
            if mix.is_none() || self.numbers(|_, track| track.mix() == mix).is_empty() {
                let new = if self.manner.names_projects() {
                    *renamed.entry(mix).or_insert(fresh)
                } else {
                    fresh
                };
                self.deleted
                    .get_mut(&number)
                    .unwrap()
                    .seat
                    .iter_mut()
                    .for_each(|seat| seat.mix = new);
                self.steps
                    .values_mut()
                    .flatten()
                    .for_each(|step| step.retain(|(own, _)| *own != number));
            }
        }
    }

    pub fn duplicate(&mut self, number: usize) -> usize {
        let (mut copy, fresh) = (self.tracks[&number].clone(), self.fresh());
        if self.manner == Manner::Nothing {
            copy.seat.iter_mut().for_each(|seat| seat.mix = fresh);
        }
        self.insert(copy)
    }

    /// For a track with no seat, an unexplained state may as well be a duplicate's.
    pub fn knows_a_preset(&self, to: usize) -> bool {
        self.manner == Manner::Purposes || self.tracks[&to].seat.is_some()
    }

    pub fn host_preset(&mut self, from: usize, to: usize) {
        let Track { gain, decay, head, .. } = self.tracks[&from];
        self.tracks
            .entry(to)
            .and_modify(|track| (track.gain, track.decay, track.head) = (gain, decay, head));
        self.steps.remove(&to);
    }

    /// Opens nothing in the one case that the manual lists as a limit: with no project named, a
    /// copy that shares no track with the open mix looks just like undone deletions.
    pub fn open_copy(&mut self, saved: &[(usize, Track)]) -> Vec<usize> {
        let is_still_there = |(number, track): &(usize, Track)| {
            self.tracks.get(number).is_some_and(|now| now.mix() == track.mix())
        };
        let overlaps = |(_, track): &(usize, Track)| {
            track.seat.is_none()
                || saved.iter().any(|other| other.1.mix() == track.mix() && is_still_there(other))
        };
        if !self.manner.names_projects() && !saved.iter().all(overlaps) {
            return Vec::new();
        }
        let (project, mut renamed) = (self.fresh(), BTreeMap::new());
        let open = |(_, track): &(usize, Track)| {
            let fresh = self.fresh();
            let seat = track
                .seat
                .map(|seat| Seat { mix: *renamed.entry(seat.mix).or_insert(fresh), ..seat });
            self.insert(Track { project, seat, ..track.clone() })
        };
        saved.iter().map(open).collect()
    }

    pub fn link_project(&mut self, owner: usize) {
        let (lead, shown) = (self.tracks[&owner].clone(), self.shown(owner));
        let mix = lead.mix().unwrap_or_else(|| self.fresh());
        let group = lead.seat.and_then(|seat| seat.group).unwrap_or_else(|| self.fresh());
        let (mut step, mut renamed) = (Vec::new(), BTreeMap::new());
        for number in self.project_of(owner) {
            let (fresh, track) = (self.fresh(), self.tracks.get_mut(&number).unwrap());
            let mut earlier = Vec::new();
            if number == owner || !track.is_monitoring {
                earlier.push(track.sit(Some(Seat { mix, group: Some(group) })));
                earlier.push(track.apply(Change::Decay(lead.decay)));
                if track.head != lead.head {
                    earlier.push(track.apply(Change::Head(lead.head)));
                }
            } else if !shown.contains(&number) {
                let linked = track.seat.and_then(|seat| Some((seat.mix, seat.group?)));
                let group = linked.map(|linked| *renamed.entry(linked).or_insert(fresh));
                earlier.push(track.sit(Some(Seat { mix, group })));
            }
            step.extend(earlier.into_iter().flatten().map(|earlier| (number, earlier)));
        }
        self.steps.entry(owner).or_default().push(step);
        self.forget_ended_mixes();
    }

    pub fn edit(&mut self, owner: usize, picks: &[usize], changes: &[Change], is_shared: bool) {
        let mut selected = self.shown(owner);
        selected.retain(|number| picks.contains(number));
        if selected.is_empty() {
            selected.push(owner);
        }
        let is_partner =
            |number| is_shared && selected.iter().any(|own| self.partners(*own).contains(&number));
        let mut step = Vec::new();
        for number in self.numbers(|number, _| selected.contains(&number) || is_partner(number)) {
            let track = self.tracks.get_mut(&number).unwrap();
            step.extend(changes.iter().filter_map(|change| Some((number, track.apply(*change)?))));
        }
        self.steps.entry(owner).or_default().push(step);
    }

    /// Drops the newest steps, where the plugin has found that they changed nothing.
    pub fn keep_steps(&mut self, owner: usize, count: usize) {
        let steps = self.steps.entry(owner).or_default();
        assert!(count <= steps.len(), "{owner} has a step of no edit");
        assert!(steps.drain(count..).all(|step| step.is_empty()), "{owner} cannot undo a change");
    }

    pub fn undo(&mut self, owner: usize) {
        for (number, earlier) in self.steps.entry(owner).or_default().pop().unwrap_or_default() {
            match (self.tracks.get_mut(&number), earlier) {
                (Some(track), Earlier::Value(change)) => _ = track.apply(change),
                (Some(track), Earlier::Seat(seat)) => track.seat = seat,
                (None, _) => {}
            }
        }
        self.forget_ended_mixes();
    }
}
