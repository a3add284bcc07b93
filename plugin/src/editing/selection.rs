//! The tracks of one window at one moment. What is drawn and what is edited both come from here.

use crate::instance::Instance;
use crate::roster::{Reach, Spread, TrackId};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone)]
pub struct Selection {
    owner: Arc<Instance>,
    reach: Reach,
    tracks: BTreeMap<TrackId, Arc<Instance>>,
    may_record: bool,
}

impl Selection {
    /// For the window of `owner`, in which the user has picked these tracks, the lead last.
    pub fn new(owner: &Arc<Instance>, picked: &[TrackId]) -> Self {
        let active = owner.registry().all().into_iter().filter(|track| track.heads().is_active());
        let tracks: BTreeMap<_, _> =
            active.chain([owner.clone()]).map(|track| (track.id(), track)).collect();
        let reach =
            owner.registry().roster().reach(owner.id(), picked, |id| tracks.contains_key(&id));
        let may_record = owner.audio().pulse().is_playing
            && reach.selected.iter().any(|id| tracks[id].host().may_write_automation());
        Self { owner: owner.clone(), reach, tracks, may_record }
    }

    /// Whose window it is.
    pub fn owner(&self) -> &Arc<Instance> {
        &self.owner
    }

    /// The selected track whose values are on show.
    pub fn lead(&self) -> &Arc<Instance> {
        self.get(self.reach.lead).unwrap_or(&self.owner)
    }

    pub fn reach(&self) -> &Reach {
        &self.reach
    }

    /// Whether the song plays, in a host that may be writing automation.
    pub fn may_record(&self) -> bool {
        self.may_record
    }

    pub fn get(&self, id: TrackId) -> Option<&Arc<Instance>> {
        self.tracks.get(&id)
    }

    pub(super) fn all_of(&self, ids: &[TrackId]) -> Vec<Arc<Instance>> {
        ids.iter().filter_map(|id| self.get(*id)).cloned().collect()
    }

    pub(super) fn reached(&self, spread: Spread) -> Vec<Arc<Instance>> {
        self.all_of(&self.reach.of(spread, self.may_record))
    }

    pub fn is_monitoring(&self, id: TrackId) -> bool {
        self.get(id).is_some_and(|track| track.is_monitoring())
    }

    /// Those that a gesture on many tracks takes in, without their being clicked one by one.
    pub fn sweepable(&self) -> Vec<TrackId> {
        self.reach.shown.iter().copied().filter(|id| !self.is_monitoring(*id)).collect()
    }

    /// Among those that are shown or left out.
    pub fn linked_with(&self, id: TrackId) -> Vec<TrackId> {
        let roster = self.owner.registry().roster();
        self.tracks.keys().copied().filter(|other| roster.are_linked(id, *other)).collect()
    }
}
