//! Finds the chunks of the Audio Definition Model in a file, without reading what lies between.

use crate::adm::{self, TrackRow};
use crate::chunks::{Container, SIGNATURE_BYTES, read_up_to};
use crate::samples::{field, little};
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// More than a `chna` chunk can count, or a `dbmd` chunk needs.
const MOST_BYTES: u64 = 4 << 20;
const MOST_CHUNKS: usize = 1000;

#[derive(Clone, Debug, Default)]
pub struct AdmChunks {
    pub rows: Vec<TrackRow>,
    /// Where in the file the XML lies.
    pub xml: Option<Range<u64>>,
    pub is_xml_compressed: bool,
    /// The body of Dolby's `dbmd` chunk.
    pub dolby: Option<Vec<u8>>,
}

impl AdmChunks {
    /// `None` unless it is a WAV file of any kind, with a `chna` chunk that lists tracks.
    pub fn find(file: &mut (impl Read + Seek)) -> std::io::Result<Option<Self>> {
        file.rewind()?;
        let container = Container::of(&read_up_to(file, SIGNATURE_BYTES as u64)?);
        let Some(container @ (Container::Wav | Container::W64)) = container else {
            return Ok(None);
        };
        let (mut found, mut long_bytes) = (Self::default(), None);
        let (mut at, end) = (container.opening_bytes(), file.seek(SeekFrom::End(0))?);
        for _ in 0..MOST_CHUNKS {
            file.seek(SeekFrom::Start(at.min(end)))?;
            let header = read_up_to(file, container.chunk_header_bytes() as u64)?;
            let Some(chunk) = container.chunk(&header) else { break };
            let is_long = &chunk.name == b"data" && chunk.bytes == u64::from(u32::MAX);
            let bytes = long_bytes.filter(|_| is_long).unwrap_or(chunk.bytes);
            let body = at + header.len() as u64..(at + header.len() as u64).saturating_add(bytes);
            match &chunk.name {
                b"ds64" => long_bytes = Some(little(field(&read_up_to(file, 16)?, 8, 8))),
                b"chna" => found.rows = adm::rows(&read_up_to(file, bytes.min(MOST_BYTES))?),
                b"dbmd" => found.dolby = Some(read_up_to(file, bytes.min(MOST_BYTES))?),
                b"axml" if bytes > 0 => {
                    (found.xml, found.is_xml_compressed) = (Some(body.clone()), false)
                }
                b"bxml" if bytes > 2 && found.xml.is_none() => {
                    found.is_xml_compressed = little(&read_up_to(file, 2)?) != 0;
                    found.xml = Some(body.start + 2..body.end);
                }
                _ => {}
            }
            at = body.end.saturating_add(container.padding(bytes));
        }
        Ok((!found.rows.is_empty()).then_some(found))
    }
}
