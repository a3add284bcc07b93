//! The files that the editor takes, and how they are named to it.

use auricle_containers::{Reader, RoomOrder};
use auricle_export::Target;
use auricle_presets as preset;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Head,
    Correction,
    Preset,
}

impl Kind {
    /// By a look at its start. `None` for what cannot be loaded.
    pub fn of(path: &Path) -> Option<Self> {
        let (file, mut start) =
            (std::fs::File::open(path.is_file().then_some(path)?).ok()?, Vec::new());
        file.take(1 << 16).read_to_end(&mut start).ok()?;
        // HDF5 may have a block of its user's before it.
        let is_hdf5 = [0, 512, 1024, 2048]
            .iter()
            .any(|at| start.get(*at..).is_some_and(|rest| rest.starts_with(b"\x89HDF")));
        let channels = Reader::new(&start[..], None).map_or(0, |reader| reader.channels());
        // Without its zeros, UTF-16 reads as plain text.
        let text: Vec<u8> =
            start.iter().filter(|byte| **byte != 0).map(u8::to_ascii_lowercase).collect();
        let has = |word: &str| text.windows(word.len()).any(|window| window == word.as_bytes());
        if is_hdf5 || RoomOrder::is_possible(channels) || start.starts_with(b"AURICLE\0") {
            Some(Self::Head)
        } else if matches!(channels, 1 | 2) {
            Some(Self::Correction)
        } else if has("\"auricle_preset\"") {
            Some(Self::Preset)
        } else {
            [
                "preamp",
                "graphiceq",
                " fc",
                "include:",
                "convolution:",
                "[frequencies",
                "frequency(hz)",
            ]
            .into_iter()
            .any(has)
            .then_some(Self::Correction)
        }
    }

    /// For a file that cannot be loaded: the loader that will best say why.
    pub fn by_name(path: &Path) -> Self {
        match path.extension() {
            _ if preset::is_named_as_one(path) => Self::Preset,
            Some(extension)
                if ["txt", "peace"].iter().any(|known| extension.eq_ignore_ascii_case(known)) =>
            {
                Self::Correction
            }
            _ => Self::Head,
        }
    }

    fn request(self, folder: Option<&Path>) -> Request<'_> {
        let (title, kind, extensions): (_, _, &[_]) = match self {
            Self::Head => (
                "Choose a SOFA file",
                "SOFA files, WAV responses and Auricle models",
                &["sofa", "SOFA", "wav", "WAV", "auricle", "AURICLE"],
            ),
            Self::Correction => (
                "Choose a headphone correction",
                "Text files, Peace presets and WAV responses",
                &["txt", "TXT", "peace", "wav", "WAV"],
            ),
            Self::Preset => ("Choose a preset", "Auricle presets", &[preset::EXTENSION]),
        };
        Request { title, kind, extensions, folder, new_name: None }
    }
}

/// Why a path is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Errand {
    Open(Kind),
    Export(Target),
}

impl Errand {
    /// `heads` is the folder of the last one.
    pub fn request(self, heads: Option<&Path>) -> Request<'_> {
        let (title, kind, extensions, name): (_, _, &[_], _) = match self {
            Self::Open(kind) => return kind.request(heads.filter(|_| kind == Kind::Head)),
            Self::Export(Target::Hesuvi) => {
                ("Export for HeSuVi", "WAV files", &["wav"], "auricle.wav")
            }
            Self::Export(Target::PipeWire) => {
                ("Export for PipeWire", "PipeWire's settings", &["conf"], "films.conf")
            }
        };
        Request { title, kind, extensions, folder: None, new_name: Some(name) }
    }
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// What a file dialog should ask for.
pub struct Request<'a> {
    pub title: &'a str,
    pub kind: &'a str,
    pub extensions: &'a [&'a str],
    pub folder: Option<&'a Path>,
    /// To suggest, if the file is to be written.
    pub new_name: Option<&'a str>,
}

/// An open dialog, to be asked for its answer each frame.
pub type Dialog = Box<dyn FnMut() -> Option<Answer>>;
/// Opens the system's dialog.
pub type Browse = Box<dyn Fn(&Request) -> Dialog>;

#[derive(Debug)]
pub struct Dropped(pub PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// A path as people paste it: perhaps quoted, or starting with `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match (text.strip_prefix("~/"), dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

pub fn shown_name(path: &Path) -> String {
    auricle_engine::printable(&path.file_name().unwrap_or_default().to_string_lossy())
}
