//! The page that chooses a head, and the badge on the stage that says which one plays.

use crate::controls::Quality;
use crate::finder::Finder;
use crate::heads::library;
use crate::heads::status::Message;
use crate::heads::wish::Wish;
use crate::settings::DefaultHead;
use crate::views::chooser::Question;
use crate::views::files::{Errand, Kind, shown_name};
use crate::views::links::counted;
use crate::views::theme::{ACCENT, NOTICE, TEXT, caption};
use crate::views::view::{Page, View};
use crate::views::widgets::{Chip, Slider, button, chips, choices, heading, main_button, note};
use auricle_engine::{BuiltInHead, printable};
use egui::{Align, Button, Label, Layout, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use nice_plug::prelude::{Enum, Param};

/// In the stage's top right corner: the head that plays, or the work on the next.
pub fn badge(ui: &mut Ui, view: &mut View, stage: Rect) {
    let width = (0.26 * stage.width()).min(220.0);
    let rect =
        Rect::from_min_size(stage.right_top() + vec2(-width - 14.0, 10.0), vec2(width, 90.0));
    let ui =
        &mut ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Max)));
    ui.spacing_mut().item_spacing.y = 3.0;
    let Some(model) = view.status.model() else {
        ui.label(caption("Preparing…"));
        return;
    };
    let name = Label::new(RichText::new(printable(&model.set().origin().file_name)).color(TEXT))
        .truncate()
        .show_tooltip_when_elided(false);
    if view
        .explain(
            ui.add(name.sense(Sense::CLICK)),
            "The head that you listen through. Click to choose another.",
        )
        .clicked()
    {
        view.memory.page = Page::Head;
    }
    if let Some((name, progress)) = &view.status.work {
        ui.add(Label::new(caption(format!("Training {}", printable(name)))).truncate());
        ui.add(
            egui::ProgressBar::new(progress.fraction())
                .fill(ACCENT)
                .desired_height(5.0)
                .desired_width(0.8 * width),
        );
        if button(ui, view, "Cancel", "Stop, and keep the head that is playing.") {
            view.gestures.cancel();
            if model.quality() != view.instance.controls().quality() {
                view.gestures.set(
                    &view.instance.controls().quality,
                    Quality::from_index(model.quality() as usize),
                );
            }
        }
    } else if model.is_outdated() {
        ui.label(caption("Fitted by 0.1").color(NOTICE));
        if button(
            ui,
            view,
            "Refit",
            "Fit this head again, with about half the error. Until then it sounds as it always has.",
        ) {
            view.gestures.load(None);
        }
    }
}

fn built_in(ui: &mut Ui, view: &mut View) {
    let playing = view.status.model().and_then(|model| BuiltInHead::of(model.set().origin()));
    let chip = |head: BuiltInHead| {
        let hint = if head == BuiltInHead::KEMAR {
            "MIT's dummy head, measured by Gardner and Martin."
        } else {
            "A person from IRCAM's LISTEN database."
        };
        Chip::new(head.title().rsplit(' ').next().unwrap_or_default(), playing == Some(head), hint)
    };
    let picked = chips(ui, view, "Head", 4, &BuiltInHead::all().map(chip).collect::<Vec<_>>());
    let heads = view.instance.heads();
    match picked.and_then(|index| BuiltInHead::all().nth(index)).map(|head| {
        library::built_in(head, heads.sample_rate(), view.instance.controls().quality())
    }) {
        Some(Ok(set)) => view.gestures.set_head(Wish::AtHand(set)),
        Some(Err(error)) => heads.say(Message::Error(error)),
        None => {}
    }
}

fn files(ui: &mut Ui, view: &mut View) {
    if button(
        ui,
        view,
        "Open a file…",
        "Choose a SOFA file, a WAV file from HeSuVi or Impulcifer, or an Auricle model. Or drop one on this window.",
    ) {
        view.memory.chooser.browse(view.instance, Errand::Open(Kind::Head));
    }
    let menu = ui.menu_button("Recent", |ui| {
        ui.set_width(220.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        for path in view.instance.settings().recent() {
            if view
                .explain(
                    ui.add(Button::new(shown_name(&path)).truncate()),
                    &printable(&path.to_string_lossy()),
                )
                .clicked()
            {
                view.gestures.load(Some(path));
            }
        }
        if ui.button("Type a path…").clicked() {
            view.memory.chooser.ask(Question::Path(Errand::Open(Kind::Head)));
        }
    });
    view.explain(menu.response, "Files that you have loaded before, or a typed path.");
}

fn sharing(ui: &mut Ui, view: &mut View) {
    let (instance, heads) = (view.instance, view.instance.heads());
    let chosen =
        DefaultHead { head: heads.chosen(), size_percent: instance.controls().head_size.value() };
    if button(
        ui,
        view,
        "Use for new instances",
        "Store this head and Head Size. A saved project still opens with its own.",
    ) {
        heads.withdraw(|message| matches!(message, Message::Problem("No default head", _)));
        match instance.settings().set_default_head(&chosen) {
            Ok(()) => {
                view.report_success("New instances will start with this head and Head Size.".into())
            }
            Err(error) => heads.say(Message::Problem(
                "Not saved",
                format!("Your settings could not be written ({error})."),
            )),
        }
    }
    let mut others = view.gestures.selection().sweepable();
    others.retain(|id| *id != instance.id());
    let hint = format!("Give this head and Head Size to {}.", view.tracks.in_full(&others));
    if !others.is_empty() && button(ui, view, "Use on all tracks", &hint) {
        view.gestures.share_head(&others);
        view.report_success(format!("This head and Head Size went to {}.", counted(&others)));
    }
}

pub fn show(ui: &mut Ui, view: &mut View) {
    let controls = view.instance.controls();
    if main_button(
        ui,
        view,
        "Find my head",
        "A blind listening test of about five minutes, which picks the head that fits you best.",
    ) {
        view.memory.finder = Some(Finder::new(view.instance.clone(), fastrand::u64(..)));
    }
    built_in(ui, view);
    ui.horizontal(|ui| files(ui, view));
    if view.status.model().is_some_and(|model| !Message::about(model.set()).is_empty())
        && ui.link(caption("Show this head's notices").color(NOTICE)).clicked()
    {
        view.instance.heads().repeat_notices();
    }
    Slider::new(
        &controls.head_size,
        1.0,
        "Scales the delay between the ears. Raise it if sounds seem too close to the centre.",
    )
    .show(ui, view);
    sharing(ui, view);
    heading(ui, controls.mirror.name());
    let hints = [
        "Exchange left and right if the file has them the wrong way round.",
        "Play the file as it is.",
        "Always exchange left and right.",
    ];
    choices(ui, view, &controls.mirror, 3, &hints);
    note(
        ui,
        "KEMAR: Gardner and Martin, MIT Media Lab. The numbered heads: Listen HRTF Database, © 2002 IRCAM. The menu has their terms.",
    );
}
