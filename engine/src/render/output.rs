//! Hands the ears or the field to the caller, or leaves the input there for Bypass or as a binaural input.

use super::buses::Buses;
use super::params::OutputParams;
use super::source::SourceChain;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Slope};
use crate::dsp::kernel;
use crate::dsp::ramp::Ramp;
use crate::dsp::signal::is_sound;
use crate::dsp::wide_bus::WideBus;
use std::ops::Range;

/// Each input's gain to the left and the right in Bypass.
pub(super) type Downmix = [[f32; 2]; 16];

/// Writes the chunk of the ears, or of a field with any `channels`, to `outputs` from frame `at` on.
#[inline(always)]
pub(super) fn write<'a>(
    chunk: &Chunk,
    buses: &mut Buses,
    channels: usize,
    params: &OutputParams,
    input: impl FnOnce() -> Unrendered<'a>,
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    match (channels, params.unrendered.is(0.0)) {
        (0, true) => write_ears(chunk, &mut buses.ears.output, outputs, at),
        (0, false) => {
            write_ears_with_input(chunk, &mut buses.ears.output, params, input(), outputs, at)
        }
        (_, true) => write_field(chunk, buses, channels, outputs, at),
        (_, false) => {
            buses.first_arrival.add_to(chunk, &mut buses.field, channels);
            let field = (&mut buses.field, channels);
            write_field_with_input(chunk, field, params.bypass, input(), outputs, at);
        }
    }
}

/// Has sources that need no bus write to the `ears` themselves.
#[inline(always)]
pub(super) fn write_dry_sources(
    chunk: &Chunk,
    sources: &mut [SourceChain],
    mut ears: [&mut [f32]; 2],
) {
    let mut is_written = false;
    for source in sources {
        is_written |= source.process_dry(chunk, &mut ears, is_written);
    }
    if !is_written {
        ears.iter_mut().for_each(|ear| ear[..chunk.frames].fill(0.0));
    }
}

/// Channels that have no output are left out.
fn write_field(
    chunk: &Chunk,
    Buses { field, first_arrival: first, .. }: &mut Buses,
    channels: usize,
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    let (frames, spacing) = (at..at + chunk.frames, field.spacing());
    let (outputs, others) = outputs.split_at_mut(channels.min(outputs.len()));
    if field.is_silent() && std::mem::take(&mut first.is_waiting) {
        let [from, to] = &first.gains;
        kernel::scale_to_outputs(chunk, &first.sound.0, [from, to], outputs, at);
    } else {
        first.add_to(chunk, field, channels);
        let wet = field.read(chunk).present();
        kernel::copy_channels(chunk.kernels, wet, spacing, outputs, frames.clone());
    }
    others.iter_mut().for_each(|other| other[frames.clone()].fill(0.0));
    field.advance(chunk);
}

#[inline(always)]
fn write_ears(chunk: &Chunk, ears: &mut [Bus; 2], outputs: &mut [&mut [f32]], at: usize) {
    let frames = at..at + chunk.frames;
    let [left, right, others @ ..] = outputs else { return };
    let [left_ear, right_ear] = &mut *ears;
    let wet = [left_ear.read(chunk).present(), right_ear.read(chunk).present()];
    let mut pair = [&mut left[frames.clone()], &mut right[frames.clone()]];
    kernel::copy_pair(chunk.kernels, wet, &mut pair);
    others.iter_mut().for_each(|other| other[frames.clone()].fill(0.0));
    ears.iter_mut().for_each(|ear| ear.advance(chunk));
}

/// The input, where some of it is heard as it is.
pub(super) struct Unrendered<'a> {
    /// `None` if the outputs hold them.
    pub inputs: Option<&'a [&'a [f32]]>,
    pub sources: usize,
    pub downmix: Option<&'a Downmix>,
}

impl Unrendered<'_> {
    /// Leaves each input in its output, and silence in the others.
    fn put_in(&self, outputs: &mut [&mut [f32]], frames: Range<usize>) {
        for (index, output) in outputs.iter_mut().enumerate() {
            let output = &mut output[frames.clone()];
            match self.inputs {
                _ if index >= self.sources => output.fill(0.0),
                Some(inputs) => output.copy_from_slice(&inputs[index][frames.clone()]),
                None => {}
            }
        }
    }
}

/// As [`write_field`], on the way to or from Bypass.
#[cold]
fn write_field_with_input(
    chunk: &Chunk,
    (field, channels): (&mut WideBus, usize),
    bypass: Ramp,
    input: Unrendered,
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    input.put_in(outputs, at..at + chunk.frames);
    let wet_share = bypass.map(|share| 1.0 - share).within(chunk);
    let mut wet = field.sums(chunk).take(channels);
    for output in outputs.iter_mut().filter(|_| !bypass.is(1.0)) {
        let wet = wet.next().map(|wet| (&*wet, wet_share));
        mix(&mut output[at..at + chunk.frames], bypass.within(chunk), wet);
    }
    field.advance(chunk);
}

/// As [`write_ears`], for a share of the ears and a share of the input.
#[inline(never)]
fn write_ears_with_input(
    chunk: &Chunk,
    ears: &mut [Bus; 2],
    params: &OutputParams,
    input: Unrendered,
    outputs: &mut [&mut [f32]],
    at: usize,
) {
    let frames = at..at + chunk.frames;
    input.put_in(outputs, frames.clone());
    if let Some(gains) = input.downmix.filter(|_| !params.bypass.is(0.0)) {
        mix_down(chunk, params, gains, outputs, at);
    }
    let [left, right, others @ ..] = outputs else { return };
    let [left, right] = [&mut left[frames.clone()], &mut right[frames.clone()]];
    if input.sources == 1 {
        right.copy_from_slice(left);
    }
    if !params.bypass.is(1.0) {
        let wet_share = params.unrendered.map(|share| 1.0 - share).within(chunk);
        for (output, ear) in [left, right].into_iter().zip(&mut *ears) {
            mix(output, params.dry.within(chunk), Some((ear.read(chunk).present(), wet_share)));
        }
        for other in others {
            mix(&mut other[frames.clone()], params.bypass.within(chunk), None);
        }
    }
    ears.iter_mut().for_each(|ear| ear.advance(chunk));
}

/// Takes the first two buffers towards the downmix of all, as far as Bypass is the reason why they
/// are heard.
#[cold]
fn mix_down(
    chunk: &Chunk,
    params: &OutputParams,
    gains: &[[f32; 2]],
    buffers: &mut [&mut [f32]],
    at: usize,
) {
    let [bypass, dry] = [params.bypass, params.dry].map(|ramp| ramp.within(chunk));
    for frame in 0..chunk.frames {
        let input =
            |buffer: &[f32]| Some(buffer[at + frame]).filter(|x| is_sound(*x)).unwrap_or(0.0);
        let now = |gain: Slope| gain.start + gain.step * frame as f32;
        let share = (now(bypass) / now(dry).max(1e-9)).clamp(0.0, 1.0);
        let ears = [0, 1].map(|ear| {
            let sum: f32 =
                buffers.iter().zip(gains).map(|(buffer, gains)| gains[ear] * input(buffer)).sum();
            (1.0 - share) * buffers.get(ear).map_or(0.0, |own| input(own)) + share * sum
        });
        buffers.iter_mut().zip(ears).for_each(|(buffer, sample)| buffer[at + frame] = sample);
    }
}

#[cold]
fn mix(buffer: &mut [f32], dry_gain: Slope, wet: Option<(&[f32], Slope)>) {
    for (frame, sample) in buffer.iter_mut().enumerate() {
        let at = |gain: Slope| gain.start + gain.step * frame as f32;
        let dry = if is_sound(*sample) { *sample } else { 0.0 };
        *sample = dry * at(dry_gain) + wet.map_or(0.0, |(wet, gain)| wet[frame] * at(gain));
    }
}
