//! What the editor can take back or compare. It outlives the window. Only the preset's name is
//! saved.

use super::link::Membership;
use crate::heads::library::SharedHead;
use crate::settings::NamedPreset;
use auricle_engine::Correction;
use nice_plug::prelude::ParamPtr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const MAX_STEPS: usize = 100;

/// One thing that the editor can set, with a value for it.
#[derive(Clone)]
pub enum Setting {
    /// Normalised.
    Param(ParamPtr, f32),
    /// `None` for the default head.
    Head(Option<Arc<SharedHead>>),
    Correction(Option<Arc<Correction>>),
    Membership(Membership),
    /// Only its name in the header.
    Preset(Option<Arc<NamedPreset>>),
}

impl Setting {
    pub fn is_same_thing(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Param(own, _), Self::Param(other, _)) => own == other,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Names an instance for as long as the library is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(u64);

impl InstanceId {
    pub fn next() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What to set to undo one gesture, or to redo it, and in which instances.
pub type Step = Vec<(InstanceId, Setting)>;

#[derive(Default)]
pub struct Steps {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
}

impl Steps {
    pub fn push(&mut self, step: Step) {
        self.redo.clear();
        self.undo.drain(..(self.undo.len() + 1).saturating_sub(MAX_STEPS));
        self.undo.push(step);
    }
}

#[derive(Default)]
pub struct History {
    pub steps: Steps,
    pub is_on_b: bool,
    /// The side of A/B that is not playing, once there has been one, with its own steps.
    pub other_side: Option<(Step, Steps)>,
    pub preset: Option<Arc<NamedPreset>>,
}
