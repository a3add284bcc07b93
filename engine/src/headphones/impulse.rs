//! A correction that comes as an impulse response.

use crate::dsp::convolver::Convolver;
use crate::resample::Resampler;
use crate::spectrum::Fourier;
use auricle_containers::Reader;
use std::fmt::Write;

pub(super) const MAX_TAPS: usize = 1 << 16;
/// Silence after a response is dropped, so a file may be longer than that.
const MAX_FRAMES: usize = 1 << 20;
/// -100 dB.
const SILENT_SHARE: f32 = 1e-5;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Impulse {
    pub sample_rate: f64,
    pub taps: Vec<f64>,
    /// From 0 Hz to half the rate.
    power: Vec<f64>,
}

impl Impulse {
    pub fn new(sample_rate: f64, taps: Vec<f64>) -> Self {
        let power = Fourier::new((4 * taps.len()).max(1 << 15).next_power_of_two()).power(&taps);
        Self { sample_rate, taps, power }
    }

    fn step_hz(&self) -> f64 {
        0.5 * self.sample_rate / (self.power.len() - 1) as f64
    }

    pub fn level_db(&self, hz: f64) -> f64 {
        let place = (hz / self.step_hz()).min((self.power.len() - 1) as f64);
        let below = (place as usize).min(self.power.len() - 2);
        let power = self.power[below]
            + (place - below as f64) * (self.power[below + 1] - self.power[below]);
        10.0 * (power + 1e-20).log10()
    }

    pub fn loudest_hz(&self) -> f64 {
        let bins = 0..self.power.len();
        bins.max_by(|a, b| self.power[*a].total_cmp(&self.power[*b])).unwrap_or(0) as f64
            * self.step_hz()
    }

    /// Neighbouring taps are subtracted, since a correction may ring for long in the bass.
    fn treble_powers(&self) -> Vec<f64> {
        let before = [&0.0].into_iter().chain(&self.taps);
        self.taps.iter().zip(before).map(|(tap, before)| (tap - before).powi(2)).collect()
    }

    /// The first tap that comes within 6 dB of the greatest.
    fn arrival(&self) -> usize {
        let peak = self.taps.iter().fold(0.0, |peak, tap| tap.abs().max(peak));
        self.taps.iter().position(|tap| tap.abs() >= 0.5 * peak).unwrap_or(0)
    }

    pub fn reverberates(&self) -> bool {
        const LATE_SECONDS: f64 = 0.006;
        const LATE_SHARE: f64 = 0.01;
        let powers = self.treble_powers();
        let late = powers.iter().skip(self.arrival() + (LATE_SECONDS * self.sample_rate) as usize);
        late.sum::<f64>() > LATE_SHARE * powers.iter().sum::<f64>()
    }

    /// By as much as sound does from 15° to one side.
    pub fn arrives_apart_from(&self, other: &Self) -> bool {
        const APART_SECONDS: f64 = 130e-6;
        let [own, other] = [self, other].map(|each| each.arrival() as f64 / each.sample_rate);
        (own - other).abs() > APART_SECONDS
    }

    pub fn convolver(&self, sample_rate: f64) -> Convolver {
        let mut taps = Resampler::new([self.sample_rate, sample_rate], self.taps.len())
            .resample(self.taps.clone());
        taps.truncate(8 * MAX_TAPS);
        taps.resize(taps.len().max(Convolver::SHORTEST).next_power_of_two(), 0.0);
        Convolver::new(&taps)
    }
}

/// The command for an audio file of one channel, or of one for each ear. It is Auricle's own:
/// `ImpulseResponse: RATE TAP TAP …`, with the right ear's taps after a second colon.
pub(super) fn command(bytes: &[u8]) -> Result<String, String> {
    let mut reader =
        Reader::new(bytes, Some(bytes.len() as u64)).map_err(|error| error.to_string())?;
    let (format, mut samples) = (reader.format(), Vec::new());
    if format.channels > 2 {
        return Err(format!(
            "it has {} channels, and a correction has one or two.",
            format.channels
        ));
    }
    reader.read(MAX_FRAMES, &mut samples).map_err(|error| error.to_string())?;
    let peak = samples.iter().fold(0f32, |peak, sample| peak.max(sample.abs()));
    if !peak.is_normal() || samples.iter().any(|sample| sample.is_nan()) {
        return Err("it is silent, or its samples are not numbers.".into());
    }
    let frames: Vec<&[f32]> = samples.chunks(format.channels).collect();
    let has_sound = |frame: &&[f32]| frame.iter().any(|sample| sample.abs() > SILENT_SHARE * peak);
    let first = frames.iter().position(has_sound).unwrap_or(0);
    let frames = &frames[first..=frames.iter().rposition(has_sound).unwrap_or(first)];
    if frames.len() > MAX_TAPS {
        return Err(format!(
            "it sounds for over {MAX_TAPS} samples, so it is no correction's impulse response."
        ));
    }
    let mut text = format!("ImpulseResponse: {}", format.sample_rate);
    for channel in 0..format.channels {
        text.push_str(if channel == 0 { "" } else { " :" });
        frames
            .iter()
            .try_for_each(|frame| write!(text, " {:e}", frame[channel]))
            .map_err(|error| error.to_string())?;
    }
    Ok(text + "\n")
}
