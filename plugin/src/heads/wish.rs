//! A head that the user has chosen, which may have yet to be read.

use super::library::{self, SharedHead};
use auricle_engine::{Cause, Error, PreparedSet, Progress, Stored};
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

#[derive(Clone)]
pub enum Wish {
    /// `None` for the default head.
    AtHand(Option<Arc<SharedHead>>),
    Unread(Arc<Reading>),
}

impl Wish {
    pub fn file(path: PathBuf) -> Self {
        Self::unread(Origin::File(path))
    }

    /// The same head, to be trained afresh.
    pub fn refit(head: &SharedHead) -> Self {
        Self::unread(Origin::Refit(head.stored.set.clone()))
    }

    fn unread(origin: Origin) -> Self {
        Self::Unread(Arc::new(Reading { origin, turn: ().into(), outcome: OnceLock::new() }))
    }
}

/// The very same model, or the very same request.
impl PartialEq for Wish {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::AtHand(own), Self::AtHand(other)) => {
                own.as_ref().map(Arc::as_ptr) == other.as_ref().map(Arc::as_ptr)
            }
            (Self::Unread(own), Self::Unread(other)) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }
}

enum Origin {
    File(PathBuf),
    Refit(Arc<PreparedSet>),
}

/// All tracks that are given a file share this, so that it is read once.
pub struct Reading {
    origin: Origin,
    /// Held by the one thread that reads.
    turn: Mutex<()>,
    outcome: OnceLock<Result<Arc<SharedHead>, Error>>,
}

impl Reading {
    /// Of a file that the user has chosen.
    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Origin::Refit(set) => set.origin().file_name.clone(),
        }
    }

    /// If any track has read it by now.
    pub fn head(&self) -> Option<Arc<SharedHead>> {
        self.outcome.get()?.as_ref().ok().cloned()
    }

    /// If the reader gives up, as when its track is deleted, the next one starts again.
    pub fn read(&self, progress: &Progress) -> Result<Arc<SharedHead>, Error> {
        while !progress.is_cancelled() {
            let Some(_turn) = self.turn.try_lock_for(Duration::from_millis(10)) else { continue };
            if let Some(outcome) = self.outcome.get() {
                return outcome.clone();
            }
            let outcome = match &self.origin {
                Origin::File(path) => Stored::open(path, progress).map(library::share),
                Origin::Refit(set) => library::afresh(set, progress),
            };
            if !progress.is_cancelled() {
                return self.outcome.get_or_init(|| outcome).clone();
            }
        }
        Err(Cause::Cancelled.about(self.name()))
    }
}
