//! Notices where playback begins, and ties Motion to the song.

use crate::controls::Period;
use crate::transport::Transport;

/// Hosts chase their automation for a few blocks after they stop or locate.
const CHASE_SECONDS: f64 = 0.25;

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
    /// Where the song should be next, and how far off it may be without having jumped.
    expected_seconds: Option<f64>,
    tolerance_seconds: f64,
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
        let now = transport.position_seconds();
        let has_jumped = now
            .zip(self.expected_seconds)
            .is_some_and(|(now, expected)| (now - expected).abs() > self.tolerance_seconds);
        let was_playing = std::mem::replace(&mut self.was_playing, transport.is_playing);
        // A position in beats is off by as much as the tempo changes within a block.
        self.tolerance_seconds = 1e-4 + 0.1 * seconds;
        if !transport.is_playing {
            self.standing_seconds =
                if has_jumped || was_playing { 0.0 } else { self.standing_seconds + seconds };
            self.expected_seconds = now;
            return Cue::None;
        }
        self.standing_seconds = 0.0;
        self.expected_seconds = now.map(|now| now + seconds);
        match (was_playing, has_jumped) {
            (true, false) => Cue::None,
            (true, true) if transport.is_looping => Cue::Loops,
            _ => Cue::Begins,
        }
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
