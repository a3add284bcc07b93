//! Which instances have one room and one head. Each still holds all of its own values: a link only
//! says whom an edit reaches.
//!
//! Hosts do not say which project an instance belongs to, and two projects that are open together
//! may be copies of one. So each member of a group has a seat, and a second claim to a seat starts
//! another group. The group's id changes whenever one joins, which tells apart copies that have
//! grown since.

use crate::heads::library::{self, SharedHead};
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

/// As a project stores it: the group's id and the seat.
pub type SavedLink = [u64; 2];

static GROUPS: Mutex<Vec<Weak<Group>>> = Mutex::new(Vec::new());

pub struct Group(Mutex<Seats>);

struct Seats {
    id: u64,
    /// The id by which the rest of a copied project finds it.
    copy_of: Option<u64>,
    taken: Vec<u64>,
}

/// Small enough for any reader of JSON.
fn new_id() -> u64 {
    fastrand::u64(..1 << 53)
}

impl Group {
    pub fn new() -> Arc<Self> {
        Self::listed(new_id(), None, &mut GROUPS.lock())
    }

    fn listed(id: u64, copy_of: Option<u64>, groups: &mut Vec<Weak<Self>>) -> Arc<Self> {
        let group = Arc::new(Self(Mutex::new(Seats { id, copy_of, taken: Vec::new() })));
        groups.retain(|group| group.strong_count() > 0);
        groups.push(Arc::downgrade(&group));
        group
    }
}

/// An instance's group, with the room and the head that it has there.
#[derive(Clone)]
pub struct Membership {
    pub group: Option<Arc<Group>>,
    /// Of the linked parameters, normalised.
    pub values: Vec<f32>,
    pub head: Option<Arc<SharedHead>>,
}

impl PartialEq for Membership {
    fn eq(&self, other: &Self) -> bool {
        self.group.as_ref().map(Arc::as_ptr) == other.group.as_ref().map(Arc::as_ptr)
            && self.values.iter().zip(&other.values).all(|(own, other)| (own - other).abs() < 1e-5)
            && library::is_same_head(self.head.as_ref(), other.head.as_ref())
    }
}

struct Seat {
    group: Arc<Group>,
    number: u64,
}

impl Seat {
    fn take(group: Arc<Group>, number: u64) -> Self {
        group.0.lock().taken.push(number);
        Self { group, number }
    }

    fn restore([id, number]: SavedLink) -> Self {
        let mut groups = GROUPS.lock();
        let of_id = |group: &Arc<Group>| {
            let seats = group.0.lock();
            seats.id == id || seats.copy_of == Some(id)
        };
        let known: Vec<_> = groups.iter().filter_map(Weak::upgrade).filter(of_id).collect();
        // The newest is that of the project that is being opened.
        let group = match known.last() {
            Some(group) if !group.0.lock().taken.contains(&number) => group.clone(),
            Some(_) => Group::listed(new_id(), Some(id), &mut groups),
            None => Group::listed(id, None, &mut groups),
        };
        Self::take(group, number)
    }

    /// Whether it is what `saved` was saved from, or opened as.
    fn is(&self, [id, number]: SavedLink) -> bool {
        let seats = self.group.0.lock();
        self.number == number && (seats.id == id || seats.copy_of == Some(id))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.group.0.lock().taken.retain(|number| *number != self.number);
    }
}

/// One instance's. Not for the audio thread.
#[derive(Default)]
pub struct Link(Mutex<Option<Seat>>);

impl Link {
    pub fn group(&self) -> Option<Arc<Group>> {
        self.0.lock().as_ref().map(|seat| seat.group.clone())
    }

    pub fn is_in(&self, group: Option<&Arc<Group>>) -> bool {
        self.group().as_ref().map(Arc::as_ptr) == group.map(Arc::as_ptr)
    }

    /// What the group's other members store changes too.
    pub fn join(&self, group: Option<Arc<Group>>) {
        if let Some(group) = &group {
            let mut seats = group.0.lock();
            seats.id = new_id();
            seats.copy_of = None;
        }
        *self.0.lock() = group.map(|group| Seat::take(group, new_id()));
    }

    pub fn save(&self) -> Option<SavedLink> {
        self.0.lock().as_ref().map(|seat| [seat.group.0.lock().id, seat.number])
    }

    pub fn restore(&self, saved: Option<SavedLink>) {
        let mut seat = self.0.lock();
        if !seat.as_ref().zip(saved).is_some_and(|(seat, saved)| seat.is(saved)) {
            *seat = None;
            *seat = saved.map(Seat::restore);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linked<const N: usize>() -> [Link; N] {
        let group = Group::new();
        let links = std::array::from_fn(|_| Link::default());
        links.iter().for_each(|link| link.join(Some(group.clone())));
        links
    }

    fn opened<const N: usize>(project: [Option<SavedLink>; N]) -> [Link; N] {
        project.map(|saved| {
            let link = Link::default();
            link.restore(saved);
            link
        })
    }

    fn are_linked(a: &Link, b: &Link) -> bool {
        a.group().is_some() && b.is_in(a.group().as_ref())
    }

    #[test]
    fn a_project_opens_linked_and_saves_as_it_was() {
        let project = linked::<3>().each_ref().map(Link::save);
        let links = opened(project);
        assert!(are_linked(&links[0], &links[1]) && are_linked(&links[0], &links[2]));
        links[1].restore(project[1]);
        assert_eq!(links.each_ref().map(Link::save), project);
    }

    #[test]
    fn a_copy_of_an_open_project_is_linked_within_itself_alone() {
        let first = linked::<3>();
        let project = first.each_ref().map(Link::save);
        let copy = opened(project);
        assert!(are_linked(&copy[0], &copy[2]) && !are_linked(&copy[1], &first[1]));
        copy[0].restore(project[0]);
        assert!(are_linked(&copy[0], &copy[2]));
    }

    #[test]
    fn a_copy_that_has_gained_a_track_keeps_that_to_itself() {
        let [a, b] = linked();
        let (older, added) = ([a.save(), b.save()], Link::default());
        added.join(a.group());
        let newer = [added.save(), a.save(), b.save()];
        drop((a, b, added));
        let (older, newer) = (opened(older), opened(newer));
        assert!(are_linked(&newer[0], &newer[2]) && !are_linked(&newer[0], &older[0]));
    }
}
