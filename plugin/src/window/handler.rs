//! Runs the app in a baseview window, painted with OpenGL.

use super::dialog;
use super::input::{Claim, Input};
use crate::instance::Instance;
use crate::views::{App, files, theme};
use atomic_float::AtomicF32;
use baseview::{
    DamageArea, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowHandler, WindowSize,
};
use egui::{CursorIcon, OutputCommand, ViewportId};
use egui_glow::{Painter, glow};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// How often the window looks for something to repaint.
const POLL: Duration = Duration::from_millis(16);

pub struct Handler {
    window: WindowContext,
    instance: Arc<Instance>,
    /// The host's units per point.
    scale: Arc<AtomicF32>,
    tick: Box<dyn Fn() + Send>,
    egui: egui::Context,
    app: RefCell<App>,
    input: RefCell<Input>,
    painter: RefCell<Painter>,
    /// When egui wants its next frame, for an animation or a tooltip.
    repaint_at: Cell<Option<Instant>>,
    #[cfg(target_os = "linux")]
    embedding: Option<super::x11::Embedding>,
    #[cfg(windows)]
    key_hook: super::windows::KeyHook,
    _timer: TimerHandle,
}

fn failure(text: &str) -> HandlerError {
    HandlerError::from_boxed(text.into())
}

/// Runs `work` with the window's OpenGL context current.
fn with_gl<T>(
    window: &WindowContext,
    work: impl FnOnce(&baseview::gl::GlContext) -> T,
) -> Result<T, HandlerError> {
    let gl = window.gl_context().ok_or_else(|| failure("OpenGL is not available"))?;
    // SAFETY: the context is used only on the window's thread, and released before returning.
    unsafe { gl.make_current()? };
    // On Windows and macOS this is the host's own thread, which a panic must not reach.
    let outcome = catch_unwind(AssertUnwindSafe(|| work(&gl)));
    // SAFETY: as above.
    unsafe { gl.make_not_current()? };
    outcome.map_err(|_| failure("the editor failed"))
}

impl Handler {
    pub fn new(
        window: WindowContext,
        instance: Arc<Instance>,
        scale: Arc<AtomicF32>,
        tick: Box<dyn Fn() + Send>,
    ) -> Result<Self, HandlerError> {
        let painter = with_gl(&window, |gl| {
            // SAFETY: the context is current, and gives the addresses of its own functions.
            let functions = unsafe {
                glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name))
            };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        let egui = egui::Context::default();
        theme::apply(&egui);
        egui.add_font_provider(Arc::new(egui_system_font_provider::SystemFontProvider::new()));
        let parent = window.clone();
        let browse = Box::new(move |request: &files::Request| dialog::open(&parent, request));
        Ok(Self {
            app: App::new(instance.clone(), browse).into(),
            instance,
            input: Input::new().into(),
            painter: painter.into(),
            repaint_at: Cell::new(Some(Instant::now())),
            #[cfg(target_os = "linux")]
            embedding: super::x11::Embedding::new(&window),
            #[cfg(windows)]
            key_hook: super::windows::KeyHook::new(&window),
            _timer: window.create_timer(POLL)?,
            window,
            scale,
            tick,
            egui,
        })
    }

    fn pixels_per_point(&self) -> f32 {
        let pixels_per_unit =
            if cfg!(target_os = "macos") { self.window.scale_factor() } else { 1.0 };
        self.scale.load(Relaxed) * self.instance.editor().zoom() * pixels_per_unit as f32
    }

    fn claim(&self) -> Claim {
        match self.egui.memory(|memory| memory.focused()) {
            _ if self.egui.text_edit_focused() => Claim::Everything,
            Some(_) => Claim::Steering,
            None => Claim::Nothing,
        }
    }

    /// Many hosts close a plugin's window by hiding it, and do not say so.
    fn is_hidden(&self) -> bool {
        #[cfg(target_os = "linux")]
        return self.embedding.iter().any(super::x11::Embedding::is_hidden);
        #[cfg(windows)]
        return super::windows::is_hidden(&self.window);
        #[cfg(target_os = "macos")]
        return super::macos::is_hidden(&self.window);
        #[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
        false
    }

    fn repaint_soon(&self) {
        self.repaint_at.set(Some(Instant::now()));
        if !cfg!(target_os = "linux") {
            self.window.request_redraw();
        }
    }

    fn paint(&self, app: &mut App, painter: &mut Painter) -> egui::PlatformOutput {
        let size = self.window.size();
        let pixels = [size.physical.width, size.physical.height];
        let (scale, side) = (self.pixels_per_point(), painter.max_texture_side());
        let mut pass = || {
            let input = self.input.borrow_mut().take(pixels, scale, side);
            self.egui.run_ui(input, |ui| app.ui(ui))
        };
        let mut output = pass();
        while self.input.borrow().has_more() {
            output.append(pass());
        }
        let delay =
            output.viewport_output.get(&ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.repaint_at.set(delay.and_then(|delay| Instant::now().checked_add(delay)));
        let meshes = self.egui.tessellate(output.shapes, output.pixels_per_point);
        painter.clear(pixels, theme::BACKGROUND.to_normalized_gamma_f32());
        painter.paint_and_update_textures(
            pixels,
            output.pixels_per_point,
            &meshes,
            &mut output.textures_delta,
        );
        output.platform_output
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        // A system dialog can run the event loop from within a frame.
        let (Ok(mut app), Ok(mut painter)) =
            (self.app.try_borrow_mut(), self.painter.try_borrow_mut())
        else {
            return Ok(());
        };
        let output = with_gl(&self.window, |gl| {
            let output = self.paint(&mut app, &mut painter);
            gl.swap_buffers().map(|()| output)
        })??;
        drop((app, painter));
        #[cfg(windows)]
        self.key_hook.claim(self.claim());

        for command in output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        // A cursor that the system refuses is no reason to close the window.
        let _ = self.window.set_mouse_cursor(match output.cursor_icon {
            CursorIcon::Text => MouseCursor::Text,
            CursorIcon::PointingHand | CursorIcon::Grab | CursorIcon::Grabbing => MouseCursor::Hand,
            CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
            CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
            _ => MouseCursor::Default,
        });
        Ok(())
    }

    fn damage(&self, _: DamageArea) {
        self.repaint_soon();
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        self.repaint_soon();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = self.input.borrow_mut().feed(&event, self.pixels_per_point(), self.claim());
        match (&event, status) {
            (Event::Mouse(MouseEvent::ButtonPressed { .. }), _) if !self.window.has_focus() => {
                // Without focus the mouse still works.
                let _ = self.window.focus();
            }
            #[cfg(target_os = "linux")]
            (Event::Keyboard(key), EventStatus::Ignored) => {
                self.embedding.iter().for_each(|x11| x11.pass_on(key))
            }
            _ => {}
        }
        self.repaint_soon();
        status
    }

    fn on_timer(&self, _: &TimerHandle) {
        #[cfg(target_os = "linux")]
        self.embedding.iter().for_each(super::x11::Embedding::poll);
        let audition = self.instance.audio().audition();
        if audition.wanted() != 0 && self.is_hidden() {
            audition.interrupt();
        }
        let is_due = self.repaint_at.get().is_some_and(|at| at <= Instant::now());
        if is_due || self.app.try_borrow().is_ok_and(|app| app.is_stale()) {
            // On X11, baseview waits for the server's word before each frame. If it asks before
            // the host has mapped the window, none ever comes. A frame that fails is tried again.
            if cfg!(target_os = "linux") { drop(self.draw()) } else { self.window.request_redraw() }
        }
        (self.tick)();
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        // If the context has gone, so has everything that the painter held in it.
        let _ = with_gl(&self.window, |_| self.painter.get_mut().destroy());
    }
}
