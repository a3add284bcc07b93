//! The editor's window: the [`crate::views`] in a baseview window, within one of the host's.
//!
//! The host is told sizes in its own units, which are pixels except on macOS. The views work in
//! points. The scale between them is kept here and not left to baseview, because a host must know
//! the size before there is a window to ask.

mod dialog;
mod handler;
mod input;
#[cfg(target_os = "macos")]
mod macos;
mod parent;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

pub use parent::Parent;

use crate::instance::Instance;
use crate::views::{USUAL_SIZE, allowed_size};
use atomic_float::AtomicF32;
use baseview::WindowSettings;
use baseview::dpi::NativeSize;
use handler::Handler;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Width and height in the host's units.
pub type Size = [u32; 2];

/// baseview's window, whose drop does not return before the window has gone.
struct Window {
    inner: baseview::Window,
    /// Dropped after `inner`.
    #[cfg(target_os = "linux")]
    _thread: x11::ThreadWatch,
}

/// Lives on the host's main thread, which may call it again from within any of its calls.
pub struct Editor {
    instance: Arc<Instance>,
    /// The host's units per point, before the user's zoom. The window's thread reads it.
    scale: Arc<AtomicF32>,
    size: Cell<Size>,
    window: RefCell<Option<Rc<Window>>>,
}

fn native([width, height]: Size) -> NativeSize<u32> {
    NativeSize::new(width, height)
}

impl Editor {
    /// Before macOS 14, baseview would call a method that is not there and end the host.
    pub fn is_supported() -> bool {
        #[cfg(target_os = "macos")]
        return objc2::available!(macos = 14.0);
        #[cfg(not(target_os = "macos"))]
        true
    }

    pub fn new(instance: Arc<Instance>) -> Option<Self> {
        #[cfg(target_os = "linux")]
        let scale = x11::desktop_scale().unwrap_or(1.0);
        #[cfg(not(target_os = "linux"))]
        let scale = 1.0;
        let editor = Self {
            scale: Arc::new(instance.editor().hosts_scale().unwrap_or(scale).into()),
            instance,
            size: Cell::default(),
            window: RefCell::default(),
        };
        editor.size.set(editor.size_of(editor.points()));
        Self::is_supported().then_some(editor)
    }

    fn points(&self) -> [u16; 2] {
        self.instance.editor().window_size().map_or(USUAL_SIZE, allowed_size)
    }

    fn size_of(&self, points: [u16; 2]) -> Size {
        points.map(|side| (f32::from(side) * self.units_per_point()).round() as u32)
    }

    fn units_per_point(&self) -> f32 {
        self.scale.load(Relaxed) * self.instance.editor().zoom()
    }

    fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    pub fn size(&self) -> Size {
        self.size.get()
    }

    pub fn nearest_allowed(&self, size: Size) -> Size {
        let [least, most] = [0, u16::MAX].map(|side| self.size_of(allowed_size([side; 2])));
        [0, 1].map(|axis| size[axis].clamp(least[axis], most[axis]))
    }

    /// Takes the size that the host gives, and remembers it for the project.
    pub fn resize(&self, size: Size) {
        let (size, scale) = (self.nearest_allowed(size), self.units_per_point());
        if self.size.replace(size) != size {
            self.instance
                .editor()
                .set_window_size(size.map(|side| (side as f32 / scale).round() as u16));
            // If the system refuses, the editor goes on at the size that it had.
            let _ = self.window().map(|window| window.inner.resize(native(size)));
        }
    }

    /// Has [`Self::take_wanted_size`] give the present size, for a host that must hear it again.
    pub fn announce_size(&self) {
        self.instance.host().outbox().ask_for_size(self.points());
    }

    /// A size to ask the host for.
    pub fn take_wanted_size(&self) -> Option<Size> {
        self.instance
            .host()
            .outbox()
            .take_wanted_size()
            .map(|points| self.size_of(allowed_size(points)))
    }

    /// Takes the host's word for the scale. Returns false where the system sees to that.
    pub fn set_scale(&self, scale: f32) -> bool {
        let is_usable = !cfg!(target_os = "macos") && (0.25..=8.0).contains(&scale);
        if is_usable {
            self.instance.editor().set_hosts_scale(scale);
            self.rescale(scale);
        }
        is_usable
    }

    fn rescale(&self, scale: f32) {
        if self.scale.swap(scale, Relaxed) != scale {
            self.resize(self.size_of(self.points()));
            // The host may have asked for the size already.
            self.announce_size();
        }
    }

    pub fn is_open(&self) -> bool {
        self.window().is_some()
    }

    /// Returns whether that worked. The window calls `tick` often, from its own thread.
    pub fn open(&self, parent: &Parent, tick: Box<dyn Fn() + Send>) -> bool {
        self.close();
        let settings = WindowSettings::new()
            .with_title("Auricle")
            .with_size(native(self.size()))
            .with_parent(parent)
            .with_gl_config(baseview::gl::GlConfig::default());
        let (instance, scale) = (self.instance.clone(), self.scale.clone());
        #[cfg(target_os = "linux")]
        let (_thread, mark) = x11::ThreadWatch::new();
        let build = move |window| {
            #[cfg(target_os = "linux")]
            mark.this_thread();
            Handler::new(window, instance, scale, tick)
        };
        let Ok(inner) = baseview::Window::create(settings, build) else { return false };
        let window = Rc::new(Window {
            inner,
            #[cfg(target_os = "linux")]
            _thread,
        });
        if window.inner.show().is_err() {
            return false;
        }
        *self.window.borrow_mut() = Some(window.clone());
        // On Windows the scale belongs to the monitor that the window turns out to be on.
        if cfg!(windows) && self.instance.editor().hosts_scale().is_none() {
            self.rescale(window.inner.size().scale_factor as f32);
        }
        true
    }

    pub fn set_visible(&self, is_visible: bool) -> bool {
        if !is_visible {
            self.instance.audio().audition().interrupt();
        }
        let change =
            |window: Rc<Window>| if is_visible { window.inner.show() } else { window.inner.hide() };
        self.window().map(change).is_some_and(|outcome| outcome.is_ok())
    }

    pub fn close(&self) {
        self.instance.audio().audition().interrupt();
        self.window.take();
    }
}
