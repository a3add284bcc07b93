//! Copies what has been built.

use crate::cargo::target_folder;
use std::fs;
use std::io::Result;
use std::path::{Path, PathBuf};

/// Replaces each file by renaming, because writing into a library crashes a program that has it open.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        fs::create_dir_all(to)?;
        return fs::read_dir(from)?.try_for_each(|entry| {
            entry.and_then(|entry| copy(&entry.path(), &to.join(entry.file_name())))
        });
    }
    let draft = to.with_extension("new");
    fs::copy(from, &draft)?;
    fs::rename(draft, to)
}

/// One of this name in the target folder.
pub fn empty_folder(name: &str) -> Result<PathBuf> {
    let folder = target_folder().join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder).map(|()| folder)
}
