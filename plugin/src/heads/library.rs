//! The heads in use in this process, so that any number of instances train one once and hold it once.

use auricle_engine::{BuiltInHead, Cause, Error, Origin, PreparedSet, Progress, Quality, Stored};
use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Weak};
use std::time::Duration;

/// What errors call a project's head, since its own name is inside the part that could not be read.
pub const SAVED_NAME: &str = "The head saved in this project";

static HEADS: Mutex<Vec<Weak<SharedHead>>> = Mutex::new(Vec::new());
/// The models that this release has made or shipped, each with the [`digest`] of its measurements.
/// Only these stand in for a training. One that a project brought may be another release's fit, and
/// a bounce would then depend on what else is open.
static FITS: Mutex<Vec<(u64, Weak<SharedHead>)>> = Mutex::new(Vec::new());
/// One training at a time: a second instance then finds the first one's model, and a project full
/// of different heads still takes only two cores.
static TRAINING: Mutex<()> = Mutex::new(());

/// A head with, usually, a model of it.
pub struct SharedHead {
    pub stored: Stored,
    /// Packed ahead, so that saving is quick. `None` for the built-in head.
    bytes: Option<Vec<u8>>,
}

impl SharedHead {
    /// As a project stores it.
    pub fn text(&self) -> String {
        BASE64_STANDARD.encode(self.bytes.as_deref().unwrap_or_default())
    }

    pub fn is_built_in(&self) -> bool {
        self.bytes.is_none()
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

/// Each release has kept more of a file than the one before.
fn identity(set: &PreparedSet) -> (&Origin, bool, bool) {
    (set.origin(), set.is_outdated(), set.room().is_some())
}

/// Whether both come from the same measurements, whatever they are trained for.
pub fn is_same_head(a: Option<&Arc<SharedHead>>, b: Option<&Arc<SharedHead>>) -> bool {
    a.map(|head| identity(&head.stored.set)) == b.map(|head| identity(&head.stored.set))
}

fn find(wanted: impl Fn(&SharedHead) -> bool) -> Option<Arc<SharedHead>> {
    HEADS.lock().iter().filter_map(Weak::upgrade).find(|head| wanted(head))
}

/// Adds `head`, unless another thread has just added the same.
fn add(head: SharedHead, same: impl Fn(&SharedHead, &SharedHead) -> bool) -> Arc<SharedHead> {
    let mut heads = HEADS.lock();
    heads.retain(|head| head.strong_count() > 0);
    heads.iter().filter_map(Weak::upgrade).find(|known| same(known, &head)).unwrap_or_else(|| {
        let head = Arc::new(head);
        heads.push(Arc::downgrade(&head));
        head
    })
}

/// The shared copy of a user's head.
pub fn share(stored: Stored) -> Arc<SharedHead> {
    add(SharedHead { bytes: Some(stored.to_bytes()), stored }, |a, b| a.bytes == b.bytes)
}

/// A built-in head. The default one is `None`, and a project stores only its name. The others it
/// stores whole, as it does a file's.
pub fn built_in(
    built_in: BuiltInHead,
    sample_rate: f64,
    quality: Quality,
) -> Result<Option<Arc<SharedHead>>, Error> {
    // The people come at Standard and at High.
    let quality = if quality == Quality::Eco { Quality::Standard } else { quality };
    (built_in != BuiltInHead::KEMAR)
        .then(|| built_in.stored(sample_rate, quality).map(share))
        .transpose()
}

/// `head` without a model, read again from its file if that is still the same.
pub fn afresh(head: &Arc<PreparedSet>, progress: &Progress) -> Result<Arc<SharedHead>, Error> {
    match head.origin().is_unchanged(progress) {
        true => Stored::open(head.origin().path.as_ref(), progress).map(share),
        false => Ok(share(head.clone().into())),
    }
}

/// The head that [`SharedHead::text`] gave.
pub fn decode(text: &str) -> Result<Arc<SharedHead>, Error> {
    let bytes = BASE64_STANDARD
        .decode(text)
        .map_err(|_| Cause::Damaged("its text is garbled".into()).about(SAVED_NAME))?;
    if let Some(known) = find(|head| head.bytes.as_ref() == Some(&bytes)) {
        return Ok(known);
    }
    let head = SharedHead { stored: Stored::from_bytes(SAVED_NAME, &bytes)?, bytes: Some(bytes) };
    Ok(add(head, |a, b| a.bytes == b.bytes))
}

/// Tells measurements apart, even two readings of one file. The built-in head has 0.
fn digest(head: Option<&Arc<SharedHead>>) -> u64 {
    head.map_or(0, |head| {
        let measurements = Stored::from(head.stored.set.clone()).to_payload();
        BuildHasherDefault::<DefaultHasher>::new().hash_one(measurements)
    })
}

/// `head`, or the built-in head, with a model for these settings.
pub fn trained(
    head: Option<&Arc<SharedHead>>,
    sample_rate: f64,
    quality: Quality,
    progress: &Progress,
) -> Result<Arc<SharedHead>, Error> {
    let is_ready = |stored: &Stored| stored.ready_model(sample_rate, quality).is_some();
    if let Some(head) = head.filter(|head| is_ready(&head.stored)) {
        return Ok(head.clone());
    }
    let digest = digest(head);
    let known_fit = || {
        let fits = FITS.lock();
        let of_head = fits.iter().filter(|(of, _)| *of == digest);
        of_head.filter_map(|(_, fit)| fit.upgrade()).find(|fit| is_ready(&fit.stored))
    };
    if let Some(known) = known_fit() {
        return Ok(known);
    }
    let keep = |stored| {
        let fit = match head {
            Some(_) => share(stored),
            None => add(SharedHead { stored, bytes: None }, |known, _| {
                known.is_built_in() && is_ready(&known.stored)
            }),
        };
        let mut fits = FITS.lock();
        fits.retain(|(_, fit)| fit.strong_count() > 0);
        fits.push((digest, Arc::downgrade(&fit)));
        fit
    };
    let stored = head
        .map_or_else(|| Stored::built_in(sample_rate, quality), |head| Ok(head.stored.clone()))?;
    let shipped = || {
        BuiltInHead::of(stored.set.origin())
            .filter(|_| !stored.set.is_outdated())?
            .stored(sample_rate, quality)
            .ok()
    };
    if let Some(ready) =
        Some(stored.clone()).filter(is_ready).or_else(|| shipped().filter(is_ready))
    {
        return Ok(keep(ready));
    }
    loop {
        if let Some(_turn) = TRAINING.try_lock_for(Duration::from_millis(10)) {
            if let Some(known) = known_fit() {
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

/// The name of each head that has been trained, for tests to count.
#[cfg(test)]
pub static TRAINED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Keeps every training waiting, so that a test can act in the middle of one.
#[cfg(test)]
pub fn hold_up_training() -> impl Drop {
    TRAINING.lock()
}
