//! What the user keeps outside any project: a default head, presets and recent files.

mod factory;
pub mod preset;

pub use factory::FACTORY_PRESETS;
pub use preset::{NamedPreset, Preset};

use crate::heads::library::{self, SharedHead};
use serde_json::{Value, json};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const VERSION: u64 = 1;
const DEFAULT_HEAD: &str = "default-head.json";
const RECENT: &str = "recent.json";
const MAX_RECENT: usize = 8;
/// Enough for the largest model as text.
const MAX_BYTES: u64 = 128 << 20;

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

/// Reads a regular file of a sane size. Anything else could block for ever or never end.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (kind, mut bytes) = (path.metadata()?, Vec::new());
    if !kind.is_file() || kind.len() > MAX_BYTES {
        return Err(io::Error::other("it is not a file of a likely size"));
    }
    std::fs::File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

/// Renames at the end, so that no other instance reads half of it.
fn write(path: &Path, text: &str) -> io::Result<()> {
    let draft = path.with_extension(format!("{}.new", std::process::id()));
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    std::fs::write(&draft, text).and_then(|()| std::fs::rename(draft, path))
}

/// The folder that holds them, if the user has a home.
#[derive(Clone, Default)]
pub struct Settings(pub Option<PathBuf>);

impl Settings {
    pub fn usual() -> Self {
        let chosen = std::env::var_os("AURICLE_CONFIG_DIR").filter(|folder| !folder.is_empty());
        Self(chosen.map(PathBuf::from).or_else(|| Some(dirs::config_dir()?.join("auricle"))))
    }

    fn path(&self, name: &str) -> io::Result<PathBuf> {
        self.0.as_ref().map(|folder| folder.join(name)).ok_or(io::ErrorKind::NotFound.into())
    }

    /// The error says what is wrong with the stored one.
    pub fn default_head(&self) -> Result<DefaultHead, String> {
        let Some(path) = self.path(DEFAULT_HEAD).ok().filter(|path| path.exists()) else {
            return Ok(DefaultHead::default());
        };
        let parse = || {
            let stored: Value = serde_json::from_slice(&read(&path).ok()?).ok()?;
            if stored["version"].as_u64()? > VERSION {
                return Some(Err("it comes from a newer Auricle"));
            }
            let size_percent =
                stored["head_size"].as_f64().filter(|size| (70.0..=130.0).contains(size))? as f32;
            let head = if stored.get("set")?.is_null() {
                None
            } else {
                Some(library::decode(stored["set"].as_str()?).ok()?)
            };
            Some(Ok(DefaultHead { head, size_percent }))
        };
        parse().unwrap_or(Err("it is damaged")).map_err(|why| {
            format!("{}: {why}, so KEMAR plays. Choose your head again, and press Use for new instances.", path.display())
        })
    }

    pub fn set_default_head(&self, default: &DefaultHead) -> io::Result<()> {
        let stored = json!({"version": VERSION, "head_size": default.size_percent, "set": default.head.as_ref().map(|head| head.text())});
        write(&self.path(DEFAULT_HEAD)?, &stored.to_string())
    }

    /// Newest first. The list is a convenience, so failing to read or write it is not reported.
    pub fn recent(&self) -> Vec<PathBuf> {
        let list = self
            .path(RECENT)
            .and_then(|path| read(&path))
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        list.map_or(Vec::new(), |list: Vec<PathBuf>| list.into_iter().take(MAX_RECENT).collect())
    }

    pub fn add_recent(&self, path: &Path) -> Option<()> {
        let others = self.recent().into_iter().filter(|other| other != path);
        let list: Vec<PathBuf> = [path.into()].into_iter().chain(others).take(MAX_RECENT).collect();
        write(&self.path(RECENT).ok()?, &serde_json::to_string(&list).ok()?).ok()
    }

    pub fn presets(&self) -> Vec<PathBuf> {
        let entries =
            self.path("presets").and_then(std::fs::read_dir).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries
            .map(|entry| entry.path())
            .filter(|path| preset::is_named_as_one(path))
            .collect();
        paths.sort();
        paths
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
            self.path("presets")?,
            name.trim_matches(['.', ' ']).chars().take(60).map(plain).collect(),
        );
        let numbered = |number: u32| {
            if number == 1 && !name.is_empty() { name.clone() } else { format!("{name} {number}") }
        };
        let mut paths = (1..1000).map(|number| {
            folder.join(format!("{}.{}", numbered(number).trim(), preset::EXTENSION))
        });
        let path = paths.find(|path| !path.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
        write(&path, &preset.to_json()).map(|()| path)
    }
}

/// The error names the file and the cause.
pub fn open_preset(path: &Path) -> Result<Preset, String> {
    let bytes = read(path).map_err(|error| format!("it could not be read ({error})."));
    bytes
        .and_then(|bytes| Preset::from_json(&bytes))
        .map_err(|why| format!("{}: {why}", path.file_name().unwrap_or_default().display()))
}
