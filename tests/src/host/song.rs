//! The host's transport.

use crate::signal::RATE;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::{BeatTime, SecondsTime};

/// A song at 48 kHz.
#[derive(Clone, Copy, Debug)]
pub struct Song {
    pub frame: usize,
    pub tempo: f64,
    pub is_playing: bool,
}

/// How many quarters each bar has. The last goes on for ever.
pub type Metres = &'static [u16];
pub const WALTZ: Metres = &[3];

/// Where a block begins.
pub struct Position {
    pub seconds: f64,
    pub quarters: f64,
    pub bar: i32,
    pub bar_start_quarters: f64,
    pub quarters_per_bar: u16,
}

impl Song {
    /// Goes on by a block, if it is playing.
    pub fn advance(&mut self, frames: usize, metres: Metres) -> Position {
        let seconds = self.frame as f64 / RATE;
        let quarters = seconds * self.tempo / 60.0;
        self.frame += usize::from(self.is_playing) * frames;
        let mut at = Position {
            seconds,
            quarters,
            bar: 0,
            bar_start_quarters: 0.0,
            quarters_per_bar: metres[0],
        };
        while at.bar_start_quarters + f64::from(at.quarters_per_bar) <= quarters {
            at.bar_start_quarters += f64::from(at.quarters_per_bar);
            at.bar += 1;
            at.quarters_per_bar = metres[(at.bar as usize).min(metres.len() - 1)];
        }
        at
    }

    pub(super) fn next_block(&mut self, frames: usize, metres: Metres) -> TransportEvent {
        let at = self.advance(frames, metres);
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.is_playing);
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(at.quarters),
            song_pos_seconds: SecondsTime::from_float(at.seconds),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_int(0),
            loop_end_beats: BeatTime::from_int(0),
            loop_start_seconds: SecondsTime::from_int(0),
            loop_end_seconds: SecondsTime::from_int(0),
            bar_start: BeatTime::from_float(at.bar_start_quarters),
            bar_number: at.bar,
            time_signature_numerator: at.quarters_per_bar,
            time_signature_denominator: 4,
        }
    }
}
