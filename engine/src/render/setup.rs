//! What is fixed for a renderer's life, and the lengths that follow from it.

use super::params::SOUND_METRES_PER_SECOND;
use crate::dsp::fractional_delay::{DELAY_TABLE, DELAY_TAPS, DelayTable};
use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel::FIR_STEP;
use crate::dsp::taps::LAGS;
use crate::dsp::timing::Timing;
use crate::harmonics;
use crate::model::{Model, PlayedRoom};
use crate::scene::{Scene, WALLS};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Setup {
    pub model: Arc<Model>,
    pub timing: Timing,
    pub kernels: Kernels,
    pub sources: usize,
    pub delay_table: &'static DelayTable,
    /// Where a measured room plays in place of the model's taps.
    pub room: Option<Arc<PlayedRoom>>,
    /// Of the ambiX field that it makes, or 0 for two ears.
    pub field_order: usize,
}

impl Setup {
    pub fn new(model: Arc<Model>, timing: Timing, kernels: Kernels, sources: usize) -> Self {
        Self {
            model,
            timing,
            kernels,
            sources,
            delay_table: &DELAY_TABLE,
            room: None,
            field_order: 0,
        }
    }

    /// 0 for two ears.
    pub fn field_channels(&self) -> usize {
        if self.makes_ears() { 0 } else { harmonics::count(self.field_order) }
    }

    pub fn makes_ears(&self) -> bool {
        self.field_order == 0
    }

    /// f is linear, so it can filter each source or each ear: whichever are fewer. A measured room
    /// needs each source without it, and a field has none.
    pub fn resonance_comes_first(&self) -> bool {
        self.sources <= 2 && self.room.is_none() && self.makes_ears()
    }

    pub fn resonance_comes_last(&self) -> bool {
        !self.resonance_comes_first() && self.makes_ears()
    }

    /// How far back an ear's delay reads.
    pub fn delay_history(&self) -> usize {
        delay_history(self.timing, self.model.longest_delay_micros)
    }

    /// How far back an ear's taps read.
    pub fn taps_history(&self) -> usize {
        self.model.lags() * self.timing.stride
    }

    /// How far back a voice reads its input, whichever of the two comes first.
    pub fn voice_history(&self) -> usize {
        self.delay_history().max(self.taps_history()).max(self.measured_history())
    }

    /// How far back the direct sound of a measured room reads, with its interpolator.
    pub fn measured_history(&self) -> usize {
        self.room.as_ref().map_or(0, |room| room.direct_lags + DELAY_TAPS + 2 * FIR_STEP)
    }

    /// How many of a measured room's tails can be fed at once. Each takes much memory, so a dense
    /// room has only enough for its sources, and for one of them to fade to another.
    pub fn tail_buses(&self) -> usize {
        match self.room.as_ref().map_or(0, |room| room.places.len()) {
            loudspeakers @ ..=16 => loudspeakers,
            dense => dense.min(self.sources + 1),
        }
    }

    /// How far back the walls' filters read.
    pub fn walls_history(&self) -> usize {
        LAGS * self.timing.stride
    }

    /// How far back f reads.
    pub fn resonance_history(&self) -> usize {
        self.model.longest_resonance() * self.timing.stride
    }

    /// How long f and a voice sound after their input.
    pub fn direct_tail(&self) -> usize {
        self.resonance_history()
            + self.delay_history()
            + self.taps_history()
            + self.measured_history()
    }
}

/// The samples that a delay line needs for `micros` and the interpolator.
pub(super) fn delay_history(timing: Timing, micros: f32) -> usize {
    (f64::from(micros) * 1e-6 * timing.sample_rate) as usize + DELAY_TAPS + 1
}

/// The most frames that an echo can trail the direct sound.
pub(super) fn longest_echo(timing: Timing) -> usize {
    let metres = 2.0 * WALLS[0].1 * Scene::ROOM_METRES.end();
    (metres / SOUND_METRES_PER_SECOND * timing.sample_rate as f32) as usize + 1
}
