//! What passes between linked instances.

use super::link::Membership;
use super::neighbours;
use super::shared::Instance;
use crate::heads::wish::Wish;
use crate::heads::{Asker, library};
use nice_plug::prelude::ParamPtr;
use std::sync::Arc;

/// The other members of its group.
pub fn partners(instance: &Instance) -> Vec<Arc<Instance>> {
    let Some(group) = instance.link().group() else { return Vec::new() };
    let mut all = neighbours::of(instance);
    all.retain(|other| other.link().is_in(Some(&group)));
    all
}

/// Each partner with its own `param`, if that is one that a link shares.
pub fn counterparts(instance: &Instance, param: ParamPtr) -> Vec<(Arc<Instance>, ParamPtr)> {
    let Some(index) = instance.controls().linked().iter().position(|own| *own == param) else {
        return Vec::new();
    };
    let with_param = |other: Arc<Instance>| {
        let param = other.controls().linked()[index];
        (other, param)
    };
    partners(instance).into_iter().map(with_param).collect()
}

/// Gives `instance` and its partners the head at once, so that a project saved meanwhile has it in all.
pub fn ask_for_head(instance: &Instance, wish: Wish) {
    partners(instance).iter().for_each(|other| other.heads().ask(wish.clone(), Asker::Companion));
    instance.heads().ask(wish, Asker::User);
}

pub fn membership(instance: &Instance) -> Membership {
    // SAFETY: `instance` keeps its parameters alive.
    let value = |param: ParamPtr| unsafe { param.unmodulated_normalized_value() };
    Membership {
        group: instance.link().group(),
        values: instance.controls().linked().into_iter().map(value).collect(),
        head: instance.heads().chosen(),
    }
}

/// Changes `instance` alone.
pub fn set_membership(instance: &Instance, wanted: &Membership) {
    let before = membership(instance);
    let values = wanted.values.iter().zip(before.values);
    for (param, (wanted, present)) in instance.controls().linked().into_iter().zip(values) {
        if *wanted != present {
            // SAFETY: the parameter is that instance's own.
            unsafe { instance.host().outbox().whole_gesture(param, *wanted) };
        }
    }
    if !library::is_same_head(wanted.head.as_ref(), before.head.as_ref()) {
        instance.heads().ask(Wish::AtHand(wanted.head.clone()), Asker::Companion);
    }
    if !instance.link().is_in(wanted.group.as_ref()) {
        instance.link().join(wanted.group.clone());
        instance.mark_changed();
        partners(instance).iter().for_each(|other| other.mark_changed());
    }
}
