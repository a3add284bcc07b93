//! The instances in this process, so that an editor can show and reach the others.

use super::history::InstanceId;
use super::shared::Instance;
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

static ALL: Mutex<Vec<Weak<Instance>>> = Mutex::new(Vec::new());

pub fn join(instance: &Arc<Instance>) {
    ALL.lock().push(Arc::downgrade(instance));
}

pub fn leave(instance: &Instance) {
    ALL.lock().retain(|other| !std::ptr::eq(other.as_ptr(), instance));
}

/// The others that are the same user's.
pub fn of(instance: &Instance) -> Vec<Arc<Instance>> {
    let is_neighbour = |other: &Arc<Instance>| {
        !std::ptr::eq(&**other, instance) && other.settings().0 == instance.settings().0
    };
    ALL.lock().iter().filter_map(Weak::upgrade).filter(is_neighbour).collect()
}

/// `instance` itself or one of those, unless it has gone.
pub fn find(instance: &Arc<Instance>, id: InstanceId) -> Option<Arc<Instance>> {
    let other = || of(instance).into_iter().find(|other| other.id() == id);
    (instance.id() == id).then(|| instance.clone()).or_else(other)
}
