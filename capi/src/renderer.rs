//! Placing and playing.

use crate::channel::{Receiver, Sender, channel};
use crate::head::auricle_head;
use crate::options::{Growing, auricle_listener, auricle_scene, auricle_source};
use crate::status::auricle_status::{self, AURICLE_BUSY};
use crate::status::{Outcome, fail, guarded, hand_out, of_engine, present, require, take_back};
use atomic_refcell::AtomicRefCell;
use auricle_world::{MOST_SOURCES, Player};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Sources round one listener, rendered to two ears with no latency.
pub struct auricle_renderer {
    /// Rendering never takes this lock.
    sender: Mutex<Sender>,
    receiver: AtomicRefCell<Receiver>,
    sources: usize,
    sample_rate: f64,
}

fn player(head: &auricle_head, sources: usize) -> Outcome<Box<Player>> {
    Player::new(head.model.clone(), head.sample_rate, sources).map(Box::new).map_err(of_engine)
}

impl auricle_renderer {
    fn sender(&self) -> MutexGuard<'_, Sender> {
        self.sender.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Each ear's samples lie `stride` apart. The pointers must be as `auricle_render` says.
    unsafe fn render(
        &self,
        inputs: *const *const f32,
        frames: usize,
        ears: [*mut f32; 2],
        stride: usize,
    ) -> Outcome {
        require(!inputs.is_null(), "inputs is null.")?;
        require(frames <= isize::MAX as usize / 8, "frames is more than memory can hold.")?;
        let busy = |_| fail(AURICLE_BUSY, "another thread is rendering.");
        let mut receiver = self.receiver.try_borrow_mut().map_err(busy)?;
        receiver.receive();
        // Rendering apart lets an output be one of the inputs too.
        let mut own = [[0.0; Player::MOST_FRAMES]; 2];
        for start in (0..frames).step_by(Player::MOST_FRAMES) {
            let length = Player::MOST_FRAMES.min(frames - start);
            // SAFETY: the caller's promise.
            let input = |index: usize| unsafe {
                let samples = *inputs.add(index);
                (!samples.is_null()).then(|| std::slice::from_raw_parts(samples.add(start), length))
            };
            receiver.render(input, own.each_mut().map(|ear| &mut ear[..length]));
            for (ear, own) in ears.into_iter().zip(&own) {
                for (frame, sample) in (start..).zip(&own[..length]) {
                    // SAFETY: as above.
                    unsafe { ear.add(frame * stride).write(*sample) };
                }
            }
        }
        Ok(())
    }
}

/// A renderer at the head's sample rate, with from 1 to 1,024 sources. Give it as many as can
/// sound at once: a silent one costs almost nothing. Any thread but the audio thread.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_renderer_create(
    head: Option<&auricle_head>,
    sources: usize,
    out: Option<&mut *mut auricle_renderer>,
) -> auricle_status {
    hand_out(out, || {
        let (head, is_possible) = (present(head, "head")?, (1..=MOST_SOURCES).contains(&sources));
        require(
            is_possible,
            format_args!("sources is {sources}, and must be from 1 to {MOST_SOURCES}."),
        )?;
        let (sender, receiver) = channel(player(head, sources)?, sources);
        let (sender, receiver) = (sender.into(), receiver.into());
        Ok(auricle_renderer { sender, receiver, sources, sample_rate: head.sample_rate })
    })
}

/// Any thread but the audio thread, once no other call uses it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_renderer_destroy(renderer: *mut auricle_renderer) {
    // SAFETY: see the preamble.
    unsafe { take_back(renderer) }
}

/// Crossfades to a head for the same sample rate, once the one before the present has rung out.
/// Any thread but the audio thread, also while that renders.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_set_head(
    renderer: Option<&auricle_renderer>,
    head: Option<&auricle_head>,
) -> auricle_status {
    guarded(|| {
        let (renderer, head) = (present(renderer, "renderer")?, present(head, "head")?);
        let (wanted, given) = (renderer.sample_rate, head.sample_rate);
        require(
            wanted == given,
            format_args!("the head is for {given} Hz, and the renderer for {wanted}."),
        )?;
        let next = Some(player(head, renderer.sources)?);
        let mut sender = renderer.sender();
        let retired = std::mem::replace(sender.player.input_buffer_mut(), next);
        sender.player.publish();
        // Freeing it takes too long to keep other threads waiting.
        drop(sender);
        drop(retired);
        Ok(())
    })
}

/// Glides the source with this index, from 0, to new values. Any thread, also while another
/// renders. It never allocates, and waits only for other auricle_set_ calls, so the audio thread
/// may make it if no other thread makes those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_set_source(
    renderer: Option<&auricle_renderer>,
    index: usize,
    source: *const auricle_source,
) -> auricle_status {
    guarded(|| {
        let renderer = present(renderer, "renderer")?;
        let count = renderer.sources;
        require(
            index < count,
            format_args!("index is {index}, and the renderer has {count} sources."),
        )?;
        // SAFETY: see the preamble.
        let emitter = unsafe { Growing::read(source) }?.checked()?;
        renderer.sender().emitters[index].write(emitter);
        Ok(())
    })
}

/// Glides the listener to a new pose. Threads: as auricle_set_source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_set_listener(
    renderer: Option<&auricle_renderer>,
    listener: *const auricle_listener,
) -> auricle_status {
    guarded(|| {
        // SAFETY: see the preamble.
        let listener = unsafe { Growing::read(listener) }?.checked()?;
        present(renderer, "renderer")?.sender().listener.write(listener);
        Ok(())
    })
}

/// Glides to a new room, gain and Doppler. Threads: as auricle_set_source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_set_scene(
    renderer: Option<&auricle_renderer>,
    scene: *const auricle_scene,
) -> auricle_status {
    guarded(|| {
        // SAFETY: see the preamble.
        let settings = unsafe { Growing::read(scene) }?.checked()?;
        present(renderer, "renderer")?.sender().settings.write(settings);
        Ok(())
    })
}

/// Renders any number of frames. `inputs` has a pointer for each source: to `frames` samples, which
/// are only read, or null for silence. A sample that is not finite counts as silence. `left` and
/// `right` each get `frames` samples. The audio thread, or any one thread at a time. It never
/// allocates, locks or waits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_render(
    renderer: Option<&auricle_renderer>,
    inputs: *const *const f32,
    frames: usize,
    left: *mut f32,
    right: *mut f32,
) -> auricle_status {
    guarded(|| {
        require(!left.is_null() && !right.is_null(), "left or right is null.")?;
        // SAFETY: see the preamble.
        unsafe { present(renderer, "renderer")?.render(inputs, frames, [left, right], 1) }
    })
}

/// The same into 2 * `frames` samples, left and right in turn, which no input may overlap.
/// Threads: as auricle_render.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_render_interleaved(
    renderer: Option<&auricle_renderer>,
    inputs: *const *const f32,
    frames: usize,
    output: *mut f32,
) -> auricle_status {
    guarded(|| {
        require(!output.is_null(), "output is null.")?;
        let ears = [output, output.wrapping_add(1)];
        // SAFETY: see the preamble.
        unsafe { present(renderer, "renderer")?.render(inputs, frames, ears, 2) }
    })
}
