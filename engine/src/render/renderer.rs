//! Joins control, the sources and the mix.

use super::buses::Buses;
use super::control::Control;
use super::mix::Mix;
use super::output::{Downmix, Unrendered};
use super::setup::{Setup, longest_echo};
use super::source::{SourceChain, spread_tail};
use super::{input, output, tail};
use crate::dsp::clock::{SegmentClock, Step};
use crate::dsp::instruction_set::Kernels;
use crate::dsp::kernel;
use crate::dsp::signal::CHUNK;
use crate::dsp::timing::Timing;
use crate::error::{Cause, Error};
use crate::harmonics::MAX_ORDER;
use crate::model::Model;
use crate::scene::{Scene, Source};
use std::sync::Arc;

/// Renders any number of sources to two ears, with no latency.
pub struct Renderer {
    setup: Setup,
    clock: SegmentClock,
    control: Control,
    sources: Vec<SourceChain>,
    buses: Buses,
    mix: Mix,
    downmix: Option<Downmix>,
    /// Whether any source is to skip its glide in the next segment.
    is_any_due: bool,
    /// Whether any has had a size, which lengthens the tail.
    has_spread: bool,
    /// Whether the sources can go straight to the outputs, until the next segment.
    is_dry: bool,
}

impl Renderer {
    /// Allocates a renderer with `sources` inputs, all in front.
    pub fn new(model: Arc<Model>, sample_rate: f64, sources: usize) -> Result<Self, Error> {
        Ok(Self::from_setup(Self::setup(model, sample_rate, sources)?))
    }

    /// The same, but where the model's set has a [room](crate::PreparedSet::room), that plays whole
    /// and as it was measured. Tone, Clarity and Binaural then leave it alone.
    pub fn with_measured_room(
        model: Arc<Model>,
        sample_rate: f64,
        sources: usize,
    ) -> Result<Self, Error> {
        let setup = Self::setup(model, sample_rate, sources)?;
        Ok(Self::from_setup(Setup { room: setup.model.played_room(sample_rate), ..setup }))
    }

    /// The same for an ambiX field of an order from 1 to 3, which comes back in the first 4, 9 or 16
    /// buffers. Nothing of the head is heard in it, so any model will do.
    #[doc(hidden)]
    pub fn ambisonic(
        model: Arc<Model>,
        sample_rate: f64,
        sources: usize,
        order: u8,
    ) -> Result<Self, Error> {
        let timing = Timing::new(sample_rate).map_err(|cause| cause.about("ambiX"))?;
        let setup = Setup::new(model, timing, Kernels::best(), sources);
        Ok(Self::from_setup(Setup { field_order: usize::from(order).clamp(1, MAX_ORDER), ..setup }))
    }

    fn setup(model: Arc<Model>, sample_rate: f64, sources: usize) -> Result<Setup, Error> {
        let refuse = |cause: Cause| cause.about(&model.set.origin.file_name);
        let timing = Timing::new(sample_rate).map_err(refuse)?;
        if !model.plays_at(sample_rate) {
            let trained = model.sample_rate();
            let why = format!("it was trained for {trained} Hz, not {sample_rate} Hz.");
            return Err(refuse(Cause::Setting(why)));
        }
        Ok(Setup::new(model, timing, Kernels::best(), sources))
    }

    fn from_setup(setup: Setup) -> Self {
        Self {
            clock: SegmentClock::new(setup.timing, setup.kernels),
            control: Control::new(&setup),
            sources: SourceChain::numbered(&setup, 0..setup.sources),
            buses: Buses::new(&setup),
            mix: Mix::new(&setup),
            downmix: None,
            is_any_due: false,
            has_spread: false,
            is_dry: false,
            setup,
        }
    }

    /// A new one that uses another instruction set, for tests and benchmarks.
    #[doc(hidden)]
    pub fn with_kernels(self, kernels: Kernels) -> Self {
        Self::from_setup(Setup { kernels, ..self.setup })
    }

    /// Renders in place. The first buffers hold the sources; afterwards the first two hold the
    /// left and right ear, and the rest are silent. With fewer buffers than that, it does nothing.
    pub fn process(&mut self, buffers: &mut [&mut [f32]]) {
        if buffers.len() < self.sources.len().max(2) {
            return;
        }
        let frames = buffers.iter().fold(usize::MAX, |least, buffer| least.min(buffer.len()));
        self.render(None, buffers, frames);
    }

    /// The same with one of `inputs` for each source, which are left as they are, and at least two
    /// `outputs`.
    #[inline]
    pub fn process_into(&mut self, inputs: &[&[f32]], outputs: &mut [&mut [f32]]) {
        if inputs.len() < self.sources.len() || outputs.len() < 2 {
            return;
        }
        let frames = outputs.iter().fold(usize::MAX, |least, output| least.min(output.len()));
        let frames = inputs.iter().fold(frames, |least, input| least.min(input.len()));
        self.render_into(inputs, outputs, frames);
    }

    /// Apart from [`Self::process_into`], so that only its checks are inlined into a caller.
    fn render_into(&mut self, inputs: &[&[f32]], outputs: &mut [&mut [f32]], frames: usize) {
        self.render(Some(inputs), outputs, frames);
    }

    /// Without `inputs`, the outputs hold them.
    #[inline(always)]
    fn render(&mut self, inputs: Option<&[&[f32]]>, outputs: &mut [&mut [f32]], frames: usize) {
        let mut at = 0;
        while at < frames {
            while let Some(step) = self.clock.due_step() {
                self.begin_segment(step);
            }
            let Self { setup, clock, control, sources, buses, mix, downmix, .. } = self;
            let chunk = clock.next_chunk(frames - at);
            match inputs {
                Some(inputs) => input::read(chunk, control.folded(), inputs, at, sources),
                None => input::read(chunk, control.folded(), outputs, at, sources),
            }
            if self.is_dry
                && kernel::suits_dry_source(chunk)
                && let [left, right] = outputs
            {
                output::write_dry_sources(chunk, sources, [&mut left[at..], &mut right[at..]]);
            } else {
                for (source, params) in sources.iter_mut().zip(control.sources()) {
                    source.process(chunk, params, buses);
                }
                mix.process(chunk, control.buses(), buses);
                let input =
                    || Unrendered { inputs, sources: sources.len(), downmix: downmix.as_ref() };
                let (channels, params) = (setup.field_channels(), &control.buses().output);
                output::write(chunk, buses, channels, params, input, outputs, at);
            }
            control.advance(chunk.frames);
            at += chunk.frames;
        }
    }

    /// Moves the controls on, and tells each stage.
    #[inline(never)]
    fn begin_segment(&mut self, step: Step) {
        if std::mem::take(&mut self.is_any_due) {
            self.control.note_silence(self.sources.iter().map(SourceChain::is_silent));
        }
        let mut is_changing = self.control.step(step);
        for (source, params) in self.sources.iter_mut().zip(self.control.sources()) {
            is_changing |= source.update(params, step);
        }
        is_changing |= self.mix.update(self.control.buses(), step);
        self.clock.begin_segment(is_changing);
        self.is_dry = self.mix.is_off()
            && self.control.buses().output.unrendered.is(0.0)
            && self
                .sources
                .iter()
                .zip(self.control.sources())
                .all(|(source, params)| source.is_dry(params));
    }

    /// Glides to `scene` from the next frame on.
    #[inline]
    pub fn set_scene(&mut self, scene: &Scene) {
        if self.control.set_scene(scene) {
            self.clock.note_change();
        }
    }

    /// The same where only the scene's azimuth and elevation differ, which is quicker.
    #[doc(hidden)]
    #[inline]
    pub fn turn_scene(&mut self, azimuth_degrees: f32, elevation_degrees: f32) {
        if self.control.turn_scene(azimuth_degrees, elevation_degrees) {
            self.clock.note_change();
        }
    }

    /// Glides input `index` to `source` from the next frame on.
    #[inline]
    pub fn set_source(&mut self, index: usize, source: Source) {
        if self.control.set_source(index, source) {
            self.clock.note_change();
            self.has_spread |= source.spread_degrees > 0.0;
        }
    }

    /// The same with no glide: it is there by the end of the next segment, or if it is silent, at
    /// the start. Called before each segment, this gives a path that is on time.
    #[doc(hidden)]
    #[inline]
    pub fn step_source(&mut self, index: usize, source: Source) {
        self.set_source(index, source);
        self.control.skip_glide_of(index);
        self.clock.note_change();
        self.is_any_due = true;
    }

    /// The length of a segment. They lie on a grid from the last reset.
    #[doc(hidden)]
    pub fn segment_frames(&self) -> usize {
        CHUNK * self.setup.timing.stride
    }

    /// Allocates one more source, and returns its index. The renderer should have begun with three
    /// or more, or the new one cannot share f.
    #[doc(hidden)]
    pub fn add_source(&mut self) -> usize {
        let index = self.sources.len();
        self.sources.extend(SourceChain::numbered(&self.setup, index..index + 1));
        self.control.add_source();
        self.step_source(index, Source::at(0.0, 0.0));
        index
    }

    /// Whether that source's own sound has rung out. The reverberation may ring on.
    #[doc(hidden)]
    pub fn is_source_silent(&self, index: usize) -> bool {
        self.sources.get(index).is_none_or(SourceChain::is_silent)
    }

    /// Has Bypass give each ear the first 16 inputs at these gains, for a caller with only two
    /// outputs. With `None` it leaves each input where it is.
    #[doc(hidden)]
    pub fn set_bypass_downmix(&mut self, gains: Option<Downmix>) {
        self.downmix = gains;
    }

    /// How many periods of the scene's [`Motion`](crate::Motion) have passed. It counts on by itself.
    pub fn motion_periods(&self) -> f64 {
        self.control.motion_periods()
    }

    /// Says how many periods of the [`Motion`](crate::Motion) lie before the next frame. The sources
    /// glide there.
    #[inline]
    pub fn seek_motion(&mut self, periods: f64) {
        if periods.is_finite() {
            self.control.seek_motion(periods);
        }
    }

    /// If no source sounds, the scene takes its place with no glide. The room rings on.
    #[doc(hidden)]
    pub fn skip_glide_if_quiet(&mut self) {
        if self.sources.iter().all(SourceChain::is_silent) {
            self.control.skip_glide();
            self.clock.note_change();
        }
    }

    /// Forgets all sound. The next block starts at its settings, with no glide.
    pub fn reset(&mut self) {
        self.clock.reset();
        self.control.reset();
        self.sources.iter_mut().for_each(SourceChain::clear);
        self.buses.clear();
        self.mix.clear();
    }

    /// Whether all sound has rung out.
    #[inline]
    pub fn is_silent(&self) -> bool {
        self.sources.iter().all(SourceChain::is_silent) && self.mix.is_silent()
    }

    /// Whether nothing glides or moves, so that calls in silence may be left out.
    #[doc(hidden)]
    pub fn is_at_rest(&self) -> bool {
        self.clock.is_still()
    }

    /// For a channel of a surround layout: `source` at the measured room's own loudspeaker, if this
    /// plays such a room and one stands near.
    pub fn at_loudspeaker(&self, source: Source) -> Source {
        let room = self.setup.room.as_ref().and(self.setup.model.set.room());
        room.map_or(source, |room| source.at_loudspeaker_of(room))
    }

    /// The model that it plays.
    pub fn model(&self) -> &Arc<Model> {
        &self.setup.model
    }

    /// The most frames of sound that can follow the last of the input, with or without echoes,
    /// in a scene without reverberation, air, Doppler or ambisonics. See also [`Self::tail_frames_in`].
    pub fn tail_frames(&self, with_room: bool) -> usize {
        self.setup.direct_tail()
            + usize::from(self.has_spread) * spread_tail(self.setup.timing)
            + usize::from(with_room) * longest_echo(self.setup.timing)
            + self.setup.room.as_ref().map_or(0, |room| room.tails.length)
    }

    /// The most frames of sound that can follow the last of the input in `scene`.
    pub fn tail_frames_in(&self, scene: &Scene) -> usize {
        self.tail_frames(scene.room_amount > 0.0) + tail::added_by(self.setup.timing, scene)
    }

    /// No renderer has a longer tail in `scene`, whatever its model and its room's echoes, unless it
    /// plays a measured room.
    pub fn longest_tail_frames(sample_rate: f64, scene: &Scene) -> usize {
        Timing::new(sample_rate).map_or(0, |timing| tail::longest(timing, scene))
    }
}
