//! What the editor can take back or compare. It outlives the window. Only the preset's name is
//! saved.

use crate::heads::wish::Wish;
use crate::roster::{Place, TrackId};
use crate::settings::NamedPreset;
use auricle_engine::Correction;

use std::sync::Arc;

const MAX_STEPS: usize = 100;

/// One thing that the editor can set in a track, with a value for it.
#[derive(Clone, PartialEq)]
pub enum Setting {
    /// Its place among [`super::Instance::params`], and its normalised value.
    Param(usize, f32),
    Head(Wish),
    Correction(Option<Arc<Correction>>),
    Place(Option<Place>),
    Sides(Sides),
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

/// A track's A and B.
#[derive(Clone, Default, PartialEq)]
pub struct Sides {
    pub is_on_b: bool,
    /// The one that is not playing, once there has been one.
    pub other: Option<Vec<Setting>>,
}

/// What to set to undo one gesture, or to redo it, and in which instances.
pub type Step = Vec<(TrackId, Setting)>;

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
    /// Of the edits made in this track's window, whichever tracks they reached.
    pub steps: Steps,
    pub sides: Sides,
    pub preset: Option<Arc<NamedPreset>>,
}
