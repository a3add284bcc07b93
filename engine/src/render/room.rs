//! The six first-order echoes of a shoebox, by image sources.
//!
//! An echo's delay can change by metres at the turn of a knob. Sliding it would bend the pitch,
//! so it is held at a whole sample and crossfaded to the next one over [`FADE_SEGMENTS`].

use super::kernel::{Past, Ramp, Scaled, SmoothCrossfade, copy, run};
use super::line::Line;
use super::scene::Scene;
use super::voice::{self, Context, Pose, Voice};
use crate::direction::{Direction, Rotation, Vector, dot};
use crate::model::Timing;
use fearless_simd::Simd;

const SOUND_METRES_PER_SECOND: f32 = 343.0;
/// The front, back, left and right walls, the ceiling and the floor: an axis, and the wall's place
/// along it as a share of the room's length. The listener sits off centre, so that no two echoes
/// coincide.
const WALLS: [(usize, f32); 6] =
    [(0, 0.56), (0, -0.44), (1, 0.37), (1, -0.43), (2, 0.32), (2, -0.23)];
/// The share of the pressure that a wall returns at full Amount.
const WALL_GAIN: f32 = 0.9;
/// A source that would be outside the room is brought in to this share of the way to the wall.
const INSIDE: f32 = 0.9;
pub(crate) const FADE_SEGMENTS: usize = 16;

/// The longest that an echo can trail the direct sound in a room of this length.
pub(crate) fn longest_delay(timing: Timing, room_metres: f32) -> usize {
    (2.0 * WALLS[0].1 * room_metres / SOUND_METRES_PER_SECOND * timing.sample_rate as f32) as usize
        + 1
}

struct Echo {
    voice: Voice,
    input: Line,
    /// In samples: the one fading out, the one fading in, and the one wanted next.
    delays: [usize; 3],
}

/// One source's echoes.
pub(crate) struct Room {
    /// The source times Amount. Scaling what goes in lets echoes begin and ring out smoothly.
    send: Line,
    echoes: [Echo; 6],
    longest_delay: usize,
    /// Segments done of the crossfade between delays, if one is under way.
    fade: Option<usize>,
}

impl Room {
    /// Allocates.
    pub fn new(timing: Timing) -> Self {
        let echo = |_| Echo {
            voice: Voice::new(timing, true),
            input: Line::new(voice::input_history(timing)),
            delays: [0; 3],
        };
        let longest_delay = longest_delay(timing, *Scene::ROOM_METRES.end());
        Self { send: Line::new(longest_delay), echoes: WALLS.map(echo), longest_delay, fade: None }
    }

    pub fn clear(&mut self) {
        self.send.clear();
        for echo in &mut self.echoes {
            echo.input.clear();
            echo.voice.clear();
        }
    }

    /// Begins a segment that ends with the source `metres` away in `direction`, which is relative
    /// to the room. `direct` is the pose of its direct sound.
    pub fn move_to(
        &mut self,
        timing: Timing,
        (direction, metres): (Direction, f32),
        room_metres: f32,
        head_rotation: Rotation,
        direct: Pose,
    ) {
        let nearness =
            WALLS.iter().map(|&(axis, wall)| direction.0[axis] / wall).fold(0.0, f32::max);
        let metres = metres.min(INSIDE * room_metres / nearness);
        for (echo, (axis, wall)) in self.echoes.iter_mut().zip(WALLS) {
            let mut image: Vector = direction.0.map(|part| part * metres);
            image[axis] = 2.0 * wall * room_metres - image[axis];
            let path = dot(image, image).sqrt();
            let samples = (path - metres) / SOUND_METRES_PER_SECOND * timing.sample_rate as f32;
            echo.delays[2] = ((samples + 0.5) as usize).min(self.longest_delay);
            echo.voice.move_to(Pose {
                direction: head_rotation.apply(Direction(image.map(|part| part / path))),
                gain: direct.gain * WALL_GAIN * metres / path,
                near_metres: 1.0,
                ..direct
            });
        }
    }

    /// Begins a segment without motion.
    pub fn rest(&mut self) {
        self.echoes.iter_mut().for_each(|echo| echo.voice.rest());
    }

    /// Arrives at once.
    pub fn jump(&mut self) {
        self.rest();
        self.fade = None;
        self.echoes.iter_mut().for_each(|echo| echo.delays = [echo.delays[2]; 3]);
    }

    /// Moves the delays on by a segment. Returns whether they are fading.
    pub fn step(&mut self) -> bool {
        self.fade = self.fade.map(|done| done + 1).filter(|done| *done < FADE_SEGMENTS);
        if self.fade.is_none() {
            for Echo { delays, .. } in &mut self.echoes {
                *delays = [delays[1], delays[2], delays[2]];
                self.fade = self.fade.or((delays[0] != delays[1]).then_some(0));
            }
        }
        self.fade.is_some()
    }

    /// Adds the echoes of `input` to `ears`.
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        context: Context,
        (input, amount): (Past, Ramp),
        fade: Ramp,
        ears: &mut [&mut [f32]; 2],
        frames: usize,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                run(simd, &Scaled(input, amount), self.send.space(frames), frames, false);
                let (send, share) = (self.send.past(), 1.0 / FADE_SEGMENTS as f32);
                let done = self.fade.unwrap_or(0) as f32 * share;
                for Echo { voice, input, delays } in &mut self.echoes {
                    voice.prepare(context);
                    let (from, to) = (send.delayed(delays[0]), send.delayed(delays[1]));
                    if delays[0] == delays[1] {
                        copy(simd, to.present(), &mut input.space(frames)[..frames]);
                    } else {
                        let fading = SmoothCrossfade(from, to, fade.between(done, done + share));
                        run(simd, &fading, input.space(frames), frames, false);
                    }
                }
                for Echo { voice, input, .. } in &mut self.echoes {
                    voice.render(simd, context, input.past(), fade, ears, frames, true);
                    input.advance(frames);
                }
                self.send.advance(frames);
            },
        );
    }
}
