//! The binaural modes in Dolby's `dbmd` chunk.

/// How a mixer has asked for a track to be heard on headphones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinauralMode {
    Off,
    Near,
    Mid,
    Far,
}

impl BinauralMode {
    pub fn name(self) -> &'static str {
        ["off", "near", "mid", "far"][self as usize]
    }

    /// Dolby does not say what they are, so these are our choice.
    pub(crate) fn metres(self) -> Option<f32> {
        [None, Some(0.6), Some(1.5), Some(3.0)][self as usize]
    }
}

const VERSION_BYTES: usize = 4;
const SEGMENT: u8 = 10;
const SYNC: [u8; 4] = 0xf872_6fbd_u32.to_le_bytes();
/// One reserved byte, and nine trims.
const TRIM_BYTES: usize = 1 + 9 * 15;

fn modes_in(segment: &[u8]) -> Option<Vec<Option<BinauralMode>>> {
    use BinauralMode::*;
    let (count, rest) = segment.strip_prefix(&SYNC)?.split_first_chunk()?;
    let count = usize::from(u16::from_le_bytes(*count));
    let mode = |byte: &u8| [Off, Near, Far, Mid].get(usize::from(byte & 7)).copied();
    Some(rest.get(TRIM_BYTES + count..)?.get(..count)?.iter().map(mode).collect())
}

/// For each track, from the first. `None` if the chunk is damaged.
pub(crate) fn binaural_modes(chunk: &[u8]) -> Option<Vec<Option<BinauralMode>>> {
    let mut rest = chunk.get(VERSION_BYTES..)?;
    while let [id @ 1..=255, low, high, body @ ..] = rest {
        let (segment, after) = body.split_at_checked(u16::from_le_bytes([*low, *high]).into())?;
        if *id == SEGMENT {
            return modes_in(segment);
        }
        // A checksum follows.
        rest = after.get(1..)?;
    }
    Some(Vec::new())
}
