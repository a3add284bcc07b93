//! Notices where playback begins, and ties Motion to the song.

use crate::controls::Period;
use crate::transport::Transport;
use std::ops::RangeInclusive;

/// Hosts chase their automation for a few blocks after they stop or locate.
const CHASE_SECONDS: f64 = 0.25;

/// A song that goes on at between these speeds is played with varispeed, and has not jumped.
const SPEEDS: RangeInclusive<f64> = 0.2..=5.0;

/// What the song does at the start of a block.
#[derive(Clone, Copy, PartialEq)]
pub enum Cue {
    /// It plays on, or is stopped.
    None,
    /// It starts, or is sent to another place.
    Begins,
    Loops,
}

#[derive(Default)]
pub struct Timeline {
    was_playing: bool,
    /// The last position that the host gave, and for how long the song has played since.
    last_seconds: Option<f64>,
    played_seconds: f64,
    /// How fast it went before that, which may be backwards.
    speed: Option<f64>,
    /// For how long it has stood in one place.
    standing_seconds: f64,
    period: Option<Period>,
    /// What changes of the period have added to the count since playback began.
    extra_periods: f64,
}

impl Timeline {
    /// Goes on by a block of this length.
    #[inline]
    pub fn advance(&mut self, transport: &Transport, seconds: f64) -> Cue {
        let has_jumped = !transport.is_reckoned && self.has_jumped(transport.position_seconds());
        let was_playing = std::mem::replace(&mut self.was_playing, transport.is_playing);
        if !transport.is_playing {
            self.standing_seconds =
                if has_jumped || was_playing { 0.0 } else { self.standing_seconds + seconds };
            return Cue::None;
        }
        self.standing_seconds = 0.0;
        self.played_seconds += seconds;
        match (was_playing, has_jumped) {
            (true, false) => Cue::None,
            (true, true) if transport.is_looping => Cue::Loops,
            _ => Cue::Begins,
        }
    }

    #[inline]
    fn has_jumped(&mut self, now: Option<f64>) -> bool {
        let last = std::mem::replace(&mut self.last_seconds, now);
        let played = std::mem::take(&mut self.played_seconds);
        let Some(moved) = now.zip(last).map(|(now, last)| now - last) else { return false };
        if (moved - played).abs() < 1e-4 {
            self.speed = None;
            return false;
        }
        let earlier = std::mem::replace(&mut self.speed, (played > 0.0).then(|| moved / played));
        self.speed.is_none_or(|speed| {
            // A shuttle keeps its speed, whatever that is.
            let is_steady =
                earlier.is_some_and(|earlier| (speed - earlier).abs() < 0.1 * speed.abs());
            !(SPEEDS.contains(&speed) || is_steady && speed.abs() <= 16.0)
        })
    }

    /// Whether the song has stood still for so long that a parameter's change is the user's own.
    pub fn is_standing(&self) -> bool {
        self.standing_seconds > CHASE_SECONDS
    }

    /// Has the count follow from the song's position alone again.
    pub fn forget_period(&mut self) {
        self.period = None;
        self.extra_periods = 0.0;
    }

    /// How many periods have passed, while the song plays. A new period changes only the speed.
    pub fn motion_periods(&mut self, period: Period, transport: &Transport) -> Option<f64> {
        let count = transport.is_playing.then(|| period.count(transport))??;
        if let Some(old) = self.period.replace(period).filter(|old| *old != period) {
            self.extra_periods += old.count(transport)? - count;
        }
        Some(count + self.extra_periods)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is noticed after the start, in blocks of 10 ms that are each cut in two.
    fn jumps(position: impl Fn(f64) -> f64) -> usize {
        let mut timeline = Timeline::default();
        let cues = (0..100).flat_map(|block| {
            let seconds = Some(position(0.01 * f64::from(block)));
            let mut transport = Transport { is_playing: true, seconds, ..Transport::default() };
            [0.0099, 0.0001].map(|piece| {
                let cue = timeline.advance(&transport, piece);
                transport.advance(piece);
                cue
            })
        });
        cues.skip(1).filter(|cue| *cue != Cue::None).count()
    }

    #[test]
    fn varispeed_is_no_seek_and_a_seek_within_it_is_one() {
        for speed in [0.25, 0.5, 0.85, 1.0, 1.12, 2.0, 4.0] {
            assert_eq!(jumps(|time| speed * time), 0, "{speed}");
            for by in [-0.1, 0.1] {
                assert_eq!(jumps(|time| speed * time + by * f64::from(time > 0.5)), 1, "{speed}");
            }
        }
        assert_eq!(jumps(|time| time + time * time), 0);
        assert_eq!([-1.0, 8.0].map(|speed| jumps(|time| 9.0 + speed * time)), [1, 1]);
    }
}
