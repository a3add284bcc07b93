//! Where a track belongs that the host has given a stored state.
//!
//! A state may be a project that opens, a second copy of one that is open, a duplicated track, an
//! undone deletion or a preset. Where the host says which, and in what project, that decides.
//! Where it does not, the seats do: a claim to a seat that is taken starts a mix of its own.

use super::seating::{Claim, Mix, MixKey, Place, ProjectId, Roster, TrackId};
use std::collections::BTreeMap;

/// What the host says that a state is for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Unsaid,
    Preset,
    Duplicate,
    Project,
}

impl Roster {
    /// `claim` is what the state holds, if anything.
    pub fn restore(&mut self, id: TrackId, claim: Option<Claim>, purpose: Purpose) {
        let Some(track) = self.tracks.get(&id) else { return };
        // Unless told otherwise, a new state for a track that has its seat is a preset.
        if purpose == Purpose::Preset || track.place.is_some() && purpose != Purpose::Project {
            return;
        }
        let project = track.project;
        if let Some((place, claim)) = track.place.zip(claim)
            && place.seat == claim.seat
            && self.mixes.get(&place.mix).is_some_and(|mix| mix.answers_to(&claim))
        {
            return self.sit(id, place.mix, claim);
        }
        self.stand_up(id);
        let Some(claim) = claim else { return };
        match (project, self.original(&claim)) {
            (Some(project), _) => self.seat_in_project(id, claim, project),
            (None, Some(mix)) if purpose == Purpose::Duplicate => self.join(id, mix, claim),
            (None, _) => self.seat_unaided(id, claim),
        }
    }

    /// Hosts may say this before the state, after it, or never.
    pub fn name_project(&mut self, id: TrackId, project: ProjectId) {
        let Some(track) = self.tracks.get_mut(&id) else { return };
        (track.project, track.is_on_trial) = (Some(project), false);
        let Some((claim, place)) = track.claim.take().zip(track.place) else { return };
        let has_strangers = self
            .members(place.mix)
            .any(|(_, other)| other.project.is_some_and(|theirs| theirs != project));
        if has_strangers || self.home(id, &claim, project).is_some_and(|home| home != place.mix) {
            self.stand_up(id);
            self.seat_in_project(id, claim, project);
        }
    }

    fn original(&self, claim: &Claim) -> Option<MixKey> {
        self.mixes.iter().find(|(_, mix)| mix.id == claim.mix).map(|(key, _)| *key)
    }

    /// The mix that `claim` is to, as others of `project` have it.
    fn home(&self, id: TrackId, claim: &Claim, project: ProjectId) -> Option<MixKey> {
        let is_of_project = |key: &MixKey| {
            self.members(*key).any(|(other, track)| other != id && track.project == Some(project))
        };
        let claimed = self.mixes.iter().filter(|(_, mix)| mix.answers_to(claim));
        claimed.map(|(key, _)| *key).find(is_of_project)
    }

    fn seat_in_project(&mut self, id: TrackId, claim: Claim, project: ProjectId) {
        let mix = self.home(id, &claim, project).unwrap_or_else(|| self.open(&claim));
        self.join(id, mix, claim);
    }

    fn seat_unaided(&mut self, id: TrackId, claim: Claim) {
        let is_free = |key: &MixKey| !self.is_taken(*key, claim.seat);
        let is_of_edition = |mix: &Mix| mix.edition == claim.edition;
        let copies = self.mixes.iter().rev().filter(|(_, mix)| {
            mix.is_opening && mix.copy_of == Some(claim.mix) && is_of_edition(mix)
        });
        let copy = copies.map(|(key, _)| *key).find(is_free);
        let original = self.original(&claim).filter(is_free);
        let known = original.and_then(|key| Some((key, self.mixes.get(&key)?)));
        match (copy, known) {
            (Some(copy), _) => self.join(id, copy, claim),
            (None, Some((key, mix))) if is_of_edition(mix) => self.join(id, key, claim),
            (None, Some((key, mix))) if mix.vacated.contains_key(&claim.seat) => {
                self.join(id, key, claim);
                self.tracks.entry(id).and_modify(|track| track.is_on_trial = true);
            }
            _ => {
                let mix = self.open(&claim);
                self.join(id, mix, claim);
                self.take_along_those_on_trial(mix, &claim);
            }
        }
    }

    /// What looked like undone deletions were the first tracks of this copy.
    fn take_along_those_on_trial(&mut self, copy: MixKey, claim: &Claim) {
        let is_of_copy = |own: &Claim| (own.mix, own.edition) == (claim.mix, claim.edition);
        let on_trial = self.tracks.iter().filter(|(_, track)| track.is_on_trial);
        let mistaken: Vec<_> = on_trial
            .filter_map(|(id, track)| Some((*id, track.claim.filter(is_of_copy)?)))
            .filter(|(_, own)| own.seat != claim.seat)
            .collect();
        for (id, own) in mistaken {
            self.stand_up(id);
            self.join(id, copy, own);
        }
    }

    /// An empty mix, under the stored id unless that is in use.
    fn open(&mut self, claim: &Claim) -> MixKey {
        let copy_of = self.original(claim).map(|_| claim.mix);
        let id = if copy_of.is_some() { self.fresh_number() } else { claim.mix };
        let (key, vacated) = (self.fresh_key(), BTreeMap::new());
        self.mixes
            .insert(key, Mix { id, edition: claim.edition, copy_of, is_opening: true, vacated });
        key
    }

    /// A duplicate is given a seat of its own.
    fn join(&mut self, id: TrackId, key: MixKey, claim: Claim) {
        let seat = if self.is_taken(key, claim.seat) { self.fresh_number() } else { claim.seat };
        let Some((mix, track)) = self.mixes.get_mut(&key).zip(self.tracks.get_mut(&id)) else {
            return;
        };
        let is_expected = seat == claim.seat && mix.edition == claim.edition;
        track.earlier_lives = mix.vacated.remove(&seat).unwrap_or_default();
        track.claim = track.project.is_none().then_some(claim);
        self.sit(id, key, Claim { seat, ..claim });
        if !is_expected {
            self.note_change(key);
        }
    }

    fn sit(&mut self, id: TrackId, mix: MixKey, Claim { seat, group, .. }: Claim) {
        self.tracks.entry(id).and_modify(|track| track.place = Some(Place { mix, seat, group }));
    }

    /// Leaves the seat as it was found.
    fn stand_up(&mut self, id: TrackId) {
        let Some(track) = self.tracks.get_mut(&id) else { return };
        (track.claim, track.is_on_trial) = (None, false);
        let Some(place) = track.place.take() else { return };
        let earlier_lives = std::mem::take(&mut track.earlier_lives);
        if let Some(mix) = self.mixes.get_mut(&place.mix).filter(|_| !earlier_lives.is_empty()) {
            mix.vacated.insert(place.seat, earlier_lives);
        }
        self.note_change(place.mix);
    }
}

impl Mix {
    fn answers_to(&self, claim: &Claim) -> bool {
        self.id == claim.mix || self.copy_of == Some(claim.mix)
    }
}
