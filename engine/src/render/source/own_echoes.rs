//! Echoes that each have a direction of their own, and do not go to the shared walls.

use super::encoder::Encoder;
use super::legacy::SeparateEchoes;
use super::voice::Arrival;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::signal::Signal;
use crate::render::buses::Buses;
use crate::render::params::EchoParams;
use crate::render::setup::Setup;

pub(super) enum OwnEchoes {
    /// With bare walls and no reverberation.
    Ears(Box<SeparateEchoes>),
    /// Always.
    Field(Box<[Encoder; 6]>),
}

impl OwnEchoes {
    /// Allocates.
    pub fn new(setup: &Setup) -> Self {
        match setup.makes_ears() {
            true => Self::Ears(SeparateEchoes::new(setup).into()),
            false => {
                Self::Field(std::array::from_fn(|_| Encoder::new(setup, Arrival::Echo)).into())
            }
        }
    }

    pub fn clear(&mut self) {
        if let Self::Ears(echoes) = self {
            echoes.clear();
        }
    }

    pub fn update(&mut self, params: &EchoParams, has_moved: bool, step: Step) {
        if params.shared.is(1.0) {
            return;
        }
        // While all went to the walls, these were left as they were.
        let step = if params.shared.start == 1.0 { Step::Jump } else { step };
        if params.shared.start == 1.0 {
            self.clear();
        }
        let poses =
            params.images.poses.iter().map(|pose| (has_moved || step.is_jump()).then_some(pose));
        match self {
            Self::Ears(echoes) => echoes.update(poses, step),
            Self::Field(encoders) => {
                encoders
                    .iter_mut()
                    .zip(poses)
                    .for_each(|(encoder, pose)| encoder.update(pose, step));
            }
        }
    }

    pub fn process(
        &mut self,
        chunk: &Chunk,
        params: &EchoParams,
        echoes: &[Signal; 6],
        buses: &mut Buses,
    ) {
        match self {
            Self::Ears(separate) => separate.process(chunk, params, echoes, &mut buses.room),
            Self::Field(encoders) => {
                for (encoder, echo) in encoders.iter().zip(echoes) {
                    encoder.process(chunk, *echo, &mut buses.room_field);
                }
            }
        }
    }
}
