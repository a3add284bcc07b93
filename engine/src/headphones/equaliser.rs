//! Plays a correction. After [`Equaliser::new`], nothing here allocates, frees, locks or waits.

use super::biquad::Biquad;
use super::correction::Correction;
use super::graphic;
use super::side::Side;
use crate::dsp::convolver::Convolver;
use crate::dsp::signal::{CHUNK, is_sound};
use crate::dsp::timing::Timing;
use crate::error::Error;

const FADE_SECONDS: f64 = 0.04;
const LONGEST_RINGING_SECONDS: f64 = 10.0;

struct Chain {
    gain: f64,
    /// Each with its state, in the transposed second form.
    biquads: Vec<(Biquad, [f64; 2])>,
    /// For the graphic curve, and for each impulse response.
    convolvers: Vec<Convolver>,
}

impl Chain {
    fn new(side: &Side, sample_rate: f64, excess_db: f64) -> Self {
        let preamp_db = side.preamp_db - excess_db;
        // The preamp joins the curve, so that neither alone is beyond single precision.
        let curve = || {
            graphic::design(|hz| preamp_db + side.graphic_db(hz), sample_rate, Convolver::SHORTEST)
        };
        let graphic = (!side.curves.is_empty()).then(|| Convolver::new(&curve()));
        Self {
            gain: if graphic.is_some() {
                1.0
            } else {
                10f64.powf((side.preamp_db.max(-200.0) - excess_db) / 20.0)
            },
            biquads: side
                .filters
                .iter()
                .map(|filter| (filter.biquad(sample_rate), [0.0; 2]))
                .collect(),
            convolvers: graphic
                .into_iter()
                .chain(side.impulses_at(sample_rate).map(|impulse| impulse.convolver(sample_rate)))
                .collect(),
        }
    }

    fn tail_frames(&self, sample_rate: f64) -> usize {
        let ringing = self
            .biquads
            .iter()
            .map(|(biquad, _)| 1.25 * biquad.ringing_frames() + 2.0)
            .fold(0.0, f64::max);
        ringing.min(LONGEST_RINGING_SECONDS * sample_rate) as usize
            + self.convolvers.iter().map(Convolver::tail_frames).sum::<usize>()
    }

    fn clear(&mut self) {
        self.biquads.iter_mut().for_each(|(_, state)| *state = [0.0; 2]);
        self.convolvers.iter_mut().for_each(Convolver::clear);
    }

    fn process(&mut self, samples: &mut [f32]) {
        self.convolvers.iter_mut().for_each(|convolver| convolver.process(samples));
        for sample in samples {
            let mut value = self.gain * f64::from(*sample);
            for (Biquad { zeros, poles }, state) in &mut self.biquads {
                let output = zeros[0] * value + state[0];
                *state = [
                    zeros[1] * value + state[1] - poles[1] * output,
                    zeros[2] * value - poles[2] * output,
                ];
                value = output;
            }
            *sample = if is_sound(value as f32) { value as f32 } else { 0.0 };
        }
        let states = self.biquads.iter_mut().flat_map(|(_, state)| state);
        states.for_each(|state| {
            *state = if (1e-30..1e100).contains(&state.abs()) { *state } else { 0.0 }
        });
    }
}

/// Applies a [`Correction`] to the two ears, with no latency.
pub struct Equaliser {
    chains: [Chain; 2],
    tail_frames: usize,
    /// Until the chains hold nothing.
    ringing_frames: usize,
    /// How far it has faded in, in frames, and how far that can be.
    faded: usize,
    fade_frames: usize,
}

impl Equaliser {
    /// Allocates one that is off.
    pub fn new(correction: &Correction, sample_rate: f64) -> Result<Self, Error> {
        Timing::new(sample_rate).map_err(|cause| cause.about(correction.name()))?;
        let excess_db = correction.excess_db(sample_rate);
        let chains =
            correction.sides.each_ref().map(|side| Chain::new(side, sample_rate, excess_db));
        let tail_frames =
            chains.iter().map(|chain| chain.tail_frames(sample_rate)).max().unwrap_or(0);
        Ok(Self {
            chains,
            tail_frames,
            ringing_frames: 0,
            faded: 0,
            fade_frames: (FADE_SECONDS * sample_rate) as usize,
        })
    }

    /// The most frames of sound that can follow the last of the input.
    pub fn tail_frames(&self) -> usize {
        self.tail_frames + CHUNK
    }

    /// Whether it is off and has rung out, so that it changes nothing.
    pub fn is_idle(&self) -> bool {
        self.faded == 0 && self.ringing_frames == 0
    }

    /// Whether it holds any sound.
    #[doc(hidden)]
    pub fn is_ringing(&self) -> bool {
        self.ringing_frames > 0
    }

    /// Forgets all sound, and is at once fully `on`, or off.
    pub fn reset(&mut self, on: bool) {
        self.chains.iter_mut().for_each(Chain::clear);
        (self.ringing_frames, self.faded) = (0, usize::from(on) * self.fade_frames);
    }

    /// Filters in place, fading in or out if `on` has changed. The fade is at its input, so that
    /// it neither starts with a jolt nor cuts off what rings.
    pub fn process(&mut self, [left, right]: [&mut [f32]; 2], on: bool) {
        for (left, right) in left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK)) {
            if !on && self.is_idle() {
                return;
            }
            let (frames, mut sent, mut heard) =
                (left.len().min(right.len()), [[0.0; CHUNK]; 2], false);
            for frame in 0..frames {
                self.faded = if on {
                    self.fade_frames.min(self.faded + 1)
                } else {
                    self.faded.saturating_sub(1)
                };
                let way = self.faded as f32 / self.fade_frames as f32;
                for (sample, sent) in
                    [&mut left[frame], &mut right[frame]].into_iter().zip(&mut sent)
                {
                    if self.faded > 0 && is_sound(*sample) {
                        sent[frame] = *sample * way * way * (3.0 - 2.0 * way);
                        (*sample, heard) = (*sample - sent[frame], true);
                    }
                }
            }
            if !heard && self.ringing_frames == 0 {
                continue;
            }
            self.ringing_frames = if heard {
                self.tail_frames.max(1)
            } else {
                self.ringing_frames.saturating_sub(frames)
            };
            for ((chain, sent), ear) in self.chains.iter_mut().zip(&mut sent).zip([left, right]) {
                chain.process(&mut sent[..frames]);
                ear.iter_mut().zip(&*sent).for_each(|(sample, corrected)| *sample += corrected);
                if self.ringing_frames == 0 {
                    chain.clear();
                }
            }
        }
    }
}
