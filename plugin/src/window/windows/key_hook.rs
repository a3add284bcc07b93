//! Leaves the DAW its keys. baseview hooks the thread's messages and swallows every key that is
//! meant for its window. Our hook runs before that one, and readdresses the keys that the editor
//! has no use for to the host's window, so that they take the way they would without an editor.

use super::handle::handle_of;
use crate::window::input::Claim;
use baseview::WindowContext;
use std::cell::RefCell;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

thread_local! {
    static CLAIMS: RefCell<Vec<(HWND, Claim)>> = const { RefCell::new(Vec::new()) };
}

pub struct KeyHook {
    window: HWND,
    hook: HHOOK,
}

impl KeyHook {
    pub fn new(window: &WindowContext) -> Self {
        let window = handle_of(window);
        CLAIMS.with_borrow_mut(|claims| claims.push((window, Claim::Nothing)));
        // SAFETY: the hook is for this thread alone, and is removed when we are dropped.
        let hook = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(readdress), null_mut(), GetCurrentThreadId())
        };
        Self { window, hook }
    }

    pub fn claim(&self, claim: Claim) {
        CLAIMS.with_borrow_mut(|claims| {
            claims
                .iter_mut()
                .filter(|(window, _)| *window == self.window)
                .for_each(|entry| entry.1 = claim);
        });
    }
}

impl Drop for KeyHook {
    fn drop(&mut self) {
        CLAIMS.with_borrow_mut(|claims| claims.retain(|(window, _)| *window != self.window));
        // SAFETY: the hook is ours.
        unsafe { UnhookWindowsHookEx(self.hook) };
    }
}

fn is_the_hosts(message: &MSG) -> bool {
    let claim = CLAIMS.with_borrow(|claims| {
        claims.iter().find(|(window, _)| *window == message.hwnd).map(|entry| entry.1)
    });
    let steers = [VK_LEFT, VK_RIGHT, VK_UP, VK_DOWN, VK_RETURN, VK_ESCAPE, VK_TAB, VK_SHIFT];
    let is_plain = matches!(message.message, WM_KEYDOWN | WM_KEYUP);
    match claim {
        None | Some(Claim::Everything) => false,
        Some(Claim::Steering) => !(is_plain && steers.contains(&(message.wParam as u16))),
        Some(Claim::Nothing) => true,
    }
}

unsafe extern "system" fn readdress(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: for this code, the last argument points to a message that the hook may change.
    unsafe {
        if code == HC_ACTION as i32
            && let Some(message) = (message as *mut MSG).as_mut()
            && (WM_KEYFIRST..=WM_KEYLAST).contains(&message.message)
            && is_the_hosts(message)
        {
            message.hwnd = GetParent(message.hwnd);
        }
        CallNextHookEx(null_mut(), code, removal, message)
    }
}
