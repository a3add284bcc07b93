//! Random histories of real instances, each step checked against a model that knows which project
//! every track is in.

mod daw;
mod model;

use super::{Gestures, Selection};
use crate::heads::saved::SavedHead;
use crate::roster::Purpose;
use crate::settings::{FACTORY_PRESETS, values_of};
use auricle_tests::sofa_writer::Sofa;
use daw::{Daw, Manner, Plugin, State};
use model::{Change, Model, Track};
use nice_plug::prelude::Param;
use proptest::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;

const MOST_TRACKS: usize = 14;
const HEADS: [&str; 2] = ["history-a.sofa", "history-b.sofa"];

#[derive(Clone, Copy, Debug)]
enum Edit {
    Gain(i8),
    Decay(i8),
    Head(usize),
    Preset(usize),
    Unlink,
}

/// Tracks are named by their place among those that there are, counted round.
#[derive(Clone, Debug)]
enum Action {
    Add { beside: usize, is_monitoring: bool },
    Delete(usize),
    UndoDeletion(usize),
    Duplicate(usize),
    HostPreset { from: usize, to: usize },
    Save(usize),
    OpenSaved { turn: usize },
    Train(usize),
    LinkProject { window: usize },
    Edit { window: usize, picks: Vec<usize>, edit: Edit },
    Undo { window: usize },
}

fn action() -> impl Strategy<Value = Action> {
    let track = || 0..MOST_TRACKS;
    // Few windows, so that Undo often meets an edit.
    let window = || 0..3usize;
    let edit = prop_oneof![
        (-12..6i8).prop_map(Edit::Gain),
        (1..5i8).prop_map(Edit::Decay),
        (0..HEADS.len()).prop_map(Edit::Head),
        (0..FACTORY_PRESETS.len()).prop_map(Edit::Preset),
        Just(Edit::Unlink),
    ];
    prop_oneof![
        2 => (track(), prop::bool::weighted(0.2))
            .prop_map(|(beside, is_monitoring)| Action::Add { beside, is_monitoring }),
        3 => track().prop_map(Action::Delete),
        2 => track().prop_map(Action::UndoDeletion),
        1 => track().prop_map(Action::Duplicate),
        1 => (track(), track()).prop_map(|(from, to)| Action::HostPreset { from, to }),
        2 => track().prop_map(Action::Save),
        2 => track().prop_map(|turn| Action::OpenSaved { turn }),
        1 => track().prop_map(Action::Train),
        3 => window().prop_map(|window| Action::LinkProject { window }),
        6 => (window(), prop::collection::vec(track(), 0..3), edit)
            .prop_map(|(window, picks, edit)| Action::Edit { window, picks, edit }),
        4 => window().prop_map(|window| Action::Undo { window }),
    ]
}

/// The plugin and the model, side by side. Tracks go by the model's numbers.
struct Both<'a> {
    daw: Daw,
    plugins: BTreeMap<usize, Plugin>,
    model: Model,
    deleted: BTreeMap<usize, State>,
    saved: Vec<(usize, Track, State)>,
    folder: &'a Path,
}

impl Both<'_> {
    fn track(&self, place: usize) -> usize {
        *self.plugins.keys().nth(place % self.plugins.len()).unwrap()
    }

    fn insert(&mut self, number: usize, state: Option<(&State, Purpose)>) {
        let Track { project, is_monitoring, .. } = self.model.tracks[&number];
        self.plugins.insert(number, self.daw.insert(project, is_monitoring, state));
    }

    fn window(&self, owner: usize, picks: &[usize]) -> Gestures {
        let owner = &self.plugins[&owner];
        let picks: Vec<_> = picks.iter().map(|pick| self.plugins[pick].id()).collect();
        let mut gestures = Gestures::new(owner);
        gestures.select(Selection::new(owner, &picks));
        gestures
    }

    fn act(&mut self, action: Action) {
        let has_room = self.plugins.len() < MOST_TRACKS;
        match action {
            Action::Add { beside, is_monitoring } if has_room => {
                let number =
                    self.model.add(self.model.tracks[&self.track(beside)].project, is_monitoring);
                self.insert(number, None);
            }
            Action::Delete(track) if self.plugins.len() > 1 => {
                let track = self.track(track);
                self.deleted.insert(track, self.plugins.remove(&track).unwrap().save());
                self.model.delete(track);
            }
            Action::UndoDeletion(place) if !self.deleted.is_empty() => {
                let track = *self.deleted.keys().nth(place % self.deleted.len()).unwrap();
                let state = self.deleted.remove(&track).unwrap();
                self.model.undo_deletion(track);
                self.insert(track, Some((&state, Purpose::Project)));
            }
            Action::Duplicate(track) if has_room => {
                let (track, state) = (self.track(track), self.plugins[&self.track(track)].save());
                let number = self.model.duplicate(track);
                self.insert(number, Some((&state, Purpose::Duplicate)));
            }
            Action::HostPreset { from, to } if self.model.knows_a_preset(self.track(to)) => {
                let (from, to) = (self.track(from), self.track(to));
                self.daw.load(&self.plugins[&to], &self.plugins[&from].save(), Purpose::Preset);
                self.model.host_preset(from, to);
            }
            Action::Save(track) => {
                let all = self.model.project_of(self.track(track)).into_iter();
                let save =
                    |track| (track, self.model.tracks[&track].clone(), self.plugins[&track].save());
                self.saved = all.map(save).collect();
            }
            Action::OpenSaved { turn } if has_room && !self.saved.is_empty() => {
                self.open_saved(turn)
            }
            Action::Train(track) => {
                let plugin = &self.plugins[&self.track(track)];
                plugin.heads().settle(plugin.controls());
            }
            Action::LinkProject { window } => self.link_project(self.track(window)),
            Action::Edit { window, picks, edit } => {
                let picks: Vec<_> = picks.into_iter().map(|pick| self.track(pick)).collect();
                self.edit(self.track(window), &picks, edit);
            }
            Action::Undo { window } => {
                let owner = self.track(window);
                self.window(owner, &[]).undo();
                self.model.undo(owner);
            }
            _ => {}
        }
        self.daw.pause();
    }

    fn open_saved(&mut self, turn: usize) {
        let mut saved = self.saved.clone();
        saved.rotate_left(turn % self.saved.len());
        let tracks: Vec<_> =
            saved.iter().map(|(number, track, _)| (*number, track.clone())).collect();
        for (number, (.., state)) in self.model.open_copy(&tracks).into_iter().zip(&saved) {
            self.insert(number, Some((state, Purpose::Project)));
        }
    }

    /// As a user does: adds what is left out of the project, selects all, and links them.
    fn link_project(&mut self, owner: usize) {
        let id = self.plugins[&owner].id();
        let project: Vec<_> =
            self.model.project_of(owner).iter().map(|track| self.plugins[track].id()).collect();
        let mut gestures = self.window(owner, &[]);
        let mut left_out = gestures.selection().reach().left_out.concat();
        left_out.retain(|id| project.contains(id));
        gestures.add(&left_out);
        let picked = [Selection::new(&self.plugins[&owner], &[]).sweepable(), vec![id]].concat();
        gestures.select(Selection::new(&self.plugins[&owner], &picked));
        let others: Vec<_> = picked.into_iter().filter(|other| *other != id).collect();
        gestures.link(id, &others);
        self.model.link_project(owner);
    }

    fn edit(&mut self, owner: usize, picks: &[usize], edit: Edit) {
        let mut gestures = self.window(owner, picks);
        let lead = gestures.selection().lead().clone();
        let (gain, decay) = (lead.controls().gain.as_ptr(), lead.controls().decay.as_ptr());
        let (changes, is_shared) = match edit {
            Edit::Gain(db) => {
                let value = lead.controls().gain.preview_normalized(db.into());
                gestures.set_normalized(gain, value);
                (vec![Change::Gain(value)], false)
            }
            Edit::Decay(seconds) => {
                let value = lead.controls().decay.preview_normalized(seconds.into());
                gestures.drag(&lead.controls().decay, value);
                (vec![Change::Decay(value)], true)
            }
            Edit::Head(head) => {
                gestures.load(Some(self.folder.join(HEADS[head])));
                (vec![Change::Head(HEADS[head])], true)
            }
            Edit::Preset(index) => {
                let preset = FACTORY_PRESETS[index].preset();
                gestures.apply_preset("Preset", &preset);
                let values: Vec<_> = values_of(&preset, lead.controls());
                let value =
                    |param| values.iter().find(|(own, _)| *own == param).map(|(_, value)| *value);
                let changes = [value(gain).map(Change::Gain), value(decay).map(Change::Decay)];
                (changes.into_iter().flatten().collect(), false)
            }
            Edit::Unlink => {
                gestures.unlink();
                (vec![Change::Unlink], false)
            }
        };
        self.model.edit(owner, picks, &changes, is_shared);
    }

    /// An edit that changes nothing leaves no step, and the model does not know all that can change.
    fn act_and_count_steps(&mut self, action: Action) {
        let steps = |plugin: &Plugin| plugin.editor().history().steps.undo.len();
        self.act(action);
        for (owner, plugin) in &self.plugins {
            self.model.keep_steps(*owner, steps(plugin));
        }
    }

    fn check(&self) {
        let number_of =
            |id: &_| *self.plugins.iter().find(|(_, plugin)| plugin.id() == *id).unwrap().0;
        let sorted = |ids: &[_]| {
            let mut numbers: Vec<usize> = ids.iter().map(number_of).collect();
            numbers.sort();
            numbers
        };
        for (number, plugin) in &self.plugins {
            let (expected, selection) = (&self.model.tracks[number], Selection::new(plugin, &[]));
            let shown = sorted(&selection.reach().shown);
            assert!(shown.iter().all(|other| self.model.tracks[other].project == expected.project));
            assert_eq!(shown, self.model.shown(*number), "shown in {number}");
            assert_eq!(
                sorted(&selection.reach().partners),
                self.model.partners(*number),
                "linked with {number}"
            );
            let controls = plugin.controls();
            for (param, expected) in
                [(&controls.gain, expected.gain), (&controls.decay, expected.decay)]
            {
                let value = param.unmodulated_normalized_value();
                assert!(
                    (value - expected).abs() < 1e-3,
                    "{} of {number}: {value}, not {expected}",
                    param.name()
                );
            }
            let SavedHead::Readable { head, loading } = plugin.heads().save() else { panic!() };
            let loading =
                loading.map(|path| path.file_name().unwrap().to_string_lossy().into_owned());
            let name = loading.or(head.map(|head| head.stored.set.origin().file_name.clone()));
            assert_eq!(name.as_deref().unwrap_or_default(), expected.head, "head of {number}");
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn no_history_lets_an_edit_reach_a_track_that_the_model_does_not(
        manner in prop::sample::select(Manner::ALL.to_vec()),
        actions in prop::collection::vec(action(), 1..50),
    ) {
        let folder = tempfile::tempdir().unwrap();
        HEADS.iter().for_each(|name| _ = Sofa::toy().write(folder.path(), name));
        let mut both = Both {
            daw: Daw::new(manner),
            plugins: BTreeMap::new(),
            model: Model::new(manner),
            deleted: BTreeMap::new(),
            saved: Vec::new(),
            folder: folder.path(),
        };
        for _ in 0..3 {
            let number = both.model.add(0, false);
            both.insert(number, None);
        }
        for action in actions {
            both.act_and_count_steps(action);
            both.check();
        }
    }
}
