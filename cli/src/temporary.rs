//! Files that must not outlast the program, however it ends.

use std::fs::File;
use std::io::Result;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

/// Those with a name, to remove if the program is interrupted.
static NAMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `set_handlers`, and then ignores again the signals that were ignored, as under `nohup`.
#[cfg(unix)]
fn keeping_ignored_signals(set_handlers: impl FnOnce()) {
    // SAFETY: both calls get valid signals, and the first only fills in a plain structure.
    unsafe {
        let ignored = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].map(|signal| {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            (action.sa_sigaction == libc::SIG_IGN).then_some(signal)
        });
        set_handlers();
        ignored.into_iter().flatten().for_each(|signal| _ = libc::signal(signal, libc::SIG_IGN));
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(set_handlers: impl FnOnce()) {
    set_handlers();
}

fn tidy_up_when_interrupted() {
    static HANDLER: Once = Once::new();
    let tidy_up = || {
        let paths = named();
        paths.iter().for_each(|path| _ = std::fs::remove_file(path));
        std::process::exit(130);
    };
    // Without the handler the only loss is a hidden file left over after Ctrl-C.
    HANDLER.call_once(|| keeping_ignored_signals(|| _ = ctrlc::set_handler(tidy_up)));
}

/// Has `make` put something at a free, hidden name in `folder`.
fn with_name<T>(folder: &Path, make: impl FnMut(&Path) -> Result<T>) -> Result<(T, TempPath)> {
    let mut named = named();
    let made = tempfile::Builder::new().prefix(".auricle-").make_in(folder, make)?;
    named.push(made.path().into());
    Ok(made.into_parts())
}

/// Linux can make a file with no name, of which not even a killed program leaves anything.
#[cfg(target_os = "linux")]
mod unnamed {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::fs::File;
    use std::io::Result;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    /// With a path by which other programs can open it too.
    pub fn create(folder: &Path) -> Option<(File, PathBuf)> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        let path =
            std::fs::canonicalize("/proc/self").ok()?.join(format!("fd/{}", file.as_raw_fd()));
        path.exists().then_some((file, path))
    }

    pub fn link(path: &Path, name: &Path) -> Result<()> {
        Ok(rustix::fs::linkat(CWD, path, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io::Result;
    use std::path::{Path, PathBuf};

    pub fn create(_: &Path) -> Option<(File, PathBuf)> {
        None
    }

    pub fn link(_: &Path, _: &Path) -> Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}

/// It goes when dropped.
pub struct Temporary {
    pub file: File,
    path: PathBuf,
    name: Option<TempPath>,
}

impl Temporary {
    pub fn new_in(folder: &Path) -> Result<Self> {
        tidy_up_when_interrupted();
        if let Some((file, path)) = unnamed::create(folder) {
            return Ok(Self { file, path, name: None });
        }
        // An ordinary new file, so that it gets ordinary permissions.
        let (file, name) = with_name(folder, |path| File::create_new(path))?;
        Ok(Self { file, path: name.to_path_buf(), name: Some(name) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Makes it `destination`, which must be in its folder, in one step.
    pub fn keep_as(self, destination: &Path) -> Result<()> {
        let folder = destination.parent().unwrap_or(Path::new("."));
        let name = match self.name {
            Some(name) => name,
            None => with_name(folder, |name| unnamed::link(&self.path, name))?.1,
        };
        drop(self.file);
        Ok(name.persist(destination)?)
    }
}
