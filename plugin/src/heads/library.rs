//! The sets in use in this process, so that any number of instances train one once and hold it once.

use auricle_engine::{BuiltInHead, Cause, Error, PreparedSet, Progress, Quality, Stored};
use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;
use std::sync::{Arc, Weak};
use std::time::Duration;

/// What errors call a project's set, since its own name is inside the part that could not be read.
pub const SAVED_NAME: &str = "The set saved in this project";

static SETS: Mutex<Vec<Weak<KeptSet>>> = Mutex::new(Vec::new());
/// One training at a time: a second instance then finds the first one's model, and a project full
/// of different sets still takes only two cores.
static TRAINING: Mutex<()> = Mutex::new(());

/// A set with, usually, a model of it.
pub struct KeptSet {
    pub stored: Stored,
    /// As a project stores it, made ahead so that saving is quick. `None` for the built-in set.
    text: Option<String>,
}

impl KeptSet {
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    pub fn is_built_in(&self) -> bool {
        self.text.is_none()
    }

    /// For one of the built-in heads, the quality of its model if that plays at this rate.
    pub fn built_in_quality(&self, sample_rate: f64) -> Option<Quality> {
        BuiltInHead::of(self.stored.set.origin())?;
        self.stored
            .model
            .as_ref()
            .filter(|model| model.plays_at(sample_rate))
            .map(|model| model.quality())
    }
}

fn find(wanted: impl Fn(&KeptSet) -> bool) -> Option<Arc<KeptSet>> {
    SETS.lock().iter().filter_map(Weak::upgrade).find(|set| wanted(set))
}

/// Adds `set`, unless another thread has just added the same.
fn add(set: KeptSet, same: impl Fn(&KeptSet, &KeptSet) -> bool) -> Arc<KeptSet> {
    let mut sets = SETS.lock();
    sets.retain(|set| set.strong_count() > 0);
    sets.iter().filter_map(Weak::upgrade).find(|known| same(known, &set)).unwrap_or_else(|| {
        let set = Arc::new(set);
        sets.push(Arc::downgrade(&set));
        set
    })
}

/// The shared copy of a user's set.
pub fn share(stored: Stored) -> Arc<KeptSet> {
    add(KeptSet { text: Some(BASE64_STANDARD.encode(stored.to_bytes())), stored }, |a, b| {
        a.text == b.text
    })
}

/// A built-in head. The default one is `None`, and a project stores only its name. The others it
/// stores whole, as it does a file's.
pub fn built_in(head: BuiltInHead, sample_rate: f64) -> Result<Option<Arc<KeptSet>>, Error> {
    (head != BuiltInHead::KEMAR)
        .then(|| head.stored(sample_rate, Quality::Standard).map(share))
        .transpose()
}

/// `set` without a model, read again from its file if that is still the same.
pub fn afresh(set: &Arc<PreparedSet>, progress: &Progress) -> Result<Arc<KeptSet>, Error> {
    match set.origin().is_unchanged(progress) {
        true => Stored::open(set.origin().path.as_ref(), progress).map(share),
        false => Ok(share(set.clone().into())),
    }
}

/// The set that [`KeptSet::text`] gave.
pub fn decode(text: &str) -> Result<Arc<KeptSet>, Error> {
    if let Some(known) = find(|set| set.text.as_deref() == Some(text)) {
        return Ok(known);
    }
    let bytes = BASE64_STANDARD
        .decode(text)
        .map_err(|_| Cause::Damaged("its text is garbled".into()).about(SAVED_NAME))?;
    let set = KeptSet { stored: Stored::from_bytes(SAVED_NAME, &bytes)?, text: Some(text.into()) };
    Ok(add(set, |a, b| a.text == b.text))
}

/// `set`, or the built-in set, with a model for these settings.
pub fn trained(
    set: Option<&Arc<KeptSet>>,
    sample_rate: f64,
    quality: Quality,
    progress: &Progress,
) -> Result<Arc<KeptSet>, Error> {
    let suits = |known: &KeptSet| {
        let same_set = match set {
            Some(set) => {
                let (own, other) = (&set.stored.set, &known.stored.set);
                !known.is_built_in()
                    && own.origin() == other.origin()
                    && own.is_outdated() == other.is_outdated()
            }
            None => known.is_built_in(),
        };
        // What release 0.1 fitted plays only in the project that stored it.
        same_set
            && known
                .stored
                .ready_model(sample_rate, quality)
                .is_some_and(|model| !model.is_outdated())
    };
    if let Some(known) = set
        .filter(|set| set.stored.ready_model(sample_rate, quality).is_some())
        .cloned()
        .or_else(|| find(suits))
    {
        return Ok(known);
    }
    let keep = |stored| match set {
        Some(_) => share(stored),
        None => add(KeptSet { stored, text: None }, |known, _| suits(known)),
    };
    let stored =
        set.map_or_else(|| Stored::built_in(sample_rate, quality), |set| Ok(set.stored.clone()))?;
    if stored.ready_model(sample_rate, quality).is_some() {
        return Ok(keep(stored));
    }
    loop {
        if let Some(_turn) = TRAINING.try_lock_for(Duration::from_millis(10)) {
            if let Some(known) = find(suits) {
                return Ok(known);
            }
            #[cfg(test)]
            TRAINED.lock().push(stored.set.origin().file_name.clone());
            return Ok(keep(stored.model_for(sample_rate, quality, progress)?.into()));
        }
        if progress.is_cancelled() {
            return Err(Cause::Cancelled.about(&stored.set.origin().file_name));
        }
    }
}

/// The name of each set that has been trained, for tests to count.
#[cfg(test)]
pub static TRAINED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Keeps every training waiting, so that a test can act in the middle of one.
#[cfg(test)]
pub fn hold_up_training() -> impl Drop {
    TRAINING.lock()
}
