//! The window's contents and their layout. Knows nothing of the window itself.

use super::chooser::Chooser;
use super::dropping::Dropping;
use super::meters::Meters;
use super::pages::analysis::Analysis;
use super::theme::{BACKGROUND, MUTED, PANEL, RAISED};
use super::tracks::Tracks;
use super::view::{Memory, Page, Typing, View, allowed_size};
use super::widgets::dragged_value;
use super::{files, footer, header, messages, pages, stage, track_strip};
use crate::editing::Gestures;
use crate::heads::status::Status;
use crate::instance::Instance;
use egui::{Id, Rect, ScrollArea, Sense, Stroke, Ui, UiBuilder, Vec2, vec2};

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

const HEADER_POINTS: f32 = 42.0;
const FOOTER_POINTS: f32 = 22.0;
const RAIL_POINTS: f32 = 56.0;

/// The parts of the window. They depend on its size alone, so nothing ever jumps.
struct Places {
    header: Rect,
    footer: Rect,
    rail: Rect,
    page: Rect,
    stage: Rect,
}

impl Places {
    fn within(window: Rect) -> Self {
        let (header, rest) = window.split_top_bottom_at_y(window.top() + HEADER_POINTS);
        let (rest, footer) = rest.split_top_bottom_at_y(window.bottom() - FOOTER_POINTS);
        let (rest, rail) = rest.split_left_right_at_x(window.right() - RAIL_POINTS);
        let (stage, page) =
            rest.split_left_right_at_x(rail.left() - (0.1 * window.width() + 146.0).min(260.0));
        Self { header, footer, rail, page, stage }
    }
}

pub struct App {
    gestures: Gestures,
    tracks: Tracks,
    /// The lead.
    instance: Arc<Instance>,
    pub(super) memory: Memory,
    pub(super) analysis: Analysis,
    dropping: Dropping,
    meters: Meters,
    /// The last file that has been put among the recent ones.
    listed: Option<PathBuf>,
    /// The fingerprint of what was last painted.
    painted: u64,
}

fn watch(instance: &Instance) {
    instance.editor().add_viewer();
    instance.signals().trainer.wake();
    instance.host().outbox().ring();
}

impl App {
    pub fn new(instance: Arc<Instance>, browse: files::Browse) -> Self {
        // Once as the window's owner, and once as the one that is edited.
        (0..2).for_each(|_| watch(&instance));
        Self {
            gestures: Gestures::new(&instance),
            tracks: Tracks::new(instance.clone()),

            memory: Memory {
                page: Page::default(),
                channel: 0,
                chooser: Chooser::new(browse),
                typing: Typing::default(),
                finder: None,
                band: None,
                news: None,
            },
            analysis: Analysis::default(),
            dropping: Dropping::default(),
            meters: Meters::new(&instance),
            listed: instance.heads().status().loaded,
            instance,
            painted: 0,
        }
    }

    /// A hash of everything shown that can change without the user's doing.
    fn fingerprint(&self, status: &Status) -> u64 {
        let (mut hasher, instance) = (DefaultHasher::new(), &self.instance);
        let feed = instance.tracker();
        let wiring = instance.host().wiring();
        for param in instance.params() {
            // SAFETY: `instance` keeps the parameters alive.
            unsafe { param.modulated_normalized_value() }.to_bits().hash(&mut hasher);
        }
        [feed.angles.load(), feed.centre.load(), instance.centre().heard()]
            .map(|angles| angles.map(f32::to_bits))
            .hash(&mut hasher);
        let progress = status.work.as_ref().map(|(_, progress)| progress.fraction().to_bits());
        (status.revision, progress, self.is_auditioning(), &*feed.status.lock()).hash(&mut hasher);
        (wiring.connected_inputs(), wiring.has_one_output(), wiring.map()).hash(&mut hasher);
        (
            instance.audio().motion_periods().to_bits(),
            instance.audio().stereo_input(),
            feed.pose().is_some(),
        )
            .hash(&mut hasher);
        self.tracks.owner().editor().zoom().to_bits().hash(&mut hasher);
        self.tracks.fingerprint(&mut hasher);
        hasher.finish()
    }

    /// Whether a new frame would look different.
    pub fn is_stale(&self) -> bool {
        self.painted != self.fingerprint(&self.instance.heads().status())
            || self.meters.is_moving(&self.instance)
            || self.tracks.are_sounding()
    }

    /// Whether Find my head has the track muted.
    fn is_auditioning(&self) -> bool {
        self.instance.audio().audition().wanted() != 0
    }

    /// Turns the whole window to the selected tracks.
    fn follow_selection(&mut self, ui: &Ui) {
        self.tracks.select(&std::mem::take(&mut self.gestures.changed));
        stage::select_pressed(ui, &mut self.tracks);
        if let Some(finder) = self.memory.finder.as_ref().filter(|_| self.memory.is_finding()) {
            self.tracks.take_hold_of(finder.instance().id());
        }
        let selection = self.tracks.advance(ui.input(|input| input.unstable_dt));
        let selected = selection.lead().clone();
        self.gestures.select(selection);
        if selected.id() == self.instance.id() {
            return;
        }
        if self.memory.is_finding()
            && self
                .memory
                .finder
                .as_ref()
                .is_some_and(|finder| finder.instance().id() != selected.id())
        {
            self.memory.finder = None;
        }
        self.memory.typing.abandon(ui);
        watch(&selected);
        self.instance.editor().remove_viewer();

        self.meters = Meters::new(&selected);
        self.listed = selected.heads().status().loaded;
        self.instance = selected;
    }

    pub fn ui(&mut self, ui: &mut Ui) {
        self.follow_selection(ui);
        let status = self.instance.heads().status();
        self.painted = self.fingerprint(&status);
        if self.listed != status.loaded {
            self.listed.clone_from(&status.loaded);
            self.listed.as_ref().and_then(|path| self.instance.settings().add_recent(path));
        }
        let (instance, speakers, window) =
            (&self.instance, self.instance.speakers(), ui.content_rect());
        self.memory.channel = self.memory.channel.min(speakers.channels - 1);
        self.meters.advance(instance, ui.input(|input| input.unstable_dt));
        let view = &mut View {
            instance,
            tracks: &mut self.tracks,
            status: &status,
            speakers,
            gestures: &mut self.gestures,
            memory: &mut self.memory,
            hint: String::new(),
        };

        if let (Some(finder), false) = (&mut view.memory.finder, view.memory.page == Page::Head) {
            finder.suspend();
        }

        let places = Places::within(window);
        ui.painter().rect_filled(window, 0.0, BACKGROUND);
        [places.header, places.page, places.footer]
            .into_iter()
            .for_each(|rect| _ = ui.painter().rect_filled(rect, 0.0, PANEL));
        [places.header.bottom(), places.footer.top()]
            .into_iter()
            .for_each(|y| _ = ui.painter().hline(window.x_range(), y, Stroke::new(1.0, RAISED)));
        header::show(
            &mut part(ui, "header", places.header, vec2(14.0, 0.0)),
            view,
            &mut self.meters,
        );
        let on_stage = &mut part(ui, "stage", places.stage, Vec2::ZERO);
        if view.memory.page == Page::Analysis {
            self.analysis.plots(on_stage, view, places.stage);
        } else {
            stage::show(on_stage, view, places.stage, &self.meters);
            if !view.memory.is_finding() {
                pages::badge(on_stage, view, places.stage);
            }
        }
        let strip = &mut part(ui, "track", places.page, vec2(14.0, 0.0));
        track_strip::show(strip, view);
        let below_strip = places.page.with_min_y(strip.min_rect().bottom());
        let page = ScrollArea::vertical().id_salt(view.memory.page).auto_shrink(false);
        page.show(&mut part(ui, "page", below_strip, vec2(3.0, 0.0)), |ui| {
            ui.spacing_mut().item_spacing.y = (places.page.height() / 30.0 - 8.0).clamp(3.0, 10.0);
            egui::Frame::new()
                .inner_margin(egui::Margin::symmetric(11, 10))
                .show(ui, |ui| pages::show(ui, view, &mut self.analysis));
        });
        pages::rail(ui, view, places.rail);
        pages::release_recentre(ui, view);
        messages::show(ui, view, places.stage);
        self.dropping.show(ui, view, window);
        view.memory.chooser.show(ui, instance, view.gestures);
        footer::show(ui, view, places.footer);
        track_strip::frame(ui, view, window);
        let outbox = self.tracks.owner().host().outbox();
        corner(ui, window).into_iter().for_each(|size| outbox.ask_for_size(size));
        if !self.gestures.changed.is_empty() {
            ui.request_repaint();
        }

        self.memory.typing.end_frame();
        if ui.dragged_id().is_none() {
            let could_go = self.gestures.can_go();
            self.gestures.end_all(ui.input(|input| input.time));
            if could_go != self.gestures.can_go() {
                ui.request_repaint();
            }
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.instance.editor().remove_viewer();
        self.tracks.owner().editor().remove_viewer();
    }
}

fn part(ui: &mut Ui, name: &str, rect: Rect, margin: Vec2) -> Ui {
    let mut part = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect.shrink2(margin)));
    part.set_clip_rect(rect);
    part
}

/// A grip for hosts whose frame cannot be dragged. Returns the size that it is dragged to.
fn corner(ui: &Ui, window: Rect) -> Option<[u16; 2]> {
    let response = ui.interact(
        Rect::from_min_max(window.max - Vec2::splat(16.0), window.max),
        Id::unique("corner"),
        Sense::DRAG,
    );
    for reach in [7.0, 12.0] {
        ui.painter().line_segment(
            [window.max - vec2(reach, 3.0), window.max - vec2(3.0, reach)],
            Stroke::new(1.0, MUTED),
        );
    }
    let response = response.on_hover_cursor(egui::CursorIcon::ResizeNwSe);
    let moved = response.dragged().then(|| response.drag_delta())?;
    let size = dragged_value(ui, &response, window.size(), |size| size + moved);
    (moved != Vec2::ZERO).then(|| allowed_size([size.x, size.y].map(|side| side.round() as u16)))
}
