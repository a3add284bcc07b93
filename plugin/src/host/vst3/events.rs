//! What a VST3 host sends with a block.

use crate::host::param_ids::ParamIds;
use crate::host::processor::Events;
use crate::transport::{Bar, Tempo, Transport};
use vst3::ComRef;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

pub fn transport_of(context: &ProcessContext, sample_rate: f64) -> Transport {
    let has = |flag| context.state & flag as u32 != 0;
    let metre =
        has(kTimeSigValid).then_some([context.timeSigNumerator, context.timeSigDenominator]);
    Transport {
        is_playing: has(kPlaying),
        is_looping: has(kCycleActive),
        is_reckoned: false,
        seconds: Some(context.projectTimeSamples as f64 / sample_rate),
        quarters: has(kProjectTimeMusicValid).then_some(context.projectTimeMusic),
        bar: has(kBarPositionValid)
            .then_some(Bar { start_quarters: context.barPositionMusic, number: None }),
        tempo: Tempo::new(has(kTempoValid).then_some(context.tempo), metre),
    }
}

/// How far the points of one parameter have been read.
pub struct Cursor {
    queue: i32,
    id: ParamID,
    point: i32,
    frame: usize,
    value: f64,
}

/// Merges the parameters' queues of points.
pub struct Changes<'a> {
    changes: Option<ComRef<'a, IParameterChanges>>,
    params: &'a ParamIds,
    cursors: &'a mut Vec<Cursor>,
}

impl<'a> Changes<'a> {
    /// `cursors` must have room for every parameter, and never grows.
    ///
    /// # Safety
    ///
    /// While it is used, `changes` must be null or valid.
    pub unsafe fn new(
        changes: *mut IParameterChanges,
        params: &'a ParamIds,
        cursors: &'a mut Vec<Cursor>,
    ) -> Self {
        // SAFETY: the caller's promise.
        let changes = unsafe { ComRef::from_raw(changes) };
        // SAFETY: as above.
        let count = changes.map_or(0, |changes| unsafe { changes.getParameterCount() });
        let room = cursors.capacity();
        cursors.clear();
        (0..count)
            .filter_map(|queue| read(changes?, queue, 0))
            .take(room)
            .for_each(|cursor| cursors.push(cursor));
        Self { changes, params, cursors }
    }
}

fn read(changes: ComRef<IParameterChanges>, queue: i32, point: i32) -> Option<Cursor> {
    let (mut frame, mut value) = (0, 0.0);
    // SAFETY: the host's list is valid, and so is each queue that it gives.
    unsafe {
        let points = ComRef::from_raw(changes.getParameterData(queue))?;
        (point < points.getPointCount()
            && points.getPoint(point, &mut frame, &mut value) == kResultOk)
            .then(|| Cursor {
                queue,
                id: points.getParameterId(),
                point,
                frame: frame.max(0) as usize,
                value,
            })
    }
}

impl Events for Changes<'_> {
    fn apply_until(&mut self, frame: usize, _: &mut Transport) -> Option<usize> {
        let changes = self.changes?;
        self.cursors.retain_mut(|cursor| {
            while cursor.frame <= frame {
                self.params.set_normalized(cursor.id, cursor.value);
                let Some(next) = read(changes, cursor.queue, cursor.point + 1) else {
                    return false;
                };
                *cursor = next;
            }
            true
        });
        self.cursors.iter().map(|cursor| cursor.frame).min()
    }
}
