//! The `.auricle` format, which DAW projects carry too. `docs/formats.md` describes it.
//!
//! The structures here are the format: a change to them is a new version, with the old ones kept
//! for reading.

use super::choices::Quality;
use super::filters::{Filters, joined};
use super::fit::{Delays, Fit, FittedEar};
use super::trained::Model;
use crate::direction::{Direction, dot};
use crate::dsp::taps::{LAGS, lags_in};
use crate::error::Cause;
use crate::notice::Notice;
use crate::origin::Origin;
use crate::prepare::bands::BANDS;
use crate::prepare::grid::MAX_DIRECTIONS;
use crate::prepare::phase::{MAX_ARRIVAL_MICROS, PHASE_BANDS, Phases};
use crate::prepare::room::MeasuredRoom;
use crate::prepare::{LEVEL_STEP_DB, Levels, PreparedSet, SET_RANGE_DB};
use half::f16;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAX_VERTICES: usize = MAX_DIRECTIONS + 26;

#[derive(Serialize, Deserialize)]
struct SetV1 {
    origin: Origin,
    notices: Vec<Notice>,
    directions: Vec<Direction>,
    measured: u32,
    /// Ear by ear and vertex by vertex, each level less the one in the band below.
    level_steps: Vec<i16>,
    delays_micros: Vec<i16>,
}

/// Half-precision taps with their high and low bytes apart, which packs a fifth smaller.
#[derive(Serialize, Deserialize)]
struct FiltersV1 {
    /// Each mask exclusive-or the one before.
    mask_changes: Vec<[u8; 8]>,
    high_bytes: Vec<u8>,
    low_bytes: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct EarV1 {
    reflections: FiltersV1,
    echoes: FiltersV1,
    errors_db: Vec<f16>,
}

#[derive(Serialize, Deserialize)]
struct FitV1 {
    sample_rate: f64,
    taps: u8,
    resonance: [Vec<f32>; 2],
    delays_micros: Vec<i16>,
    ears: [EarV1; 2],
}

/// What version 2 adds to a set. It is absent where release 0.1 prepared that.
#[derive(Default, Serialize, Deserialize)]
struct SetV2 {
    phases: Option<Vec<([i16; 2], [i8; PHASE_BANDS])>>,
}

/// What version 2 adds to a fit.
#[derive(Default, Serialize, Deserialize)]
struct FitV2 {
    /// Absent where release 0.1 made the fit.
    middle_micros: Option<Vec<i16>>,
    late_reflections: Option<[FiltersV1; 2]>,
}

impl FitV2 {
    fn of(model: &Model) -> Self {
        let pack = |late| [0, 1].map(|ear| FiltersV1::of(late, ear));
        Self {
            middle_micros: model.delays.middle_micros.clone(),
            late_reflections: model.late_reflections.as_ref().map(pack),
        }
    }
}

impl SetV2 {
    fn of(set: &PreparedSet) -> Self {
        let pack = |all: &Vec<Phases>| {
            all.iter().map(|each| (each.arrivals_micros, each.interaural)).collect()
        };
        Self { phases: set.phases.as_ref().map(pack) }
    }

    fn add_to(&self, mut set: PreparedSet) -> Result<PreparedSet, Cause> {
        let Some(all) = &self.phases else { return Ok(set) };
        let sound = |micros: i16| (-MAX_ARRIVAL_MICROS..=MAX_ARRIVAL_MICROS).contains(&micros);
        if all.len() != set.levels.len()
            || !all.iter().flat_map(|(arrivals, _)| *arrivals).all(sound)
        {
            return Err(damaged("its arrival times are out of range"));
        }
        set.phases = Some(
            all.iter()
                .map(|&(arrivals_micros, interaural)| Phases { arrivals_micros, interaural })
                .collect(),
        );
        Ok(set)
    }
}

pub(super) fn damaged(what: &str) -> Cause {
    Cause::Damaged(what.into())
}

impl SetV1 {
    fn of(set: &PreparedSet) -> Self {
        let steps = |levels: &Levels| -> Levels {
            std::array::from_fn(|band| levels[band] - band.checked_sub(1).map_or(0, |b| levels[b]))
        };
        Self {
            origin: set.origin.clone(),
            notices: set.notices.clone(),
            directions: set.mesh.vertices.clone(),
            measured: set.measured as u32,
            level_steps: (0..2)
                .flat_map(|ear| set.levels.iter().flat_map(move |at| steps(&at[ear])))
                .collect(),
            delays_micros: set.delays_micros.clone(),
        }
    }

    fn unpack(mut self) -> Result<PreparedSet, Cause> {
        let (vertices, measured) = (self.directions.len(), self.measured as usize);
        for levels in self.level_steps.as_chunks_mut::<BANDS>().0 {
            (1..BANDS).for_each(|band| levels[band] = levels[band].wrapping_add(levels[band - 1]));
        }
        let sound = (4..=MAX_VERTICES).contains(&vertices)
            && (1..=vertices).contains(&measured)
            && self.directions.iter().all(|each| (dot(each.0, each.0) - 1.0).abs() < 1e-3)
            && self.level_steps.len() == 2 * vertices * BANDS
            && self
                .level_steps
                .iter()
                .all(|&at| (0.0..=SET_RANGE_DB).contains(&(f64::from(at) * LEVEL_STEP_DB)))
            && self.delays_micros.len() == vertices
            && self.delays_micros.iter().all(|micros| micros.unsigned_abs() <= 1100);
        if !sound {
            return Err(damaged("its measurements are out of range"));
        }
        let (left, right) = self.level_steps.as_chunks::<BANDS>().0.split_at(vertices);
        let levels = left.iter().zip(right).map(|(left, right)| [*left, *right]).collect();
        PreparedSet::assemble(
            self.origin,
            self.notices,
            self.directions,
            measured,
            levels,
            self.delays_micros,
        )
    }
}

impl FiltersV1 {
    fn of(filters: &Filters, ear: usize) -> Self {
        let mut packed =
            Self { mask_changes: Vec::new(), high_bytes: Vec::new(), low_bytes: Vec::new() };
        let mut before = 0;
        for (taps, masks) in filters.taps.iter().zip(&filters.masks) {
            packed.mask_changes.push((masks[ear] ^ before).to_le_bytes());
            before = masks[ear];
            for [low, high] in
                lags_in(before).map(|lag| f16::from_f32(taps[ear].0[lag]).to_le_bytes())
            {
                packed.low_bytes.push(low);
                packed.high_bytes.push(high);
            }
        }
        packed
    }

    fn unpack(&self) -> Result<Vec<[f32; LAGS]>, Cause> {
        let (mut bytes, mut mask) = (self.low_bytes.iter().zip(&self.high_bytes), 0);
        let filter = |change: &[u8; 8]| {
            mask ^= u64::from_le_bytes(*change);
            let mut taps = [0.0; LAGS];
            for lag in lags_in(mask) {
                let (low, high) = bytes.next().ok_or_else(|| damaged("taps are missing"))?;
                taps[lag] = f16::from_le_bytes([*low, *high]).to_f32();
            }
            Ok(taps)
        };
        self.mask_changes.iter().take(MAX_VERTICES + 1).map(filter).collect()
    }
}

impl FitV1 {
    fn of(model: &Model) -> Self {
        Self {
            sample_rate: model.sample_rate(),
            taps: model.quality.taps() as u8,
            resonance: model.resonance.clone(),
            delays_micros: model.delays.interaural_micros.clone(),
            ears: [0, 1].map(|ear| EarV1 {
                reflections: FiltersV1::of(&model.reflections, ear),
                echoes: FiltersV1::of(&model.echoes, ear),
                errors_db: model.errors_db.iter().map(|ears| ears[ear]).collect(),
            }),
        }
    }

    fn unpack(
        self,
        set: Arc<PreparedSet>,
        FitV2 { middle_micros, late_reflections }: FitV2,
    ) -> Result<Model, Cause> {
        let quality = Quality::ALL.into_iter().find(|quality| quality.taps() == self.taps.into());
        let [left, right] = [0, 1].map(|index| -> Result<_, Cause> {
            let (ear, early) = (&self.ears[index], self.ears[index].reflections.unpack()?);
            let late = match &late_reflections {
                Some(late) => late[index].unpack()?,
                None => vec![[0.0; LAGS]; early.len()],
            };
            Ok(FittedEar {
                reflections: early
                    .iter()
                    .zip(&late)
                    .map(|(early, late)| joined(early, late))
                    .collect(),
                echoes: ear.echoes.unpack()?,
                errors_db: ear.errors_db.iter().map(|db| db.to_f32()).collect(),
            })
        });
        let fit = Fit {
            resonance: self.resonance,
            delays: Delays { interaural_micros: self.delays_micros, middle_micros },
            ears: [left?, right?],
        };
        Model::assemble(
            set,
            self.sample_rate,
            quality.ok_or_else(|| damaged("unknown quality"))?,
            fit,
        )
    }
}

type Unpacked = (Arc<PreparedSet>, Option<Arc<Model>>);

fn unreadable(error: postcard::Error) -> Cause {
    damaged(&error.to_string())
}

fn unpack(
    (set, more): (SetV1, SetV2),
    fit: Option<(FitV1, FitV2)>,
    room: Option<MeasuredRoom>,
) -> Result<Unpacked, Cause> {
    let mut set = more.add_to(set.unpack()?)?;
    if room.as_ref().is_some_and(|room| !room.is_sound(set.measured)) {
        return Err(damaged("its room is out of range"));
    }
    set.room = room;
    let set = Arc::new(set);
    let model = fit.map(|(fit, more)| fit.unpack(set.clone(), more)).transpose()?;
    Ok((set, model.map(Arc::new)))
}

fn decode_room(bytes: &[u8]) -> postcard::Result<MeasuredRoom> {
    let (mut room, rest): (MeasuredRoom, _) = postcard::take_from_bytes(bytes)?;
    if !rest.is_empty() {
        room.trims = postcard::from_bytes(rest)?;
    }
    Ok(room)
}

/// The oldest that can hold `set`, so that as many releases as possible open it.
pub(super) fn version_for(set: &PreparedSet) -> u32 {
    let is_new = |notice: &Notice| {
        matches!(notice, Notice::SeveralSeats { .. } | Notice::AssumedOrder { .. })
    };
    match &set.room {
        _ if set.notices.iter().any(is_new) => 4,
        Some(room) if !room.trims.is_empty() => 4,
        Some(_) => 3,
        None => 2,
    }
}

pub(super) fn decode(payload: &[u8]) -> Result<Unpacked, Cause> {
    let ((set, fit), rest): ((SetV1, Option<FitV1>), _) =
        postcard::take_from_bytes(payload).map_err(unreadable)?;
    let ((set_v2, fit_v2), rest) = match rest {
        [] => Default::default(),
        _ => postcard::take_from_bytes(rest).map_err(unreadable)?,
    };
    let room = (!rest.is_empty()).then(|| decode_room(rest)).transpose().map_err(unreadable)?;
    unpack((set, set_v2), fit.map(|fit| (fit, fit_v2)), room)
}

pub(super) fn encode(set: &PreparedSet, model: Option<&Model>) -> Vec<u8> {
    let version_1 = (SetV1::of(set), model.map(FitV1::of));
    let version_2 = (SetV2::of(set), model.map(FitV2::of).unwrap_or_default());
    let encoded = match &set.room {
        Some(room) if room.trims.is_empty() => postcard::to_stdvec(&(version_1, version_2, room)),
        Some(room) => postcard::to_stdvec(&(version_1, version_2, room, &room.trims)),
        None => postcard::to_stdvec(&(version_1, version_2)),
    };
    encoded.expect("plain structures always serialise")
}

/// Several models of one set, which is stored once. Only built-in heads are kept like this.
type Family = ((SetV1, SetV2), Vec<(FitV1, FitV2)>);

pub(super) fn encode_family(set: &PreparedSet, models: &[Model]) -> Vec<u8> {
    let fits = models.iter().map(|model| (FitV1::of(model), FitV2::of(model)));
    let family: Family = ((SetV1::of(set), SetV2::of(set)), fits.collect());
    postcard::to_stdvec(&family).expect("plain structures always serialise")
}

pub(super) fn decode_family(
    payload: &[u8],
    fit_rate: f64,
    quality: Quality,
) -> Result<Unpacked, Cause> {
    let (set, fits): Family = postcard::from_bytes(payload).map_err(unreadable)?;
    let suits = |fit: &FitV1| fit.sample_rate == fit_rate && quality.taps() == fit.taps.into();
    unpack(set, fits.into_iter().find(|(fit, _)| suits(fit)), None)
}
