//! The headphone correction of an instance, and its way to the audio thread.

use crate::handover::Handover;
use crate::signals::Signals;
use auricle_engine::{Correction, Dialect, Equaliser, Error};
use base64::prelude::{BASE64_STANDARD, Engine};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// As a project stores it.
#[derive(Clone, Debug, PartialEq)]
pub struct SavedCorrection {
    pub name: String,
    pub text: String,
    pub heard: Heard,
}

/// What says how it sounded.
#[derive(Clone, Debug, PartialEq)]
pub enum Heard {
    /// In Base64.
    Filters(String),
    Text(Dialect),
}

impl SavedCorrection {
    fn of(correction: &Correction) -> Self {
        let filters = BASE64_STANDARD.encode(correction.filters_to_bytes());
        Self {
            name: correction.name().into(),
            text: correction.text().into(),
            heard: Heard::Filters(filters),
        }
    }

    fn open(&self) -> Result<Correction, Error> {
        match &self.heard {
            Heard::Filters(filters) => {
                let bytes = BASE64_STANDARD.decode(filters).unwrap_or_default();
                Correction::from_saved_filters(&self.name, &self.text, &bytes)
            }
            Heard::Text(dialect) => Correction::from_saved_text(&self.name, &self.text, *dialect),
        }
    }
}

#[derive(Default)]
struct State {
    correction: Option<Arc<Correction>>,
    /// What a project had that could not be read. It is saved again as it came.
    unreadable: Option<SavedCorrection>,
    /// While the instance is active.
    sample_rate: Option<f64>,
}

#[derive(Default)]
pub struct Headphones {
    state: Mutex<State>,
    handover: Handover<Option<Equaliser>>,
    tail_frames: AtomicU32,
}

impl Headphones {
    pub fn handover(&self) -> &Handover<Option<Equaliser>> {
        &self.handover
    }

    pub fn correction(&self) -> Option<Arc<Correction>> {
        self.state.lock().correction.clone()
    }

    pub fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Ordering::Relaxed)
    }

    fn equaliser(&self, state: &State) -> Box<Option<Equaliser>> {
        let equaliser = state
            .correction
            .as_ref()
            .zip(state.sample_rate)
            .and_then(|(correction, rate)| Equaliser::new(correction, rate).ok());
        self.tail_frames
            .store(equaliser.as_ref().map_or(0, Equaliser::tail_frames) as u32, Ordering::Relaxed);
        Box::new(equaliser)
    }

    pub fn set(&self, correction: Option<Arc<Correction>>, signals: &Signals) {
        let mut state = self.state.lock();
        (state.correction, state.unreadable) = (correction, None);
        if state.sample_rate.is_some() {
            self.handover.offer(Some(self.equaliser(&state)));
            signals.tail_changed.store(true, Ordering::Release);
        }
    }

    /// Takes the host's rate, or `None` as it deactivates. Returns what to start with.
    pub fn activate(&self, sample_rate: Option<f64>) -> Box<Option<Equaliser>> {
        let mut state = self.state.lock();
        state.sample_rate = sample_rate;
        self.handover.offer(None);
        self.equaliser(&state)
    }

    pub fn save(&self) -> Option<SavedCorrection> {
        let state = self.state.lock();
        state.correction.as_deref().map(SavedCorrection::of).or(state.unreadable.clone())
    }

    pub fn restore(&self, saved: Option<SavedCorrection>, signals: &Signals) -> Result<(), Error> {
        let read = saved.as_ref().map(|saved| saved.open().map(Arc::new)).transpose();
        self.set(read.clone().unwrap_or_default(), signals);
        read.map(drop).inspect_err(|_| self.state.lock().unreadable = saved)
    }
}
