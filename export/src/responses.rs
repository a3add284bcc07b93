//! Measures what each loudspeaker of 7.1 sends to each ear.

use crate::error::{Error, LONGEST_DECAY_SECONDS};
use auricle_containers::{HESUVI, WavHeader};
use auricle_engine::{ChannelOrder, Correction, Equaliser, Layout, Motion, Renderer, Scene};
use realfft::RealFftPlanner;

/// The names that HeSuVi and PipeWire have for 7.1's channels, in WAV's order.
pub(crate) const LOUDSPEAKERS: [&str; 8] = ["FL", "FR", "FC", "LFE", "BL", "BR", "SL", "SR"];
/// The end is left off once what remains of it is 80 dB down, which spares the player's processor.
const INAUDIBLE_SHARE: f64 = 1e-8;
/// ffmpeg's `headphone` filter takes no more. To fit that, the end may go once it is 66 dB down.
const FFMPEG_FRAMES: usize = 1 << 16;
const FAINT_SHARE: f64 = 2.5e-7;
/// Full-scale white noise has an RMS level of 0.58, and a sum of such peaks at 5.5 times its own.
const NOISE_PEAK: f64 = 3.2;

/// All that is heard, but for the head, which the renderer has.
pub struct Sound<'a> {
    pub scene: Scene,
    pub spread_degrees: f32,
    pub lfe_gain: f32,
    pub correction: Option<&'a Correction>,
}

impl Sound<'_> {
    pub const SOURCES: usize = LOUDSPEAKERS.len();
}

pub struct Responses {
    pub(crate) sample_rate: u32,
    /// For each of the [`LOUDSPEAKERS`]. All are equally long.
    ears: Vec<[Vec<f32>; 2]>,
}

/// The channels of a loudspeaker's two ears. HeSuVi has no LFE, so that comes after its own.
pub(crate) fn channels_of(name: &str) -> [usize; 2] {
    let own = HESUVI.iter().find(|(own, _)| *own == name);
    own.map_or([0, 1].map(|ear| 2 * HESUVI.len() + ear), |(_, channels)| *channels)
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|sample| f64::from(*sample).powi(2)).sum()
}

/// Without the end that has this share of its energy.
fn length_but_for(share: f64, response: &[f32]) -> usize {
    let mut left = share * energy(response);
    let is_audible = |sample: &f32| {
        left -= f64::from(*sample).powi(2);
        left < 0.0
    };
    response.iter().rposition(is_audible).map_or(0, |last| last + 1)
}

impl Responses {
    /// `renderer` has [`Sound::SOURCES`] sources. The scene's motion is left out.
    pub fn measure(mut renderer: Renderer, sample_rate: f64, sound: &Sound) -> Result<Self, Error> {
        let mut scene = sound.scene;
        if scene.reverb > 0.0 && scene.decay_seconds > LONGEST_DECAY_SECONDS + 1e-3 {
            return Err(Error::Decay);
        }
        scene.motion = Motion::default();
        renderer.set_scene(&scene);
        let place = |channel| {
            Layout::Surround71.speaker_in(ChannelOrder::Wav, channel, Sound::SOURCES, 0.0)
        };
        for (channel, (_, mut source)) in (0..).map_while(place).enumerate() {
            source.gain *= if source.unpanned { sound.lfe_gain } else { 1.0 };
            source.spread_degrees = sound.spread_degrees;
            renderer.set_source(channel, renderer.at_loudspeaker(source));
        }
        let mut equaliser =
            sound.correction.map(|own| Equaliser::new(own, sample_rate)).transpose()?;
        let frames =
            renderer.tail_frames_in(&scene) + equaliser.as_ref().map_or(0, Equaliser::tail_frames);
        let (silence, mut impulse) = (vec![0.0; frames], vec![0.0; frames]);
        impulse[0] = 1.0;
        let respond = |channel: usize| {
            let (mut inputs, [mut left, mut right]) =
                ([&silence[..]; Sound::SOURCES], [(); 2].map(|()| silence.clone()));
            inputs[channel] = &impulse;
            renderer.reset();
            renderer.process_into(&inputs, &mut [&mut left, &mut right]);
            if let Some(equaliser) = &mut equaliser {
                equaliser.reset(true);
                equaliser.process([&mut left, &mut right], true);
            }
            [left, right]
        };
        let mut ears: Vec<[Vec<f32>; 2]> = (0..Sound::SOURCES).map(respond).collect();
        let longest =
            |share| ears.iter().flatten().map(|ear| length_but_for(share, ear)).max().unwrap_or(0);
        let most = if longest(FAINT_SHARE) <= FFMPEG_FRAMES { FFMPEG_FRAMES } else { usize::MAX };
        let length = longest(INAUDIBLE_SHARE).min(most);
        ears.iter_mut().flatten().for_each(|ear| ear.truncate(length));
        (length > 0).then_some(Self { sample_rate: sample_rate as u32, ears }).ok_or(Error::Silent)
    }

    /// In whole decibels: how far over full scale an ear gets if every channel has a full-scale
    /// tone, at the worst frequency and phases, or full-scale noise.
    pub fn headroom_db(&self) -> u32 {
        let size = (2 * self.ears[0][0].len()).max(1 << 13).next_power_of_two();
        let transform = RealFftPlanner::<f32>::new().plan_fft_forward(size);
        let peak = |ear: usize| {
            let (mut sums, mut spectrum) = (vec![0.0; size / 2 + 1], transform.make_output_vec());
            for ears in &self.ears {
                let mut padded = ears[ear].clone();
                padded.resize(size, 0.0);
                transform.process(&mut padded, &mut spectrum).expect("the sizes are the plan's");
                sums.iter_mut().zip(&spectrum).for_each(|(sum, bin)| *sum += f64::from(bin.norm()));
            }
            let of_noise =
                NOISE_PEAK * self.ears.iter().map(|ears| energy(&ears[ear])).sum::<f64>().sqrt();
            sums.into_iter().fold(of_noise, f64::max)
        };
        (20.0 * peak(0).max(peak(1)).log10()).ceil() as u32
    }

    /// In HeSuVi's order, as floats.
    pub(crate) fn to_wav(&self, has_lfe: bool) -> Vec<u8> {
        let mut channels = vec![&[][..]; 2 * LOUDSPEAKERS.len()];
        for (name, ears) in LOUDSPEAKERS.iter().zip(&self.ears) {
            channels_of(name).into_iter().zip(ears).for_each(|(at, ear)| channels[at] = ear);
        }
        channels.truncate(if has_lfe { channels.len() } else { 2 * HESUVI.len() });
        let (count, frames) = (channels.len() as u16, channels[0].len());
        let header = WavHeader {
            channels: count,
            sample_rate: self.sample_rate,
            bits: None,
            is_long: false,
            is_ambix: false,
        };
        let samples =
            (0..frames).flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
        header
            .to_bytes(frames as u64)
            .into_iter()
            .chain(samples.flat_map(f32::to_le_bytes))
            .collect()
    }
}
