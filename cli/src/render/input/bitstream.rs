//! Finds a compressed stream in what claims to be stereo PCM. Played as that, it is loud noise.

#[derive(Clone, Copy, PartialEq)]
pub struct Bitstream {
    pub name: &'static str,
    /// ffmpeg's name for it as bare 16-bit words, if it can decode it.
    pub format: Option<&'static str>,
    /// The words that begin a frame. Of the third, only the bits in `mask` are fixed.
    start: [u16; 3],
    mask: u16,
}

const fn kind(
    name: &'static str,
    format: Option<&'static str>,
    start: [u16; 3],
    mask: u16,
) -> Bitstream {
    Bitstream { name, format, start, mask }
}

const DOLBY_E: &str = "Dolby E or another stream of SMPTE 337";
const KINDS: [Bitstream; 8] = [
    // With 14 bits to the word as on a CD, and with 16; each in both byte orders.
    kind("DTS", Some("dts"), [0x1fff, 0xe800, 0x07f0], 0xfff0),
    kind("DTS", Some("dts"), [0xff1f, 0x00e8, 0xf007], 0xf0ff),
    kind("DTS", Some("dts"), [0x7ffe, 0x8001, 0xfc00], 0xfc00),
    kind("DTS", Some("dts"), [0xfe7f, 0x0180, 0x00fc], 0x00fc),
    // The top 16 bits of words of 16, 20 and 24.
    kind(DOLBY_E, None, [0xf872, 0x4e1f, 0x001c], 0x001f),
    kind(DOLBY_E, None, [0x6f87, 0x54e1, 0], 0),
    kind(DOLBY_E, None, [0x96f8, 0xa54e, 0], 0),
    kind(
        "Dolby Digital (AC-3), DTS or the like, packed for S/PDIF",
        Some("spdif"),
        [0xf872, 0x4e1f, 0],
        0,
    ),
];

pub fn word(sample: f32) -> u16 {
    (sample * 32_768.0).floor() as i16 as u16
}

impl Bitstream {
    /// The stream in these interleaved samples, and the index at which its first frame begins.
    pub fn find(samples: &[f32]) -> Option<(Self, usize)> {
        let words: Vec<u16> = samples.iter().copied().map(word).collect();
        let is_likely =
            |(_, at): &(usize, &[u16])| KINDS.iter().any(|kind| kind.start[..2] == at[..2]);
        let likely: Vec<_> = words.windows(3).enumerate().filter(is_likely).collect();
        KINDS.into_iter().find_map(|kind| {
            let is_start = |at: &[u16]| [at[0], at[1], at[2] & kind.mask] == kind.start;
            let mut starts = likely.iter().filter(|(_, at)| is_start(at));
            // Noise may have one by chance.
            starts.next().zip(starts.next()).map(|((first, _), _)| (kind, *first))
        })
    }
}
