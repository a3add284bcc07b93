//! The system's file dialog. It is asked each frame, so that no thread of the host waits for it.

use crate::views::files::{Answer, Dialog, Request};
use baseview::WindowContext;
use std::task::Poll;
use std::time::{Duration, Instant};

/// Nobody cancels a dialog this quickly: there was none to show.
const NO_DIALOG: Duration = Duration::from_millis(600);

/// The two kinds of dialog have the same methods, but no trait in common.
macro_rules! configured {
    ($kind:ty, $request:expr) => {{
        let dialog = <$kind>::new().set_title($request.title);
        // On macOS rfd joins all filters into one, in which `*` matches nothing. A file is told by
        // its contents, so there any may be chosen.
        let dialog = if cfg!(target_os = "macos") {
            dialog
        } else {
            dialog.add_filter($request.kind, $request.extensions).add_filter("All files", &["*"])
        };
        let dialog =
            $request.new_name.iter().fold(dialog, |dialog, name| dialog.set_file_name(*name));
        $request.folder.iter().fold(dialog, |dialog, folder| dialog.set_directory(folder))
    }};
}

pub fn open(window: &WindowContext, request: &Request) -> Dialog {
    #[cfg(windows)]
    let mut poll = {
        let mut dialog = super::windows::OwnedDialog::open(
            window,
            configured!(rfd::FileDialog, request),
            request.new_name.is_some(),
        );
        move || dialog.poll()
    };
    #[cfg(not(windows))]
    let mut poll = {
        let dialog = configured!(rfd::AsyncFileDialog, request).set_parent(window);
        let mut future: std::pin::Pin<Box<dyn Future<Output = _>>> = match request.new_name {
            Some(_) => Box::pin(dialog.save_file()),
            None => Box::pin(dialog.pick_file()),
        };
        move || {
            let file =
                future.as_mut().poll(&mut std::task::Context::from_waker(std::task::Waker::noop()));
            file.map(|file| file.map(|file| file.path().to_owned()))
        }
    };
    let opened = Instant::now();
    Box::new(move || match poll() {
        Poll::Pending => None,
        Poll::Ready(Some(path)) => Some(Answer::Chosen(path)),
        Poll::Ready(None) if opened.elapsed() < NO_DIALOG => Some(Answer::NoDialog),
        Poll::Ready(None) => Some(Answer::Cancelled),
    })
}
