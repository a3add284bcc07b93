//! One stage of the mix on its own, for tests and benchmarks.

use super::buses::Buses;
use super::control::Control;
use super::mix::{Reverb, Stage, Walls};
use super::setup::Setup;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::instruction_set::Kernels;
use crate::dsp::signal::CHUNK;
use crate::model::Model;
use crate::scene::Scene;
use std::sync::Arc;

/// Which stage, and where its input goes.
#[derive(Clone, Copy, Debug)]
pub enum Isolated {
    /// The late reverberation.
    Reverb,
    /// Fed at the wall of this number, from 0 to 5.
    Walls(usize),
}

/// A stage in a still scene, at the model's rate. It has no source before it, and no f after it.
pub struct IsolatedStage {
    which: Isolated,
    kernels: Kernels,
    stride: usize,
    control: Control,
    stage: Box<dyn Stage>,
    buses: Buses,
}

impl IsolatedStage {
    /// Allocates.
    pub fn new(which: Isolated, model: Arc<Model>, scene: &Scene, kernels: Kernels) -> Self {
        let setup = Setup::new(model.clone(), model.timing, kernels, 0);
        let mut stage: Box<dyn Stage> = match which {
            Isolated::Reverb => Box::new(Reverb::new(&setup)),
            Isolated::Walls(_) => Box::new(Walls::new(&setup)),
        };
        let mut control = Control::new(&setup);
        control.set_scene(scene);
        control.step(Step::Jump);
        stage.update(control.buses(), Step::Jump);
        Self {
            which,
            kernels,
            stride: model.timing.stride,
            control,
            stage,
            buses: Buses::new(&setup),
        }
    }

    /// Writes what it makes of `input` to the two ears.
    pub fn process(&mut self, input: &[f32], [left, right]: [&mut [f32]; 2]) {
        let outputs = left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK));
        for (input, outputs) in input.chunks(CHUNK).zip(outputs) {
            let chunk = &Chunk::steady(self.kernels, input.len(), self.stride);
            let spacing = self.buses.walls.spacing();
            let samples = match self.which {
                Isolated::Reverb => self.buses.reverb.input(chunk).samples,
                Isolated::Walls(wall) => {
                    let all = self.buses.walls.input().samples;
                    (0..6).for_each(|wall| all[wall * spacing..][..input.len()].fill(0.0));
                    &mut all[wall * spacing..]
                }
            };
            samples[..input.len()].copy_from_slice(input);
            self.stage.process(chunk, self.control.buses(), &mut self.buses);
            for (ear, output) in self.buses.room.iter_mut().zip(<[_; 2]>::from(outputs)) {
                output.copy_from_slice(&ear.read(chunk).present()[..input.len()]);
                ear.advance(chunk);
            }
        }
    }
}
