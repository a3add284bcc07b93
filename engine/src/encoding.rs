//! Reads a text file, however it was saved.

/// Windows-1252's dashes, curly quotes and space, where they differ from Latin-1 and matter here.
fn legacy(byte: u8) -> char {
    match byte {
        0x96 | 0x97 => '-',
        0x80..=0x9f => ' ',
        _ => byte.into(),
    }
}

/// From UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a mark.
pub fn decode_text(bytes: &[u8]) -> String {
    let zeros = |first: usize, step: usize| {
        2 * bytes.iter().skip(first).step_by(step).filter(|byte| **byte == 0).count()
            > bytes.len() / step
    };
    let units = |width: usize, big_endian: bool| {
        let shift = move |index: usize| 8 * if big_endian { width - 1 - index } else { index };
        bytes.chunks_exact(width).map(move |unit| {
            unit.iter()
                .enumerate()
                .fold(0, |all, (index, byte)| all | u32::from(*byte) << shift(index))
        })
    };
    let text: String = if zeros(1, 4) && zeros(2, 4) {
        units(4, zeros(0, 4)).filter_map(char::from_u32).collect()
    } else if bytes.starts_with(&[0xff, 0xfe])
        || bytes.starts_with(&[0xfe, 0xff])
        || zeros(0, 2)
        || zeros(1, 2)
    {
        let big_endian =
            bytes.starts_with(&[0xfe, 0xff]) || !bytes.starts_with(&[0xff, 0xfe]) && zeros(0, 2);
        char::decode_utf16(units(2, big_endian).map(|unit| unit as u16))
            .filter_map(Result::ok)
            .collect()
    } else {
        let pieces = bytes.utf8_chunks();
        pieces
            .flat_map(|piece| {
                piece.valid().chars().chain(piece.invalid().iter().map(|byte| legacy(*byte)))
            })
            .collect()
    };
    text.replace(['\u{feff}', '\0', '\u{1a}'], "")
}
