//! Parameter changes as the host needs them to record and undo: begin, set, end.

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{Param, ParamPtr};

pub struct Gestures {
    context: GuiContext,
    /// Begun and not yet ended. The app keeps the parameters alive for longer than this.
    open: Vec<ParamPtr>,
}

impl Gestures {
    pub fn new(context: GuiContext) -> Self {
        Self { context, open: Vec::new() }
    }

    /// Sets a value within a drag, which lasts until [`Self::end_all`].
    pub fn drag<P: Param>(&mut self, param: &P, normalized: f32) {
        let setter = self.context.param_setter();
        if !self.open.contains(&param.as_ptr()) {
            self.open.push(param.as_ptr());
            setter.begin_set_parameter(param);
        }
        setter.set_parameter_normalized(param, normalized.clamp(0.0, 1.0));
    }

    /// A whole gesture at once.
    pub fn set_normalized<P: Param>(&mut self, param: &P, normalized: f32) {
        self.drag(param, normalized);
        self.open.retain(|open| *open != param.as_ptr());
        self.context.param_setter().end_set_parameter(param);
    }

    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.set_normalized(param, param.preview_normalized(value));
    }

    pub fn reset<P: Param>(&mut self, param: &P) {
        self.set(param, param.default_plain_value());
    }

    pub fn end_all(&mut self) {
        for param in self.open.drain(..) {
            // SAFETY: see `open`.
            unsafe { self.context.raw_end_set_parameter(param) };
        }
    }
}

/// A window that closes in mid-drag must not leave the host recording.
impl Drop for Gestures {
    fn drop(&mut self) {
        self.end_all();
    }
}
