//! Which tracks there are, and where each sits.

use std::collections::BTreeMap;

/// Names a track for as long as the roster lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TrackId(u64);

/// The host's own name for an open project. It is never stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProjectId(pub u64);

/// Names a mix for as long as the roster lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct MixKey(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub(super) mix: MixKey,
    pub(super) seat: u64,
    pub(super) group: Option<u64>,
}

/// A place as a project stores it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    pub mix: u64,
    pub seat: u64,
    /// Changes whenever a track joins or leaves, so that equal editions have the same seats.
    pub edition: u64,
    pub group: Option<u64>,
}

#[derive(Default)]
pub(super) struct Track {
    pub project: Option<ProjectId>,
    pub place: Option<Place>,
    /// What it was restored with, until the host names its project or the user moves it.
    pub claim: Option<Claim>,
    /// It has a deleted track's seat, but may yet prove to be of a copy of the project.
    pub is_on_trial: bool,
    /// The deleted tracks that it is the return of.
    pub earlier_lives: Vec<TrackId>,
}

pub(super) struct Mix {
    pub id: u64,
    pub edition: u64,
    /// The id that it was stored under, where another mix had that already.
    pub copy_of: Option<u64>,
    /// Whether the rest of that copy may still be on its way.
    pub is_opening: bool,
    /// The seats of deleted tracks, with who has sat there.
    pub vacated: BTreeMap<u64, Vec<TrackId>>,
}

pub struct Roster {
    pub(super) tracks: BTreeMap<TrackId, Track>,
    pub(super) mixes: BTreeMap<MixKey, Mix>,
    count: u64,
    random: fastrand::Rng,
}

impl Roster {
    pub fn new(seed: u64) -> Self {
        Self {
            tracks: BTreeMap::new(),
            mixes: BTreeMap::new(),
            count: 0,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Small enough for any reader of JSON.
    pub(super) fn fresh_number(&mut self) -> u64 {
        self.random.u64(1..1 << 53)
    }

    pub fn add(&mut self) -> TrackId {
        self.count += 1;
        self.tracks.insert(TrackId(self.count), Track::default());
        TrackId(self.count)
    }

    pub fn delete(&mut self, id: TrackId) {
        let Some(track) = self.tracks.remove(&id) else { return };
        let Some(place) = track.place else { return };
        if let Some(mix) = self.mixes.get_mut(&place.mix) {
            mix.vacated.insert(place.seat, [track.earlier_lives, vec![id]].concat());
        }
        self.note_change(place.mix);
        self.settle();
    }

    /// Says that no project is being opened: the user has acted, or time has passed.
    pub fn settle(&mut self) {
        self.tracks.values_mut().for_each(|track| track.is_on_trial = false);
        self.mixes.values_mut().for_each(|mix| mix.is_opening = false);
    }

    /// The track itself, or the one that came back when its deletion was undone.
    pub fn heir(&self, id: TrackId) -> Option<TrackId> {
        let is_heir =
            |(own, track): &(&TrackId, &Track)| **own == id || track.earlier_lives.contains(&id);
        self.tracks.iter().find(is_heir).map(|(own, _)| *own)
    }

    pub fn place(&self, id: TrackId) -> Option<Place> {
        self.tracks.get(&id)?.place
    }

    pub fn claim(&self, id: TrackId) -> Option<Claim> {
        let Place { mix, seat, group } = self.place(id)?;
        let mix = self.mixes.get(&mix)?;
        Some(Claim { mix: mix.id, seat, edition: mix.edition, group })
    }

    pub(super) fn members(&self, mix: MixKey) -> impl Iterator<Item = (TrackId, &Track)> {
        let is_member = move |track: &Track| track.place.is_some_and(|place| place.mix == mix);
        self.tracks
            .iter()
            .filter(move |(_, track)| is_member(track))
            .map(|(id, track)| (*id, track))
    }

    pub(super) fn is_taken(&self, mix: MixKey, seat: u64) -> bool {
        self.members(mix).any(|(_, track)| track.place.is_some_and(|place| place.seat == seat))
    }

    pub(super) fn fresh_key(&mut self) -> MixKey {
        self.count += 1;
        MixKey(self.count)
    }

    /// A mix ends with its last track.
    pub(super) fn note_change(&mut self, key: MixKey) {
        let edition = self.fresh_number();
        if self.members(key).next().is_none() {
            self.mixes.remove(&key);
        } else if let Some(mix) = self.mixes.get_mut(&key) {
            mix.edition = edition;
        }
    }

    /// Moves a track at the user's word, to a place that [`Self::place`] or one of the plans below
    /// has given.
    pub fn move_to(&mut self, id: TrackId, mut place: Option<Place>) {
        let own = self.place(id).map(|own| (own.mix, own.seat));
        // By the time of an Undo, another may have the seat.
        if let Some(place) = &mut place
            && own != Some((place.mix, place.seat))
            && self.is_taken(place.mix, place.seat)
        {
            place.seat = self.fresh_number();
        }
        let Some(track) = self.tracks.get_mut(&id) else { return };
        let before = std::mem::replace(&mut track.place, place);
        track.claim = None;
        if let Some(place) = place {
            let id = self.fresh_number();
            let vacated = BTreeMap::new();
            let fresh = Mix { id, edition: 0, copy_of: None, is_opening: false, vacated };
            self.mixes.entry(place.mix).or_insert(fresh);
        }
        before.into_iter().chain(place).for_each(|place| self.note_change(place.mix));
        self.settle();
    }

    /// Where `id` would sit in `mix`.
    fn place_in(&mut self, mix: MixKey, id: TrackId, group: Option<u64>) -> Place {
        let own = self.place(id).filter(|place| place.mix == mix);
        Place { mix, seat: own.map_or_else(|| self.fresh_number(), |own| own.seat), group }
    }

    fn mix_for(&mut self, id: TrackId) -> MixKey {
        self.place(id).map_or_else(|| self.fresh_key(), |place| place.mix)
    }

    /// The places that put `others` in the mix of `host`. Links among them stay, and none is made.
    pub fn plan_adding(&mut self, host: TrackId, others: &[TrackId]) -> Vec<(TrackId, Place)> {
        let mix = self.mix_for(host);
        let mut renamed = BTreeMap::new();
        let mut plan = Vec::new();
        for id in [host].iter().chain(others).copied() {
            let group = self.place(id).and_then(|place| {
                let group = place.group?;
                let fresh = if place.mix == mix { group } else { self.fresh_number() };
                Some(*renamed.entry((place.mix, group)).or_insert(fresh))
            });
            plan.push((id, self.place_in(mix, id, group)));
        }
        plan
    }

    /// The places that link `others` with `host`, and with those that it is linked with.
    pub fn plan_linking(&mut self, host: TrackId, others: &[TrackId]) -> Vec<(TrackId, Place)> {
        let mix = self.mix_for(host);
        let group = self.place(host).and_then(|place| place.group);
        let group = group.unwrap_or_else(|| self.fresh_number());
        [host].iter().chain(others).map(|id| (*id, self.place_in(mix, *id, Some(group)))).collect()
    }

    /// The place in which `id` is still of its mix, but linked with none.
    pub fn plan_unlinking(&self, id: TrackId) -> Option<Place> {
        self.place(id).map(|place| Place { group: None, ..place })
    }
}
