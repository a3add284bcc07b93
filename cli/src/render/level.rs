//! Measures the result, and works out the gain that `--normalize` or `--loudness` asks for.

use crate::args::{Options, from_db};
use anyhow::Result;
use auricle_engine::{Progress, Quality, Renderer, Scene, Stored};
use ebur128::{EbuR128, Mode};

/// In dB. Above this, a lossy encoder or a converter may clip.
const HIGHEST_TRUE_PEAK: f64 = -1.0;

struct Loudness {
    wanted_lufs: f64,
    meter: EbuR128,
    /// BS.1770 knows no ambisonics, so a field is measured as KEMAR hears it. Its own channels are
    /// measured for their peak.
    decoder: Option<(Renderer, EbuR128)>,
}

pub struct Level {
    peak: f32,
    wanted_peak_db: Option<f32>,
    loudness: Option<Loudness>,
    is_float: bool,
}

fn decoder(order: u8, channels: usize, rate: f64) -> Result<(Renderer, EbuR128)> {
    let model = Stored::built_in(rate, Quality::High)?.model_for(
        rate,
        Quality::High,
        &Progress::default(),
    )?;
    let (mut renderer, mut scene) = (Renderer::new(model, rate, channels)?, Scene::default());
    scene.ambisonic_order = order;
    renderer.set_scene(&scene);
    Ok((renderer, EbuR128::new(channels as u32, rate as u32, Mode::TRUE_PEAK)?))
}

impl Loudness {
    fn add(&mut self, channels: &[&[f32]]) -> Result<()> {
        let Some((renderer, peaks)) = &mut self.decoder else {
            return Ok(self.meter.add_frames_planar_f32(channels)?);
        };
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; channels[0].len()]);
        renderer.process_into(channels, &mut [&mut left, &mut right]);
        peaks.add_frames_planar_f32(channels)?;
        Ok(self.meter.add_frames_planar_f32(&[&left, &right])?)
    }

    /// The gain in dB and the true peak after it, unless there is too little to measure.
    fn gain_db(&self) -> Option<[f64; 2]> {
        let gain_db = Some(self.wanted_lufs - self.meter.loudness_global().ok()?)
            .filter(|db| db.is_finite())?;
        let peaks = self.decoder.as_ref().map_or(&self.meter, |(_, peaks)| peaks);
        let peak = (0..peaks.channels())
            .filter_map(|channel| peaks.true_peak(channel).ok())
            .fold(0.0, f64::max);
        Some([gain_db, gain_db + 20.0 * peak.log10()])
    }
}

impl Level {
    pub fn new(options: &Options, rate: f64) -> Result<Self> {
        let loudness = |lufs: f32| -> Result<_> {
            let decoder = (options.to > 0)
                .then(|| decoder(options.to, options.output_channels(), rate))
                .transpose()?;
            let meter = EbuR128::new(2, rate as u32, Mode::I | Mode::TRUE_PEAK)?;
            Ok(Loudness { wanted_lufs: lufs.into(), meter, decoder })
        };
        let loudness = options.loudness.map(loudness).transpose()?;
        Ok(Self {
            peak: 0.0,
            wanted_peak_db: options.normalize,
            loudness,
            is_float: options.bits.is_none(),
        })
    }

    /// Whether all must be measured before any can be written.
    pub fn sets_gain(&self) -> bool {
        self.wanted_peak_db.is_some() || self.loudness.is_some()
    }

    pub fn add(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.peak = channels
            .iter()
            .copied()
            .flatten()
            .fold(self.peak, |peak, sample| peak.max(sample.abs()));
        self.loudness.iter_mut().try_for_each(|loudness| loudness.add(channels))
    }

    /// Once all is measured. With what the user should know.
    pub fn gain(&self) -> (f32, Option<String>) {
        let fate = if self.is_float { "Float WAV keeps it" } else { "It has been clipped" };
        if let Some(loudness) = &self.loudness {
            let Some([gain_db, peak_db]) = loudness.gain_db() else {
                return (1.0, Some("The result is too quiet or too short for its loudness to be measured, and is left as it is.".into()));
            };
            let fits = loudness.wanted_lufs - (peak_db - HIGHEST_TRUE_PEAK);
            let over = if peak_db > 0.0 { format!(" {fate}.") } else { String::new() };
            let remark = format!(
                "The true peak is {peak_db:+.1} dB, which is over -1.{over} --loudness {:.1} stays under.",
                (10.0 * fits).floor() / 10.0
            );
            return (from_db(gain_db as f32), (peak_db > HIGHEST_TRUE_PEAK).then_some(remark));
        }
        let over_db = 20.0 * self.peak.log10();
        match self.wanted_peak_db {
            Some(db) if self.peak > 0.0 => (from_db(db) / self.peak, None),
            Some(_) => (1.0, Some("The result is silent, so it could not be normalised.".into())),
            None if over_db <= 0.0 => (1.0, None),
            None if self.is_float => (
                1.0,
                Some(format!(
                    "The peak is {over_db:.1} dB over full scale. {fate}; --gain or --normalize lowers it."
                )),
            ),
            None => (
                1.0,
                Some(format!(
                    "The peak is {over_db:.1} dB over full scale, and has been clipped. --gain or --normalize lowers it."
                )),
            ),
        }
    }
}
