//! The length of the path that Doppler delays by. Its speed is heard as pitch, so it must be steady
//! however seldom the distance is set.

/// Joins the values that are set, one after another, by straight lines. Each line takes as long as
/// the last wait did, so a host that sets a steady approach once in each block gets a steady speed.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Interpolated {
    from: f32,
    to: f32,
    set_at_seconds: Option<f64>,
    line_seconds: f64,
}

impl Interpolated {
    /// Values that come further apart are jumps. A block of 8,192 frames at 44.1 kHz is not.
    const LONGEST_SECONDS: f64 = 0.2;

    pub fn set(&mut self, value: f32, seconds: f64) {
        if value == self.to {
            return;
        }
        let waited = self.set_at_seconds.map_or(f64::INFINITY, |then| seconds - then);
        if waited > 0.0 {
            self.from = self.at(seconds);
            self.line_seconds = if waited < Self::LONGEST_SECONDS { waited } else { 0.0 };
        }
        self.to = value;
        self.set_at_seconds = Some(seconds);
    }

    /// Forgets all values but the last.
    pub fn jump(&mut self) {
        *self = Self { from: self.to, to: self.to, set_at_seconds: None, line_seconds: 0.0 };
    }

    pub fn is_moving(&self, seconds: f64) -> bool {
        self.at(seconds) != self.to
    }

    pub fn at(&self, seconds: f64) -> f32 {
        let left = self.set_at_seconds.map_or(0.0, |then| then + self.line_seconds - seconds);
        if left > 0.0 {
            self.to + (self.from - self.to) * (left / self.line_seconds) as f32
        } else {
            self.to
        }
    }
}

/// It trails Distance, smoothly and never faster than [`Self::FASTEST`], so that what is pitched up
/// past the Nyquist frequency folds back above 20 kHz.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct DopplerPath {
    /// At the start and end of the segment.
    pub metres: [f64; 2],
    /// After the speed limit, and after the first of two poles.
    limited: f64,
    smoothed: f64,
}

impl DopplerPath {
    /// In metres a second.
    const FASTEST: f64 = 50.0;
    const POLE_SECONDS: f64 = 0.015;

    pub fn jump(&mut self, metres: f32) {
        let metres = f64::from(metres);
        *self = Self { metres: [metres; 2], limited: metres, smoothed: metres };
    }

    /// What is still on its way keeps its delay.
    pub fn hold(&mut self) {
        self.metres[0] = self.metres[1];
    }

    /// Goes on by a segment of `seconds`.
    pub fn step(&mut self, metres: f32, seconds: f64) {
        let wanted = f64::from(metres);
        let before = self.metres[1];
        let reach = Self::FASTEST * seconds;
        let pace = seconds / (seconds + Self::POLE_SECONDS);
        self.limited += (wanted - self.limited).clamp(-reach, reach);
        self.smoothed += pace * (self.limited - self.smoothed);
        self.metres = [before, before + pace * (self.smoothed - before)];
        if [self.limited, self.smoothed, before].iter().all(|metres| (metres - wanted).abs() < 1e-6)
        {
            *self = Self { metres: [before, wanted], limited: wanted, smoothed: wanted };
        }
    }
}
