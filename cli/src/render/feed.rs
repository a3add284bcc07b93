//! Reads a clip block by block, and works out each part's samples and places.

use super::input::{Input, Resampled};
use super::plan::Clip;
use anyhow::{Context, Result};
use auricle_engine::Source;
use auricle_engine::timeline::{Cursor, Part, Values};
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

/// Blocks lie on a grid from the start of the render, and each has whole steps.
pub const BLOCK_FRAMES: usize = 1024;
pub const STEP_FRAMES: usize = 128;
pub const STEPS: usize = BLOCK_FRAMES / STEP_FRAMES;
/// More than a block, or all parts would compete for the same few lines of the cache.
const SPACING: usize = BLOCK_FRAMES + 16;
/// With more channels than this, reading is worth a thread of its own.
const MOST_CHANNELS_IN_LINE: usize = 8;

#[derive(Default)]
pub struct Block {
    samples: Vec<f32>,
    /// For each step and part.
    places: Vec<Option<Source>>,
    /// In the last block: how many of its frames come before the clip's end, and the spent input.
    pub end: Option<(usize, Input)>,
}

impl Block {
    pub fn samples(&self, part: usize, step: usize) -> &[f32] {
        &self.samples[part * SPACING + step * STEP_FRAMES..][..STEP_FRAMES]
    }

    /// For each part, any new place that it should reach in the segment that begins with this step.
    pub fn places(&self, step: usize) -> &[Option<Source>] {
        let parts = self.places.len() / STEPS;
        &self.places[step * parts..][..parts]
    }
}

struct Progress {
    part: Part,
    gain: Cursor,
    place: Cursor,
    last: Option<Values>,
}

pub struct Reader {
    /// Until its end.
    input: Option<Resampled>,
    parts: Vec<Progress>,
    rate: f64,
    segment_frames: usize,
    /// Counted from the clip's start, and so at first not above 0.
    next_frame: i64,
    interleaved: Vec<f32>,
}

impl Reader {
    fn place(&mut self, places: &mut [Option<Source>]) {
        let seconds = (self.next_frame + self.segment_frames as i64).max(0) as f64 / self.rate;
        for (Progress { part, place, last, .. }, new) in self.parts.iter_mut().zip(places) {
            let values = part.path.as_ref().map(|path| path.at(place, seconds)).unwrap_or_default();
            let values = Values { gain: 0.0, ..values };
            *new = (last.replace(values) != Some(values)).then(|| part.source_at(&values));
        }
    }

    /// Hands out what has been read to each part's `samples`, from frame `at` of the block on.
    fn share_out(&mut self, channels: usize, samples: &mut [f32], at: usize) {
        // So few frames at once stay in the cache until each channel has had its turn.
        const TILE_FRAMES: usize = 16;
        for (tile, frames) in self.interleaved.chunks(TILE_FRAMES * channels).enumerate() {
            for (Progress { part, .. }, samples) in
                self.parts.iter().zip(samples.chunks_exact_mut(SPACING))
            {
                let pairs = samples[at + tile * TILE_FRAMES..]
                    .iter_mut()
                    .zip(frames.chunks_exact(channels));
                pairs.for_each(|(sample, frame)| *sample = frame[part.channel]);
            }
        }
        let (first, frames) = (self.next_frame.max(0) as u64, self.interleaved.len() / channels);
        for (Progress { part, gain, .. }, samples) in
            self.parts.iter_mut().zip(samples.chunks_exact_mut(SPACING))
        {
            part.path.iter().for_each(|path| {
                path.apply_gain(gain, first, self.rate, &mut samples[at..at + frames])
            });
        }
    }

    fn fill(&mut self, block: &mut Block) -> Result<()> {
        let count = self.parts.len();
        block.samples.resize(count * SPACING, 0.0);
        block.places.clear();
        block.places.resize(count * STEPS, None);
        for step in 0..STEPS {
            let start = step * STEP_FRAMES;
            if start.is_multiple_of(self.segment_frames) {
                self.place(&mut block.places[step * count..]);
            }
            let early = ((-self.next_frame).max(0) as usize).min(STEP_FRAMES);
            let mut frames = 0;
            if let Some(input) = &mut self.input {
                let channels = input.channels;
                input.read(STEP_FRAMES - early, &mut self.interleaved)?;
                frames = self.interleaved.len() / channels;
                self.share_out(channels, &mut block.samples, start + early);
            }
            for samples in block.samples.chunks_exact_mut(SPACING).filter(|_| frames < STEP_FRAMES)
            {
                samples[start..start + early].fill(0.0);
                samples[start + early + frames..start + STEP_FRAMES].fill(0.0);
            }
            if let Some(spent) = self.input.take_if(|_| early + frames < STEP_FRAMES) {
                block.end = Some((start + early + frames, spent.input));
            }
            self.next_frame += STEP_FRAMES as i64;
        }
        Ok(())
    }
}

pub enum Feed {
    InLine(Box<Reader>),
    /// Full blocks come from a thread, and spent ones go back.
    Ahead(Receiver<Result<Block>>, Sender<Block>),
}

impl Feed {
    /// The clip starts `early_frames` into its first block.
    pub fn new(clip: Clip, early_frames: usize, rate: f64, segment_frames: usize) -> Result<Self> {
        let input = Resampled::new(
            clip.input.map_or_else(|| Input::open(&clip.file, clip.track), Ok)?,
            rate,
        )?;
        let is_whole = clip.parts.iter().all(|part| part.channel < input.channels);
        anyhow::ensure!(is_whole, "{}: it has changed since the render began.", input.input.name());
        let progress =
            |part| Progress { part, gain: Cursor::default(), place: Cursor::default(), last: None };
        let is_wide = input.channels > MOST_CHANNELS_IN_LINE;
        let mut reader = Reader {
            input: Some(input),
            parts: clip.parts.into_iter().map(progress).collect(),
            rate,
            segment_frames,
            next_frame: -(early_frames as i64),
            interleaved: Vec::new(),
        };
        if !is_wide {
            return Ok(Self::InLine(Box::new(reader)));
        }
        let ((full, received), (returned, spent)) = (sync_channel(3), channel::<Block>());
        std::thread::Builder::new().spawn(move || {
            loop {
                let mut block = spent.try_recv().unwrap_or_default();
                let outcome = reader.fill(&mut block);
                let is_last = outcome.is_err() || block.end.is_some();
                if full.send(outcome.map(|()| block)).is_err() || is_last {
                    break;
                }
            }
        })?;
        Ok(Self::Ahead(received, returned))
    }

    /// Replaces `block` with the next. There is none after one with an end.
    pub fn advance(&mut self, block: &mut Block) -> Result<()> {
        match self {
            Self::InLine(reader) => reader.fill(block),
            Self::Ahead(received, returned) => {
                let next = received.recv().context("the reading of the input has stopped")??;
                // After its last block the thread has gone.
                let _ = returned.send(std::mem::replace(block, next));
                Ok(())
            }
        }
    }
}
