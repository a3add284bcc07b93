//! Find my head: a blind comparison of heads by ear. It changes nothing in the instance; whoever
//! runs it takes up the result.

mod knockout;
pub mod stimulus;

use crate::heads::library::{self, SharedHead};
use crate::heads::status::Message;
use crate::instance::Instance;
use crate::instance::audition::Clip;
use auricle_engine::{BuiltInHead, Direction, Error, Progress, Quality, Stored};
use knockout::Knockout;
use nice_plug::util::db_to_gain;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;

/// Each one more adds twenty seconds.
const MOST_FILES: usize = 4;
/// RMS, against full scale.
pub const LEVEL_DB: RangeInclusive<f32> = -60.0..=-22.0;
const FIRST_LEVEL_DB: f32 = -42.0;

enum Entrant {
    BuiltIn(BuiltInHead),
    File(PathBuf),
}

type Prepared = Result<Arc<SharedHead>, Error>;

impl Entrant {
    fn prepare(&self, sample_rate: f64, quality: Quality, progress: &Progress) -> Prepared {
        let head = match self {
            Self::BuiltIn(head) => library::built_in(*head, sample_rate, quality)?,
            Self::File(path) => Some(library::share(Stored::open(path, progress)?)),
        };
        library::trained(head.as_ref(), sample_rate, quality, progress)
    }
}

/// What is being played.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sound {
    /// The tour through A (0) or B (1).
    Side(usize),
    /// The winner, at the size that is being tried.
    Size,
}

pub struct Finder {
    instance: Arc<Instance>,
    sample_rate: f64,
    knockout: Knockout,
    /// As it was before each choice.
    earlier: Vec<Knockout>,
    /// The number of our last clip, once the test has begun.
    clip: Option<u64>,
    /// By entrant, as they become ready.
    heads: Vec<Option<Arc<SharedHead>>>,
    arrivals: Receiver<(usize, Prepared)>,
    progress: Arc<Progress>,
    thread: Option<JoinHandle<()>>,
    /// With its path.
    playing: Option<(Sound, Vec<Direction>)>,
    /// What follows by itself.
    next: Option<Sound>,
    /// Whether A and B have each been begun in this round.
    heard: [bool; 2],
    pub level_db: f32,
    pub size_percent: f32,
}

impl Finder {
    /// Whose track it plays on.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Begins to prepare the heads. Nothing sounds before [`Self::play`].
    pub fn new(instance: Arc<Instance>, seed: u64) -> Self {
        let files =
            instance.settings().recent().into_iter().filter(|path| path.is_file()).take(MOST_FILES);
        let entrants: Vec<Entrant> =
            BuiltInHead::all().map(Entrant::BuiltIn).chain(files.map(Entrant::File)).collect();
        let (count, sample_rate, progress) =
            (entrants.len(), instance.heads().sample_rate(), Arc::new(Progress::default()));
        let ((sender, arrivals), theirs) = (channel(), progress.clone());
        // Eco would hide the very cues that are compared.
        let quality = Some(instance.controls().quality())
            .filter(|quality| *quality != Quality::Eco)
            .unwrap_or(Quality::Standard);
        let prepare = move || {
            let wanted = entrants.iter().enumerate().take_while(|_| !theirs.is_cancelled());
            wanted.for_each(|(index, entrant)| {
                _ = sender.send((index, entrant.prepare(sample_rate, quality, &theirs)))
            });
        };
        Self {
            thread: std::thread::Builder::new().name("auricle-finder".into()).spawn(prepare).ok(),
            instance,
            sample_rate,
            arrivals,
            progress,
            knockout: Knockout::new(count, seed),
            heads: vec![None; count],
            earlier: Vec::new(),
            clip: None,
            playing: None,
            next: None,
            heard: [false; 2],
            level_db: FIRST_LEVEL_DB,
            size_percent: 100.0,
        }
    }

    pub fn entrants(&self) -> usize {
        self.heads.len()
    }

    pub fn knockout(&self) -> &Knockout {
        &self.knockout
    }

    pub fn winner(&self) -> Option<&Arc<SharedHead>> {
        self.heads[self.knockout.winner()?].as_ref()
    }

    fn head_of(&self, sound: Sound) -> Option<&Arc<SharedHead>> {
        match sound {
            Sound::Side(side) => self.heads[self.knockout.pair()?[side]].as_ref(),
            Sound::Size => self.winner(),
        }
    }

    pub fn has_begun(&self) -> bool {
        self.clip.is_some()
    }

    /// Whether the track has been given back in mid-test.
    pub fn is_suspended(&self) -> bool {
        self.has_begun() && self.instance.audio().audition().wanted() == 0
    }

    /// Gives the track back, and keeps the choices so far.
    pub fn suspend(&mut self) {
        self.instance.audio().audition().interrupt();
        self.playing = None;
        self.next = None;
    }

    pub fn can_go_back(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn go_back(&mut self) {
        if let Some(knockout) = self.earlier.pop() {
            self.knockout = knockout;
            self.begin_round();
        }
    }

    /// Whether a sound waits for its head to be trained.
    pub fn is_preparing(&self) -> bool {
        self.playing.is_none() && self.next.is_some()
    }

    pub fn can_choose(&self) -> bool {
        self.heard == [true; 2]
    }

    /// The sound that plays, and once the host has asked for it, the place of its present burst.
    pub fn playing(&self) -> Option<(Sound, Option<Direction>)> {
        let (sound, path) = self.playing.as_ref()?;
        Some((*sound, self.burst().and_then(|burst| path.get(burst).copied())))
    }

    fn burst(&self) -> Option<usize> {
        Some(
            self.instance.audio().audition().progress_frames()?
                / ((stimulus::STEP_SECONDS * self.sample_rate as f32) as usize),
        )
    }

    pub fn play(&mut self, sound: Sound) {
        self.clip = Some(self.instance.audio().audition().pause());
        (self.playing, self.next) = (None, Some(sound));
    }

    /// Goes on to the next pair, or to the size.
    pub fn choose(&mut self, side: usize) {
        self.earlier.push(self.knockout.clone());
        self.knockout.choose(side);
        self.begin_round();
    }

    fn begin_round(&mut self) {
        self.heard = [false; 2];
        self.play(if self.knockout.winner().is_some() { Sound::Size } else { Sound::Side(0) });
    }

    fn take_arrivals(&mut self) {
        while let Ok((entrant, prepared)) = self.arrivals.try_recv() {
            let pair = self.knockout.pair();
            match prepared {
                Ok(head) => self.heads[entrant] = Some(head),
                Err(error) => {
                    self.instance.heads().say(Message::Problem("Left out", error.to_string()));
                    self.knockout.withdraw(entrant);
                    self.earlier.iter_mut().for_each(|earlier| earlier.withdraw(entrant));
                }
            }
            if self.knockout.pair() != pair && self.has_begun() && !self.is_suspended() {
                self.begin_round();
            }
        }
    }

    /// To be called often. Starts what is due.
    pub fn advance(&mut self) {
        if self.is_suspended() {
            self.suspend();
        }
        self.take_arrivals();
        self.instance.audio().audition().set_gain(db_to_gain(self.level_db));
        if let (Some((sound, path)), Some(burst)) = (&self.playing, self.burst()) {
            if let Sound::Side(side) = sound {
                self.heard[*side] = true;
            }
            // One step of silence parts A from B.
            if burst > path.len() {
                (self.next, self.playing) =
                    ((self.heard == [true, false]).then_some(Sound::Side(1)), None);
            }
        }
        let Some((sound, model)) =
            self.next.and_then(|sound| Some((sound, self.head_of(sound)?.stored.model.clone()?)))
        else {
            return;
        };
        let path = if sound == Sound::Size { stimulus::sides() } else { stimulus::tour() };
        if let Ok(ears) =
            stimulus::render(&model, self.sample_rate, &path, self.size_percent / 100.0)
        {
            let audition = self.instance.audio().audition();
            let Some(number) = self.clip.and_then(|last| audition.pause_after(last)) else {
                return self.suspend();
            };
            self.clip = Some(number);
            audition.play(Clip { number, ears });
        }
        (self.playing, self.next) = (Some((sound, path)), None);
    }

    /// What a scripted chooser would otherwise have to hear.
    #[cfg(test)]
    pub fn name_of(&self, side: usize) -> Option<String> {
        Some(self.head_of(Sound::Side(side))?.stored.set.origin().file_name.clone())
    }
}

impl Drop for Finder {
    fn drop(&mut self) {
        self.instance.audio().audition().end();
        self.progress.cancel();
        // A panic there has been reported already, and must not spread to the host.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
