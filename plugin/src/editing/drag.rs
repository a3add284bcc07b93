//! One parameter, held in several tracks at once.

use super::settings;
use crate::instance::{Edit, Instance};
use auricle_engine::wrap_degrees;
use nice_plug::prelude::{Param, ParamPtr};
use std::sync::Arc;

/// What the other tracks take from the lead.
#[derive(Clone, Copy)]
enum Following {
    Value,
    Step,
    Turn,
    Ratio,
}

impl Following {
    /// Places and levels keep their differences, because those are the mix.
    fn of(lead: &Instance, param: ParamPtr) -> Self {
        let controls = lead.controls();
        [
            (&controls.azimuth, Self::Turn),
            (&controls.elevation, Self::Step),
            (&controls.gain, Self::Step),
            (&controls.distance, Self::Ratio),
        ]
        .into_iter()
        .find(|(own, _)| own.as_ptr() == param)
        .map_or(Self::Value, |(_, following)| following)
    }

    /// In plain values, for a lead that has gone `from` and `to`.
    fn value(self, own: f32, from: f32, to: f32) -> f32 {
        match self {
            Self::Value => to,
            Self::Step => own + to - from,
            Self::Turn => wrap_degrees(own + to - from),
            Self::Ratio => own * to / from,
        }
    }
}

/// It ends when it is dropped, so that no host is left recording.
pub struct Drag {
    index: usize,
    following: Following,
    /// The normalised values at the start: the lead's, and each track's.
    from: f32,
    tracks: Vec<(Arc<Instance>, f32)>,
}

impl Drag {
    pub fn begin(lead: &Arc<Instance>, index: usize, tracks: Vec<Arc<Instance>>) -> Self {
        let with_value = |track: Arc<Instance>| {
            let value = settings::value_at(&track, index);
            (track, value)
        };
        let drag = Self {
            index,
            following: Following::of(lead, lead.params()[index]),
            from: settings::value_at(lead, index),
            tracks: tracks.into_iter().map(with_value).collect(),
        };
        drag.tracks.iter().for_each(|(track, _)| drag.send(track, Edit::Begin));
        drag
    }

    pub fn is_of(&self, index: usize) -> bool {
        self.index == index
    }

    /// `to` is the lead's normalised value.
    pub fn set(&self, to: f32) {
        for (track, own) in &self.tracks {
            let param = track.params()[self.index];
            let value = if *own == self.from || matches!(self.following, Following::Value) {
                to
            } else {
                // SAFETY: the instance keeps its parameters alive.
                unsafe {
                    let [own, from, to] =
                        [*own, self.from, to].map(|value| param.preview_plain(value));
                    param.preview_normalized(self.following.value(own, from, to))
                }
            };
            self.send(track, Edit::Set(value));
        }
    }

    fn send(&self, track: &Arc<Instance>, edit: Edit) {
        // SAFETY: the parameter is that instance's own.
        unsafe { track.host().outbox().edit(track.params()[self.index], edit) };
    }
}

impl Drop for Drag {
    fn drop(&mut self) {
        self.tracks.iter().for_each(|(track, _)| self.send(track, Edit::End));
    }
}
