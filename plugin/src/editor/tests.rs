//! The editor's behaviour, driven through egui_kittest against a host that records its gestures.

use super::app::App;
use super::files::Recent;
use super::input::{Dropped, Input};
use super::{SMALLEST_SIZE, theme};
use crate::shared::Shared;
use crate::state::Fields;
use crate::trainer::Trainer;
use auricle_tests::sofa_writer::{Sofa, toy_grid, toy_responses};
use auricle_tests::wait_until;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, Params, PluginApi, PluginState};
use parking_lot::Mutex;
use std::path::Path;
use std::sync::Arc;

/// Applies each value at once, and notes each gesture as `(`, `=` and `)`.
#[derive(Default)]
struct Host(Mutex<String>);

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        // SAFETY: the caller's pointer is valid.
        *self.0.lock() += &format!("{}(", unsafe { param.name() });
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: the caller's pointer is valid.
        unsafe { param._internal_set_normalized_value(normalized) };
        let mut log = self.0.lock();
        *log = format!("{}=", log.trim_end_matches('='));
    }

    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {
        self.0.lock().push(')');
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor never asks for the state")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("that would restore on the audio thread")
    }

    fn request_restart(&self) {
        unreachable!("the editor never restarts the plugin")
    }
}

struct Rig {
    ui: Harness<'static, App>,
    shared: Arc<Shared>,
    host: Arc<Host>,
    folder: tempfile::TempDir,
    _trainer: Trainer,
}

impl Rig {
    fn new(channels: usize) -> Self {
        let (shared, host, folder) =
            (Arc::new(Shared::default()), Arc::new(Host::default()), tempfile::tempdir().unwrap());
        shared.session.activate(48e3, channels, &shared.controls).unwrap();
        let app = App::new(
            shared.clone(),
            GuiContext::new(host.clone()),
            Recent(Some(folder.path().join("recent.json"))),
        );
        let builder = Harness::builder()
            .with_size(SMALLEST_SIZE.map(f32::from))
            .with_step_dt(0.02)
            .with_max_steps(100);
        let ui = builder
            .allow_missing_glyphs()
            .with_context_setup(theme::apply)
            .build_ui_state(|ui, app: &mut App| app.ui(ui), app);
        Self { ui, _trainer: Trainer::start(shared.clone()), shared, host, folder }
    }

    fn gestures(&self) -> String {
        std::mem::take(&mut self.host.0.lock())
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
        wait_until(text, || self.shared.session.status().work.is_none() && self.shows(text));
    }
}

#[test]
fn a_slider_drags_finely_with_shift_steps_with_arrows_and_resets_on_a_double_click() {
    let mut rig = Rig::new(2);
    let (shared, rail) =
        (rig.shared.clone(), rig.rect("Elevation").center_bottom() - vec2(0.0, 9.0));
    let elevation = || shared.controls.elevation.value();
    rig.drag(rail, vec2(40.0, 0.0), Modifiers::NONE);
    let coarse = elevation();
    assert!(coarse > 30.0 && rig.gestures() == "Elevation(=)");
    rig.drag(rail, vec2(40.0, 0.0), Modifiers::SHIFT);
    assert!((elevation() - 1.1 * coarse).abs() < 0.01);
    rig.press(Key::ArrowLeft);
    assert!((elevation() - 1.1 * coarse + 1.0).abs() < 0.01);
    rig.gestures();
    rig.ui.run_steps(40);
    (0..2).for_each(|_| rig.drag(rail, Vec2::ZERO, Modifiers::NONE));
    assert_eq!((elevation(), rig.gestures().as_str()), (0.0, "Elevation(=)"));
}

#[test]
fn values_can_be_typed_and_nonsense_changes_nothing() {
    let mut rig = Rig::new(2);
    for (text, degrees, gestures) in [
        ("30 L", 30.0, "Azimuth(=)"),
        ("-30", -30.0, "Azimuth(=)"),
        ("30,5°", 30.5, "Azimuth(=)"),
        ("up", 30.5, ""),
    ] {
        rig.click("Azimuth value");
        rig.enter(text);
        assert!((rig.shared.controls.azimuth.value() - degrees).abs() < 1e-3, "{text}");
        assert_eq!(rig.gestures(), gestures);
    }
}

#[test]
fn the_handles_drag_azimuth_elevation_and_width_and_follow_automation() {
    let mut rig = Rig::new(2);
    let (shared, centre, front) = (
        rig.shared.clone(),
        rig.rect("View from above").center(),
        rig.rect("Source from above").center(),
    );
    let left = centre - vec2(centre.y - front.y, 0.0);
    rig.drag(
        rig.rect("Source L from above").center(),
        left - rig.rect("Source L from above").center(),
        Modifiers::NONE,
    );
    assert!(shared.controls.width.value() > 179.0 && rig.gestures() == "Width(=)");
    rig.drag(front, centre + vec2(50.0, -50.0) - front, Modifiers::NONE);
    assert!((shared.controls.azimuth.value() + 45.0).abs() < 0.5 && rig.gestures() == "Azimuth(=)");
    rig.drag(rig.rect("Source from the side").center(), vec2(0.0, -60.0), Modifiers::NONE);
    assert!(shared.controls.elevation.value() > 20.0 && rig.gestures() == "Elevation(=)");

    rig.ui.run();
    assert!(!rig.ui.state().is_stale());
    let automation = GuiContext::new(rig.host.clone());
    automation.param_setter().set_parameter(&shared.controls.azimuth, 90.0);
    automation.param_setter().set_parameter(&shared.controls.elevation, 0.0);
    assert!(rig.ui.state().is_stale());
    rig.ui.run();
    assert!(rig.rect("Source from above").center().distance(left) < 1.0);
}

#[test]
fn closing_in_mid_drag_ends_the_gesture() {
    let mut rig = Rig::new(1);
    let pos = rig.rect("Source from above").center();
    let press = Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    };
    rig.send([Event::PointerMoved(pos), press, Event::PointerMoved(pos + vec2(30.0, 0.0))]);
    drop(rig.ui);
    assert_eq!(*rig.host.0.lock(), "Azimuth(=)");
}

#[test]
fn every_parameter_has_a_control_and_the_first_view_is_simple() {
    let mut rig = Rig::new(6);
    assert!(!rig.shows("Yaw") && !rig.shows("Room Amount") && !rig.shows("Response"));
    let mut missing: Vec<String> = (rig.shared.param_map().iter())
        // SAFETY: `rig.shared` keeps the parameters alive.
        .map(|(_, param, _)| unsafe { param.name() }.to_owned())
        .filter(|name| {
            name != "Set Revision" && (!name.starts_with("Ch ") || name.starts_with("Ch 4 "))
        })
        .collect();
    for label in ["Room", "Head", "Tracking", "Speakers", "Edit as Custom", "4"] {
        rig.click(label);
        missing.retain(|name| !rig.shows(name));
    }
    assert_eq!(missing, ["Width"], "only a stereo input has a width");
    rig.gestures();
    rig.drag(rig.rect("Source 5 from above").center(), vec2(20.0, 40.0), Modifiers::NONE);
    assert!(
        rig.gestures() == "Ch 5 Azimuth(=)"
            && rig.shared.controls.speakers[4].azimuth.value() > 120.0
    );
    rig.click("Analysis");
    assert!(rig.shows("Response") && rig.shows("Error by direction"));
}

#[test]
fn a_hovering_file_highlights_and_a_drop_loads_it_and_marks_the_project() {
    let mut rig = Rig::new(2);
    let path = Sofa::of(&toy_grid()[12..24], toy_responses)
        .write(rig.folder.path(), &format!("{}.sofa", "頭のかたち ".repeat(12)));
    rig.ui
        .input_mut()
        .hovered_files
        .push(egui::HoveredFile { path: Some(path.clone()), mime: String::new() });
    assert!(rig.shows("Drop to load"));
    rig.ui.input_mut().hovered_files.clear();
    let before = rig.rect("Browse…").left();
    rig.drop_file(&path);
    assert_eq!(rig.gestures(), "Set Revision(=)");
    rig.wait_for("horizontal ring only");
    assert!(
        rig.shows("頭のかたち") && rig.rect("Browse…").left() == before,
        "a long name moved the layout"
    );
    rig.click("Dismiss");
    assert!(!rig.shows("horizontal ring only"));

    rig.click("Other sets");
    rig.click("Built-in set");
    rig.wait_for("MIT KEMAR (built in)");
    rig.click("Other sets");
    rig.click(path.file_name().unwrap().to_str().unwrap());
    rig.wait_for("horizontal ring only");
}

#[test]
fn a_typed_path_to_a_bad_file_shows_its_error_and_keeps_the_set() {
    let mut rig = Rig::new(2);
    std::fs::write(rig.folder.path().join("empty.sofa"), "").unwrap();
    rig.click("Other sets");
    rig.click("Type a path…");
    rig.enter(&format!("\"{}\"", rig.folder.path().join("empty.sofa").display()));
    rig.wait_for("empty.sofa: the file is empty");
    assert!(rig.shows("MIT KEMAR (built in)"));
}

#[test]
fn training_shows_progress_and_can_be_cancelled() {
    let mut rig = Rig::new(2);
    let busy = crate::library::hold_up_training();
    rig.drop_file(&Sofa::toy().write(rig.folder.path(), "slow.sofa"));
    wait_until("it trains", || {
        rig.shows("Training slow.sofa") && rig.shared.serialize_fields()["set"] != "built-in"
    });
    rig.click("Cancel");
    rig.wait_for("Browse…");
    drop(busy);
    assert!(
        rig.shows("MIT KEMAR (built in)")
            && !rig.shows("Dismiss")
            && rig.shared.serialize_fields()["set"] == "built-in"
    );
}

#[test]
fn state_from_a_newer_version_is_explained() {
    let mut rig = Rig::new(2);
    rig.shared.deserialize_fields(&Fields::from([("format".into(), "7".into())]));
    assert!(rig.shows("comes from a newer Auricle") && rig.shows("MIT KEMAR (built in)"));
}

#[test]
fn the_clip_mark_stays_until_it_is_clicked() {
    let mut rig = Rig::new(2);
    rig.shared.peaks[1].store(1.2f32.to_bits(), std::sync::atomic::Ordering::Relaxed);
    assert!(rig.ui.state().is_stale());
    rig.ui.run_steps(150);
    assert!(!rig.ui.state().is_stale());
    rig.click("Output, clipped");
    assert!(!rig.shows("clipped"));
}

#[test]
fn the_space_bar_stays_the_daws_unless_text_is_being_typed() {
    use baseview::EventStatus::{Captured, Ignored};
    let space = baseview::Event::Keyboard(keyboard_types::KeyboardEvent::key_down(
        keyboard_types::Key::Character(" ".into()),
        keyboard_types::Code::Space,
    ));
    assert_eq!(
        [false, true].map(|typing| Input::new().feed(&space, 1.0, typing, true)),
        [Ignored, Captured]
    );
}
