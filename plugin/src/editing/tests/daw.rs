//! A host for instances with no threads, so that a head stays in training until a test says.

use crate::heads::saved::Fields;
use crate::instance::{Instance, Registry, TrackInfo};
use crate::roster::{ProjectId, Purpose};
use crate::settings::Settings;
use nice_plug::prelude::Params;
use std::sync::Arc;

/// What a host says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Manner {
    Nothing,
    Purposes,
    ProjectBeforeState,
    ProjectAfterState,
}

impl Manner {
    pub const ALL: [Self; 4] =
        [Self::Nothing, Self::Purposes, Self::ProjectBeforeState, Self::ProjectAfterState];

    pub fn names_projects(self) -> bool {
        matches!(self, Self::ProjectBeforeState | Self::ProjectAfterState)
    }
}

#[derive(Clone)]
pub struct State(Vec<f32>, Fields);

pub struct Plugin(Arc<Instance>);

impl std::ops::Deref for Plugin {
    type Target = Arc<Instance>;

    fn deref(&self) -> &Arc<Instance> {
        &self.0
    }
}

impl Plugin {
    pub fn save(&self) -> State {
        let values =
            (0..self.params().len()).map(|index| crate::editing::settings::value_at(self, index));
        State(values.collect(), self.0.serialize_fields())
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.registry().leave(self.id());
    }
}

pub struct Daw {
    manner: Manner,
    registry: Arc<Registry<Instance>>,
}

impl Daw {
    pub fn new(manner: Manner) -> Self {
        Self { manner, registry: Arc::default() }
    }

    pub fn insert(
        &self,
        project: usize,
        is_master: bool,
        state: Option<(&State, Purpose)>,
    ) -> Plugin {
        let plugin = Plugin(Arc::new(Instance::new(Settings::default(), self.registry.clone())));
        self.registry.enter(plugin.id(), &plugin);
        plugin.host().set_track(TrackInfo { is_master, ..TrackInfo::default() });
        if self.manner == Manner::ProjectBeforeState {
            plugin.name_project(ProjectId(project as u64));
        }
        state.into_iter().for_each(|(state, purpose)| self.load(&plugin, state, purpose));
        if self.manner == Manner::ProjectAfterState {
            plugin.name_project(ProjectId(project as u64));
        }
        plugin.heads().activate(48e3, 2, plugin.controls()).unwrap();
        plugin
    }

    pub fn load(&self, plugin: &Plugin, State(values, fields): &State, purpose: Purpose) {
        for (param, value) in plugin.params().iter().zip(values) {
            // SAFETY: the instance keeps its parameters alive.
            unsafe { param._internal_set_normalized_value(*value) };
        }
        let purpose = if self.manner == Manner::Purposes { purpose } else { Purpose::Unsaid };
        plugin.host().with_purpose(purpose, || plugin.0.deserialize_fields(fields));
    }

    /// The seconds between two things that a user does.
    pub fn pause(&self) {
        self.registry.roster().settle();
    }
}
