//! Turns an ambisonic input.

use super::stage::Stage;
use crate::direction::Direction;
use crate::dsp::bus::Bus;
use crate::dsp::clock::{Chunk, Step};
use crate::dsp::kernel;
use crate::dsp::signal::{Output, Signal};
use crate::harmonics::{self, HARMONICS};
use crate::prepare::mesh::even_directions;
use crate::render::buses::Buses;
use crate::render::params::{AmbisonicParams, BusParams};
use crate::render::setup::Setup;
use std::ops::Range;

/// Harmonics that are known at this many points are known everywhere, which gives their rotation.
const POINTS: usize = 24;

/// Row by row, the share of each channel in each turned one.
type Matrix = [[f32; HARMONICS]; HARMONICS];

/// The channels of the same order as this one, which alone mix with it.
fn peers(channel: usize) -> Range<usize> {
    channel.isqrt().pow(2)..harmonics::count(channel.isqrt())
}

pub(super) struct Rotator {
    points: Vec<(Direction, Vec<f64>)>,
    /// At the start and end of the segment.
    pub matrices: [Matrix; 2],
}

impl Rotator {
    /// Allocates.
    pub fn new() -> Self {
        let directions: Vec<Direction> = even_directions(POINTS).collect();
        let analysis = harmonics::analysis(&directions, HARMONICS);
        Self {
            points: directions.into_iter().zip(analysis).collect(),
            matrices: Default::default(),
        }
    }

    /// Whether it gives nothing at the segment's start.
    pub fn starts_silent(&self) -> bool {
        self.matrices[0][0][0] == 0.0
    }

    /// Sets the matrix of the segment's end, for the first few channels.
    pub fn turn_to(&mut self, params: &AmbisonicParams, channels: usize) {
        let AmbisonicParams { rotation, gain, side, .. } = *params;
        let mut matrix = Matrix::default();
        for (direction, analysis) in &self.points {
            let turned = harmonics::at(rotation.apply(*direction));
            for (channel, row) in matrix.iter_mut().enumerate().take(channels) {
                // A mirror inverts the harmonics that tell left from right, which come first.
                let side =
                    if channel < peers(channel).start + channel.isqrt() { side } else { 1.0 };
                for other in peers(channel) {
                    row[other] += gain * side * turned[channel] * analysis[other] as f32;
                }
            }
        }
        self.matrices[1] = matrix;
    }

    pub fn process<'a>(
        &self,
        chunk: &Chunk,
        buses: &mut [Bus],
        outputs: impl Iterator<Item = Output<'a>>,
    ) {
        let mut inputs = [Signal { samples: &[], now: 0 }; HARMONICS];
        inputs.iter_mut().zip(&mut *buses).for_each(|(input, bus)| *input = bus.read(chunk));
        let [from, to] = &self.matrices;
        for (channel, output) in outputs.enumerate() {
            let mask = peers(channel).fold(0, |mask, other| mask | 1 << other);
            kernel::weighted_sum(chunk, &inputs, [&from[channel], &to[channel]], mask, output);
        }
        buses.iter_mut().for_each(|bus| bus.advance(chunk));
    }
}

/// Takes an ambisonic input to an ambisonic output, with the orders that both have.
pub(super) struct TurnedField {
    highest_order: usize,
    params: AmbisonicParams,
    order: usize,
    rotator: Rotator,
}

impl TurnedField {
    /// Allocates, if there are channels enough for the first order.
    pub fn new(setup: &Setup) -> Option<Self> {
        let highest_order = setup.sources.isqrt().saturating_sub(1).min(setup.field_order);
        (highest_order > 0).then(|| Self {
            highest_order,
            params: AmbisonicParams::default(),
            order: 1,
            rotator: Rotator::new(),
        })
    }
}

impl Stage for TurnedField {
    fn update(&mut self, BusParams { ambisonic: params, .. }: &BusParams, step: Step) -> bool {
        self.rotator.matrices[0] = self.rotator.matrices[1];
        if *params != std::mem::replace(&mut self.params, *params) {
            self.order =
                if params.order > 0 { params.order.min(self.highest_order) } else { self.order };
            self.rotator.turn_to(params, harmonics::count(self.order));
        }
        if step.is_jump() {
            self.rotator.matrices[0] = self.rotator.matrices[1];
        }
        false
    }

    fn is_on(&self, params: &BusParams) -> bool {
        params.ambisonic.gain > 0.0 || params.ambisonic.order > 0 || !self.rotator.starts_silent()
    }

    fn process(&mut self, chunk: &Chunk, _: &BusParams, buses: &mut Buses) {
        if !buses.ambisonic.iter().all(Bus::is_silent) {
            let outputs = buses.field.sums(chunk).take(harmonics::count(self.highest_order));
            let outputs = outputs.map(|samples| Output { samples, adds: true });
            self.rotator.process(chunk, &mut buses.ambisonic, outputs);
        }
    }
}
