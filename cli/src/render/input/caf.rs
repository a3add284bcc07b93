//! libsndfile pads the packet table of a compressed CAF file, and symphonia takes the padding for a chunk.

use std::fs::File;
use std::io::{BufReader, Read, Result, Seek, Write, copy};

/// Packets, frames, priming frames and remaining frames.
const TABLE_HEADER_BYTES: usize = 24;

/// A temporary copy of `file` without that padding.
pub fn without_padding(file: File) -> Result<File> {
    let (mut input, mut output) = (BufReader::new(file), tempfile::tempfile()?);
    copy(&mut (&mut input).take(8), &mut output)?;
    let (mut name, mut size) = ([0; 4], [0; 8]);
    while input.read_exact(&mut name).and_then(|()| input.read_exact(&mut size)).is_ok() {
        let mut body = (&mut input).take(u64::from_be_bytes(size));
        output.write_all(&name)?;
        if &name != b"pakt" {
            output.write_all(&size)?;
            copy(&mut body, &mut output)?;
            continue;
        }
        let mut table = Vec::new();
        body.read_to_end(&mut table)?;
        // No packet has a size of 0.
        while table.len() > TABLE_HEADER_BYTES && matches!(table[..], [.., 0..0x80, 0]) {
            table.pop();
        }
        output.write_all(&(table.len() as u64).to_be_bytes())?;
        output.write_all(&table)?;
    }
    output.rewind()?;
    Ok(output)
}
