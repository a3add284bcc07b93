//! Follows the automation of an angle across the rear.
//!
//! A circle recorded in a lane jumps from +180° to -180°, and hosts play that jump as a short ramp
//! through every angle between. Followed as it comes, it would take the source round the head. So
//! a sudden dash away from the rear is held back until it is clear where it ends.

/// A lane's jump starts beyond this angle, and has surely ended beyond the next.
const REAR_DEGREES: f32 = 150.0;
const ARRIVED_DEGREES: f32 = 168.0;
/// Half the speed of the slowest ramp, and far over that of any orbit.
const DASH_DEGREES_PER_SECOND: f32 = 3000.0;
/// A step this much longer than the last ones led to expect is a dash, however long it took.
const SURPRISE_DEGREES: f32 = 8.0;
/// A ramp takes its next step within this time. A deliberate jump away from the rear waits as long.
const PATIENCE_SECONDS: f32 = 0.05;

#[derive(Clone, Copy)]
pub struct AngleLane {
    sample_rate: f32,
    /// The host's last value, and the frame at which it came. `None` before the first.
    last: Option<(f32, u64)>,
    /// The value that is played, which differs from the host's only in a dash.
    played: f32,
    /// How fast the host's value last moved, the short way round.
    degrees_per_second: f32,
    held_since: Option<u64>,
}

impl AngleLane {
    pub fn new(sample_rate: f32) -> Self {
        Self { sample_rate, last: None, played: 0.0, degrees_per_second: 0.0, held_since: None }
    }

    /// The frame at which a value that is being held back is let through.
    #[inline]
    pub fn due(&self) -> Option<u64> {
        let (since, (_, last_step)) = self.held_since.zip(self.last)?;
        let patience = (PATIENCE_SECONDS * self.sample_rate) as u64;
        Some((last_step + patience).min(since + 2 * patience))
    }

    /// The angle to play from frame `now` on, when the host's is `degrees`.
    #[inline]
    pub fn follow(&mut self, degrees: f32, now: u64) -> f32 {
        match self.last {
            Some((last, _)) if last == degrees => {}
            Some((last, then)) => {
                self.step(last, degrees, (now - then).max(1) as f32 / self.sample_rate, now);
                self.last = Some((degrees, now));
            }
            None => self.last = Some((degrees, now)),
        }
        if self.due().is_none_or(|due| due <= now) {
            (self.played, self.held_since) = (degrees, None);
        }
        self.played
    }

    fn step(&mut self, from: f32, to: f32, seconds: f32, now: u64) {
        let side = self.played.signum();
        let inwards = side * (from - to);
        let is_fast = inwards > DASH_DEGREES_PER_SECOND * seconds;
        if self.held_since.is_some() {
            self.held_since.take_if(|_| !is_fast || -side * to >= ARRIVED_DEGREES);
        } else if from.abs() >= REAR_DEGREES && -side * to < REAR_DEGREES {
            let still_moving = f32::from(seconds < PATIENCE_SECONDS);
            let expected = still_moving * (-side * self.degrees_per_second).max(0.0) * seconds;
            if is_fast || inwards > SURPRISE_DEGREES + 2.0 * expected {
                self.held_since = Some(now);
            }
        }
        if !is_fast {
            self.degrees_per_second = auricle_engine::wrap_degrees(to - from) / seconds;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is played when a host sends `value` of the time in seconds, once in each block.
    fn played(block: u64, value: impl Fn(f32) -> f32) -> Vec<(f32, f32)> {
        let mut lane = AngleLane::new(48e3);
        let sent = |frame: u64| value((frame / block * block) as f32 / 48e3);
        (0..48_000).map(|frame| (sent(frame), lane.follow(sent(frame), frame))).collect()
    }

    #[test]
    fn a_ramp_across_the_lane_stays_at_the_rear() {
        for block in [1, 48, 512, 1024, 2048] {
            for (step, side) in (0..100).flat_map(|step| [(step, 1.0), (step, -1.0)]) {
                let (start, seconds) = (0.3 + 0.0007 * step as f32, 0.001 * (1 + step % 50) as f32);
                let ramp =
                    |time: f32| side * (178.0 - 355.0 * ((time - start) / seconds).clamp(0.0, 1.0));
                let played = played(block, ramp);
                assert!(
                    played.iter().all(|(_, degrees)| degrees.abs() > 160.0),
                    "{block}, {seconds} s"
                );
                assert_eq!(played[47_999].1, -177.0 * side);
            }
        }
    }

    #[test]
    fn a_fast_orbit_is_never_held_and_a_jump_only_briefly() {
        for block in [1, 512, 2048] {
            let orbit = played(block, |time| auricle_engine::wrap_degrees(720.0 * time));
            assert!(orbit.iter().all(|(sent, played)| sent == played), "{block}");
        }
        let jump = played(1, |time| if time < 0.5 { 180.0 } else { 30.0 });
        assert_eq!(jump.iter().filter(|(sent, played)| sent != played).count(), 2400);
    }
}
