//! The sets in use in this process, so that any number of instances train one once and hold it once.

use crate::state;
use auricle_engine::{Cause, Error, Progress, Quality, Stored};
use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;
use std::sync::{Arc, Weak};
use std::time::Duration;

static HEADS: Mutex<Vec<Weak<Head>>> = Mutex::new(Vec::new());
/// One training at a time: a second instance then finds the first one's model, and a project full
/// of different sets still takes only two cores.
static TRAINING: Mutex<()> = Mutex::new(());

/// A set with, usually, a model of it.
pub struct Head {
    pub stored: Stored,
    /// As a project stores it, made ahead so that saving is quick. `None` for the built-in set.
    text: Option<String>,
}

impl Head {
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    pub fn is_built_in(&self) -> bool {
        self.text.is_none()
    }
}

fn find(wanted: impl Fn(&Head) -> bool) -> Option<Arc<Head>> {
    HEADS.lock().iter().filter_map(Weak::upgrade).find(|head| wanted(head))
}

/// Adds `head`, unless another thread has just added the same.
fn add(head: Head, same: impl Fn(&Head, &Head) -> bool) -> Arc<Head> {
    let mut heads = HEADS.lock();
    heads.retain(|head| head.strong_count() > 0);
    heads.iter().filter_map(Weak::upgrade).find(|known| same(known, &head)).unwrap_or_else(|| {
        let head = Arc::new(head);
        heads.push(Arc::downgrade(&head));
        head
    })
}

/// The shared copy of a user's set.
pub fn share(stored: Stored) -> Arc<Head> {
    add(Head { text: Some(BASE64_STANDARD.encode(stored.to_bytes())), stored }, |a, b| {
        a.text == b.text
    })
}

/// The set that [`Head::text`] gave.
pub fn decode(text: &str) -> Result<Arc<Head>, Error> {
    if let Some(known) = find(|head| head.text.as_deref() == Some(text)) {
        return Ok(known);
    }
    let bytes = BASE64_STANDARD
        .decode(text)
        .map_err(|_| Cause::Damaged("its text is garbled".into()).about(state::NAME))?;
    let head = Head { stored: Stored::from_bytes(state::NAME, &bytes)?, text: Some(text.into()) };
    Ok(add(head, |a, b| a.text == b.text))
}

/// `head`, or the built-in set, with a model for these settings.
pub fn trained(
    head: Option<&Arc<Head>>,
    sample_rate: f64,
    quality: Quality,
    progress: &Progress,
) -> Result<Arc<Head>, Error> {
    let suits = |known: &Head| {
        let same_set = match head {
            Some(head) => {
                !known.is_built_in() && known.stored.set.origin() == head.stored.set.origin()
            }
            None => known.is_built_in(),
        };
        same_set && known.stored.ready_model(sample_rate, quality).is_some()
    };
    if let Some(known) = head.filter(|head| suits(head)).cloned().or_else(|| find(suits)) {
        return Ok(known);
    }
    let keep = |stored| match head {
        Some(_) => share(stored),
        None => add(Head { stored, text: None }, |known, _| suits(known)),
    };
    let stored = head
        .map_or_else(|| Stored::built_in(sample_rate, quality), |head| Ok(head.stored.clone()))?;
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
