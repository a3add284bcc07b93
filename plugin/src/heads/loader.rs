//! Which head an instance should play, and the work of getting there.
//!
//! Requests only change what is wanted. [`HeadLoader::settle`] then works until that is what plays:
//! on the trainer's thread for the user's requests, and on the host's thread when it activates or
//! restores, because a bounce may follow at once. The audio thread touches only `handover`.

use super::library::{self, SharedHead};
use super::saved::SavedHead;
use super::stages::{Asker, Request, State};
use super::status::{Message, Status};
use super::wish::Wish;
use crate::controls::Controls;
use crate::handover::Handover;
use crate::signals::Signals;
use atomic_float::AtomicF64;
use auricle_engine::{Notice, Progress, Quality, Renderer};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::Ordering;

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
    pub fn ask(&self, wish: Wish, asker: Asker) {
        self.change(|state| state.supersede(Some(Request::new(wish, asker))));
        self.signals.trainer.wake();
    }

    #[cfg(test)]
    pub fn load(&self, path: std::path::PathBuf) {
        self.ask(Wish::file(path), Asker::User);
    }

    /// What plays, or will.
    pub fn wish(&self) -> Wish {
        self.state.lock().wish()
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
        self.state.lock().is_active
    }

    pub fn say(&self, message: Message) {
        self.change(|state| state.status.say(message));
    }

    /// Takes back the messages that something later has made untrue.
    pub fn withdraw(&self, is_stale: impl Fn(&Message) -> bool) {
        self.change(|state| state.status.messages.retain(|message| !is_stale(message)));
    }

    /// Whether the user's choice has come to play since the last call.
    pub fn take_news(&self) -> bool {
        std::mem::take(&mut self.state.lock().has_news)
    }

    /// Whether a head that the user asked for is on its way.
    pub fn is_loading(&self) -> bool {
        self.state.lock().request.as_ref().is_some_and(|request| request.asker != Asker::Project)
    }

    /// Gives up the request or the retraining that is under way. The head in use stays.
    pub fn cancel(&self) {
        self.change(|state| match state.request {
            Some(_) => state.supersede(None),
            None => state.status.work.iter().for_each(|(_, progress)| progress.cancel()),
        });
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
        self.state.lock().save()
    }

    pub fn restore(&self, saved: SavedHead, controls: &Controls) {
        self.change(|state| state.restore(saved));
        if self.is_active() {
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
            (state.is_active, state.channels) = (false, channels);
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
            state.is_active = true;
            state.renderer()
        })
    }

    pub fn deactivate(&self) {
        self.change(|state| state.is_active = false);
        self.handover.offer(None);
    }

    /// Whether there is work that should not wait for the host to say its rate.
    pub fn is_urgent(&self) -> bool {
        let state = self.state.lock();
        state.is_active || state.request.is_some()
    }

    /// Works until what plays is what is wanted. A later change of Quality is left to the next
    /// call, or automating it could keep a host that is waiting here from ever going on.
    pub fn settle(&self, controls: &Controls) {
        let _settling = self.settling.lock();
        let mut fixed: Option<(u64, Quality)> = None;
        while !self.is_closed() {
            let mut state = self.state.lock();
            fixed.take_if(|(generation, _)| *generation != state.generation);
            let (generation, quality) =
                *fixed.get_or_insert((state.generation, controls.quality()));
            let Some(job) = state.next_job(quality).filter(|_| !self.is_closed()) else { return };
            let progress = Arc::new(Progress::default());
            state.status.work = Some((job.name(), progress.clone()));
            state.status.revision += 1;
            drop(state);

            let outcome = job.run(&progress);
            self.change(|state| {
                state.status.work = None;
                if state.generation == generation
                    && let Some(head) = state.finish(job, outcome)
                {
                    self.play(state, head);
                }
            });
        }
    }

    fn play(&self, state: &mut State, head: Arc<SharedHead>) {
        let seconds = head.stored.set.room().map_or(0.0, |room| room.length_seconds() + 0.1);
        if self.room_seconds.swap(seconds, Ordering::Relaxed) != seconds {
            self.signals.tail_changed.store(true, Ordering::Release);
        }
        let earlier = state.status.playing.replace(head.clone());
        if state.is_active && earlier.is_none_or(|earlier| !Arc::ptr_eq(&earlier, &head)) {
            self.handover.offer(state.renderer());
        }
        if state.is_unverified || state.has_news {
            self.signals.trainer.wake();
        }
    }

    /// A model carries its measurements, so retraining gives what the file would. If the file has
    /// changed or gone, though, the user should know that it was not used.
    pub fn verify_file(&self) {
        let head = {
            let mut state = self.state.lock();
            state.chosen.clone().filter(|_| std::mem::take(&mut state.is_unverified))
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
