//! Writes ADM files of any size, track by track.

use std::fs::File;
use std::io::{BufWriter, Result, Seek, SeekFrom, Write};
use std::path::Path;

/// ADM's `typeLabel`, and its word for that.
#[derive(Clone, Copy)]
pub struct Kind(u8, &'static str);

pub const SPEAKER: Kind = Kind(1, "DirectSpeakers");
pub const OBJECT: Kind = Kind(3, "Objects");
pub const HOA: Kind = Kind(4, "HOA");
pub const BINAURAL: Kind = Kind(5, "Binaural");

/// One track, which is an `audioObject` of its own.
pub struct Track {
    pub kind: Kind,
    pub name: String,
    /// What each `audioBlockFormat` holds.
    pub blocks: Box<dyn Iterator<Item = String>>,
    /// If there are several.
    pub block_seconds: Option<f64>,
    /// Repeated to the file's end.
    pub samples: Vec<f32>,
}

impl Track {
    pub fn new(kind: Kind, name: &str, block: &str, samples: &[f32]) -> Self {
        let blocks = Box::new(std::iter::once(block.to_owned()));
        Self { kind, name: name.into(), blocks, block_seconds: None, samples: samples.into() }
    }
}

fn coordinates<const N: usize>(names: [&str; N], values: [f32; N]) -> String {
    let element = |(name, value)| format!("<position coordinate=\"{name}\">{value}</position>");
    names.into_iter().zip(values).map(element).collect()
}

pub fn polar(azimuth: f32, elevation: f32) -> String {
    coordinates(["azimuth", "elevation"], [azimuth, elevation])
}

pub fn cartesian(place: [f32; 3]) -> String {
    format!("<cartesian>1</cartesian>{}", coordinates(["X", "Y", "Z"], place))
}

fn time(seconds: f64) -> String {
    format!("00:{:02}:{:08.5}", (seconds / 60.0) as u32, seconds % 60.0)
}

/// A `dbmd` chunk's body, with each track's binaural mode by Dolby's numbers.
pub fn dolby_modes(modes: &[u8]) -> Vec<u8> {
    let count = (modes.len() as u16).to_le_bytes();
    let trims = vec![0; 136 + modes.len()];
    let segment = [&0xf872_6fbd_u32.to_le_bytes()[..], &count, &trims, modes].concat();
    [&[6, 0, 0, 1, 10][..], &(segment.len() as u16).to_le_bytes(), &segment, &[0, 0]].concat()
}

fn chunk(
    file: &mut BufWriter<File>,
    name: &[u8; 4],
    body: impl FnOnce(&mut BufWriter<File>) -> Result<()>,
) -> Result<()> {
    file.write_all(&[*name, [0; 4]].concat())?;
    let start = file.stream_position()?;
    body(file)?;
    let end = file.stream_position()?;
    file.seek(SeekFrom::Start(start - 4))?;
    file.write_all(&((end - start) as u32).to_le_bytes())?;
    file.seek(SeekFrom::Start(end))?;
    file.write_all(&[0][..end as usize % 2])
}

fn describe(track: &mut Track, number: usize, xml: &mut impl Write) -> Result<()> {
    let (Kind(label, word), name, own) = (track.kind, &track.name, 0x1000 + number);
    let id = format!("{label:04}{own:X}");
    let kind = format!(r#"typeLabel="{label:04}" typeDefinition="{word}""#);
    let pcm = r#"formatLabel="0001" formatDefinition="PCM""#;
    let pack = format!("<audioPackFormatIDRef>AP_{id}</audioPackFormatIDRef>");
    let channel = format!("<audioChannelFormatIDRef>AC_{id}</audioChannelFormatIDRef>");
    let format = format!("<audioTrackFormatIDRef>AT_{id}_01</audioTrackFormatIDRef>");
    write!(
        xml,
        r#"<audioObject audioObjectID="AO_{own:X}" audioObjectName="{name}">{pack}
<audioTrackUIDRef>ATU_{number:08X}</audioTrackUIDRef></audioObject>
<audioPackFormat audioPackFormatID="AP_{id}" audioPackFormatName="P" {kind}>{channel}</audioPackFormat>
<audioStreamFormat audioStreamFormatID="AS_{id}" audioStreamFormatName="S" {pcm}>{channel}{format}</audioStreamFormat>
<audioTrackFormat audioTrackFormatID="AT_{id}_01" audioTrackFormatName="T" {pcm}>
<audioStreamFormatIDRef>AS_{id}</audioStreamFormatIDRef></audioTrackFormat>
<audioTrackUID UID="ATU_{number:08X}">{format}{pack}</audioTrackUID>
<audioChannelFormat audioChannelFormatID="AC_{id}" audioChannelFormatName="{name}" {kind}>"#
    )?;
    for (index, block) in track.blocks.by_ref().enumerate() {
        let timing = track.block_seconds.map_or(String::new(), |seconds| {
            format!(r#" rtime="{}" duration="{}""#, time(index as f64 * seconds), time(seconds))
        });
        let id = format!("AB_{id}_{:08X}", index + 1);
        writeln!(
            xml,
            r#"<audioBlockFormat audioBlockFormatID="{id}"{timing}>{block}</audioBlockFormat>"#
        )?;
    }
    write!(xml, "</audioChannelFormat>")
}

fn write_xml(tracks: &mut [Track], xml: &mut impl Write) -> Result<()> {
    let objects: String = (0x1001..0x1001 + tracks.len())
        .map(|id| format!("<audioObjectIDRef>AO_{id:X}</audioObjectIDRef>"))
        .collect();
    write!(
        xml,
        r#"<ebuCoreMain xmlns="urn:ebu:metadata-schema:ebuCore_2016"><coreMetadata><format><audioFormatExtended>
<audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="Mix"><audioContentIDRef>ACO_1001</audioContentIDRef></audioProgramme>
<audioContent audioContentID="ACO_1001" audioContentName="All">{objects}</audioContent>"#
    )?;
    tracks.iter_mut().zip(1..).try_for_each(|(track, number)| describe(track, number, xml))?;
    write!(xml, "</audioFormatExtended></format></coreMetadata></ebuCoreMain>")
}

/// At 48 kHz and 24 bits, with the XML after the audio.
pub fn write(path: &Path, mut tracks: Vec<Track>, frames: usize, dbmd: &[u8]) -> Result<()> {
    let words =
        |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let (mut file, count) = (BufWriter::new(File::create(path)?), tracks.len() as u16);
    chunk(&mut file, b"RIFF", |file| {
        let speed = 48_000 * 3 * u32::from(count);
        let format = [1, count, 48_000, 0, speed as u16, (speed >> 16) as u16, 3 * count, 24];
        file.write_all(b"WAVE")?;
        chunk(file, b"fmt ", |file| file.write_all(&words(&format)))?;
        chunk(file, b"chna", |file| {
            file.write_all(&words(&[count, count]))?;
            tracks.iter().zip(1..).try_for_each(|(track, number)| {
                let id = format!("{:04}{:X}", track.kind.0, 0x1000 + number);
                file.write_all(&words(&[number]))?;
                write!(file, "ATU_{number:08X}AT_{id}_01AP_{id}\0")
            })
        })?;
        chunk(file, b"data", |file| {
            let frame =
                |at: usize| tracks.iter().map(move |own| own.samples[at % own.samples.len()]);
            (0..frames).flat_map(frame).try_for_each(|sample| {
                file.write_all(&((sample * 8_388_608.0).round() as i32).to_le_bytes()[..3])
            })
        })?;
        chunk(file, b"axml", |file| write_xml(&mut tracks, file))?;
        if dbmd.is_empty() { Ok(()) } else { chunk(file, b"dbmd", |file| file.write_all(dbmd)) }
    })?;
    file.flush()
}
