//! The editor: an egui [`app`] in a [`window`] of our own. The stock adapter discards file drops.

mod analysis;
mod app;
mod drawer;
mod files;
mod gestures;
mod input;
mod meters;
mod panner;
mod set_panel;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

use crate::shared::Shared;
use baseview::host::{Host, HostCallbacks, HostMainThreadCaller};
use baseview::{HandlerError, WindowSettings, WindowSize};
use crossbeam::atomic::AtomicCell;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    self as nice, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use std::error::Error;
use std::sync::Arc;

/// In points.
const USUAL_SIZE: [u16; 2] = [960, 620];
const SMALLEST_SIZE: [u16; 2] = [860, 620];
const LARGEST_SIZE: [u16; 2] = [1920, 1200];

fn logical([width, height]: [u16; 2]) -> LogicalSize<f32> {
    LogicalSize::new(width.into(), height.into())
}

fn allowed(size: [u16; 2]) -> [u16; 2] {
    [0, 1].map(|axis| size[axis].clamp(SMALLEST_SIZE[axis], LARGEST_SIZE[axis]))
}

fn resize_hint() -> ResizeHint {
    ResizeHint::RESIZABLE
        .with_min_max_logical_size(Some(logical(SMALLEST_SIZE)), Some(logical(LARGEST_SIZE)))
}

#[derive(Clone)]
pub struct Editor {
    shared: Arc<Shared>,
    /// Pixels per point, as the window last had it.
    scale: Arc<AtomicCell<f64>>,
}

impl Editor {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self { shared, scale: Arc::new(AtomicCell::new(1.0)) }
    }

    fn points(&self) -> LogicalSize<f32> {
        logical(self.shared.window_size.load().map_or(USUAL_SIZE, allowed))
    }

    fn remember(&self, size: WindowSize) {
        self.scale.store(size.scale_factor);
        self.shared
            .window_size
            .store(Some([size.logical.width, size.logical.height].map(|x| x.round() as u16)));
    }
}

/// baseview's window, whose drop does not return before the window has gone.
pub struct Window {
    inner: baseview::Window,
    /// Dropped after `inner`.
    #[cfg(target_os = "linux")]
    _thread: x11::ThreadWatch,
}

/// Passes one of nice-plug's host interfaces on as baseview's.
struct Relay<T: ?Sized>(Box<T>);

impl HostCallbacks for Relay<dyn nice::HostCallbacks> {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.0
            .request_resize(size.physical.into(), size.scale_factor)
            .map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

impl HostMainThreadCaller for Relay<dyn nice::HostMainThreadCaller> {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}

impl nice::Editor for Editor {
    type Handle = Self;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self>, Box<dyn Error>> {
        let settings = WindowSettings::new()
            .with_title("Auricle")
            .with_size(self.points())
            .with_min_size(logical(SMALLEST_SIZE))
            .with_max_size(logical(LARGEST_SIZE))
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_gl_config(baseview::gl::GlConfig::default());
        let host = host.map(|host| {
            Host::new()
                .with_callbacks(Relay(host.callbacks))
                .with_main_thread(Relay(host.main_thread_caller))
        });
        let editor = self.clone();
        #[cfg(target_os = "linux")]
        let (_thread, mark) = x11::ThreadWatch::new();
        let build = move |window| {
            #[cfg(target_os = "linux")]
            mark.this_thread();
            window::Handler::new(window, editor, context)
        };
        let window = baseview::Window::create_with_host(settings, build, host)?;
        self.scale.store(window.size().scale_factor);
        // Given in the settings, baseview would take the scale but keep the size in pixels.
        fallback_scale_factor
            .map(|scale| window.suggest_fallback_scale_factor(scale))
            .transpose()?;
        let window = Window {
            inner: window,
            #[cfg(target_os = "linux")]
            _thread,
        };
        Ok(SpawnedEditor { handle: self.clone(), window })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.points().into(), self.scale.load())
    }

    fn resize_hint(&self) -> ResizeHint {
        resize_hint()
    }
}

impl EditorHandle for Editor {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Window) -> Result<(), Self::Error> {
        window.inner.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Self::Error> {
        window.inner.set_parent(&parent)
    }

    fn show(&self, window: &Window) -> Result<(), Self::Error> {
        window.inner.show()
    }

    fn hide(&self, window: &Window) -> Result<(), Self::Error> {
        window.inner.hide()
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Self::Error> {
        window.inner.resize(size)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        window.inner.host_main_thread_callback();
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        Some(resize_hint().adjust_size(size, nice::Editor::size(self), self.scale.load()))
    }

    fn set_fallback_scale_factor(
        &self,
        scale_factor: f64,
        window: &Window,
    ) -> Result<(), Self::Error> {
        window.inner.suggest_fallback_scale_factor(scale_factor)
    }

    // The window looks for changes itself, which also catches those that have no callback.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
