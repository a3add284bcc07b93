//! FLAC, MP3, Ogg Vorbis and compressed AIFF and CAF, through symphonia.

use anyhow::{Context, Result, anyhow, bail, ensure};
use auricle_containers::{Content, Format};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

const OTHER_CODEC: &str = "its codec is not one that Auricle reads.";
/// An MP3's length is good to within its delay and a frame or two.
const MP3_SLACK_FRAMES: u64 = 4 * 1152;
/// ffmpeg counts the last packet of Apple Lossless as a whole one.
const ALAC_SLACK_FRAMES: u64 = 4095;
/// Apple Lossless has one layout for each number of channels from 3. Here are their bits in WAV's
/// mask, as symphonia orders them.
const ALAC_SPEAKERS: [&[u8]; 6] = [
    &[0, 1, 2],
    &[0, 1, 2, 8],
    &[0, 1, 2, 4, 5],
    &[0, 1, 2, 3, 4, 5],
    &[0, 1, 2, 3, 8, 4, 5],
    &[0, 1, 2, 3, 6, 7, 4, 5],
];

/// What symphonia is asked to decode. Left to itself, it finds something like an MP3 frame in almost any file.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Flac,
    Mp3,
    Ogg,
    Aiff,
    Caf,
}

impl Kind {
    /// By a file's first bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        let has = |name: &[u8]| start.windows(name.len()).any(|each| each == name);
        Some(match start {
            [b'f', b'L', b'a', b'C', ..] => Self::Flac,
            [b'O', b'g', b'g', b'S', ..] if has(b"\x01vorbis") || has(b"\x7fFLAC") => Self::Ogg,
            [b'F', b'O', b'R', b'M', ..] => Self::Aiff,
            [b'c', b'a', b'f', b'f', ..] => Self::Caf,
            [b'I', b'D', b'3', ..] => Self::Mp3,
            // The sync word, and layer 3.
            [0xff, second, ..] if second & 0xe6 == 0xe2 => Self::Mp3,
            _ => return None,
        })
    }
}

pub struct Decoder {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    is_mp3: bool,
    /// How far from its declared length a whole file may be.
    slack_frames: u64,
    packet_bytes: u64,
    pub format: Format,
    pub has_implied_speakers: bool,
    pub declared_frames: Option<u64>,
    decoded_frames: u64,
    /// Interleaved, and not yet returned.
    pending: Vec<f32>,
    /// What an MP3's header says is padding, held back in case the header is wrong.
    padding: Vec<f32>,
    ended: bool,
}

fn first_track(
    reader: &dyn FormatReader,
) -> Result<(&Track, &AudioCodecParameters, Box<dyn AudioDecoder>)> {
    let track = reader
        .default_track(TrackType::Audio)
        .context("it has no audio that Auricle can decode.")?;
    let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).context(OTHER_CODEC)?;
    let options = AudioDecoderOptions::default().gapless(codec.codec != CODEC_ID_MP3);
    let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &options);
    Ok((track, codec, decoder.map_err(|_| anyhow!(OTHER_CODEC))?))
}

/// FLAC's way to give other loudspeakers than its usual ones.
fn tagged_mask(reader: &mut dyn FormatReader) -> Option<u64> {
    let metadata = reader.metadata();
    let tag = metadata
        .current()?
        .media
        .tags
        .iter()
        .find(|tag| tag.raw.key.eq_ignore_ascii_case("WAVEFORMATEXTENSIBLE_CHANNEL_MASK"))?;
    u64::from_str_radix(tag.raw.value.to_string().to_lowercase().trim_start_matches("0x"), 16).ok()
}

impl Decoder {
    pub fn new(source: Box<dyn MediaSource>) -> Result<Self> {
        let stream = MediaSourceStream::new(source, Default::default());
        let probed = symphonia::default::get_probe().probe(
            &Default::default(),
            stream,
            Default::default(),
            Default::default(),
        );
        let mut reader = probed.map_err(|error| {
            anyhow!("it is damaged, or of a kind that is not supported ({error}).")
        })?;
        let mask = tagged_mask(&mut *reader);
        let (track, codec, decoder) = first_track(&*reader)?;
        let channels = codec.channels.as_ref().map_or(0, Channels::count);
        ensure!(channels > 0, "it does not say how many channels it has.");
        let content = match (mask, &codec.channels) {
            (Some(mask), _) => Content::of_mask(mask, channels),
            // symphonia hands these over in the order of WAV's mask.
            (None, Some(Channels::Positioned(places)))
                if [CODEC_ID_FLAC, CODEC_ID_VORBIS].contains(&codec.codec) =>
            {
                Content::of_mask(places.bits(), channels)
            }
            _ if codec.codec == CODEC_ID_ALAC && (3..=8).contains(&channels) => {
                Content::Speakers(ALAC_SPEAKERS[channels - 3].into())
            }
            _ => Content::Unsaid,
        };
        Ok(Self {
            track: track.id,
            is_mp3: codec.codec == CODEC_ID_MP3,
            slack_frames: match codec.codec {
                CODEC_ID_MP3 => MP3_SLACK_FRAMES,
                CODEC_ID_ALAC => ALAC_SLACK_FRAMES,
                _ => 0,
            },
            packet_bytes: 0,
            format: Format {
                channels,
                sample_rate: codec.sample_rate.unwrap_or(0).into(),
                content,
            },
            has_implied_speakers: mask.is_none(),
            declared_frames: track.num_frames.filter(|frames| *frames > 0),
            decoded_frames: 0,
            pending: Vec::new(),
            padding: Vec::new(),
            ended: false,
            decoder,
            reader,
        })
    }

    fn end(&mut self) -> Result<()> {
        self.ended = true;
        match self.declared_frames {
            Some(declared)
                if self.decoded_frames + self.slack_frames < declared && !self.is_mp3 =>
            {
                bail!(
                    "the file is cut off or damaged: it holds {} of its {declared} frames.",
                    self.decoded_frames
                )
            }
            _ => Ok(()),
        }
    }

    fn decode_packet(&mut self) -> Result<()> {
        let packet = match self.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track => packet,
            Ok(Some(_)) => return Ok(()),
            Ok(None) => return self.end(),
            Err(Error::IoError(error)) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
                // Ogg marks its last page, so an end anywhere else is a cut.
                ensure!(
                    self.reader.format_info().short_name != "ogg",
                    "the file is cut off after {} frames.",
                    self.decoded_frames
                );
                return self.end();
            }
            // Ogg files may be chained.
            Err(Error::ResetRequired) => {
                let (track, _, decoder) = first_track(&*self.reader)?;
                (self.track, self.decoder, self.declared_frames) = (track.id, decoder, None);
                return Ok(());
            }
            Err(error) => bail!("it is damaged after {} frames ({error}).", self.decoded_frames),
        };
        self.packet_bytes += packet.data.len() as u64;
        let audio = self.decoder.decode(&packet).map_err(|error| {
            anyhow!("it is damaged after {} frames ({error}).", self.decoded_frames)
        })?;
        let (channels, mut samples) = (self.format.channels, Vec::new());
        let is_same = audio.num_planes() == channels
            && f64::from(audio.spec().rate()) == self.format.sample_rate;
        ensure!(
            is_same,
            "its rate or its channels change after {} frames. Export it as one piece.",
            self.decoded_frames
        );
        audio.copy_to_vec_interleaved::<f32>(&mut samples);
        let before = self.pending.len();
        if self.is_mp3 && self.declared_frames.is_some() {
            let trimmed = |frames: u64| (frames as usize).saturating_mul(channels);
            samples.drain(..trimmed(packet.trim_start.get()).min(samples.len()));
            let padding =
                samples.split_off(samples.len().saturating_sub(trimmed(packet.trim_end.get())));
            if !samples.is_empty()
                || self.padding.len() > trimmed(MP3_SLACK_FRAMES / 2)
                || self
                    .misstated_frames(self.decoded_frames)
                    .is_some_and(|declared| declared < self.decoded_frames)
            {
                self.pending.append(&mut self.padding);
            }
            self.padding.extend(padding);
        }
        self.pending.extend(samples);
        self.decoded_frames += ((self.pending.len() - before) / channels) as u64;
        Ok(())
    }

    pub fn read(&mut self, frames: usize, samples: &mut Vec<f32>) -> Result<()> {
        let wanted = frames * self.format.channels;
        while self.pending.len() < wanted && !self.ended {
            self.decode_packet()?;
        }
        samples.clear();
        samples.extend(self.pending.drain(..wanted.min(self.pending.len())));
        Ok(())
    }

    /// Decodes it all, to see whether it can, and whether its packets make up the file's `bytes`.
    /// Returns theirs.
    pub fn rehearse(mut self, bytes: u64) -> Result<u64> {
        const SPARE_BYTES: u64 = 4096;
        while !self.ended {
            self.decode_packet()?;
            self.pending.clear();
        }
        ensure!(
            self.declared_frames.is_some() && self.misstated_frames(self.decoded_frames).is_none()
                || self.packet_bytes + SPARE_BYTES >= bytes,
            "it holds more than frames of audio."
        );
        Ok(self.packet_bytes)
    }

    pub fn has_other_tracks(&self) -> bool {
        self.reader.tracks().len() > 1
    }

    /// The length that the header gave, if it is not `frames`.
    pub fn misstated_frames(&self, frames: u64) -> Option<u64> {
        self.declared_frames.filter(|declared| declared.abs_diff(frames) > self.slack_frames)
    }
}
