//! The editor as a VST3 view. Hosts make all of these calls on their main thread.

use super::courier::Courier;
use super::ffi::answer;
use crate::host::quirks;
use crate::window::{Editor, Parent, Size};
use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};
use std::sync::Arc;
use vst3::Steinberg::IPlugViewContentScaleSupport_::ScaleFactor;
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

const TICK_MILLISECONDS: u64 = 16;

pub struct View {
    courier: Arc<Courier>,
    editor: Editor,
    /// Ourselves, without a reference.
    this: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// On Linux, the host's loop while it runs our timer.
    run_loop: RefCell<Option<ComPtr<IRunLoop>>>,
    /// See [`Self::ask_for`].
    feigns_fixed_size: Cell<bool>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport, ITimerHandler);
}

/// A view, for a window that runs on the view's own thread and is closed before the view goes.
struct OwnThread(*const View);

// SAFETY: see above. The pointer never in fact changes thread.
unsafe impl Send for OwnThread {}

impl OwnThread {
    fn tick(&self) {
        // SAFETY: see the type.
        unsafe { (*self.0).tick() }
    }
}

fn rect([width, height]: Size) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}

fn size_of_rect(rect: &ViewRect) -> Size {
    [rect.right.saturating_sub(rect.left), rect.bottom.saturating_sub(rect.top)]
        .map(|side| side.max(0) as u32)
}

impl View {
    pub fn create(courier: &Arc<Courier>) -> Option<ComPtr<IPlugView>> {
        let view = ComWrapper::new(Self {
            editor: Editor::new(courier.instance.clone())?,
            courier: courier.clone(),
            this: Cell::default(),
            frame: RefCell::default(),
            run_loop: RefCell::default(),
            feigns_fixed_size: false.into(),
        });
        let pointer = view.to_com_ptr::<IPlugView>()?;
        view.this.set(pointer.as_ptr());
        Some(pointer)
    }

    fn tick(&self) {
        self.courier.deliver_all();
        if let Some(size) = self.editor.take_wanted_size() {
            self.ask_for(size);
        }
    }

    fn ask_for(&self, size: Size) {
        let Some(frame) = self.frame.borrow().clone() else { return };
        // SAFETY: we hold the frame, and the host holds us.
        let ask = |size| unsafe { frame.resizeView(self.this.get(), &mut rect(size)) } == kResultOk;
        if quirks::keeps_opening_size_as_smallest() {
            self.feigns_fixed_size.set(true);
            ask(self.editor.nearest_allowed([0, 0]));
            self.feigns_fixed_size.set(false);
        }
        if ask(size) {
            self.editor.resize(size);
        }
    }

    fn timer(&self) -> Option<ComPtr<ITimerHandler>> {
        // SAFETY: we are alive.
        unsafe { ComRef::from_raw(self.this.get()) }?.cast()
    }

    /// On X11 the window has a thread of its own, so the host's loop must call us.
    fn start_timer(&self) -> Option<()> {
        let run_loop: ComPtr<IRunLoop> = self.frame.borrow().as_ref()?.cast()?;
        // SAFETY: the timer is taken off again in `removed`.
        let result = unsafe { run_loop.registerTimer(self.timer()?.as_ptr(), TICK_MILLISECONDS) };
        (result == kResultOk).then(|| *self.run_loop.borrow_mut() = Some(run_loop))
    }
}

impl ITimerHandlerTrait for View {
    unsafe fn onTimer(&self) {
        self.tick();
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        let ours = Parent::by_system(
            kPlatformTypeX11EmbedWindowID,
            kPlatformTypeNSView,
            kPlatformTypeHWND,
        );
        // SAFETY: both are C strings.
        let is_ours = !kind.is_null() && unsafe { CStr::from_ptr(kind) == CStr::from_ptr(ours) };
        if is_ours { kResultOk } else { kResultFalse }
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the host's window is of the kind that it says, and stays until `removed`.
        let parent = unsafe {
            Parent::new(parent).filter(|_| self.isPlatformTypeSupported(kind) == kResultOk)
        };
        let Some(parent) = parent.filter(|_| !self.editor.is_open()) else { return kResultFalse };
        let (view, courier) = (OwnThread(self), self.courier.clone());
        let tick: Box<dyn Fn() + Send> = if !cfg!(target_os = "linux") {
            Box::new(move || view.tick())
        } else if self.start_timer().is_some() {
            Box::new(|| ())
        } else {
            // With no loop to borrow, edits from the wrong thread are better than none.
            Box::new(move || courier.deliver_all())
        };
        if !self.editor.open(&parent, tick) {
            // SAFETY: it only undoes what was begun.
            unsafe { self.removed() };
            return kResultFalse;
        }
        if quirks::needs_size_announced() {
            self.editor.announce_size();
        }
        kResultOk
    }

    unsafe fn removed(&self) -> tresult {
        if let Some((run_loop, timer)) = self.run_loop.take().zip(self.timer()) {
            // SAFETY: this is the timer that was registered.
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
        self.editor.close();
        // With the editor gone, VST3 gives us no turn on the main thread to say so later.
        let tracks = self.courier.instance.registry().all();
        tracks
            .iter()
            .filter(|track| track.heads().is_loading())
            .for_each(|track| track.mark_changed());
        self.courier.deliver_all();
        kResultOk
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer is writable.
        unsafe { answer(size, rect(self.editor.size())) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        let Some(size) = (unsafe { size.as_ref() }) else { return kInvalidArgument };
        self.editor.resize(size_of_rect(size));
        kResultOk
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        *self.frame.borrow_mut() =
            unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        if self.feigns_fixed_size.get() { kResultFalse } else { kResultOk }
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: the host's pointer is null or valid.
        let Some(size) = (unsafe { size.as_mut() }) else { return kInvalidArgument };
        let [width, height] = self.editor.nearest_allowed(size_of_rect(size));
        size.right = size.left.saturating_add_unsigned(width);
        size.bottom = size.top.saturating_add_unsigned(height);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: ScaleFactor) -> tresult {
        if self.editor.set_scale(factor) { kResultOk } else { kResultFalse }
    }
}
