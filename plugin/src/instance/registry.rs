//! The one list of the instances in a process, and the roster that says how they belong together.
//! Not for the audio thread.

use crate::roster::{Claim, Purpose, Roster, TrackId};
use parking_lot::{Mutex, MutexGuard};
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

/// States that come further apart than this are not taken for one project's opening.
const PAUSE: Duration = Duration::from_secs(5);

pub struct Registry<T> {
    roster: Mutex<Roster>,
    instances: Mutex<BTreeMap<TrackId, Weak<T>>>,
    last_restore: Mutex<Option<Instant>>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self {
            roster: Mutex::new(Roster::new(fastrand::u64(..))),
            instances: Mutex::default(),
            last_restore: Mutex::default(),
        }
    }
}

impl<T> Registry<T> {
    pub fn roster(&self) -> MutexGuard<'_, Roster> {
        self.roster.lock()
    }

    pub fn enter(&self, id: TrackId, instance: &Arc<T>) {
        self.instances.lock().insert(id, Arc::downgrade(instance));
    }

    pub fn leave(&self, id: TrackId) {
        self.instances.lock().remove(&id);
        self.roster().delete(id);
    }

    pub fn get(&self, id: TrackId) -> Option<Arc<T>> {
        self.instances.lock().get(&id)?.upgrade()
    }

    /// Of every project, oldest first.
    pub fn all(&self) -> Vec<Arc<T>> {
        self.instances.lock().values().filter_map(Weak::upgrade).collect()
    }

    pub fn restore(&self, id: TrackId, claim: Option<Claim>, purpose: Purpose) {
        let earlier = self.last_restore.lock().replace(Instant::now());
        let mut roster = self.roster();
        if earlier.is_some_and(|earlier| earlier.elapsed() > PAUSE) {
            roster.settle();
        }
        roster.restore(id, claim, purpose);
    }
}
