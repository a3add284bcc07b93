//! The numbers by which a host knows the parameters.

use crate::instance::Instance;
use nice_plug::prelude::{ParamPtr, Params};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Its methods are safe on the audio thread.
pub struct ParamIds {
    /// Sorted by number.
    entries: Vec<(u32, ParamPtr)>,
    /// The place of the last one found, which under automation is most often the next too.
    last: AtomicUsize,
    /// Keeps the parameters alive.
    _instance: Arc<Instance>,
}

impl ParamIds {
    /// `id_at` gives the number for each place in the list of parameters.
    pub fn new(instance: Arc<Instance>, id_at: impl Fn(u32) -> u32) -> Self {
        let params = instance.param_map().into_iter().zip(0..);
        let mut entries: Vec<_> =
            params.map(|((_, param, _), index)| (id_at(index), param)).collect();
        entries.sort_by_key(|(id, _)| *id);
        Self { entries, last: 0.into(), _instance: instance }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn id_of(&self, param: ParamPtr) -> Option<u32> {
        self.entries.iter().find(|(_, known)| *known == param).map(|(id, _)| *id)
    }

    #[inline]
    fn find(&self, id: u32) -> Option<ParamPtr> {
        match self.entries.get(self.last.load(Relaxed)) {
            Some((last, param)) if *last == id => Some(*param),
            _ => self.search(id),
        }
    }

    #[inline(never)]
    fn search(&self, id: u32) -> Option<ParamPtr> {
        let place = self.entries.binary_search_by_key(&id, |(id, _)| *id).ok()?;
        self.last.store(place, Relaxed);
        Some(self.entries[place].1)
    }

    /// In VST3's units, which go from 0 to 1.
    #[inline]
    pub fn set_normalized(&self, id: u32, value: f64) {
        if let Some(param) = self.find(id).filter(|_| value.is_finite()) {
            // SAFETY: the parameter is alive, and its value is atomic.
            unsafe { param._internal_set_normalized_value(value as f32) };
        }
    }

    /// In CLAP's units, which go from 0 to 1 or to the number of steps. A modulation is added to
    /// the value, and is not saved.
    #[inline]
    pub fn set_in_steps(&self, id: u32, value: f64, is_modulation: bool) {
        let Some(param) = self.find(id).filter(|_| value.is_finite()) else { return };
        // SAFETY: as above.
        unsafe {
            let normalized = value as f32 / param.step_count().unwrap_or(1) as f32;
            if is_modulation {
                param._internal_modulate_value(normalized);
            } else {
                param._internal_set_normalized_value(normalized);
            }
        }
    }
}
