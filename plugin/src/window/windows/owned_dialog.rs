//! A file dialog that stays above the host's window and goes when the editor does. rfd's own would
//! leave its thread running in a library that the host may unload.

use super::handle::handle_of;
use baseview::WindowContext;
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, WindowHandle,
};
use std::os::windows::io::AsRawHandle;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::task::Poll;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::{HWND, LPARAM};
use windows_sys::Win32::System::Threading::GetThreadId;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::core::BOOL;

/// Only a hung network drive takes this long, and that must not hang the host too.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct OwnedDialog(Option<JoinHandle<Option<PathBuf>>>);

struct Owner(crate::window::parent::Parent);

impl HasWindowHandle for Owner {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        self.0.window_handle()
    }
}

impl HasDisplayHandle for Owner {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Ok(DisplayHandle::windows())
    }
}

impl OwnedDialog {
    pub fn open(window: &WindowContext, dialog: rfd::FileDialog, is_saving: bool) -> Self {
        // SAFETY: the editor's top-level window outlives the editor, and so the dialog.
        let owner =
            unsafe { crate::window::parent::Parent::new(GetAncestor(handle_of(window), GA_ROOT)) };
        let dialog =
            owner.into_iter().fold(dialog, |dialog, owner| dialog.set_parent(&Owner(owner)));
        Self(
            std::thread::Builder::new()
                .name("auricle-dialog".into())
                .spawn(move || if is_saving { dialog.save_file() } else { dialog.pick_file() })
                .ok(),
        )
    }

    pub fn poll(&mut self) -> Poll<Option<PathBuf>> {
        if self.0.as_ref().is_some_and(|thread| !thread.is_finished()) {
            return Poll::Pending;
        }
        Poll::Ready(self.0.take().and_then(|thread| thread.join().ok()?))
    }
}

unsafe extern "system" fn cancel(window: HWND, _: LPARAM) -> BOOL {
    // SAFETY: any window may be posted to.
    unsafe {
        if IsWindowVisible(window) != 0 {
            PostMessageW(window, WM_COMMAND, IDCANCEL as usize, 0);
        }
    }
    1
}

impl Drop for OwnedDialog {
    fn drop(&mut self) {
        let Some(thread) = self.0.take() else { return };
        let start = Instant::now();
        while !thread.is_finished() && start.elapsed() < PATIENCE {
            // SAFETY: the thread's handle is open, and the message is plain data.
            unsafe {
                EnumThreadWindows(GetThreadId(thread.as_raw_handle()), Some(cancel), 0);
                // As it closes, the dialog sends to its owner and waits for this thread to answer.
                PeekMessageW(
                    &mut std::mem::zeroed(),
                    null_mut(),
                    0,
                    0,
                    PM_NOREMOVE | PM_QS_SENDMESSAGE,
                );
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        if thread.is_finished() {
            // A panic there has been reported already, and must not spread to the host.
            let _ = thread.join();
        }
    }
}
