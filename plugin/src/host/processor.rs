//! Plays a host's block, whatever its format: cut at each event, and in whatever buffers it gives.

use crate::audio::Player;
use crate::controls::MAX_CHANNELS;
use crate::instance::Instance;
use crate::transport::Transport;
use std::ops::Range;

const SPARE_FRAMES: usize = 512;

/// Whether an instance can have these: two ears, a field, or as many as it has inputs.
pub fn is_output_count(outputs: usize, inputs: usize) -> bool {
    [2, 4, 9, 16, inputs.max(2)].contains(&outputs)
}

/// A host's channels. Any may be null, and any two may be the same.
pub struct Block<'a> {
    inputs: &'a [*mut f32],
    outputs: &'a [*mut f32],
    frames: usize,
}

/// A host's list of channels, and their number.
pub type ChannelList = (*mut *mut f32, usize);
pub const NO_CHANNELS: ChannelList = (std::ptr::null_mut(), 0);

impl Block<'_> {
    /// # Safety
    ///
    /// While it is used, each list must be null or hold that many pointers, and each of those be
    /// null or have `frames` samples that nothing else touches.
    #[inline]
    pub unsafe fn new(inputs: ChannelList, outputs: ChannelList, frames: usize) -> Self {
        let channels = |(list, count): ChannelList| -> &[*mut f32] {
            // SAFETY: the caller's promise.
            if list.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(list, count) } }
        };
        Self { inputs: channels(inputs), outputs: channels(outputs), frames }
    }

    fn input(&self, channel: usize) -> Option<*mut f32> {
        self.inputs.get(channel).copied().filter(|input| !input.is_null())
    }

    /// Whether all outputs hold zeros.
    pub fn is_silent(&self) -> bool {
        self.outputs.iter().filter(|output| !output.is_null()).all(|output| {
            // SAFETY: the promise given to `new`.
            let samples = unsafe { std::slice::from_raw_parts(*output, self.frames) };
            samples.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0
        })
    }

    /// The second channel, if its input and output are one buffer.
    pub fn right_in_place(&mut self) -> Option<&mut [f32]> {
        let right = self.input(1).filter(|input| self.outputs.get(1) == Some(input))?;
        // SAFETY: the promise given to `new`.
        Some(unsafe { std::slice::from_raw_parts_mut(right, self.frames) })
    }

    /// Puts some frames of the first `count` inputs in their outputs.
    ///
    /// # Safety
    ///
    /// The frames must be within the block, and those outputs be there.
    #[inline]
    unsafe fn copy_inputs(&self, count: usize, start: usize, length: usize) {
        for (channel, output) in self.outputs.iter().enumerate().take(count) {
            // SAFETY: the caller's promise.
            unsafe {
                match self.input(channel) {
                    Some(input) if input == *output => {}
                    Some(input) => output.add(start).copy_from(input.add(start), length),
                    None => output.add(start).write_bytes(0, length),
                }
            }
        }
    }

    /// The first and last of one or two inputs, if neither is one of two outputs.
    #[inline]
    fn inputs_apart(&self, channels: usize) -> Option<[*mut f32; 2]> {
        let inputs = [self.input(0)?, self.input(channels.wrapping_sub(1))?];
        let is_apart = |input: &*mut f32| matches!(self.outputs, [left, right] if left != input && right != input);
        inputs.iter().all(is_apart).then_some(inputs)
    }

    /// Whether the first two outputs can take the inputs, without one spoiling the other's.
    #[inline]
    fn has_room_for_a_pair(&self) -> bool {
        matches!(*self.outputs, [left, right] if !left.is_null() && !right.is_null() && left != right && self.input(1) != Some(left))
    }

    /// The same for this many outputs, and at most two inputs.
    fn has_room_for(&self, count: usize) -> bool {
        let is_new = |(index, output): (usize, &*mut f32)| !self.outputs[..index].contains(output);
        // Most hosts' buffers lie one after another, which is quick to see.
        let are_rising = self.outputs.windows(2).fold(true, |all, pair| all & (pair[0] < pair[1]));
        self.outputs.len() == count
            && self.input(1) != Some(self.outputs[0])
            && match are_rising {
                true => !self.outputs[0].is_null(),
                false => {
                    self.outputs.iter().enumerate().all(|each| !each.1.is_null() && is_new(each))
                }
            }
    }
}

/// A block's events, in the order of their frames.
pub trait Events {
    /// Applies those up to and at `frame`, and returns the frame of the next, if there is one.
    fn apply_until(&mut self, frame: usize, transport: &mut Transport) -> Option<usize>;
}

pub struct Processor {
    player: Player,
    /// Where the work is done if the host's outputs will not do.
    spare: Vec<[f32; SPARE_FRAMES]>,
}

impl Processor {
    /// As [`Player::activate`].
    pub fn activate(instance: &Instance, sample_rate: f64) -> Option<Self> {
        let player = Player::activate(instance, sample_rate)?;
        let channels = player.channels().max(instance.host().wiring().outputs()).max(2);
        Some(Self { spare: vec![[0.0; SPARE_FRAMES]; channels], player })
    }

    pub fn reset(&mut self, instance: &Instance) {
        self.player.reset(instance);
    }

    /// As [`Player::ask_to_sleep`].
    #[inline]
    pub fn ask_to_sleep(&mut self, instance: &Instance) -> bool {
        self.player.ask_to_sleep(instance)
    }

    #[inline]
    pub fn process(
        &mut self,
        instance: &Instance,
        block: &Block,
        mut transport: Transport,
        events: &mut impl Events,
    ) {
        self.player.wake(instance);
        let is_in_place = self.spare.len() == 2 && block.has_room_for_a_pair();
        let is_wide_in_place =
            !is_in_place && self.player.channels() <= 2 && block.has_room_for(self.spare.len());
        let mut start = 0;
        while start < block.frames {
            let next = events.apply_until(start, &mut transport);
            let mut end = next.map_or(block.frames, |next| next.min(block.frames));
            if is_in_place {
                self.play_in_outputs(instance, block, start..end, &transport);
            } else if is_wide_in_place {
                self.play_in_wide_outputs(instance, block, start..end, &transport);
            } else {
                end = end.min(start + SPARE_FRAMES);
                self.play_in_spare(instance, block, start..end, &transport);
            }
            if end == block.frames && next.is_none() {
                return;
            }
            transport.advance((end - start) as f64 * self.player.frame_seconds());
            start = end;
        }
        events.apply_until(usize::MAX, &mut transport);
    }

    #[inline]
    fn play_in_outputs(
        &mut self,
        instance: &Instance,
        block: &Block,
        frames: Range<usize>,
        transport: &Transport,
    ) {
        let (start, length) = (frames.start, frames.len());
        let apart = block.inputs_apart(self.player.channels());
        // SAFETY: the frames are within the block, the two outputs are there and apart, and so are
        // the inputs that are read beside them.
        let (apart, mut buffers) = unsafe {
            let copied = if apart.is_some() { 0 } else { self.player.channels() };
            block.copy_inputs(copied, start, length);
            let input = |input: *mut f32| std::slice::from_raw_parts(input.add(start), length);
            let output =
                |ear: usize| std::slice::from_raw_parts_mut(block.outputs[ear].add(start), length);
            (apart.map(|[left, right]| [input(left), input(right)]), [output(0), output(1)])
        };
        self.player.process(instance, apart, &mut buffers, transport);
    }

    #[inline(never)]
    fn play_in_wide_outputs(
        &mut self,
        instance: &Instance,
        block: &Block,
        frames: Range<usize>,
        transport: &Transport,
    ) {
        let (start, length) = (frames.start, frames.len());
        let mut buffers: [&mut [f32]; MAX_CHANNELS] = Default::default();
        // SAFETY: the frames are within the block, and its outputs are there and apart.
        unsafe {
            block.copy_inputs(self.player.channels(), start, length);
            for (buffer, output) in buffers.iter_mut().zip(block.outputs) {
                *buffer = std::slice::from_raw_parts_mut(output.add(start), length);
            }
        }
        self.player.process(instance, None, &mut buffers[..self.spare.len()], transport);
    }

    #[inline(never)]
    fn play_in_spare(
        &mut self,
        instance: &Instance,
        block: &Block,
        frames: Range<usize>,
        transport: &Transport,
    ) {
        let (start, length) = (frames.start, frames.len());
        let count = self.spare.len();
        let mut rows = self.spare.iter_mut().map(|row| &mut row[..length]);
        let mut buffers: [&mut [f32]; MAX_CHANNELS] =
            std::array::from_fn(|_| rows.next().unwrap_or_default());
        for (channel, buffer) in buffers.iter_mut().enumerate().take(count) {
            match block.input(channel).filter(|_| channel < self.player.channels()) {
                // SAFETY: the frames are within the block.
                Some(input) => unsafe { input.add(start).copy_to(buffer.as_mut_ptr(), length) },
                None => buffer.fill(0.0),
            }
        }
        self.player.process(instance, None, &mut buffers[..count], transport);
        // The ears come last, in case the host has given one of their buffers twice.
        for (channel, output) in
            block.outputs.iter().enumerate().rev().filter(|(_, output)| !output.is_null())
        {
            // SAFETY: as above.
            unsafe {
                match buffers[..count].get(channel) {
                    Some(buffer) => output.add(start).copy_from(buffer.as_ptr(), length),
                    None => output.add(start).write_bytes(0, length),
                }
            }
        }
    }
}
