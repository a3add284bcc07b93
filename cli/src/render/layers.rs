//! The renderers of one render. Each plays the parts of one kind, and their outputs add up.

use super::feed::STEP_FRAMES;
use super::reference::Reference;
use anyhow::Result;
use auricle_engine::{Renderer, Scene, Source};

pub type Step = [f32; STEP_FRAMES];
pub const SILENCE: Step = [0.0; STEP_FRAMES];

enum Method {
    Sparse(Box<Renderer>),
    Reference(Box<Reference>),
}

#[derive(Clone, Copy, PartialEq)]
enum Seat {
    Free,
    Taken,
    /// Its clip has ended, and its sound may not have.
    RingingOut,
}

/// Sources with places. A scene may have any number, so they are made as needed and used again.
pub struct Sources {
    method: Method,
    seats: Vec<Seat>,
}

fn mute() -> Source {
    Source::default()
}

fn add(outputs: &mut [Step], sums: &mut [&mut [f32]]) {
    for (output, sum) in outputs.iter().zip(sums) {
        sum.iter_mut().zip(output).for_each(|(sum, sample)| *sum += sample);
    }
}

impl Sources {
    /// `renderer` has so many sources.
    pub fn new(mut renderer: Renderer, count: usize) -> Self {
        (0..count).for_each(|seat| renderer.step_source(seat, mute()));
        Self { method: Method::Sparse(renderer.into()), seats: vec![Seat::Free; count] }
    }

    /// It has one source for every part that will play.
    pub fn of_reference(reference: Reference, count: usize) -> Self {
        Self { method: Method::Reference(reference.into()), seats: vec![Seat::Free; count] }
    }

    pub fn count(&self) -> usize {
        self.seats.len()
    }

    pub fn take_seat(&mut self) -> usize {
        let seat = self.seats.iter().position(|seat| *seat == Seat::Free).unwrap_or_else(|| {
            self.seats.push(Seat::Free);
            match &mut self.method {
                Method::Sparse(renderer) => renderer.add_source(),
                Method::Reference(_) => unreachable!("it has a seat for every part"),
            }
        });
        self.seats[seat] = Seat::Taken;
        seat
    }

    pub fn leave_seat(&mut self, seat: usize) {
        self.seats[seat] = Seat::RingingOut;
    }

    /// Frees the seats whose sound has ended.
    pub fn tidy(&mut self) {
        let Method::Sparse(renderer) = &mut self.method else { return };
        for (index, seat) in self.seats.iter_mut().enumerate() {
            if *seat == Seat::RingingOut && renderer.is_source_silent(index) {
                renderer.step_source(index, mute());
                *seat = Seat::Free;
            }
        }
    }

    pub fn place(&mut self, seat: usize, source: Source, is_loudspeaker: bool) {
        match &mut self.method {
            Method::Sparse(renderer) => {
                let source = if is_loudspeaker { renderer.at_loudspeaker(source) } else { source };
                renderer.step_source(seat, source);
            }
            Method::Reference(reference) => reference.set_source(seat, source),
        }
    }

    pub fn tail_frames(&self, scene: &Scene) -> usize {
        match &self.method {
            Method::Sparse(renderer) => renderer.tail_frames_in(scene),
            Method::Reference(reference) => reference.tail_frames(),
        }
    }

    /// Adds a step to `sums`. `scratch` has as many channels.
    pub fn play(
        &mut self,
        scene: &Scene,
        seconds: f64,
        inputs: &[&[f32]],
        scratch: &mut [Step],
        sums: &mut [&mut [f32]],
    ) -> Result<()> {
        let mut outputs: Vec<&mut [f32]> =
            scratch.iter_mut().map(|channel| &mut channel[..]).collect();
        match &mut self.method {
            Method::Sparse(renderer) => {
                renderer.set_scene(scene);
                renderer.process_into(inputs, &mut outputs);
            }
            Method::Reference(reference) => {
                reference.process(
                    &scene.after(seconds / scene.motion.period_seconds),
                    inputs,
                    &mut outputs,
                )?;
            }
        }
        add(scratch, sums);
        Ok(())
    }
}

/// All ambisonic parts of one order.
pub struct Field {
    renderer: Renderer,
    order: u8,
    channels: Vec<Step>,
}

impl Field {
    pub fn new(order: u8, renderer: impl FnOnce(usize) -> Result<Renderer>) -> Result<Self> {
        let count = usize::from(order + 1).pow(2);
        Ok(Self { renderer: renderer(count)?, order, channels: vec![SILENCE; count] })
    }

    fn in_field(&self, mut scene: Scene) -> Scene {
        scene.ambisonic_order = self.order;
        scene
    }

    pub fn channel(&mut self, channel: u8) -> &mut Step {
        &mut self.channels[usize::from(channel)]
    }

    pub fn tail_frames(&self, scene: &Scene) -> usize {
        self.renderer.tail_frames_in(&self.in_field(*scene))
    }

    /// As [`Sources::play`], for what has been added to its channels.
    pub fn play(&mut self, scene: &Scene, scratch: &mut [Step], sums: &mut [&mut [f32]]) {
        self.renderer.set_scene(&self.in_field(*scene));
        let inputs: Vec<&[f32]> = self.channels.iter().map(|channel| &channel[..]).collect();
        let mut outputs: Vec<&mut [f32]> =
            scratch.iter_mut().map(|channel| &mut channel[..]).collect();
        self.renderer.process_into(&inputs, &mut outputs);
        add(scratch, sums);
        self.channels.fill(SILENCE);
    }
}
