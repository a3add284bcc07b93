//! What the audio thread measures for the editors, while any is open.

use crate::instance::Instance;
use crate::instance::readings::{Peak, Pulse, StereoInput};
use crate::transport::Transport;

/// Long enough for an editor's slowest frames to see a peak.
const HOLD_SECONDS: f32 = 0.1;
/// The channels are compared over this much sound.
const COMPARED_SECONDS: f32 = 0.5;
/// Below the first correlation they are wide, until it is above the second.
const CORRELATIONS: [f64; 2] = [0.9, 0.98];
/// -80 dB.
const QUIETEST_POWER: f64 = 1e-8;

pub struct Metering {
    sample_rate: f32,
    pulse: Pulse,
    /// Of left and left, right and right, and left and right.
    products: [f64; 3],
    compared_frames: usize,
}

fn measure(peaks: &[Peak], buffers: &[&mut [f32]]) {
    peaks.iter().zip(buffers).for_each(|(peak, buffer)| peak.measure(buffer));
}

impl Metering {
    pub fn new(sample_rate: f32) -> Self {
        Self { sample_rate, pulse: Pulse::default(), products: [0.0; 3], compared_frames: 0 }
    }

    pub fn inputs(&mut self, instance: &Instance, inputs: &[&mut [f32]]) {
        if instance.editor().is_open() {
            measure(instance.audio().input_peaks(), inputs);
            if let [left, right] = inputs {
                self.compare(instance, left, right);
            }
        }
    }

    fn compare(&mut self, instance: &Instance, left: &[f32], right: &[f32]) {
        let pairs =
            left.iter().zip(right).map(|(left, right)| (f64::from(*left), f64::from(*right)));
        let block = pairs.fold([0.0; 3], |[a, b, c], (l, r)| [a + l * l, b + r * r, c + l * r]);
        let power = block[0] + block[1];
        if !power.is_finite() || power <= QUIETEST_POWER * left.len() as f64 {
            return;
        }
        self.products.iter_mut().zip(block).for_each(|(sum, part)| *sum += part);
        self.compared_frames += left.len();
        if self.compared_frames as f32 >= COMPARED_SECONDS * self.sample_rate {
            let [left, right, both] = std::mem::take(&mut self.products);
            self.compared_frames = 0;
            // Noise in an unused channel is no width.
            let has_both = left.min(right) > 1e-3 * left.max(right);
            let limit =
                CORRELATIONS[usize::from(instance.audio().stereo_input() == StereoInput::Wide)];
            instance.audio().set_stereo_input(if right < 1e-8 * left {
                StereoInput::LeftAlone
            } else if has_both && both < limit * (left * right).sqrt() {
                StereoInput::Wide
            } else {
                StereoInput::Narrow
            });
        }
    }

    pub fn outputs(&mut self, instance: &Instance, buffers: &[&mut [f32]], transport: &Transport) {
        if instance.editor().is_open() {
            measure(instance.audio().output_peaks(), buffers);
        }
        let peak = Peak::default();
        buffers.iter().take(2).for_each(|ear| peak.measure(ear));
        let frames = buffers.first().map_or(0, |buffer| buffer.len());
        let held = self.pulse.level * (-(frames as f32) / (HOLD_SECONDS * self.sample_rate)).exp();
        self.pulse = Pulse {
            blocks: self.pulse.blocks.wrapping_add(1),
            level: Some(peak.get().min(1.0).max(held)).filter(|level| *level > 1e-6).unwrap_or(0.0),
            is_playing: transport.is_playing,
        };
        instance.audio().set_pulse(self.pulse);
    }
}
