//! The renderer that makes ambiX, and the fades to it, from it and between its orders.

use crate::controls::MAX_CHANNELS;
use auricle_engine::{Model, Quality, Renderer, Stored};
use std::sync::{Arc, LazyLock};

const FADE_SECONDS: f32 = 0.04;
const HIGHEST_ORDER: usize = 3;

/// A renderer needs one, though nothing of it is heard in a field.
static ANY_MODEL: LazyLock<Option<Arc<Model>>> =
    LazyLock::new(|| Stored::built_in(48e3, Quality::Eco).ok()?.model);

/// Goes between 0 and 1.
#[derive(Clone, Copy, Default)]
struct Fade {
    way: f32,
    is_rising: bool,
}

impl Fade {
    fn is_settled(self) -> bool {
        self.way == f32::from(self.is_rising)
    }

    fn next(&mut self, step: f32) -> f32 {
        self.way = (self.way + if self.is_rising { step } else { -step }).clamp(0.0, 1.0);
        self.way * self.way * (3.0 - 2.0 * self.way)
    }
}

pub struct Field {
    /// Of the highest order that the bus can carry.
    pub renderer: Box<Renderer>,
    /// Its share of the input. The binaural renderer has the rest.
    share: Fade,
    /// For the channels of the second order, and of the third.
    orders: [Fade; HIGHEST_ORDER - 1],
    step: f32,
}

impl Field {
    /// Allocates. `None` for a bus that is too narrow.
    pub fn new(sample_rate: f64, inputs: usize, outputs: usize) -> Option<Self> {
        let order = outputs.isqrt().checked_sub(1).filter(|order| *order > 0)? as u8;
        let renderer = Renderer::ambisonic(ANY_MODEL.clone()?, sample_rate, inputs, order).ok()?;
        Some(Self {
            renderer: Box::new(renderer),
            share: Fade::default(),
            orders: Default::default(),
            step: (FADE_SECONDS * sample_rate as f32).recip(),
        })
    }

    /// 0 is none. Bypass has to pass every channel.
    pub fn set_order(&mut self, order: u8, is_bypassed: bool) {
        let was_idle = !self.is_playing();
        self.share.is_rising = order > 0;
        for (fade, own) in self.orders.iter_mut().zip(2..).filter(|_| order > 0) {
            fade.is_rising = own <= order || is_bypassed;
            fade.way = if was_idle { fade.is_rising.into() } else { fade.way };
        }
    }

    /// For when nothing sounds, so that there is nothing to fade.
    pub fn skip_fades(&mut self) {
        let fades = self.orders.iter_mut().chain([&mut self.share]);
        fades.for_each(|fade| fade.way = fade.is_rising.into());
    }

    pub fn is_playing(&self) -> bool {
        self.share.is_rising || self.share.way > 0.0 || !self.renderer.is_silent()
    }

    pub fn has_all_input(&self) -> bool {
        self.share.is_rising && self.share.way == 1.0
    }

    pub fn is_at_rest(&self) -> bool {
        self.share.is_settled() && self.orders.iter().all(|fade| fade.is_settled())
    }

    /// Moves its share of each of `inputs` into `own`.
    pub fn take_share(&mut self, inputs: &mut [&mut [f32]], own: &mut [&mut [f32]]) {
        let first = self.share;
        for (input, own) in inputs.iter_mut().zip(own) {
            self.share = first;
            for (input, own) in input.iter_mut().zip(own.iter_mut()) {
                let share = self.share.next(self.step);
                (*own, *input) = (*input * share, *input * (1.0 - share));
            }
        }
    }

    pub fn process(&mut self, buffers: &mut [&mut [f32]]) {
        self.renderer.process(buffers);
        for (fade, order) in self.orders.iter_mut().zip(2usize..) {
            let first = *fade;
            if first.is_settled() && first.is_rising {
                continue;
            }
            let end = (order + 1).pow(2).min(MAX_CHANNELS).min(buffers.len());
            fade.way = fade.is_rising.into();
            for buffer in buffers[..end].iter_mut().skip(order * order) {
                *fade = first;
                match first.is_settled() {
                    true => buffer.fill(0.0),
                    false => buffer.iter_mut().for_each(|sample| *sample *= fade.next(self.step)),
                }
            }
        }
    }
}
