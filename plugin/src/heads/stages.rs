//! The way from a wish to a head that plays, as a state machine with no thread or lock in it.
//!
//! ```text
//!            ask             read                 trained
//! no request ───► Unread ──────────► AtHand ─────────────────► no request, and it plays
//!     │  ▲           └── failed or cancelled ──┴─► no request, and the old head plays on
//!     └──┘ another rate or Quality: the chosen head is trained again
//! ```

use super::library::{self, SharedHead};
use super::saved::{Fields, SavedHead};
use super::status::{Message, Status};
use super::wish::{Reading, Wish};
use auricle_engine::{Cause, Error, Progress, Quality, Renderer};
use std::path::PathBuf;
use std::sync::Arc;

/// A sample rate and a quality.
pub type Settings = (f64, Quality);

#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    /// In the track that the window shows, which is where a failure is reported.
    User,
    /// The same edit, in another track that it reaches.
    Companion,
    /// It was saved before its file had been read.
    Project,
}

/// The latest choice, until it plays.
pub struct Request {
    pub wish: Wish,
    pub asker: Asker,
    /// The file that it was read from.
    path: Option<PathBuf>,
}

impl Request {
    pub fn new(wish: Wish, asker: Asker) -> Self {
        Self { wish, asker, path: None }
    }
}

/// Work that takes time, and is done without the state.
pub enum Job {
    Read(Arc<Reading>),
    Train(Option<Arc<SharedHead>>, Settings),
}

impl Job {
    pub fn name(&self) -> String {
        match self {
            Self::Read(reading) => reading.name(),
            Self::Train(Some(head), _) => head.stored.set.origin().file_name.clone(),
            Self::Train(None, _) => "the built-in head".into(),
        }
    }

    pub fn run(&self, progress: &Progress) -> Result<Arc<SharedHead>, Error> {
        let head = match self {
            Self::Read(reading) => reading.read(progress)?,
            Self::Train(head, (rate, quality)) => {
                let head = library::trained(head.as_ref(), *rate, *quality, progress)?;
                // A room takes a while to prepare, so that is done here, and kept by the model.
                drop(
                    head.stored
                        .model
                        .clone()
                        .map(|model| Renderer::with_measured_room(model, *rate, 0)),
                );
                head
            }
        };
        if progress.is_cancelled() { Err(Cause::Cancelled.about("")) } else { Ok(head) }
    }
}

#[derive(Default)]
pub struct State {
    pub status: Status,
    /// The head that the project stores. `None` for the built-in one.
    pub chosen: Option<Arc<SharedHead>>,
    unreadable: Option<(Fields, Error)>,
    pub request: Option<Request>,
    /// Counts changes to what is wanted, so that work on an older wish is thrown away.
    pub generation: u64,
    /// The host's rate, once it is known.
    pub sample_rate: Option<f64>,
    pub is_active: bool,
    pub channels: usize,
    /// Whether the user's choice has come to play since the host was last told.
    pub has_news: bool,
    /// The settings last worked for, whether that succeeded, failed or was cancelled.
    settled: Option<Settings>,
    /// Whether a retraining has yet to be checked against the file.
    pub is_unverified: bool,
}

impl State {
    pub fn supersede(&mut self, request: Option<Request>) {
        self.request = request;
        self.generation += 1;
        self.status.work.iter().for_each(|(_, progress)| progress.cancel());
    }

    pub fn renderer(&self) -> Option<Box<Renderer>> {
        let model = self.status.model()?.clone();
        Renderer::with_measured_room(model, self.sample_rate?, self.channels).ok().map(Box::new)
    }

    /// What plays, or will.
    pub fn wish(&self) -> Wish {
        self.request
            .as_ref()
            .map_or_else(|| Wish::AtHand(self.chosen.clone()), |request| request.wish.clone())
    }

    pub fn save(&self) -> SavedHead {
        let at_hand = |head| SavedHead::Readable { head, loading: None };
        let loading = match self.request.as_ref().map(|request| &request.wish) {
            Some(Wish::AtHand(head)) => return at_hand(head.clone()),
            Some(Wish::Unread(reading)) if reading.head().is_some() => {
                return at_hand(reading.head());
            }
            Some(Wish::Unread(reading)) => reading.path().map(PathBuf::from),
            None => None,
        };
        match self.unreadable.clone() {
            Some((fields, error)) => SavedHead::Unreadable(fields, error),
            None => SavedHead::Readable { head: self.chosen.clone(), loading },
        }
    }

    pub fn restore(&mut self, saved: SavedHead) {
        (self.settled, self.unreadable, self.chosen) = (None, None, None);
        self.status.messages.clear();
        self.supersede(None);
        match saved {
            SavedHead::Readable { head, loading } => {
                self.chosen = head;
                self.request = loading.map(|path| Request::new(Wish::file(path), Asker::Project));
            }
            SavedHead::Unreadable(fields, error) => {
                self.status.say(Message::Unreadable(error.clone()));
                self.unreadable = Some((fields, error));
            }
        }
        // An active instance gets a new renderer even for the same head, and so starts at the
        // restored position without a glide.
        self.status.playing = self.chosen.clone().filter(|_| !self.is_active);
    }

    /// `None` once what plays is what is wanted.
    pub fn next_job(&self, quality: Quality) -> Option<Job> {
        let stored_rate = || Some(self.chosen.as_ref()?.stored.model.as_ref()?.sample_rate());
        let rate = self.sample_rate.or_else(stored_rate).unwrap_or(48e3);
        match self.request.as_ref().map(|request| &request.wish) {
            Some(Wish::Unread(reading)) => Some(Job::Read(reading.clone())),
            Some(Wish::AtHand(head)) => {
                // A built-in head plays at once as it comes, and is then trained for another quality.
                let as_it_comes = head.as_ref().and_then(|head| head.built_in_quality(rate));
                Some(Job::Train(head.clone(), (rate, as_it_comes.unwrap_or(quality))))
            }
            None if self.settled == Some((rate, quality)) => None,
            None => Some(Job::Train(self.chosen.clone(), (rate, quality))),
        }
    }

    /// Goes on to the next stage. Returns a head that is now to play.
    pub fn finish(
        &mut self,
        job: Job,
        outcome: Result<Arc<SharedHead>, Error>,
    ) -> Option<Arc<SharedHead>> {
        let request = self.request.take();
        match (job, outcome) {
            (Job::Read(reading), Ok(head)) => {
                let path = reading.path().map(PathBuf::from);
                self.request = request.map(|request| Request {
                    wish: Wish::AtHand(Some(head)),
                    path,
                    ..request
                });
                None
            }
            (Job::Train(_, settings), Ok(head)) => {
                match request {
                    Some(request) => self.welcome(&head, request),
                    None => self.note_retraining(&head),
                }
                self.chosen = Some(head.clone()).filter(|head| !head.is_built_in());
                self.settled = Some(settings);
                Some(head)
            }
            (job, Err(error)) => {
                if let (Job::Train(_, settings), None) = (job, &request) {
                    self.give_up_retraining(settings, &error);
                }
                let is_reported = request.is_none_or(|request| request.asker != Asker::Companion);
                if is_reported && error.cause != Cause::Cancelled {
                    self.status.say(Message::Error(error));
                }
                None
            }
        }
    }

    fn welcome(&mut self, head: &SharedHead, request: Request) {
        self.unreadable = None;
        self.has_news = request.asker != Asker::Project;
        self.status.messages.clear();
        Message::about(&head.stored.set)
            .into_iter()
            .rev()
            .for_each(|message| self.status.say(message));
        self.status.loaded = request.path;
    }

    fn note_retraining(&mut self, head: &Arc<SharedHead>) {
        let was_another = |earlier: &Arc<SharedHead>| {
            earlier.stored.model.is_some() && !Arc::ptr_eq(earlier, head)
        };
        self.is_unverified |= self.chosen.as_ref().is_some_and(was_another);
    }

    /// The host needs some model at its rate, so that training cannot be cancelled.
    fn give_up_retraining(&mut self, settings: Settings, error: &Error) {
        let can_play = self.status.model().is_some_and(|model| model.plays_at(settings.0));
        if can_play || error.cause != Cause::Cancelled {
            self.settled = Some(settings);
        }
    }
}
