//! The editor's behaviour, driven through egui_kittest against a host that records its gestures.

mod controls;
mod files;
mod habits;
mod heads;
mod history;
mod links;
mod mix;
mod output;
mod stage;
mod truth;

use super::app::App;
use super::files::{Answer, Dropped};
use super::{allowed_size, theme};
use crate::controls::automate;
use crate::instance::Instance;
use crate::instance::threads::Threads;
use crate::instance::{ChannelMap, Edit, Registry};
use crate::settings::Settings;
use auricle_tests::wait_until;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use std::path::Path;
use std::sync::Arc;

/// What the host has been told since the last call, with each gesture as `(`, `=` and `)`.
fn gestures(instance: &Instance) -> String {
    std::iter::from_fn(|| instance.host().outbox().next_edit()).fold(
        String::new(),
        |log, (param, edit)| {
            match edit {
                // SAFETY: the instance keeps its parameters alive.
                Edit::Begin => format!("{log}{}(", unsafe { param.name() }),
                Edit::Set(_) => format!("{}=", log.trim_end_matches('=')),
                Edit::End => log + ")",
            }
        },
    )
}

struct Rig {
    ui: Harness<'static, App>,
    instance: Arc<Instance>,
    registry: Arc<Registry<Instance>>,
    folder: Arc<tempfile::TempDir>,
    _threads: Threads,
}

impl Rig {
    fn new(channels: usize) -> Self {
        Self::with_settings(channels, Arc::new(tempfile::tempdir().unwrap()))
    }

    fn with_settings(channels: usize, folder: Arc<tempfile::TempDir>) -> Self {
        let registry = Arc::<Registry<Instance>>::default();
        let instance =
            Arc::new(Instance::new(Settings::in_folder(folder.path()), registry.clone()));
        instance.host().wiring().configure([channels, 2], ChannelMap::UNKNOWN);
        instance.heads().activate(48e3, channels, instance.controls()).unwrap();
        let app = App::new(instance.clone(), Box::new(|_| Box::new(|| Some(Answer::NoDialog))));
        let builder = Harness::builder()
            .with_size(allowed_size([0, 0]).map(f32::from))
            .with_step_dt(0.02)
            .with_max_steps(100);
        let ui = builder
            .allow_missing_glyphs()
            .with_context_setup(theme::apply)
            .build_ui_state(|ui, app: &mut App| app.ui(ui), app);
        Self { ui, _threads: Threads::start(instance.clone()), instance, registry, folder }
    }

    fn gestures(&self) -> String {
        gestures(&self.instance)
    }

    fn rect(&self, label: &str) -> Rect {
        self.ui.get_all_by_label(label).next().unwrap().rect()
    }

    fn shows(&mut self, text: &str) -> bool {
        self.ui.run_steps(2);
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.ui.run_steps(30);
    }

    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        for event in events {
            self.ui.input_mut().events.push(event);
            self.ui.step();
        }
    }

    fn drag(&mut self, from: Pos2, by: Vec2, modifiers: Modifiers) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        };
        self.send([
            Event::ModifiersChanged(modifiers),
            Event::PointerMoved(from),
            button(from, true),
        ]);
        self.send((1..=4).map(|step| Event::PointerMoved(from + by * step as f32 / 4.0)));
        self.send([button(from + by, false), Event::ModifiersChanged(Modifiers::NONE)]);
    }

    fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.ui.run_steps(3);
    }

    fn enter(&mut self, text: &str) {
        self.send([Event::Text(text.into())]);
        self.press(Key::Enter);
    }

    fn drop_file(&mut self, path: &Path) {
        self.ui.input_mut().dropped_files.push(Arc::new(Dropped(path.into())));
        self.ui.step();
    }

    fn wait_for(&mut self, text: &str) {
        wait_until(text, || self.instance.heads().status().work.is_none() && self.shows(text));
    }

    fn type_value(&mut self, name: &str, text: &str) {
        self.click(&format!("{name} value"));
        self.enter(text);
    }

    fn wait_for_head(&mut self, name: &str) {
        wait_until(name, || {
            self.ui.step();
            let status = self.instance.heads().status();
            status.work.is_none()
                && status.model().is_some_and(|model| model.set().origin().file_name.contains(name))
        });
        self.ui.run_steps(3);
    }
}
