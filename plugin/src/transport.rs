//! Where the song is, as either format tells it.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tempo {
    pub quarters_per_minute: f64,
    pub beats_per_bar: f64,
    pub quarters_per_beat: f64,
}

impl Default for Tempo {
    fn default() -> Self {
        Self { quarters_per_minute: 120.0, beats_per_bar: 4.0, quarters_per_beat: 1.0 }
    }
}

impl Tempo {
    /// What the host leaves unsaid, or says absurdly, is as in the default.
    pub fn new(quarters_per_minute: Option<f64>, metre: Option<[i32; 2]>) -> Self {
        let [beats, note] = metre.filter(|[beats, note]| *beats > 0 && *note > 0).unwrap_or([4, 4]);
        Self {
            quarters_per_minute: quarters_per_minute
                .filter(|tempo| (1.0..1e4).contains(tempo))
                .unwrap_or(120.0),
            beats_per_bar: beats.into(),
            quarters_per_beat: 4.0 / f64::from(note),
        }
    }

    pub fn quarters_per_bar(self) -> f64 {
        self.beats_per_bar * self.quarters_per_beat
    }
}

/// The bar that the song is in.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub start_quarters: f64,
    /// From 0. VST3 does not say.
    pub number: Option<i32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    pub is_playing: bool,
    pub is_looping: bool,
    /// Whether the position is our own reckoning, for a later piece of the host's block.
    pub is_reckoned: bool,
    pub seconds: Option<f64>,
    pub quarters: Option<f64>,
    pub bar: Option<Bar>,
    pub tempo: Tempo,
}

impl Transport {
    pub fn advance(&mut self, seconds: f64) {
        self.is_reckoned = true;
        if self.is_playing {
            self.seconds = self.seconds.map(|now| now + seconds);
            self.quarters =
                self.quarters.map(|now| now + seconds * self.tempo.quarters_per_minute / 60.0);
        }
    }

    pub fn position_seconds(&self) -> Option<f64> {
        let from_quarters = || Some(self.quarters? * 60.0 / self.tempo.quarters_per_minute);
        self.seconds.or_else(from_quarters).filter(|seconds| seconds.is_finite())
    }

    /// A whole number at each bar line, whatever the metres before it. Without the bar's number,
    /// it counts as if all earlier bars had this metre, and the first were a pickup.
    pub fn position_bars(&self) -> Option<f64> {
        let from_seconds = || Some(self.seconds? * self.tempo.quarters_per_minute / 60.0);
        let quarters = self.quarters.or_else(from_seconds)?;
        let length = self.tempo.quarters_per_bar();
        let Bar { start_quarters, number } =
            self.bar.unwrap_or(Bar { start_quarters: 0.0, number: None });
        // Some hosts leave the number at 0.
        let number = number.filter(|number| *number != 0).map(f64::from);
        let bars_before = number.unwrap_or_else(|| (start_quarters / length - 1e-3).ceil());
        Some(bars_before + (quarters - start_quarters) / length).filter(|bars| bars.is_finite())
    }
}
