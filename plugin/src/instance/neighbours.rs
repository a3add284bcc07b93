//! The instances in this process, so that an editor can show and reach the others.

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
