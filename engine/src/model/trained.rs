//! The model as it is held in memory.

use super::choices::Quality;
use super::filters::{self, Filters, MAX_LAGS, Reflection, part};
use super::fit::{Delays, Fit, FittedEar, MAX_DELAY_MICROS, MAX_RESONANCE};
use super::panning::Panning;
use super::played_room::PlayedRoom;
use crate::dsp::kernel::FIR_STEP;
use crate::dsp::split_fir::SplitFir;
use crate::dsp::taps::LAGS;
use crate::dsp::timing::Timing;
use crate::error::Cause;
use crate::harmonics::MAX_ORDER;
use crate::prepare::PreparedSet;
use crate::prepare::mesh::Blend;
use half::f16;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// What follows from a model's own filters.
#[derive(Debug)]
pub(crate) struct Colours {
    /// f as it plays in each Tone, and the same split in two where that is cheaper.
    pub tones: [(Vec<f32>, Option<SplitFir>); 2],
    /// Resonance filters that make a source in front flat, and then the middle of ever wider pairs.
    pub clear: Vec<Vec<f32>>,
    /// Turn two uncorrelated signals into what the ears of a diffuse field have in common and what
    /// they have opposed. Sum and difference then have the head's spectrum and coherence.
    pub diffuse: [Vec<f32>; 2],
    /// For each vertex, the most power that each ear gets. Together they get 1 in front.
    pub ear_powers: Vec<[f32; 2]>,
    /// For each vertex, how loud its highs are beside the others'.
    pub treble_powers: Vec<f32>,
    pub panning: Panning,
}

/// For each ambisonic channel, the left and the right ear's.
pub(crate) type DecoderFilters = Vec<[Vec<f32>; 2]>;

/// A trained set for one sample rate and quality. Share it in an [`Arc`].
#[derive(Debug)]
pub struct Model {
    pub(crate) set: Arc<PreparedSet>,
    pub(crate) timing: Timing,
    pub(super) quality: Quality,
    pub(crate) resonance: [Vec<f32>; 2],
    /// The early taps of the reflection filters, and the late ones if any has those.
    pub(crate) reflections: Filters,
    pub(crate) late_reflections: Option<Filters>,
    pub(crate) echoes: Filters,
    pub(crate) delays: Delays,
    /// No ear is delayed by more, whatever the Head Size.
    pub(crate) longest_delay_micros: f32,
    pub(super) errors_db: Vec<[f16; 2]>,
    pub(super) colours: OnceLock<Colours>,
    /// At the rate that it was last asked for.
    played_room: Mutex<Option<Arc<PlayedRoom>>>,
    pub(super) decoder_filters: [OnceLock<DecoderFilters>; MAX_ORDER],
}

impl Model {
    /// Checks everything that the renderer relies on.
    pub(crate) fn assemble(
        set: Arc<PreparedSet>,
        sample_rate: f64,
        quality: Quality,
        fit: Fit,
    ) -> Result<Self, Cause> {
        let vertices = set.mesh.vertices.len();
        let sound_resonance = |taps: &Vec<f32>| {
            (1..=MAX_RESONANCE).contains(&taps.len())
                && taps.len().is_multiple_of(FIR_STEP)
                && taps.iter().all(|tap| tap.abs() < 1e6)
        };
        let sound_filters = |taps: &[f32], lags: usize| {
            taps.len() == vertices * lags && taps.iter().all(|tap| tap.abs() < 1e3)
        };
        let sound_ear = |ear: &FittedEar| {
            sound_filters(ear.reflections.as_flattened(), MAX_LAGS)
                && sound_filters(ear.echoes.as_flattened(), LAGS)
                && ear.errors_db.len() == vertices
                && ear.errors_db.iter().all(|db| (0.0..1e3).contains(db))
        };
        let sound_delays = |micros: &Vec<i16>| {
            micros.len() == vertices
                && micros.iter().all(|delay| (-MAX_DELAY_MICROS..=MAX_DELAY_MICROS).contains(delay))
        };
        let sound = fit.resonance.iter().all(sound_resonance)
            && fit.ears.iter().all(sound_ear)
            && sound_delays(&fit.delays.interaural_micros)
            && fit.delays.middle_micros.iter().all(sound_delays);
        if !sound {
            return Err(Cause::Damaged("its filters are out of range".into()));
        }
        let [left, right] = &fit.ears;
        let errors = left.errors_db.iter().zip(&right.errors_db);
        let longest =
            |micros: &[i16]| f32::from(micros.iter().map(|micros| micros.abs()).max().unwrap_or(0));
        let (measured, middle) =
            (longest(&set.delays_micros), fit.delays.middle_micros.as_deref().map_or(0.0, longest));
        let interaural = longest(&fit.delays.interaural_micros).max(measured) + 0.301 * measured;
        let filters = |index: usize| {
            let of = |ear: &FittedEar| -> Vec<_> {
                ear.reflections.iter().map(|taps| part(taps, index)).collect()
            };
            Filters::new(&of(left), &of(right))
        };
        let mut all = left.reflections.iter().chain(&right.reflections);
        let has_late = all.any(|taps| taps[LAGS..] != [0.0; LAGS]);
        Ok(Self {
            longest_delay_micros: interaural.max(1.301 * middle + 0.5 * interaural),
            colours: OnceLock::new(),
            played_room: Mutex::default(),
            decoder_filters: Default::default(),
            set,
            timing: Timing::new(sample_rate)?,
            quality,
            reflections: filters(0),
            late_reflections: has_late.then(|| filters(1)),
            echoes: Filters::new(&left.echoes, &right.echoes),
            errors_db: errors.map(|(l, r)| [*l, *r].map(f16::from_f32)).collect(),
            resonance: fit.resonance,
            delays: fit.delays,
        })
    }

    /// Its set's room, if that has one. Allocates the first time, and may wait for another thread.
    pub(crate) fn played_room(&self, sample_rate: f64) -> Option<Arc<PlayedRoom>> {
        let room = self.set.room()?;
        let mut played = self.played_room.lock().unwrap_or_else(PoisonError::into_inner);
        played.take_if(|played| played.sample_rate != sample_rate);
        Some(
            played
                .get_or_insert_with(|| PlayedRoom::new(&self.set, room, sample_rate).into())
                .clone(),
        )
    }

    /// How many lags its reflection filters span.
    #[inline]
    pub(crate) fn lags(&self) -> usize {
        if self.late_reflections.is_some() { MAX_LAGS } else { LAGS }
    }

    /// One ear's whole reflection filter between three vertices.
    pub(crate) fn reflection(&self, blend: &Blend, ear: usize) -> Reflection {
        let taps = |filters: &Filters| filters.blend(blend).taps[ear].0;
        filters::joined(
            &taps(&self.reflections),
            &self.late_reflections.as_ref().map_or([0.0; LAGS], taps),
        )
    }

    /// When the left and the right ear's taps play. An echo's taps were fitted with no regard for
    /// phase, so it takes the measured interaural delay alone.
    #[inline]
    pub(crate) fn ear_delays_micros(
        &self,
        blend: &Blend,
        head_size: f32,
        is_echo: bool,
    ) -> [f32; 2] {
        let middles = self.delays.middle_micros.as_ref().filter(|_| !is_echo);
        let (mut interaural, mut middle) = (0.0, 0.0);
        for (vertex, weight) in blend.corners() {
            let measured = f32::from(self.set.delays_micros[vertex]);
            let fitted =
                if is_echo { measured } else { self.delays.interaural_micros[vertex].into() };
            interaural += weight * (fitted + (head_size - 1.0) * measured);
            middle += weight * middles.map_or(0.0, |middles| middles[vertex].into());
        }
        let half = 0.5 * interaural;
        let middle = if head_size * middle > half.abs() { head_size * middle } else { half.abs() };
        [middle - half, middle + half]
    }

    /// The measurements it was trained on, from which it can be trained again.
    pub fn set(&self) -> &Arc<PreparedSet> {
        &self.set
    }

    /// The rate it was trained for, in Hz.
    pub fn sample_rate(&self) -> f64 {
        self.timing.sample_rate
    }

    /// The quality it was trained for.
    pub fn quality(&self) -> Quality {
        self.quality
    }

    /// Whether release 0.1 fitted it. It plays as it did, and training it again would improve it.
    pub fn is_outdated(&self) -> bool {
        self.delays.middle_micros.is_none()
    }

    /// Whether it plays at `sample_rate` as it is. A model for 48 kHz also serves 96 and 192 kHz.
    pub fn plays_at(&self, sample_rate: f64) -> bool {
        Timing::new(sample_rate).is_ok_and(|timing| timing.fit_rate == self.timing.fit_rate)
    }
}
