//! `render --reference`: sofar's convolution with the nearest full-length measured response.

use crate::{heads, terminal};
use anyhow::{Result, bail};
use auricle_engine::{BuiltInHead, Direction, MeasuredSet, Measurement, Scene, Source};
use sofar::filter::Filter;
use sofar::render::{FilterTransition, Renderer, RendererPlan};
use std::f64::consts::PI;
use std::path::Path;

/// Half the length of the windowed sinc that shifts and resamples a response.
const SINC_REACH: f64 = 24.0;
/// No interaural delay is this long.
const MAX_DELAY_SECONDS: f64 = 0.003;

struct Voice {
    source: Source,
    renderer: Renderer,
    /// The row in the file of the response in use.
    row: Option<usize>,
    direction: Option<Direction>,
}

pub struct Reference {
    set: MeasuredSet,
    /// Output samples per sample of the file.
    ratio: f64,
    length: usize,
    gain: f64,
    voices: Vec<Voice>,
    input: Vec<f32>,
}

impl Reference {
    pub fn new(
        path: Option<&Path>,
        sample_rate: f64,
        sources: usize,
        block_frames: usize,
    ) -> Result<Self> {
        let set = match path.map(|path| (path, heads::built_in(path))) {
            None | Some((_, Some(BuiltInHead::KEMAR))) => MeasuredSet::built_in()?,
            Some((_, Some(head))) => bail!(
                "{}: only its model is built in, and --reference needs a file's full responses.",
                head.name()
            ),
            Some((path, None)) => {
                terminal::with_progress("Reading", |progress| MeasuredSet::open(path, progress))?
            }
        };
        terminal::notices(set.notices());
        let ratio = sample_rate / set.origin().sample_rate;
        let length =
            ((set.length() as f64 + SINC_REACH) * ratio + MAX_DELAY_SECONDS * sample_rate) as usize;
        let plan = RendererPlan::builder(length)
            .with_sample_rate(sample_rate as f32)
            .with_partition_len(block_frames)
            .build()?;
        let voice = |_| -> Result<Voice> {
            let renderer = Renderer::builder(&plan)
                .with_filter_transition(FilterTransition::crossfade(block_frames));
            Ok(Voice {
                source: Source::default(),
                renderer: renderer.build()?,
                row: None,
                direction: None,
            })
        };
        let voices = (0..sources).map(voice).collect::<Result<_>>()?;
        Ok(Self {
            gain: set.loudness_gain(),
            set,
            ratio,
            length,
            voices,
            input: vec![0.0; block_frames],
        })
    }

    pub fn set_source(&mut self, index: usize, source: Source) {
        self.voices[index].source = source;
    }

    pub fn tail_frames(&self) -> usize {
        self.length
    }

    /// A measurement at the output's rate, with its `Data.Delay`, which may be a fraction.
    fn filter(&self, measurement: &Measurement) -> Filter {
        let mut filter = Filter::new(self.length);
        let cutoff = self.ratio.min(1.0);
        let ears =
            [&mut filter.left, &mut filter.right].into_iter().zip(self.set.responses(measurement));
        for ((taps, response), delay) in ears.zip(measurement.delay_samples) {
            for (frame, tap) in taps.iter_mut().enumerate() {
                let (time, reach) = (frame as f64 / self.ratio - delay, SINC_REACH / cutoff);
                let near = (time - reach).ceil() as usize
                    ..((time + reach).ceil() as usize).min(response.len());
                let term = |n: usize| {
                    let x = PI * cutoff * (time - n as f64);
                    response[n]
                        * if x == 0.0 {
                            1.0
                        } else {
                            x.sin() / x * (0.5 * x / SINC_REACH).cos().powi(2)
                        }
                };
                *tap = (self.gain * cutoff / self.ratio * near.map(term).sum::<f64>()) as f32;
            }
        }
        filter
    }

    /// Renders one block, as [`auricle_engine::Renderer::process_into`] does.
    pub fn process(
        &mut self,
        scene: &Scene,
        inputs: &[&[f32]],
        ears: &mut [&mut [f32]],
    ) -> Result<()> {
        let mirror = scene.mirror.overrules(self.set.notices());
        let [left, right] = ears else { bail!("--reference makes two ears.") };
        left.fill(0.0);
        right.fill(0.0);
        for (index, given) in inputs.iter().enumerate() {
            let source = self.voices[index].source;
            for (sample, x) in self.input.iter_mut().zip(*given) {
                *sample = if x.is_finite() { x * scene.gain * source.gain } else { 0.0 };
            }
            if source.unpanned {
                for ear in [&mut *left, &mut *right] {
                    ear.iter_mut().zip(&self.input).for_each(|(sum, x)| *sum += x);
                }
                continue;
            }
            let direction = scene.direction_of(&source);
            if self.voices[index].direction.replace(direction) != Some(direction) {
                let measurement =
                    self.set.nearest(if mirror { direction.mirrored() } else { direction });
                if self.voices[index].row.replace(measurement.index) != Some(measurement.index) {
                    let filter = self.filter(measurement);
                    self.voices[index].renderer.set_filter(&filter)?;
                }
            }
            self.voices[index].renderer.process_block_add(&self.input, left, right)?;
        }
        Ok(())
    }
}
