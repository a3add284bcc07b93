//! An input at the rate of the render.

use super::audio::Input;
use anyhow::Result;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler, WindowFunction};

/// About how many frames are transformed at once. More give a steeper filter.
const PIECE_FRAMES: usize = 2048;

struct Converter {
    resampler: Fft<f32>,
    ratio: f64,
    /// Frames of the resampler's delay that are still to be dropped.
    early_frames: usize,
    frames_in: u64,
    frames_out: u64,
    has_ended: bool,
    /// Interleaved, and not yet returned.
    pending: Vec<f32>,
}

pub struct Resampled {
    pub input: Input,
    pub channels: usize,
    converter: Option<Box<Converter>>,
}

impl Converter {
    fn convert_piece(
        &mut self,
        input: &mut Input,
        channels: usize,
        piece: &mut Vec<f32>,
    ) -> Result<()> {
        let [from, to] = [self.resampler.input_frames_next(), self.resampler.output_frames_next()];
        piece.clear();
        if !self.has_ended {
            input.read(from, piece)?;
        }
        self.frames_in += (piece.len() / channels) as u64;
        self.has_ended = piece.len() < from * channels;
        piece.resize(from * channels, 0.0);
        // One such sample would spoil the whole piece.
        piece
            .iter_mut()
            .filter(|sample| sample.is_nan() || sample.abs() > 1e10)
            .for_each(|sample| *sample = 0.0);
        let start = self.pending.len();
        self.pending.resize(start + to * channels, 0.0);
        self.resampler.process_into_buffer(
            &InterleavedSlice::new(piece, channels, from)?,
            &mut InterleavedSlice::new_mut(&mut self.pending[start..], channels, to)?,
            None,
        )?;
        let dropped = self.early_frames.min(to);
        self.early_frames -= dropped;
        self.pending.drain(..dropped * channels);
        Ok(())
    }
}

impl Resampled {
    pub fn new(input: Input, rate: f64) -> Result<Self> {
        let (channels, own_rate) = (input.format().channels, input.format().sample_rate.round());
        let converter = || -> Result<_> {
            let window = WindowFunction::BlackmanHarris2;
            let resampler = Fft::new_custom(
                own_rate as usize,
                rate as usize,
                PIECE_FRAMES,
                1,
                channels,
                window,
                FixedSync::Both,
            )?;
            Ok(Box::new(Converter {
                early_frames: resampler.output_delay(),
                resampler,
                ratio: rate / own_rate,
                frames_in: 0,
                frames_out: 0,
                has_ended: false,
                pending: Vec::new(),
            }))
        };
        Ok(Self { converter: (own_rate != rate).then(converter).transpose()?, input, channels })
    }

    /// As [`Input::read`].
    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        let Some(converter) = &mut self.converter else { return self.input.read(frames, samples) };
        while converter.pending.len() < frames * self.channels {
            converter.convert_piece(&mut self.input, self.channels, samples)?;
        }
        let known = (converter.frames_in as f64 * converter.ratio).ceil() as u64;
        let frames = frames.min(known.saturating_sub(converter.frames_out) as usize);
        converter.frames_out += frames as u64;
        samples.clear();
        samples.extend(converter.pending.drain(..frames * self.channels));
        Ok(())
    }
}
