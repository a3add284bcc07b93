//! The folder that holds a user's presets and default head.

use crate::preset::{self, Preset};
use serde_json::{Value, json};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const HEAD_VERSION: u64 = 1;
const DEFAULT_HEAD: &str = "default-head.json";
/// Enough for the largest model as text.
const MAX_BYTES: u64 = 128 << 20;

/// Reads a regular file of a sane size. Anything else could block for ever or never end.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (kind, mut bytes) = (path.metadata()?, Vec::new());
    if !kind.is_file() || kind.len() > MAX_BYTES {
        return Err(io::Error::other("it is not a file of a likely size"));
    }
    std::fs::File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

/// Renames at the end, so that no other instance reads half of it.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = path.with_extension(format!("{}.new", std::process::id()));
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    let written = std::fs::write(&draft, contents).and_then(|()| std::fs::rename(&draft, path));
    written.inspect_err(|_| _ = std::fs::remove_file(&draft))
}

/// The error names the file and the cause.
pub fn open_preset(path: &Path) -> Result<Preset, String> {
    let bytes = read(path).map_err(|error| format!("it could not be read ({error})."));
    bytes
        .and_then(|bytes| Preset::from_json(&bytes))
        .map_err(|why| format!("{}: {why}", path.file_name().unwrap_or_default().display()))
}

/// The head that new instances start with.
#[derive(Clone)]
pub struct StoredHead {
    /// A model in Base64, or `None` for KEMAR.
    pub model: Option<String>,
    pub size_percent: f32,
}

/// `None` if the user has no home.
#[derive(Clone, Default)]
pub struct Folder(pub Option<PathBuf>);

impl Folder {
    pub fn usual() -> Self {
        let chosen = std::env::var_os("AURICLE_CONFIG_DIR").filter(|folder| !folder.is_empty());
        Self(chosen.map(PathBuf::from).or_else(|| Some(dirs::config_dir()?.join("auricle"))))
    }

    pub fn path(&self, name: &str) -> io::Result<PathBuf> {
        self.0.as_ref().map(|folder| folder.join(name)).ok_or(io::ErrorKind::NotFound.into())
    }

    /// Its file, if there is one.
    pub fn default_head_file(&self) -> Option<PathBuf> {
        self.path(DEFAULT_HEAD).ok().filter(|path| path.exists())
    }

    pub fn set_default_head(&self, head: &StoredHead) -> io::Result<()> {
        let stored =
            json!({"version": HEAD_VERSION, "head_size": head.size_percent, "set": head.model});
        write(&self.path(DEFAULT_HEAD)?, stored.to_string())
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
}

impl StoredHead {
    /// The error says what is wrong with it.
    pub fn open(path: &Path) -> Result<Self, &'static str> {
        let parse = || {
            let mut stored: Value = serde_json::from_slice(&read(path).ok()?).ok()?;
            if stored["version"].as_u64()? > HEAD_VERSION {
                return Some(Err("it comes from a newer Auricle"));
            }
            let size_percent =
                stored["head_size"].as_f64().filter(|size| (70.0..=130.0).contains(size))? as f32;
            let model = serde_json::from_value(stored.get_mut("set")?.take()).ok()?;
            Some(Ok(Self { model, size_percent }))
        };
        parse().unwrap_or(Err("it is damaged"))
    }
}
