//! How a sample is stored.

use crate::error::Error;

pub(crate) fn little(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub(crate) fn big(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Some bytes of a chunk, or none if it is too short.
pub(crate) fn field(body: &[u8], at: usize, bytes: usize) -> &[u8] {
    body.get(at..at + bytes).unwrap_or_default()
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy)]
pub(crate) struct Encoding {
    number: Number,
    pub bytes: usize,
    big_endian: bool,
}

impl Encoding {
    pub fn new(number: Number, bytes: usize, big_endian: bool) -> Result<Self, Error> {
        match (number, bytes) {
            (Number::Float, 4 | 8) | (Number::Signed | Number::Unsigned, 1..=4) => {
                Ok(Self { number, bytes, big_endian })
            }
            _ => Err(Error::Encoding(format!("{bytes} bytes a sample"))),
        }
    }

    /// The usual encodings have loops of their own, which the compiler can vectorise.
    pub fn decode_all(self, bytes: &[u8], samples: &mut Vec<f32>) {
        fn all<const BYTES: usize>(
            bytes: &[u8],
            samples: &mut Vec<f32>,
            decode: impl Fn([u8; BYTES]) -> f32,
        ) {
            samples.extend(bytes.as_chunks().0.iter().copied().map(decode));
        }
        let integer = |bytes| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
        match (self.number, self.bytes, self.big_endian) {
            (Number::Signed, 2, false) => all(bytes, samples, |[a, b]| integer([0, 0, a, b])),
            (Number::Signed, 3, false) => all(bytes, samples, |[a, b, c]| integer([0, a, b, c])),
            (Number::Float, 4, false) => all(bytes, samples, f32::from_le_bytes),
            _ => samples.extend(bytes.chunks_exact(self.bytes).map(|each| self.decode(each))),
        }
    }

    /// Integers of any width are left-justified, so they share one scale.
    pub fn decode(self, bytes: &[u8]) -> f32 {
        let bits = if self.big_endian { big(bytes) } else { little(bytes) };
        let integer = |flip: u32| {
            ((bits << (32 - 8 * self.bytes)) as u32 ^ flip) as i32 as f32 / 2_147_483_648.0
        };
        match (self.number, self.bytes) {
            (Number::Float, 4) => f32::from_bits(bits as u32),
            (Number::Float, _) => f64::from_bits(bits) as f32,
            (Number::Signed, _) => integer(0),
            (Number::Unsigned, _) => integer(1 << 31),
        }
    }
}
