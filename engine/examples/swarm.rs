//! 64 insects fly about a room, each at its own distance, through one renderer.
//!
//! `cargo run --release --example swarm -- swarm.wav`

use auricle_engine::{Progress, Quality, Renderer, RoomPreset, Scene, Source, Stored};
use std::error::Error;
use std::f32::consts::TAU;

const RATE: u32 = 48_000;
const BLOCK: usize = 256;
const SECONDS: usize = 10;
const INSECTS: usize = 64;

struct Insect {
    wing_hz: f32,
    wing_phase: f32,
    turns_per_second: f32,
    start_turns: f32,
}

impl Insect {
    fn new(number: usize) -> Self {
        let share = number as f32 / INSECTS as f32;
        Self {
            wing_hz: 140.0 + 260.0 * share,
            wing_phase: 0.0,
            turns_per_second: 0.4 * (share - 0.5),
            start_turns: 0.382 * number as f32,
        }
    }

    fn place(&self, seconds: f32) -> Source {
        let turns = self.start_turns + self.turns_per_second * seconds;
        let elevation_degrees = 30.0 * (1.7 * TAU * turns).sin();
        let metres = 3.0 + 2.5 * (0.6 * TAU * turns).sin();
        Source::at(360.0 * turns, elevation_degrees).with_distance(metres)
    }

    fn buzz(&mut self, buffer: &mut [f32]) {
        for sample in buffer {
            self.wing_phase = (self.wing_phase + self.wing_hz / RATE as f32).fract();
            *sample = 0.02 * (self.wing_phase - 0.5);
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // Once, and not on the audio thread.
    let rate = f64::from(RATE);
    let head = Stored::built_in(rate, Quality::Standard)?;
    let model = head.model_for(rate, Quality::Standard, &Progress::default())?;
    let mut renderer = Renderer::new(model, rate, INSECTS)?;
    let mut scene = Scene::default();
    RoomPreset::Chamber.apply(&mut scene);
    scene.doppler = true;
    renderer.set_scene(&scene);

    let mut insects: Vec<Insect> = (0..INSECTS).map(Insect::new).collect();
    let mut storage = vec![[0.0; BLOCK]; INSECTS];
    let mut buffers: Vec<&mut [f32]> = storage.iter_mut().map(|buffer| &mut buffer[..]).collect();
    let path = std::env::args_os().nth(1).unwrap_or("swarm.wav".into());
    let sample_format = hound::SampleFormat::Float;
    let format =
        hound::WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 32, sample_format };
    let mut file = hound::WavWriter::create(path, format)?;

    for frame in (0..SECONDS * RATE as usize).step_by(BLOCK) {
        // What an audio callback would do.
        for (index, insect) in insects.iter_mut().enumerate() {
            renderer.set_source(index, insect.place(frame as f32 / RATE as f32));
            insect.buzz(buffers[index]);
        }
        renderer.process(&mut buffers);

        for (left, right) in buffers[0].iter().zip(&*buffers[1]) {
            file.write_sample(*left)?;
            file.write_sample(*right)?;
        }
    }
    Ok(file.finalize()?)
}
