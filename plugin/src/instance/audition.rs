//! A test sound that the editor has the audio thread play in place of the track. It is never saved.

use crate::handover::Handover;
use atomic_float::AtomicF32;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

pub struct Clip {
    /// It plays only while the audition has this number.
    pub number: u64,
    pub ears: [Vec<f32>; 2],
}

#[derive(Default)]
pub struct Audition {
    handover: Handover<Clip>,
    number: AtomicU64,
    gain: AtomicF32,
    /// The clip that the audio thread has begun, and how far it is.
    begun: AtomicU64,
    frames_played: AtomicUsize,
    last_number: AtomicU64,
}

impl Audition {
    pub fn handover(&self) -> &Handover<Clip> {
        &self.handover
    }

    /// The number of the clip that is wanted, or 0 while the track itself should be heard.
    pub fn wanted(&self) -> u64 {
        self.number.load(Relaxed)
    }

    pub fn gain(&self) -> f32 {
        self.gain.load(Relaxed)
    }

    pub fn set_gain(&self, gain: f32) {
        self.gain.store(gain, Relaxed);
    }

    /// For the audio thread.
    pub fn report_progress(&self, number: u64, frames: usize) {
        self.frames_played.store(frames, Relaxed);
        self.begun.store(number, Relaxed);
    }

    /// Stops any clip, and keeps the track quiet. Returns the number that the next clip needs.
    pub fn pause(&self) -> u64 {
        let number = self.last_number.fetch_add(1, Relaxed) + 1;
        self.number.store(number, Relaxed);
        number
    }

    /// The same, unless the clip of this number has been interrupted.
    pub fn pause_after(&self, number: u64) -> Option<u64> {
        let next = self.last_number.fetch_add(1, Relaxed) + 1;
        self.number.compare_exchange(number, next, Relaxed, Relaxed).ok().map(|_| next)
    }

    pub fn play(&self, clip: Clip) {
        self.handover.offer(Some(Box::new(clip)));
    }

    /// Gives the track back. Safe on the audio thread.
    pub fn interrupt(&self) {
        self.number.store(0, Relaxed);
    }

    /// How far the wanted clip is, once the audio thread has begun it.
    pub fn progress_frames(&self) -> Option<usize> {
        (self.begun.load(Relaxed) == self.number.load(Relaxed))
            .then(|| self.frames_played.load(Relaxed))
    }

    /// Gives the track back, and frees a clip that has not begun.
    pub fn end(&self) {
        self.interrupt();
        self.handover.offer(None);
    }
}
