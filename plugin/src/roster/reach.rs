//! Which tracks a window shows, and which of them an edit reaches.

use super::seating::{Roster, TrackId};

/// How far a kind of edit goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    /// To the one track whose values are on show. A headphone correction is heard once.
    Lead,
    Selected,
    /// To those and their links.
    Head,
    /// The same, for a value that a host can record.
    SharedParam,
}

/// The tracks of one window. All lists are oldest first.
#[derive(Clone, Debug, Hash, PartialEq)]
pub struct Reach {
    /// Those that are known to be of its project.
    pub shown: Vec<TrackId>,
    /// Those that may be, in sets that belong together. No edit reaches them.
    pub left_out: Vec<Vec<TrackId>>,
    /// The selected track whose values are on show.
    pub lead: TrackId,
    pub selected: Vec<TrackId>,
    /// Linked with a selected track, and not selected themselves.
    pub partners: Vec<TrackId>,
}

impl Reach {
    /// A host records each track's own lanes. What a link spread to tracks that are not being
    /// recorded would be heard once, and never replayed. So it waits while a host `may_record`.
    pub fn of(&self, spread: Spread, may_record: bool) -> Vec<TrackId> {
        match spread {
            Spread::Lead => vec![self.lead],
            Spread::Selected => self.selected.clone(),
            Spread::SharedParam if may_record => self.selected.clone(),
            Spread::Head | Spread::SharedParam => [&self.selected[..], &self.partners].concat(),
        }
    }
}

impl Roster {
    /// Whether the host has said that they are in one project, or that they are not.
    fn is_same_project(&self, ids: [TrackId; 2]) -> Option<bool> {
        let [own, other] = ids.map(|id| self.tracks.get(&id).and_then(|track| track.project));
        Some(own? == other?)
    }

    pub fn are_strangers(&self, own: TrackId, other: TrackId) -> bool {
        self.is_same_project([own, other]) == Some(false)
    }

    fn are_together(&self, own: TrackId, other: TrackId) -> bool {
        let is_same_mix =
            || self.place(own).zip(self.place(other)).is_some_and(|(a, b)| a.mix == b.mix);
        own == other || self.is_same_project([own, other]).unwrap_or_else(is_same_mix)
    }

    pub fn are_linked(&self, own: TrackId, other: TrackId) -> bool {
        let group = |id| self.place(id).and_then(|place| Some((place.mix, place.group?)));
        own != other
            && group(own).is_some()
            && group(own) == group(other)
            && !self.are_strangers(own, other)
    }

    /// For the window of `owner`, in which the user has picked these, the lead last. Tracks that
    /// the host has switched off are neither shown nor reached.
    pub fn reach(
        &self,
        owner: TrackId,
        picked: &[TrackId],
        is_active: impl Fn(TrackId) -> bool,
    ) -> Reach {
        let others = self.tracks.keys().copied().filter(|id| !self.are_strangers(owner, *id));
        let (mut shown, uncertain): (Vec<_>, Vec<_>) = others
            .filter(|id| *id != owner && is_active(*id))
            .partition(|id| self.are_together(owner, *id));
        shown.push(owner);
        shown.sort();
        let mut left_out: Vec<Vec<TrackId>> = Vec::new();
        for id in uncertain {
            match left_out.iter_mut().find(|set| self.are_together(set[0], id)) {
                Some(set) => set.push(id),
                None => left_out.push(vec![id]),
            }
        }
        let lead = picked.iter().copied().rfind(|id| shown.contains(id)).unwrap_or(owner);
        let (selected, mut partners): (Vec<_>, Vec<_>) =
            shown.iter().partition(|id| **id == lead || picked.contains(id));
        partners.retain(|id| selected.iter().any(|own| self.are_linked(*own, *id)));
        Reach { shown, left_out, lead, selected, partners }
    }
}
