//! Writes the result.

use super::level::Level;
use crate::args::Render;
use crate::output::Output;
use crate::terminal;
use anyhow::{Context, Result, ensure};
use auricle_containers::WavHeader;
use std::fs::File;
use std::io::{BufReader, BufWriter, IsTerminal, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// Names that promise something other than WAV.
const OTHER_KINDS: &str = "aac ac3 aif aifc aiff alac amb ape au auricle caf flac m4a mka mkv mov mp2 mp3 mp4 oga ogg opus pcm raw snd sofa w64 webm wma wv";

/// Turns samples into bytes, with triangular dither for integers.
struct Encoder {
    bits: Option<u16>,
    random: fastrand::Rng,
}

impl Encoder {
    fn write(&mut self, sample: f32, output: &mut impl Write) -> std::io::Result<()> {
        let Some(bits) = self.bits else { return output.write_all(&sample.to_le_bytes()) };
        let full_scale = f64::from(1 << (bits - 1));
        let dithered = f64::from(sample) * full_scale + self.random.f64() - self.random.f64();
        output.write_all(
            &(dithered.round().clamp(-full_scale, full_scale - 1.0) as i32).to_le_bytes()
                [..usize::from(bits / 8)],
        )
    }
}

pub struct Writer {
    name: String,
    header: WavHeader,
    /// `None` for standard output.
    output: Option<Output>,
    /// The floats wait here if their level must be known first, or the header cannot be filled in later.
    spool: Option<BufWriter<File>>,
    encoder: Encoder,
    level: Level,
    frames: u64,
}

impl Writer {
    /// It refuses to replace any of the `inputs`.
    pub fn create(args: &Render, inputs: &[PathBuf], sample_rate: f64) -> Result<Self> {
        let (path, is_piped) = (&args.output, args.output == Path::new("-"));
        let name = if is_piped { "standard output".into() } else { path.display().to_string() };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        ensure!(
            !OTHER_KINDS.split(' ').any(|other| other == extension),
            "{name}: Auricle writes only WAV. End the name in .wav, and convert it afterwards."
        );
        ensure!(
            !is_piped || !std::io::stdout().is_terminal(),
            "{name}: it is a terminal. Pipe it on, or name a file."
        );
        let header = WavHeader {
            channels: args.options.output_channels() as u16,
            sample_rate: sample_rate as u32,
            bits: args.options.bits,
            is_long: extension == "rf64",
            is_ambix: args.options.to > 0,
        };
        let level = Level::new(&args.options, sample_rate)?;
        let mut output = (!is_piped).then(|| Output::create(path, inputs)).transpose()?;
        let spool = match &mut output {
            Some(output) if !level.sets_gain() => {
                output.write_all(&header.to_bytes(0)).map(|()| None)
            }
            Some(output) => tempfile::tempfile_in(output.folder()).map(Some),
            None => tempfile::tempfile().map(Some),
        };
        let spool =
            spool.with_context(|| format!("{name}: could not be written"))?.map(BufWriter::new);
        let encoder = Encoder { bits: header.bits, random: fastrand::Rng::with_seed(0) };
        Ok(Self { name, header, output, spool, encoder, level, frames: 0 })
    }

    pub fn write(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.level.add(channels)?;
        self.frames += channels[0].len() as u64;
        let mut samples = (0..channels[0].len())
            .flat_map(|frame| channels.iter().map(move |channel| channel[frame]));
        let written = match (&mut self.spool, &mut self.output) {
            (Some(spool), _) => {
                samples.try_for_each(|sample| spool.write_all(&sample.to_le_bytes()))
            }
            (None, Some(output)) => {
                samples.try_for_each(|sample| self.encoder.write(sample, output))
            }
            (None, None) => Ok(()),
        };
        written.with_context(|| format!("{}: could not be written", self.name))
    }

    fn complete(&mut self, gain: f32) -> std::io::Result<()> {
        let header = self.header.to_bytes(self.frames);
        let padding = &[0][..(self.frames * u64::from(self.header.frame_bytes()) % 2) as usize];
        let Some(spool) = self.spool.take() else {
            return self.output.iter_mut().try_for_each(|output| {
                output.write_all(padding)?;
                output.rewind()?;
                output.write_all(&header)
            });
        };
        let mut spool = BufReader::new(spool.into_inner()?);
        let mut output: BufWriter<Box<dyn Write + '_>> = BufWriter::new(match &mut self.output {
            Some(output) => Box::new(output),
            None => Box::new(std::io::stdout().lock()),
        });
        spool.rewind()?;
        output.write_all(&header)?;
        for _ in 0..u64::from(self.header.channels) * self.frames {
            let mut bytes = [0; 4];
            spool.read_exact(&mut bytes)?;
            self.encoder.write(gain * f32::from_le_bytes(bytes), &mut output)?;
        }
        output.write_all(padding)?;
        output.flush()
    }

    pub fn finish(mut self) -> Result<()> {
        let (gain, remark) = self.level.gain();
        self.complete(gain).with_context(|| format!("{}: could not be written", self.name))?;
        remark.iter().for_each(|remark| terminal::say("notice", remark));
        self.output.map_or(Ok(()), Output::finish)
    }
}
