//! The header of the WAV files that Auricle writes, which is RF64's where WAV cannot count its bytes.

/// What follows the format tag in the identifier of an ordinary subformat.
const SUBFORMAT: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
/// Of a `bext` chunk with no history.
const NOTES_BYTES: usize = 602;

#[derive(Clone, Copy)]
pub struct WavHeader {
    pub channels: u16,
    pub sample_rate: u32,
    /// `None` for 32-bit floats.
    pub bits: Option<u16>,
    /// Whether it is RF64 however short it is.
    pub is_long: bool,
    pub is_ambix: bool,
}

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body].concat()
}

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

impl WavHeader {
    pub fn frame_bytes(self) -> u16 {
        self.channels * self.bits.unwrap_or(32) / 8
    }

    /// More than two channels get a mask of no loudspeakers, or a reader would guess some.
    fn format(self) -> Vec<u8> {
        let (bits, tag) = (self.bits.unwrap_or(32), if self.bits.is_some() { 1 } else { 3 });
        let rates = [self.sample_rate, self.sample_rate * u32::from(self.frame_bytes())];
        let (first_tag, extension) = match self.channels {
            ..=2 => (tag, words(&[0])),
            _ => (0xfffe, [&words(&[22, bits, 0, 0, tag])[..], &SUBFORMAT].concat()),
        };
        let start = [words(&[first_tag, self.channels]), rates.map(u32::to_le_bytes).concat()];
        chunk(b"fmt ", &[start.concat(), words(&[self.frame_bytes(), bits]), extension].concat())
    }

    /// WAV has no field for ambiX. So it is said by the Audio Definition Model's common ids, and in
    /// words as field recorders do.
    fn ambix_marks(self) -> Vec<u8> {
        let order = self.channels.isqrt() - 1;
        let mut tracks = words(&[self.channels; 2]);
        for track in 1..=self.channels {
            tracks.extend(track.to_le_bytes());
            tracks.extend(
                format!("ATU_{track:08x}AT_0004{track:04x}_01AP_0004{order:04x}\0").bytes(),
            );
        }
        let mut notes = format!("AmbiX (ACN, SN3D) of order {order}").into_bytes();
        notes.resize(NOTES_BYTES, 0);
        [chunk(b"bext", &notes), chunk(b"chna", &tracks)].concat()
    }

    /// It is equally long for any number of frames, so it can be filled in at the end. Audio of an
    /// odd number of bytes must be followed by one more.
    pub fn to_bytes(self, frames: u64) -> Vec<u8> {
        const OTHER_BYTES: u64 = 4 + 36 + 12 + 8;
        let described =
            [self.format(), if self.is_ambix { self.ambix_marks() } else { Vec::new() }].concat();
        let audio_bytes = frames * u64::from(self.frame_bytes());
        let all_bytes = audio_bytes.next_multiple_of(2) + OTHER_BYTES + described.len() as u64;
        let is_long = self.is_long || all_bytes >= u32::MAX.into();
        let short = |count: u64| if is_long { u32::MAX } else { count as u32 }.to_le_bytes();
        let sizes = [all_bytes, audio_bytes, frames]
            .map(|count| if is_long { count } else { 0 }.to_le_bytes());
        let (kind, first_chunk) = if is_long { (b"RF64", b"ds64") } else { (b"RIFF", b"JUNK") };
        [
            &kind[..],
            &short(all_bytes),
            b"WAVE",
            &chunk(first_chunk, &[&sizes.concat()[..], &[0; 4]].concat()),
            &described,
            &chunk(b"fact", &short(frames)),
            b"data",
            &short(audio_bytes),
        ]
        .concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reader;

    #[test]
    fn past_four_gigabytes_the_header_is_rf64_and_gives_the_whole_length() {
        let format = WavHeader {
            channels: 2,
            sample_rate: 48_000,
            bits: None,
            is_long: false,
            is_ambix: false,
        };
        for (frames, kind) in
            [(536_870_000, b"RIFF"), (536_870_912, b"RF64"), (3_000_000_000, b"RF64")]
        {
            let header = format.to_bytes(frames);
            assert_eq!((&header[..4], header.len()), (&kind[..], 94));
            let reader = Reader::new(&header[..], Some(94 + 8 * frames)).unwrap();
            assert_eq!(reader.likely_frames(), Some(frames));
        }
    }
}
