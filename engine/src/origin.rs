//! Which file a set came from.

use crate::error::Cause;
use crate::progress::Progress;
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The SOFA file behind a set. Its text is the user's: show it through [`crate::printable`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// The file's name, without its folder.
    pub file_name: String,
    /// Where the file was when it was read; empty for a set read from memory.
    pub path: String,
    /// The BLAKE3 hash of the file.
    pub content_hash: [u8; 32],
    /// The database and listener that the file names.
    pub title: String,
    /// The file's own words on its licence.
    pub licence: String,
    /// Its SOFA convention.
    pub convention: String,
    /// The rate it was measured at, in Hz.
    pub sample_rate: f64,
}

impl Origin {
    pub(crate) fn locate(&mut self, path: &Path, content_hash: [u8; 32]) {
        self.file_name = crate::error::file_name(path);
        self.path = std::path::absolute(path).as_deref().unwrap_or(path).to_string_lossy().into();
        self.content_hash = content_hash;
    }

    /// Whether the file is still where it was, with the same content. Reads all of it.
    pub fn is_unchanged(&self, progress: &Progress) -> bool {
        content_hash(Path::new(&self.path), progress) == Ok(self.content_hash)
    }
}

/// Opens a regular file. Anything else could block for ever or never end.
pub(crate) fn open_file(path: &Path) -> Result<File, Cause> {
    match std::fs::metadata(path)? {
        kind if kind.is_dir() => Err(Cause::Folder),
        kind if !kind.is_file() => Err(Cause::NotSofa("a device or pipe")),
        _ => Ok(File::open(path)?),
    }
}

pub(crate) fn content_hash(path: &Path, progress: &Progress) -> Result<[u8; 32], Cause> {
    let file = open_file(path)?;
    let mut hasher = blake3::Hasher::new();
    loop {
        progress.reach(0.0)?;
        let before = hasher.count();
        if hasher.update_reader((&file).take(1 << 22))?.count() == before {
            return Ok(hasher.finalize().into());
        }
    }
}
