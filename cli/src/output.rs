//! An output file that appears whole or not at all.

use crate::temporary::Temporary;
use anyhow::{Context, Result, bail};
use same_file::Handle;
use std::fs::File;
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// `-` is standard input, which may be a file too.
fn is_same_file(input: &Path, output: &Path) -> bool {
    let handle = match input {
        _ if input == "-" => Handle::stdin(),
        _ if input.is_file() => Handle::from_path(input),
        _ => return false,
    };
    handle.is_ok_and(|input| Handle::from_path(output).is_ok_and(|output| output == input))
}

/// Writes beside the destination, and renames at the end. Dropping it leaves nothing behind.
pub struct Output {
    file: BufWriter<File>,
    temporary: Temporary,
    destination: PathBuf,
}

impl Output {
    pub fn create(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        if path.exists() && !path.is_file() {
            bail!("{}: this is a folder or device. Name a file to write.", path.display());
        }
        if inputs.iter().any(|input| is_same_file(input.as_ref(), path)) {
            bail!("{}: the output would overwrite an input. Choose another name.", path.display());
        }
        // Through a link, the file that it points to is replaced.
        let destination = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        if !folder.is_dir() {
            bail!("{}: its folder does not exist.", path.display());
        }
        let failed = || format!("{}: cannot write there", path.display());
        let temporary = Temporary::new_in(folder).with_context(failed)?;
        let file =
            BufWriter::with_capacity(1 << 16, temporary.file.try_clone().with_context(failed)?);
        Ok(Self { file, temporary, destination })
    }

    pub fn folder(&self) -> &Path {
        self.destination.parent().unwrap_or(Path::new("."))
    }

    pub fn finish(self) -> Result<()> {
        let failed = || format!("{}: could not be written", self.destination.display());
        self.file.into_inner().map_err(|error| error.into_error()).with_context(failed)?;
        self.temporary.keep_as(&self.destination).with_context(failed)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> std::io::Result<u64> {
        self.file.seek(position)
    }
}
