//! What every part of one frame works with.

use super::chooser::Chooser;
use super::tracks::Tracks;
use crate::editing::Gestures;
use crate::finder::Finder;
use crate::heads::status::Status;
use crate::instance::{Instance, Speakers};
use egui::{Id, Pos2, Response, Ui};
use std::sync::Arc;

/// In points.
pub const USUAL_SIZE: [u16; 2] = [960, 620];
const SMALLEST_SIZE: [u16; 2] = [640, 420];
const LARGEST_SIZE: [u16; 2] = [1920, 1200];

pub fn allowed_size(points: [u16; 2]) -> [u16; 2] {
    [0, 1].map(|axis| points[axis].clamp(SMALLEST_SIZE[axis], LARGEST_SIZE[axis]))
}

#[derive(Clone, Copy, Debug, Default, Hash, PartialEq)]
pub enum Page {
    #[default]
    Place,
    Motion,
    Room,
    Head,
    Sound,
    Input,
    Tracking,
    Analysis,
}

/// The values that can be typed, so that Tab can go from one to the next.
#[derive(Default)]
pub struct Typing {
    /// In the order that this frame has shown them.
    pub shown: Vec<Id>,
    last_shown: Vec<Id>,
    /// The one that Tab has left, and whether it went backwards.
    pub left: Option<(Id, bool)>,
    pub to_open: Option<Id>,
}

impl Typing {
    pub fn end_frame(&mut self) {
        let (shown, count) = (&self.shown, self.shown.len());
        if let Some((id, backwards)) = self.left.take() {
            let place = shown.iter().position(|other| *other == id);
            self.to_open =
                place.map(|place| shown[(place + if backwards { count - 1 } else { 1 }) % count]);
        }
        self.last_shown = std::mem::take(&mut self.shown);
    }

    /// Closes every text field, so that what was typed for one track is not given to another.
    pub fn abandon(&mut self, ui: &Ui) {
        ui.data_mut(|data| self.last_shown.iter().for_each(|id| data.remove::<String>(*id)));
    }
}

/// What lasts from frame to frame.
pub struct Memory {
    pub page: Page,
    /// The channel of the Custom layout that is being edited.
    pub channel: usize,
    pub chooser: Chooser,
    pub typing: Typing,
    pub finder: Option<Finder>,
    /// The corners of the rubber band, while one is drawn.
    pub band: Option<[Pos2; 2]>,
    /// That something has worked, and once it has been shown, since when.
    pub news: Option<(String, Option<f64>)>,
}

pub struct View<'a> {
    /// The lead: the selected track whose values are on show.
    pub instance: &'a Arc<Instance>,
    pub tracks: &'a mut Tracks,
    pub status: &'a Status,
    pub speakers: Speakers<'a>,
    pub gestures: &'a mut Gestures,
    pub memory: &'a mut Memory,
    /// For the line at the foot of the window, where it covers nothing as a tooltip would.
    pub hint: String,
}

impl Memory {
    /// Whether Find my head is on show. On another page it waits.
    pub fn is_finding(&self) -> bool {
        self.finder.is_some() && self.page == Page::Head
    }
}

impl View<'_> {
    /// Whether the one track being edited is the one whose window this is.
    pub fn is_on_own_track(&self) -> bool {
        self.gestures.selection().reach().selected == [self.tracks.owner().id()]
    }

    /// Says so for a few seconds, at the foot of the window.
    pub fn report_success(&mut self, text: String) {
        self.memory.news = Some((text, None));
    }

    /// Explains `response` while it is pointed at or dragged, and passes it on.
    pub fn explain(&mut self, response: Response, hint: &str) -> Response {
        if response.dragged() || response.contains_pointer() && response.ctx.dragged_id().is_none()
        {
            hint.clone_into(&mut self.hint);
        }
        response
    }
}
