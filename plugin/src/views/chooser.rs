//! Takes a file from the system's dialog, a typed path or a drop, to where it belongs.

use super::exporting;
use super::files::{self, Answer, Browse, Dialog, Errand, Kind};
use super::theme::{self, caption};
use crate::editing::Gestures;
use crate::heads::status::Message;
use crate::instance::Instance;
use crate::settings::{NamedPreset, open_preset, preset_of};
use auricle_engine::Correction;
use egui::{Id, Key, Role, TextEdit, Ui, WidgetInfo};
use nice_plug::prelude::Param;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

const NOT_LOADED: &str = "Not loaded";

/// Whatever fails gets a message, and changes nothing.
pub fn open(instance: &Instance, gestures: &mut Gestures, path: &Path, expected: Kind) {
    let heads = instance.heads();
    let notices = match Kind::of(path).unwrap_or(expected) {
        Kind::Head => return gestures.load(Some(path.into())),
        Kind::Correction => {
            Correction::open(path).map_err(|error| error.to_string()).map(|correction| {
                let notices = correction
                    .notices()
                    .iter()
                    .map(|notice| format!("{}: {notice}", correction.name()))
                    .collect();
                gestures.set_correction(Some(Arc::new(correction)));
                gestures.set_in_lead(instance.controls().headphones.as_ptr(), 1.0);
                notices
            })
        }
        Kind::Preset => open_preset(path).map(|preset| {
            gestures.apply_preset(&path.file_stem().unwrap_or_default().to_string_lossy(), &preset);
            Vec::new()
        }),
    };
    match notices {
        Ok(notices) => {
            heads.withdraw(|message| {
                matches!(
                    message,
                    Message::Error(_) | Message::Problem(NOT_LOADED, _) | Message::Remark(_)
                )
            });
            notices.into_iter().rev().for_each(|notice| heads.say(Message::Remark(notice)));
        }
        Err(why) => heads.say(Message::Problem(NOT_LOADED, why)),
    }
}

fn run(ui: &Ui, instance: &Instance, gestures: &mut Gestures, path: &Path, errand: Errand) {
    match errand {
        Errand::Open(kind) => open(instance, gestures, path, kind),
        Errand::Export(target) => exporting::export(instance, target, path)
            .into_iter()
            .for_each(|command| ui.copy_text(command)),
    }
}

/// What a line of text is being asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Path(Errand),
    PresetName,
}

pub struct Chooser {
    browse: Browse,
    dialog: Option<(Errand, Dialog)>,
    /// With what has been typed.
    question: Option<(Question, String)>,
}

impl Chooser {
    pub fn new(browse: Browse) -> Self {
        Self { browse, dialog: None, question: None }
    }

    pub fn browse(&mut self, instance: &Instance, errand: Errand) {
        if self.dialog.is_none() {
            let recent = instance.settings().recent();
            let folder = recent.first().and_then(|path| path.parent());
            self.dialog = Some((errand, (self.browse)(&errand.request(folder))));
        }
    }

    pub fn ask(&mut self, question: Question) {
        self.question = Some((question, String::new()));
    }

    pub fn show(&mut self, ui: &Ui, instance: &Instance, gestures: &mut Gestures) {
        if let Some((errand, dialog)) = &mut self.dialog {
            let (errand, answer) = (*errand, dialog());
            ui.request_repaint_after(Duration::from_millis(100));
            self.dialog.take_if(|_| answer.is_some());
            match answer {
                Some(Answer::Chosen(path)) => run(ui, instance, gestures, &path, errand),
                Some(Answer::NoDialog) => self.ask(Question::Path(errand)),
                Some(Answer::Cancelled) | None => {}
            }
        }
        let Some((question, text)) = &mut self.question else { return };
        let (label, prompt) = match question {
            Question::Path(Errand::Export(_)) => ("Path", "Type the path of the file to write"),
            Question::Path(_) => ("Path", "Type or paste the path of a file"),
            Question::PresetName => ("Preset name", "Name the preset"),
        };
        let frame = theme::panel(theme::RAISED, 16, 14).corner_radius(8);
        let modal = egui::Modal::new(Id::unique("question")).frame(frame).show(ui, |ui| {
            ui.set_width(380.0);
            ui.label(prompt);
            let field = ui.add(TextEdit::singleline(text).desired_width(f32::INFINITY));
            field.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, label));
            field.request_focus();
            ui.label(caption("Enter goes on, and Escape cancels."));
            ui.input(|input| input.key_pressed(Key::Enter)) && !text.trim().is_empty()
        });
        match (modal.inner, *question) {
            (true, Question::Path(errand)) => {
                run(ui, instance, gestures, &files::typed_path(text), errand)
            }
            (true, Question::PresetName) => save_preset(instance, text),
            (false, _) if modal.should_close() => {}
            (false, _) => return,
        }
        self.question = None;
        ui.request_repaint();
    }
}

fn save_preset(instance: &Instance, name: &str) {
    let preset = preset_of(instance.controls());
    match instance.settings().save_preset(name, &preset) {
        Ok(path) => {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
            instance.editor().history().preset = Some(NamedPreset { name, preset }.into());
            instance.mark_changed();
        }
        Err(error) => instance.heads().say(Message::Problem(
            "Not saved",
            format!("The preset could not be written ({error})."),
        )),
    }
}
