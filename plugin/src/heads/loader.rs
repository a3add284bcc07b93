//! Which head an instance should play, and the work of getting there.
//!
//! Requests only change what is wanted. [`HeadLoader::settle`] then works until that is what plays:
//! on the trainer's thread for the user's requests, and on the host's thread when it activates or
//! restores, because a bounce may follow at once. The audio thread touches only `handover`.

use super::library::{self, SharedHead};
use super::saved::{Fields, SavedHead};
use super::status::{Message, Status};
use crate::controls::Controls;
use crate::handover::Handover;
use crate::signals::Signals;
use atomic_float::AtomicF64;
use auricle_engine::{Cause, Error, Notice, PreparedSet, Progress, Quality, Renderer, Stored};
use parking_lot::Mutex;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// The user's latest choice, until it plays.
#[derive(Clone)]
enum Request {
    File(PathBuf),
    /// The head is at hand. From here on, a saved project no longer depends on any file.
    Read(Option<PathBuf>, Arc<SharedHead>),
    BuiltIn,
    Refit(Arc<PreparedSet>),
}

impl Request {
    fn at_hand(head: Option<Arc<SharedHead>>) -> Self {
        head.map_or(Self::BuiltIn, |head| Self::Read(None, head))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    User,
    /// An instance that this one is linked with.
    Partner,
}

#[derive(Default)]
struct State {
    status: Status,
    /// The head that the project stores. `None` for the built-in one.
    chosen: Option<Arc<SharedHead>>,
    unreadable: Option<(Fields, Error)>,
    request: Option<Request>,
    /// Counts changes to what is wanted, so that work on an older wish is thrown away.
    generation: u64,
    /// The host's rate, once it is known.
    sample_rate: Option<f64>,
    active: bool,
    channels: usize,
    /// `None` for a request that a project had left unfinished.
    asked: Option<Asker>,
    /// Whose choice has come to play since the host was last told.
    unannounced: Option<Asker>,
    /// The settings last worked for, whether that succeeded, failed or was cancelled.
    settled: Option<(f64, Quality)>,
    /// Whether a retraining has yet to be checked against the file.
    unverified: bool,
}

impl State {
    fn supersede(&mut self, request: Option<Request>) {
        (self.request, self.generation) = (request, self.generation + 1);
        self.status.work.iter().for_each(|(_, progress)| progress.cancel());
    }

    fn renderer(&self) -> Option<Box<Renderer>> {
        Renderer::with_measured_room(self.status.model()?.clone(), self.sample_rate?, self.channels)
            .ok()
            .map(Box::new)
    }
}

pub struct HeadLoader {
    state: Mutex<State>,
    /// Held by the one thread that is settling.
    settling: Mutex<()>,
    /// Cancelled when the instance goes.
    lifetime: Progress,
    signals: Arc<Signals>,
    handover: Handover<Renderer>,
    /// How long the measured room that plays is.
    room_seconds: AtomicF64,
}

impl HeadLoader {
    pub fn new(signals: Arc<Signals>) -> Self {
        Self {
            state: Mutex::default(),
            settling: ().into(),
            lifetime: Progress::default(),
            signals,
            handover: Handover::default(),
            room_seconds: AtomicF64::default(),
        }
    }

    pub fn handover(&self) -> &Handover<Renderer> {
        &self.handover
    }

    /// Safe on the audio thread.
    pub fn room_seconds(&self) -> f64 {
        self.room_seconds.load(Ordering::Relaxed)
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state.lock();
        state.status.revision += 1;
        change(&mut state)
    }

    pub fn status(&self) -> Status {
        self.state.lock().status.clone()
    }

    /// Of several quick requests the last wins.
    fn ask(&self, asker: Asker, request: Request) {
        self.change(|state| {
            state.asked = Some(asker);
            state.supersede(Some(request));
        });
        self.signals.trainer.wake();
    }

    /// Starts loading a file, or the default head.
    pub fn load(&self, path: Option<PathBuf>) {
        self.ask(Asker::User, path.map_or(Request::BuiltIn, Request::File));
    }

    /// Goes over to a head that is at hand, or to the default head.
    pub fn take_up(&self, head: Option<Arc<SharedHead>>) {
        self.ask(Asker::User, Request::at_hand(head));
    }

    /// The same for a head that was chosen in a linked instance.
    pub fn follow(&self, head: Option<Arc<SharedHead>>) {
        self.ask(Asker::Partner, Request::at_hand(head));
    }

    /// Trains the head in use afresh: from its file, which has more to give, if that is unchanged.
    pub fn refit(&self) {
        let Some(head) = self.chosen().map(|head| head.stored.set.clone()) else { return };
        self.ask(Asker::User, Request::Refit(head));
    }

    /// The head that the project would store now. `None` for the default head.
    pub fn chosen(&self) -> Option<Arc<SharedHead>> {
        if let SavedHead::Readable { head, .. } = self.save() { head } else { None }
    }

    /// The host's, or a likely one until that is known.
    pub fn sample_rate(&self) -> f64 {
        self.state.lock().sample_rate.unwrap_or(48e3)
    }

    pub fn is_active(&self) -> bool {
        self.state.lock().active
    }

    pub fn say(&self, message: Message) {
        self.change(|state| state.status.say(message));
    }

    /// Takes back the messages that something later has made untrue.
    pub fn withdraw(&self, is_stale: impl Fn(&Message) -> bool) {
        self.change(|state| state.status.messages.retain(|message| !is_stale(message)));
    }

    /// Who asked for the head that has come to play since the last call, if one has.
    pub fn take_news(&self) -> Option<Asker> {
        std::mem::take(&mut self.state.lock().unannounced)
    }

    /// Whether a head that the user asked for is on its way.
    pub fn is_loading(&self) -> bool {
        let state = self.state.lock();
        state.asked.is_some() && state.request.is_some()
    }

    /// Gives up the work under way. The head in use stays.
    pub fn cancel(&self) {
        self.state.lock().status.work.iter().for_each(|(_, progress)| progress.cancel());
    }

    /// Shows the notices of the head in use again.
    pub fn repeat_notices(&self) {
        self.change(|state| {
            let head = state.status.playing.clone();
            head.iter()
                .flat_map(|head| Message::about(&head.stored.set))
                .for_each(|message| state.status.say(message));
        });
    }

    /// Stops all work for good.
    pub fn close(&self) {
        self.lifetime.cancel();
        self.change(|state| {
            state.supersede(None);
        });
        self.signals.trainer.wake();
    }

    pub fn is_closed(&self) -> bool {
        self.lifetime.is_cancelled()
    }

    pub fn save(&self) -> SavedHead {
        let state = self.state.lock();
        match (state.request.clone(), state.unreadable.clone()) {
            (Some(Request::Read(_, head)), _) => {
                SavedHead::Readable { head: Some(head), loading: None }
            }
            (Some(Request::BuiltIn), _) => SavedHead::Readable { head: None, loading: None },
            (_, Some((fields, error))) => SavedHead::Unreadable(fields, error),
            (Some(Request::File(path)), _) => {
                SavedHead::Readable { head: state.chosen.clone(), loading: Some(path) }
            }
            (None | Some(Request::Refit(_)), None) => {
                SavedHead::Readable { head: state.chosen.clone(), loading: None }
            }
        }
    }

    pub fn restore(&self, saved: SavedHead, controls: &Controls) {
        let active = self.change(|state| {
            (state.settled, state.unreadable, state.chosen) = (None, None, None);
            state.asked = None;
            state.status.messages.clear();
            state.supersede(None);
            match saved {
                SavedHead::Readable { head, loading } => {
                    (state.chosen, state.request) = (head, loading.map(Request::File))
                }
                SavedHead::Unreadable(fields, error) => {
                    state.status.say(Message::Unreadable(error.clone()));
                    state.unreadable = Some((fields, error));
                }
            }
            // An active instance gets a new renderer even for the same head, and so starts at the
            // restored position without a glide.
            state.status.playing = state.chosen.clone().filter(|_| !state.active);
            state.active
        });
        if active {
            self.settle(controls);
        } else {
            // An open editor should show the restored head without waiting for activation.
            self.signals.trainer.wake();
        }
    }

    /// Returns the renderer to start with, unless the rate is beyond the engine.
    pub fn activate(
        &self,
        sample_rate: f64,
        channels: usize,
        controls: &Controls,
    ) -> Option<Box<Renderer>> {
        self.change(|state| {
            (state.active, state.channels) = (false, channels);
            if state.sample_rate.replace(sample_rate) != Some(sample_rate) {
                let request = state.request.take();
                state.supersede(request);
            }
        });
        self.settle(controls);
        // If the project's head could not be trained, the built-in one stands in beside the error.
        let can_play = self.status().model().is_some_and(|model| model.plays_at(sample_rate));
        let stand_in = (!can_play)
            .then(|| library::trained(None, sample_rate, controls.quality(), &self.lifetime));
        self.change(|state| {
            if let Some(Ok(head)) = stand_in {
                state.status.playing = Some(head);
            }
            self.handover.offer(None);
            state.active = true;
            state.renderer()
        })
    }

    pub fn deactivate(&self) {
        self.change(|state| state.active = false);
        self.handover.offer(None);
    }

    /// Whether there is work that should not wait for the host to say its rate.
    pub fn is_urgent(&self) -> bool {
        let state = self.state.lock();
        state.active || state.request.is_some()
    }

    /// Works until what plays is what is wanted. A later change of Quality is left to the next
    /// call, or automating it could keep a host that is waiting here from ever going on.
    pub fn settle(&self, controls: &Controls) {
        let _settling = self.settling.lock();
        let mut wish: Option<(u64, Quality)> = None;
        loop {
            let (mut state, progress) = (self.state.lock(), Arc::new(Progress::default()));
            wish.take_if(|(generation, _)| *generation != state.generation);
            let (_, quality) = *wish.get_or_insert((state.generation, controls.quality()));
            let stored_rate = state
                .chosen
                .as_ref()
                .and_then(|head| Some(head.stored.model.as_ref()?.sample_rate()));
            let settings = (state.sample_rate.or(stored_rate).unwrap_or(48e3), quality);
            if self.is_closed() || state.request.is_none() && state.settled == Some(settings) {
                return;
            }
            let (generation, request) = (state.generation, state.request.clone());
            let head = match &request {
                Some(Request::Read(_, head)) => Some(head.clone()),
                Some(Request::File(_) | Request::BuiltIn) => None,
                None | Some(Request::Refit(_)) => state.chosen.clone(),
            };
            // A built-in head plays at once as it comes, and is then trained for another quality.
            let as_it_comes = head
                .as_ref()
                .filter(|_| matches!(request, Some(Request::Read(..))))
                .and_then(|head| head.built_in_quality(settings.0));
            let settings = (settings.0, as_it_comes.unwrap_or(quality));
            let name = match (&request, &head) {
                (Some(Request::File(path)), _) => {
                    path.file_name().unwrap_or_default().to_string_lossy().into()
                }
                (_, Some(head)) => head.stored.set.origin().file_name.clone(),
                _ => "the built-in head".into(),
            };
            state.status.work = Some((name, progress.clone()));
            state.status.revision += 1;
            drop(state);

            let outcome = match &request {
                Some(Request::File(path)) => Stored::open(path, &progress).map(library::share),
                Some(Request::Refit(head)) => library::afresh(head, &progress),
                _ => library::trained(head.as_ref(), settings.0, settings.1, &progress),
            };
            // A room takes a while to prepare, which must not be under the lock that the editor needs.
            let model = outcome.as_ref().ok().and_then(|head| head.stored.model.clone());
            drop(model.map(|model| Renderer::with_measured_room(model, settings.0, 0)));
            self.change(|state| {
                state.status.work = None;
                if state.generation == generation {
                    let cancelled = Cause::Cancelled.about("");
                    self.conclude(
                        state,
                        settings,
                        if progress.is_cancelled() { Err(cancelled) } else { outcome },
                    );
                }
            });
        }
    }

    fn conclude(
        &self,
        state: &mut State,
        settings: (f64, Quality),
        outcome: Result<Arc<SharedHead>, Error>,
    ) {
        match (state.request.take(), outcome) {
            (Some(Request::File(path)), Ok(head)) => {
                state.request = Some(Request::Read(Some(path), head))
            }
            (Some(Request::Refit(_)), Ok(head)) => state.request = Some(Request::Read(None, head)),
            (request, Ok(head)) => {
                if let Some(request) = request {
                    (state.unreadable, state.unannounced) = (None, state.asked);
                    state.status.messages.clear();
                    Message::about(&head.stored.set)
                        .into_iter()
                        .rev()
                        .for_each(|message| state.status.say(message));
                    state.status.loaded =
                        if let Request::Read(path, _) = request { path } else { None };
                } else if let Some(earlier) = &state.chosen {
                    state.unverified |=
                        earlier.stored.model.is_some() && !Arc::ptr_eq(earlier, &head);
                    self.signals.trainer.wake();
                }
                state.chosen = Some(head.clone()).filter(|head| !head.is_built_in());
                state.settled = Some(settings);
                self.play(state, head);
            }
            (request, Err(error)) => {
                // The host needs some model at its rate: that training cannot be cancelled.
                let can_play = state.status.model().is_some_and(|model| model.plays_at(settings.0));
                if request.is_none() && (can_play || error.cause != Cause::Cancelled) {
                    state.settled = Some(settings);
                }
                if error.cause != Cause::Cancelled {
                    state.status.say(Message::Error(error));
                }
            }
        }
    }

    fn play(&self, state: &mut State, head: Arc<SharedHead>) {
        let seconds = head.stored.set.room().map_or(0.0, |room| room.length_seconds() + 0.1);
        if self.room_seconds.swap(seconds, Ordering::Relaxed) != seconds {
            self.signals.tail_changed.store(true, Ordering::Release);
        }
        let earlier = state.status.playing.replace(head.clone());
        if state.active && earlier.is_none_or(|earlier| !Arc::ptr_eq(&earlier, &head)) {
            self.handover.offer(state.renderer());
        }
    }

    /// A model carries its measurements, so retraining gives what the file would. If the file has
    /// changed or gone, though, the user should know that it was not used.
    pub fn verify_file(&self) {
        let head = {
            let mut state = self.state.lock();
            state.chosen.clone().filter(|_| std::mem::take(&mut state.unverified))
        };
        let had_file = |head: &Arc<SharedHead>| !head.stored.set.origin().path.is_empty();
        if head
            .filter(had_file)
            .is_some_and(|head| !head.stored.set.origin().is_unchanged(&self.lifetime))
        {
            self.change(|state| state.status.say(Message::Notice(Notice::RetrainedFromModel)));
        }
    }
}
