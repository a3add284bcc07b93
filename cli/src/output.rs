//! An output file that appears whole or not at all.

use anyhow::{Context, Result, bail};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use tempfile::NamedTempFile;

/// The temporary file to remove if the user interrupts the program.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Writes beside the destination, and renames at the end. Dropping it leaves nothing behind.
pub struct Output {
    file: BufWriter<NamedTempFile>,
    destination: PathBuf,
}

impl Output {
    pub fn create(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self> {
        if path.exists() && !path.is_file() {
            bail!("{}: this is a folder or device. Name a file to write.", path.display());
        }
        if inputs
            .iter()
            .map(AsRef::as_ref)
            .any(|input| input.is_file() && same_file::is_same_file(input, path).unwrap_or(false))
        {
            bail!("{}: the output would overwrite an input. Choose another name.", path.display());
        }
        // Through a link, the file that it points to is replaced.
        let destination = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        if !folder.is_dir() {
            bail!("{}: its folder does not exist.", path.display());
        }
        let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
        // Without the handler the only loss is a hidden file left over after Ctrl-C.
        let _ = ctrlc::set_handler(|| {
            let _ = UNFINISHED.lock().map(|path| path.as_ref().map(std::fs::remove_file));
            std::process::exit(130);
        });
        // An ordinary new file, so that it gets ordinary permissions.
        let create = |path: &Path| std::fs::File::create_new(path);
        let file = tempfile::Builder::new().prefix(".auricle-").make_in(folder, create);
        let file = file.with_context(|| format!("{}: cannot write there", path.display()))?;
        *unfinished = Some(file.path().into());
        Ok(Self { file: BufWriter::with_capacity(1 << 16, file), destination })
    }

    pub fn folder(&self) -> &Path {
        self.destination.parent().unwrap_or(Path::new("."))
    }

    pub fn finish(self) -> Result<()> {
        let failed = || format!("{}: could not be written", self.destination.display());
        let file =
            self.file.into_inner().map_err(|error| error.into_error()).with_context(failed)?;
        file.persist(&self.destination).with_context(failed)?;
        Ok(())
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
