//! What the air takes from a sound on its way.

use crate::dsp::kernel::FIR_STEP;
use crate::dsp::timing::Timing;
use crate::scene::Scene;
use crate::spectrum::Fourier;
use std::f64::consts::LN_10;
use std::sync::Arc;

pub(super) const AIR_TAPS: usize = FIR_STEP;
const STEPS: usize = 8;

/// Filters for even steps of distance, from one metre to the greatest.
pub(super) type AirFilters = Arc<[Vec<f32>]>;

pub(super) fn filters(timing: Timing) -> AirFilters {
    let fourier = Fourier::new(128);
    let filter = |step: usize| {
        // A head's measurements have the first metre's air in them already.
        let metres = f64::from(Scene::DISTANCE_METRES.end() - 1.0) * step as f64 / STEPS as f64;
        let db = |bin: u8| -metres * air_db_per_metre(f64::from(bin) * timing.fit_rate / 128.0);
        let taps = fourier.minimum_phase((0..=64).map(|bin| db(bin) * LN_10 / 10.0), AIR_TAPS);
        taps.into_iter().map(|tap| if tap.abs() < 1e-9 { 0.0 } else { tap as f32 }).collect()
    };
    (0..=STEPS).map(filter).collect()
}

/// What air absorbs at 20 °C, 50% humidity and sea level, by ISO 9613-1.
fn air_db_per_metre(hz: f64) -> f64 {
    const KELVIN: f64 = 293.15;
    const VAPOUR_PERCENT: f64 = 1.153;
    let oxygen_hz =
        24.0 + 4.04e4 * VAPOUR_PERCENT * (0.02 + VAPOUR_PERCENT) / (0.391 + VAPOUR_PERCENT);
    let nitrogen_hz = 9.0 + 280.0 * VAPOUR_PERCENT;
    let relaxation = |strength: f64, kelvin: f64, at_hz: f64| {
        strength * (-kelvin / KELVIN).exp() / (at_hz + hz * hz / at_hz)
    };
    8.686
        * hz
        * hz
        * (1.84e-11
            + relaxation(0.01275, 2239.1, oxygen_hz)
            + relaxation(0.1068, 3352.0, nitrogen_hz))
}

#[cfg(test)]
mod tests {
    #[test]
    fn air_absorbs_what_the_standard_tabulates() {
        for (hz, db_per_km) in [(1000.0, 4.66), (3981.0, 29.4), (7943.0, 104.0)] {
            assert!((1e3 * super::air_db_per_metre(hz) / db_per_km - 1.0).abs() < 0.01, "{hz}");
        }
    }
}
