//! The ways to name a file other than dropping it: the system's dialog, a typed path, recent files.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

const MAX_RECENT: usize = 8;
/// Nobody cancels a dialog this quickly: there was none to show.
const NO_DIALOG: Duration = Duration::from_millis(600);

/// Recently loaded files, newest first, shared by all projects. The list is a convenience, so
/// failing to read or write it is not reported.
pub struct Recent(pub Option<PathBuf>);

impl Recent {
    pub fn usual() -> Self {
        Self(dirs::config_dir().map(|folder| folder.join("auricle").join("recent.json")))
    }

    pub fn list(&self) -> Vec<PathBuf> {
        let read = || serde_json::from_slice(&std::fs::read(self.0.as_ref()?).ok()?).ok();
        read().unwrap_or_default()
    }

    pub fn add(&self, path: &Path) -> Option<()> {
        let (file, mut list) = (self.0.as_ref()?, self.list());
        list.retain(|other| other != path);
        list.insert(0, path.into());
        list.truncate(MAX_RECENT);
        std::fs::create_dir_all(file.parent()?).ok()?;
        std::fs::write(file, serde_json::to_vec(&list).ok()?).ok()
    }
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

/// The system's file dialog, asked each frame so that no thread of the host waits for it.
pub struct Dialog {
    future: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>>>>,
    opened: Instant,
}

impl Dialog {
    pub fn open(near: Option<&Path>) -> Self {
        let mut dialog = rfd::AsyncFileDialog::new()
            .set_title("Choose a SOFA file")
            .add_filter("SOFA files and Auricle models", &["sofa", "SOFA", "auricle", "AURICLE"])
            .add_filter("All files", &["*"]);
        if let Some(folder) = near.and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        Self { future: Box::pin(dialog.pick_file()), opened: Instant::now() }
    }

    pub fn answer(&mut self) -> Option<Answer> {
        match self.future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => None,
            Poll::Ready(Some(file)) => Some(Answer::Chosen(file.path().into())),
            Poll::Ready(None) if self.opened.elapsed() < NO_DIALOG => Some(Answer::NoDialog),
            Poll::Ready(None) => Some(Answer::Cancelled),
        }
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

/// Of several dropped files, the first that looks like a set.
pub fn likeliest<'a>(mut paths: impl Iterator<Item = &'a Path> + Clone) -> Option<&'a Path> {
    let is_set = |path: &&Path| {
        path.extension().is_some_and(|end| {
            end.eq_ignore_ascii_case("sofa") || end.eq_ignore_ascii_case("auricle")
        })
    };
    paths.clone().find(is_set).or(paths.next())
}
