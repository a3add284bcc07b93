//! The CLAP and the VST3 behind one interface, for what must hold for both.

use auricle_tests::host::{Metres, Plugin, Song};
use auricle_tests::signal::RATE;
use auricle_tests::vst3_host::{Vst3, context};
use serde_json::Value;

pub type Channels = Vec<Vec<f32>>;
/// A parameter's normalised value at a frame, by its name.
pub type Automation = (usize, &'static str, f64);

pub trait Format {
    /// An active instance.
    fn new(inputs: usize) -> Self;
    fn reactivate(&mut self, inputs: usize);
    fn reset(&mut self);
    fn save(&mut self) -> Value;
    fn restore(&mut self, state: &Value);
    fn block(
        &mut self,
        inputs: &Channels,
        song: &mut Song,
        metres: Metres,
        changes: &[Automation],
    ) -> Channels;

    /// The two ears. `changes` are in the order of their frames.
    fn play(
        &mut self,
        inputs: &Channels,
        song: &mut Song,
        metres: Metres,
        block: usize,
        changes: &[Automation],
    ) -> Channels {
        let mut ears = vec![Vec::new(); 2];
        for start in (0..inputs[0].len()).step_by(block) {
            let frames = start..inputs[0].len().min(start + block);
            let part = inputs.iter().map(|input| input[frames.clone()].to_vec()).collect();
            let due = changes.iter().filter(|change| frames.contains(&change.0));
            let due: Vec<_> =
                due.map(|&(frame, name, value)| (frame - start, name, value)).collect();
            ears.iter_mut()
                .zip(self.block(&part, song, metres, &due))
                .for_each(|(all, more)| all.extend(more));
        }
        ears
    }
}

impl Format for Plugin {
    fn new(inputs: usize) -> Self {
        Self::playing(inputs, &[])
    }

    fn reactivate(&mut self, inputs: usize) {
        self.deactivate();
        self.select(|_, count| count == inputs);
        self.activate(RATE);
    }

    fn reset(&mut self) {
        self.audio().reset();
    }

    fn save(&mut self) -> Value {
        Plugin::save(self)
    }

    fn restore(&mut self, state: &Value) {
        Plugin::restore(self, state);
    }

    fn block(
        &mut self,
        inputs: &Channels,
        song: &mut Song,
        metres: Metres,
        changes: &[Automation],
    ) -> Channels {
        let changes: Vec<_> = changes
            .iter()
            .map(|&(frame, name, value)| (frame, self.ids[name], value * self.highest(name)))
            .collect();
        let audio = self.audio();
        (audio.song, audio.metres) = (Some(*song), metres);
        let output = audio.run(inputs, &[inputs[0].len()], &changes);
        *song = audio.song.unwrap();
        output
    }
}

impl Format for Vst3 {
    fn new(inputs: usize) -> Self {
        let mut plugin = Vst3::new();
        plugin.reactivate(inputs);
        plugin
    }

    fn reactivate(&mut self, inputs: usize) {
        self.deactivate();
        assert!(self.arrange(if inputs == 4 { 0x33 } else { (1 << inputs) - 1 }, 0x3));
        self.activate();
    }

    fn reset(&mut self) {
        self.restart_processing();
    }

    fn save(&mut self) -> Value {
        Vst3::save(self)
    }

    fn restore(&mut self, state: &Value) {
        Vst3::restore(self, state);
    }

    fn block(
        &mut self,
        inputs: &Channels,
        song: &mut Song,
        metres: Metres,
        changes: &[Automation],
    ) -> Channels {
        let points =
            changes.iter().map(|&(frame, name, value)| (frame, self.id_of(name), value)).collect();
        self.process_with(inputs, Some(context(song, inputs[0].len(), metres)), points)
    }
}
