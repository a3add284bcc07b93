//! What the user keeps outside any project: a default head, presets and recent files.

mod preset;

pub use auricle_presets::{FACTORY_PRESETS, Preset, open_preset};
pub use preset::{NamedPreset, preset_of, values_of};

use crate::heads::library::{self, SharedHead};
use auricle_presets::{EXTENSION, Folder, StoredHead, read, write};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const RECENT: &str = "recent.json";
const MAX_RECENT: usize = 8;

/// What new instances start with.
#[derive(Clone)]
pub struct DefaultHead {
    /// `None` for KEMAR.
    pub head: Option<Arc<SharedHead>>,
    pub size_percent: f32,
}

impl Default for DefaultHead {
    fn default() -> Self {
        Self { head: None, size_percent: 100.0 }
    }
}

#[derive(Clone, Default)]
pub struct Settings(Folder);

impl Settings {
    pub fn usual() -> Self {
        Self(Folder::usual())
    }

    #[cfg(test)]
    pub fn in_folder(folder: &Path) -> Self {
        Self(Folder(Some(folder.into())))
    }

    /// The error says what is wrong with the stored one.
    pub fn default_head(&self) -> Result<DefaultHead, String> {
        let Some(path) = self.0.default_head_file() else { return Ok(DefaultHead::default()) };
        let decoded = StoredHead::open(&path).and_then(|StoredHead { model, size_percent }| {
            let head = model.as_deref().map(library::decode).transpose();
            Ok(DefaultHead { head: head.map_err(|_| "it is damaged")?, size_percent })
        });
        decoded.map_err(|why| {
            format!("{}: {why}, so KEMAR plays. Choose your head again, and press Use for new instances.", path.display())
        })
    }

    pub fn set_default_head(&self, default: &DefaultHead) -> io::Result<()> {
        let model = default.head.as_ref().map(|head| head.text());
        self.0.set_default_head(&StoredHead { model, size_percent: default.size_percent })
    }

    /// Newest first. The list is a convenience, so failing to read or write it is not reported.
    pub fn recent(&self) -> Vec<PathBuf> {
        let list = self
            .0
            .path(RECENT)
            .and_then(|path| read(&path))
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        list.map_or(Vec::new(), |list: Vec<PathBuf>| list.into_iter().take(MAX_RECENT).collect())
    }

    pub fn add_recent(&self, path: &Path) -> Option<()> {
        let others = self.recent().into_iter().filter(|other| other != path);
        let list: Vec<PathBuf> = [path.into()].into_iter().chain(others).take(MAX_RECENT).collect();
        write(&self.0.path(RECENT).ok()?, &serde_json::to_string(&list).ok()?).ok()
    }

    pub fn presets(&self) -> Vec<PathBuf> {
        self.0.presets()
    }

    /// Returns where it is. A name that is taken gets a number, so that nothing is lost.
    pub fn save_preset(&self, name: &str, preset: &Preset) -> io::Result<PathBuf> {
        let plain = |character: char| {
            if character.is_control() || "/\\:*?\"<>|".contains(character) {
                '-'
            } else {
                character
            }
        };
        let (folder, name): (_, String) = (
            self.0.path("presets")?,
            name.trim_matches(['.', ' ']).chars().take(60).map(plain).collect(),
        );
        let numbered = |number: u32| {
            if number == 1 && !name.is_empty() { name.clone() } else { format!("{name} {number}") }
        };
        let mut paths = (1..1000)
            .map(|number| folder.join(format!("{}.{}", numbered(number).trim(), EXTENSION)));
        let path = paths.find(|path| !path.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
        write(&path, preset.to_json()).map(|()| path)
    }
}
