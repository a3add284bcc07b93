//! Sound that is placed by a script: what a file of objects and a scene file both become.

use super::source::Source;
use crate::direction::{Direction, Rotation, wrap_degrees};
use std::sync::Arc;

/// What a [`Path`] has at one moment. All of it moves evenly from key to key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Values {
    /// In the terms of whoever made the path.
    pub place: [f32; 3],
    pub spread_degrees: f32,
    /// A factor, or dB if the path says so.
    pub gain: f32,
    /// Nothing lies between two places of which only one is.
    pub is_cartesian: bool,
    pub head_locked: bool,
}

impl Values {
    fn towards(&self, next: &Self, share: f32, turns_short_way: bool) -> Self {
        let between = |from: f32, to: f32| from + share * (to - from);
        let mut from = if self.is_cartesian == next.is_cartesian { self.place } else { next.place };
        if turns_short_way && !next.is_cartesian {
            from[0] = next.place[0] - wrap_degrees(next.place[0] - from[0]);
        }
        Self {
            place: [0, 1, 2].map(|axis| between(from[axis], next.place[axis])),
            spread_degrees: between(self.spread_degrees, next.spread_degrees),
            gain: between(self.gain, next.gain),
            ..*next
        }
    }
}

/// From `seconds` on, a path goes to `values`. It takes `ramp_seconds`, and then holds them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Key {
    pub seconds: f64,
    pub ramp_seconds: f32,
    pub values: Values,
}

/// One sound's way through time. Before its first key it has that key's values.
#[derive(Clone, Debug)]
pub struct Path {
    /// In the order of time, and at least one.
    pub keys: Arc<Vec<Key>>,
    /// Where the keys' time begins, and where the sound ends. It is silent outside.
    pub seconds: [f64; 2],
    /// Says where some values put the sound.
    pub locate: fn(&Values) -> Source,
    pub is_gain_in_db: bool,
    /// Whether a place that is not Cartesian begins with an azimuth, which takes the short way round.
    pub turns_short_way: bool,
}

/// How far a [`Path`] has been played. Time only goes on.
#[derive(Clone, Copy, Default)]
pub struct Cursor(usize);

impl Path {
    fn advance(&self, cursor: &mut Cursor, seconds: f64) {
        let own_seconds = seconds - self.seconds[0];
        while self.keys.get(cursor.0 + 1).is_some_and(|next| next.seconds <= own_seconds) {
            cursor.0 += 1;
        }
    }

    fn values(&self, Cursor(index): Cursor, seconds: f64) -> Values {
        let key = &self.keys[index];
        let since = (seconds - self.seconds[0] - key.seconds) as f32;
        match index.checked_sub(1) {
            Some(last) if since.max(0.0) < key.ramp_seconds => {
                let share = since.max(0.0) / key.ramp_seconds;
                self.keys[last].values.towards(&key.values, share, self.turns_short_way)
            }
            _ => key.values,
        }
    }

    /// Its values at this time.
    pub fn at(&self, cursor: &mut Cursor, seconds: f64) -> Values {
        self.advance(cursor, seconds);
        self.values(*cursor, seconds)
    }

    /// Applies its gain, to the sample. The first of `samples` is frame `first` of the sound.
    pub fn apply_gain(&self, cursor: &mut Cursor, first: u64, rate: f64, samples: &mut [f32]) {
        // Less than this is the rounding of a time that was meant to lie on a sample.
        const SLACK_FRAMES: f64 = 1e-3;
        let [start, end] = self.seconds;
        let mut done = 0;
        while done < samples.len() {
            let now = (first + done as u64) as f64;
            let seconds = (now + SLACK_FRAMES) / rate;
            self.advance(cursor, seconds);
            let key = &self.keys[cursor.0];
            let next = self.keys.get(cursor.0 + 1).map_or(f64::INFINITY, |next| next.seconds);
            let corners =
                [start, start + key.seconds + f64::from(key.ramp_seconds), start + next, end];
            let corner = corners.into_iter().filter(|at| *at > seconds).fold(f64::MAX, f64::min);
            let frames = ((corner * rate - now - SLACK_FRAMES).ceil() as usize)
                .clamp(1, samples.len() - done);
            let [from, to] = [now, now + (frames - 1) as f64].map(|frame| {
                match (self.values(*cursor, frame / rate).gain, self.is_gain_in_db) {
                    _ if !(start..end).contains(&seconds) => 0.0,
                    (db, true) => 10f32.powf(db / 20.0),
                    (gain, false) => gain,
                }
            });
            if [from, to] != [1.0; 2] {
                let step = (to - from) / (frames.max(2) - 1) as f32;
                for (sample, frame) in samples[done..][..frames].iter_mut().zip(0i32..) {
                    *sample *= from + step * frame as f32;
                }
            }
            done += frames;
        }
    }
}

/// How a channel reaches the listener.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Through the head and the room.
    Object,
    /// The same, but a measured room plays it from its own loudspeaker, if one stands near.
    Loudspeaker,
    /// By plain panning, with no head and no room.
    Plain,
    /// It is this channel of an ambiX field of this order.
    Harmonic { channel: u8, order: u8 },
    /// Straight to the left ear or the right.
    Ear(u8),
}

/// One use of one of an audio file's channels.
#[derive(Clone, Debug)]
pub struct Part {
    pub channel: usize,
    pub role: Role,
    /// With a path, this place is relative to the path's, and this gain on top of the path's.
    pub source: Source,
    pub path: Option<Path>,
}

impl Part {
    /// One that stands still.
    pub fn new(channel: usize, role: Role, source: Source) -> Self {
        Self { channel, role, source, path: None }
    }

    /// Where its path's `values` put it. Their gain is left to [`Path::apply_gain`].
    pub fn source_at(&self, values: &Values) -> Source {
        let (own, Some(path)) = (self.source, &self.path) else { return self.source };
        let mut source = (path.locate)(values);
        if (own.azimuth_degrees, own.elevation_degrees) != (0.0, 0.0) {
            let direction = Rotation::facing(source.azimuth_degrees, source.elevation_degrees)
                .apply(Direction::from_degrees(own.azimuth_degrees, own.elevation_degrees));
            source.azimuth_degrees = direction.azimuth_degrees();
            source.elevation_degrees = direction.elevation_degrees();
        }
        Source {
            distance_metres: source.distance_metres.or(own.distance_metres),
            spread_degrees: source.spread_degrees.max(own.spread_degrees),
            head_locked: values.head_locked | own.head_locked,
            gain: own.gain,
            unpanned: own.unpanned,
            ..source
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gain_holds_jumps_and_ramps_on_its_very_samples_in_any_blocks() {
        let key = |seconds, ramp_seconds, gain| Key {
            seconds,
            ramp_seconds,
            values: Values { gain, ..Values::default() },
        };
        let path = Path {
            keys: vec![key(0.0, 0.0, 1.0), key(0.3, 0.0, 0.5), key(0.5, 0.2, 1.5)].into(),
            seconds: [0.1, 1.0],
            locate: |_| Source::default(),
            is_gain_in_db: false,
            turns_short_way: false,
        };
        let wanted = |frame: usize| match frame {
            ..100 | 1000.. => 0.0,
            100..400 => 1.0,
            400..600 => 0.5,
            600..800 => 0.5 + (frame - 600) as f32 / 200.0,
            800..1000 => 1.5,
        };
        for block in [1, 7, 128, 1200] {
            let (mut samples, mut cursor) = ([1.0; 1200], Cursor::default());
            for (index, piece) in samples.chunks_mut(block).enumerate() {
                path.apply_gain(&mut cursor, (index * block) as u64, 1e3, piece);
            }
            for (frame, gain) in samples.iter().enumerate() {
                assert!((gain - wanted(frame)).abs() < 1e-5, "{block}: {gain} at {frame}");
            }
        }
    }
}
