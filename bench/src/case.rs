//! One workload, and how Auricle and sofar each run it.

use crate::timing::Runner;
use anyhow::Result;
use auricle_engine::lab::Kernels;
use auricle_engine::{Direction, Layout, MeasuredSet, Model, Renderer, Scene, Source};
use auricle_tests::signal::noise;
use sofar::filter::Filter;
use sofar::render::{FilterTransition, RendererPlan};
use std::hint::black_box;
use std::sync::Arc;

const DEGREES_PER_SECOND: f64 = 90.0;

#[derive(Clone, Copy)]
pub struct Case {
    pub sources: usize,
    pub moving: bool,
    pub block: usize,
    pub sample_rate: f64,
    /// What the inputs after the first carry instead of noise, for Auricle alone.
    pub others: Option<f32>,
}

impl Case {
    pub fn new(sources: usize, moving: bool, block: usize) -> Self {
        Self { sources, moving, block, sample_rate: 48e3, others: None }
    }

    /// A source's azimuth and elevation in a given block. None lies on a measured direction.
    pub fn angles(self) -> impl Fn(usize, usize) -> (f32, f32) {
        // Turns are counted in 32 bits, which wrap round for nothing.
        const TURN: f64 = 4_294_967_296.0;
        let degrees =
            f64::from(self.moving) * DEGREES_PER_SECOND * self.block as f64 / self.sample_rate;
        let [start, apart, step] =
            [-143.0, 137.5, degrees].map(|degrees| (degrees / 360.0 * TURN) as i32);
        move |source, block| {
            let turn = start
                .wrapping_add(apart.wrapping_mul(source as i32))
                .wrapping_add(step.wrapping_mul(block as i32));
            (turn as f32 * (360.0 / TURN) as f32, (source * 23 % 64) as f32 - 18.0)
        }
    }

    /// The whole engine, as the plugin calls it, with the copy into its buffers that a host makes.
    pub fn auricle(
        self,
        model: &Arc<Model>,
        scene: Scene,
        kernels: Kernels,
    ) -> Result<Runner<'static>> {
        let renderer =
            Renderer::new(model.clone(), self.sample_rate, self.sources)?.with_kernels(kernels);
        let angles = self.angles();
        Ok(self.drive(renderer, move |renderer, block| {
            renderer.set_scene(&scene);
            for source in 0..self.sources {
                let (azimuth, elevation) = angles(source, block);
                renderer.set_source(source, Source::at(azimuth, elevation));
            }
        }))
    }

    /// The engine with the very scene that the plugin has in the host benchmark.
    pub fn as_in_plugin(self, model: &Arc<Model>) -> Result<Runner<'static>> {
        let mut renderer = Renderer::new(model.clone(), self.sample_rate, self.sources)?;
        for channel in 0..self.sources {
            renderer.set_source(
                channel,
                Layout::Auto.speaker(channel, self.sources, 60.0).unwrap_or_default().1,
            );
        }
        let (mut scene, angles) = (Scene::default(), self.angles());
        Ok(self.drive(renderer, move |renderer, block| {
            (scene.azimuth_degrees, scene.elevation_degrees) = angles(0, block);
            renderer.set_scene(&scene);
        }))
    }

    pub fn drive(
        self,
        mut renderer: Renderer,
        mut place: impl FnMut(&mut Renderer, usize) + 'static,
    ) -> Runner<'static> {
        let (input, mut blocks) = (noise(1, self.block), 0);
        let others = self.others.map_or(input.clone(), |sample| vec![sample; self.block]);
        let mut storage = vec![vec![0.0; self.block]; self.sources.max(2)];
        Box::new(move |repetitions| {
            let mut buffers: Vec<&mut [f32]> = storage.iter_mut().map(Vec::as_mut_slice).collect();
            for _ in 0..repetitions {
                buffers[0].copy_from_slice(&input);
                buffers[1..self.sources]
                    .iter_mut()
                    .for_each(|buffer| buffer.copy_from_slice(&others));
                // The plugin reads its parameters only when one has changed.
                if self.moving || blocks == 0 {
                    place(&mut renderer, blocks);
                }
                renderer.process(black_box(&mut buffers));
                blocks += 1;
            }
        })
    }

    /// sofar with `length` taps per ear. Looking up and interpolating responses is left out, in
    /// its favour: a moving source steps through responses that are ready. With `prepared`, their
    /// spectra are ready too, so that only convolution and crossfade remain.
    pub fn sofar(
        self,
        set: &MeasuredSet,
        length: usize,
        partition: usize,
        prepared: bool,
    ) -> Result<Runner<'static>> {
        let plan = RendererPlan::builder(length)
            .with_sample_rate(self.sample_rate as f32)
            .with_partition_len(partition)
            .build()?;
        let (mut filters, mut spectra, mut renderers) = (Vec::new(), Vec::new(), Vec::new());
        for step in 0..16 {
            let mut filter = Filter::new(length);
            let responses =
                set.responses(set.nearest(Direction::from_degrees(22.5 * step as f32, 0.0)));
            for (taps, response) in [&mut filter.left, &mut filter.right].into_iter().zip(responses)
            {
                taps.iter_mut()
                    .zip(response.iter().cycle())
                    .for_each(|(tap, sample)| *tap = *sample as f32);
            }
            spectra.push(plan.filter_transform().prepare(&filter)?);
            filters.push(filter);
        }
        for source in 0..self.sources {
            let transition = if self.moving {
                FilterTransition::crossfade(self.block)
            } else {
                FilterTransition::Immediate
            };
            renderers.push(
                sofar::render::Renderer::builder(&plan)
                    .with_filter_transition(transition)
                    .build()?,
            );
            renderers[source].set_filter(&filters[source % filters.len()])?;
        }
        let (input, mut left, mut right, mut blocks) =
            (noise(1, self.block), vec![0.0; self.block], vec![0.0; self.block], 0);
        Ok(Box::new(move |repetitions| {
            for _ in 0..repetitions {
                blocks += 1;
                for (source, renderer) in renderers.iter_mut().enumerate() {
                    let next = (source + blocks) % filters.len();
                    if self.moving && prepared {
                        drop(
                            renderer
                                .set_prepared_filter(spectra[next].clone())
                                .expect("the plan is the same"),
                        );
                    } else if self.moving {
                        renderer.set_filter(&filters[next]).expect("the length is the plan's");
                    }
                    let outcome = match source {
                        0 => renderer.process_block(&input, &mut left, &mut right),
                        _ => renderer.process_block_add(&input, &mut left, &mut right),
                    };
                    outcome.expect("the block is whole partitions");
                }
                black_box((&left, &right));
            }
        }))
    }

    /// The partition sizes that sofar can use at this block size without latency.
    pub fn partitions(self) -> impl Iterator<Item = usize> {
        [16, 32, 64, 128, 256, 512]
            .into_iter()
            .filter(move |partition| self.block.is_multiple_of(*partition))
    }
}
