//! Test signals, and measures of what a listener would hear in them.

use auricle_engine::lab;
use std::f64::consts::TAU;
use std::path::Path;

pub const RATE: f64 = 48_000.0;

pub fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| 0.5 * (random.f32() - 0.5)).collect()
}

/// 1 kHz at [`RATE`].
pub fn sine(frames: usize) -> Vec<f32> {
    tone(1000.0, frames)
}

pub fn tone(hz: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| 0.25 * (TAU * hz * frame as f64 / RATE).sin() as f32).collect()
}

pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| f32::from(frame == 0)).collect()
}

pub fn wide(signal: &[f32]) -> Vec<f64> {
    signal.iter().map(|&sample| sample.into()).collect()
}

/// The first two channels.
pub fn ears(channels: &[Vec<f32>]) -> [Vec<f64>; 2] {
    [wide(&channels[0]), wide(&channels[1])]
}

pub fn energy<T: Copy + Into<f64>>(signal: &[T]) -> f64 {
    signal.iter().map(|&sample| sample.into().powi(2)).sum()
}

pub fn db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

/// Positive where the left ear is louder.
pub fn balance_db<T: Copy + Into<f64>>(channels: &[Vec<T>]) -> f64 {
    db(energy(&channels[0]) / energy(&channels[1]))
}

/// The energy of the difference over that of `wanted`, which must not be silence.
#[track_caller]
pub fn null_db<T: Copy + Into<f64>>(got: &[Vec<T>], wanted: &[Vec<T>]) -> f64 {
    let total: f64 = wanted.iter().map(|channel| energy(channel)).sum();
    assert!(
        total > 0.0 && got.iter().map(Vec::len).eq(wanted.iter().map(Vec::len)),
        "nothing to compare"
    );
    let pairs = got.iter().flatten().zip(wanted.iter().flatten());
    db(pairs.map(|(&a, &b)| (a.into() - b.into()).powi(2)).sum::<f64>() / total)
}

/// The share of a rendered [`sine`]'s energy outside 1 kHz ± 150 Hz, in the worse ear.
pub fn splatter_db(channels: &[Vec<f32>]) -> f64 {
    let share = |signal: &Vec<f32>| {
        let frames = signal.len();
        // A Hann window leaks nothing measurable 150 Hz away, and hides only the very ends.
        let window = |frame: usize| 1.0 - (TAU * frame as f64 / frames as f64).cos();
        let windowed: Vec<f64> =
            signal.iter().enumerate().map(|(n, &x)| f64::from(x) * window(n)).collect();
        let power = lab::power_spectrum(&windowed);
        let is_outside = |bin: &usize| (*bin as f64 * RATE / frames as f64 - 1000.0).abs() > 150.0;
        db((0..power.len()).filter(is_outside).map(|bin| power[bin]).sum::<f64>()
            / power.iter().sum::<f64>())
    };
    let shares = [share(&channels[0]), share(&channels[1])];
    assert!(shares.iter().all(|share| share.is_finite()), "an ear is silent or not finite");
    shares[0].max(shares[1])
}

/// The largest sample of what is left when a rendered [`sine`] is cancelled, over the sine's amplitude. A
/// step or a gap leaves about its own size; a glide of some milliseconds, about a thousandth.
pub fn click_size(channels: &[Vec<f32>]) -> f32 {
    let twice_cosine = 2.0 * (std::f32::consts::TAU / 48.0).cos();
    let rest = channels
        .iter()
        .flat_map(|ear| ear[4000..].windows(3))
        .map(|x| (x[0] - twice_cosine * x[1] + x[2]).abs());
    rest.fold(0.0, f32::max) / channels.concat().iter().fold(0f32, |peak, x| peak.max(x.abs()))
}

/// The peak above 3 kHz in a rendered low tone, from frame `from` on, against the tone's own.
pub fn treble_peak_db(channels: &[Vec<f32>], from: usize) -> f64 {
    let (sin, cos) = (TAU * 3000.0 / RATE).sin_cos();
    // A Butterworth high-pass of the eighth order.
    let section = |signal: Vec<f64>, number: u8| {
        let alpha = sin * (TAU * f64::from(2 * number + 1) / 32.0).sin();
        let gain = 0.5 * (1.0 + cos);
        biquad(
            signal,
            [gain, -2.0 * gain, gain, -2.0 * cos, 1.0 - alpha].map(|x| x / (1.0 + alpha)),
        )
    };
    let peak = |ears: [Vec<f64>; 2]| {
        ears.iter().flat_map(|ear| &ear[from..]).fold(0.0, |peak, x| x.abs().max(peak))
    };
    2.0 * db(peak(ears(channels).map(|ear| (0..4).fold(ear, section))) / peak(ears(channels)))
}

fn biquad(signal: Vec<f64>, [b0, b1, b2, a1, a2]: [f64; 5]) -> Vec<f64> {
    let mut state = [0.0; 2];
    let step = |x: f64| {
        let y = b0 * x + state[0];
        state = [b1 * x - a1 * y + state[1], b2 * x - a2 * y];
        y
    };
    signal.into_iter().map(step).collect()
}

pub fn write_wav(path: &Path, sample_rate: u32, channels: &[Vec<f32>]) -> hound::Result<()> {
    let sample_format = hound::SampleFormat::Float;
    let format = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate,
        bits_per_sample: 32,
        sample_format,
    };
    let mut writer = hound::WavWriter::create(path, format)?;
    for frame in 0..channels[0].len() {
        channels.iter().try_for_each(|channel| writer.write_sample(channel[frame]))?;
    }
    writer.finalize()
}

/// The channels of a float WAV file.
pub fn read_wav(path: &Path) -> Vec<Vec<f32>> {
    let reader = hound::WavReader::open(path).unwrap();
    let channels = usize::from(reader.spec().channels);
    let samples: Vec<f32> = reader.into_samples().map(Result::unwrap).collect();
    (0..channels)
        .map(|channel| samples.iter().copied().skip(channel).step_by(channels).collect())
        .collect()
}

/// Noise with as much power in each octave, from about 20 Hz up.
pub fn pink(seed: u64, frames: usize) -> Vec<f32> {
    // Low-passes an octave and a half apart, each as much quieter as makes their sum fall evenly.
    let corners: [f32; 8] = std::array::from_fn(|index| 20.0 * 2.83f32.powi(index as i32));
    let poles = corners.map(|hz| (-std::f32::consts::TAU * hz / RATE as f32).exp());
    let mut states = [0f32; 8];
    let colour = |white: f32| {
        let bands = states.iter_mut().zip(poles).zip(corners);
        bands.fold(0.0, |sum, ((state, pole), hz)| {
            *state = white + pole * (*state - white);
            sum + 4.0 * *state / hz.sqrt()
        })
    };
    noise(seed, frames).into_iter().map(colour).collect()
}

/// The loudness of the first two channels at [`RATE`], by ITU-R BS.1770 with no gate and no offset.
pub fn loudness_db(channels: &[Vec<f32>]) -> f64 {
    const SHELF: [f64; 5] =
        [1.535_124_86, -2.691_696_19, 1.198_392_81, -1.690_659_29, 0.732_480_77];
    const HIGH_PASS: [f64; 5] = [1.0, -2.0, 1.0, -1.990_047_45, 0.990_072_25];
    db(ears(channels)
        .into_iter()
        .map(|ear| energy(&[SHELF, HIGH_PASS].into_iter().fold(ear, biquad)))
        .sum())
}

/// How far the left ear leads in a tone of `hz` at [`RATE`], in microseconds, for each 5 ms.
pub fn leads_micros(channels: &[Vec<f32>], hz: f64) -> Vec<f64> {
    const WINDOW: usize = 480;
    let phase = |ear: &[f32]| {
        let terms = ear[..WINDOW].iter().zip(0..).map(|(&sample, frame)| {
            let (sin, cos) = (TAU * hz * f64::from(frame) / RATE).sin_cos();
            let weighed =
                f64::from(sample) * (1.0 - (TAU * f64::from(frame) / WINDOW as f64).cos());
            (-weighed * sin, weighed * cos)
        });
        let (imaginary, real) =
            terms.fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        f64::atan2(imaginary, real)
    };
    let lead = |at: usize| {
        let turns = (phase(&channels[0][at..]) - phase(&channels[1][at..])) / TAU;
        1e6 * (turns - turns.round()) / hz
    };
    (0..channels[0].len() - WINDOW).step_by(WINDOW / 2).map(lead).collect()
}
