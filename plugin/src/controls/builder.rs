//! The kinds of parameter, each with its way of being shown and typed.

use super::units;
use crate::signals::Signals;
use nice_plug::prelude::*;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering;

/// Makes parameters that tell the other threads when they change, on whichever thread that is.
pub struct ParamBuilder<'a> {
    pub signals: &'a Arc<Signals>,
}

impl ParamBuilder<'_> {
    pub fn for_audio<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.signals.clone();
        Arc::new(move |_| signals.scene_changed.store(true, Ordering::Release))
    }

    pub fn for_turning(&self) -> Arc<dyn Fn(f32) + Send + Sync> {
        let signals = self.signals.clone();
        Arc::new(move |_| signals.turned.store(true, Ordering::Release))
    }

    pub fn for_tail<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.signals.clone();
        Arc::new(move |_| {
            signals.scene_changed.store(true, Ordering::Release);
            signals.tail_changed.store(true, Ordering::Release);
        })
    }

    pub fn for_trainer<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.signals.clone();
        Arc::new(move |_| signals.trainer.wake())
    }

    pub fn for_tracker<T>(&self) -> Arc<dyn Fn(T) + Send + Sync> {
        let signals = self.signals.clone();
        Arc::new(move |_| {
            signals.scene_changed.store(true, Ordering::Release);
            signals.tracker.wake();
        })
    }

    pub fn number(
        &self,
        name: &str,
        default: f32,
        range: FloatRange,
        (unit, decimals): (&'static str, i32),
        typed_units: &'static [(&'static str, f32)],
    ) -> FloatParam {
        FloatParam::new(name, default, range)
            .with_unit(unit)
            .with_value_to_string(Arc::new(move |value| units::short(value, decimals)))
            .with_string_to_value(Arc::new(move |text| units::parse(text, typed_units)))
            .with_callback(self.for_audio())
    }

    pub fn degrees(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        self.number(name, default, linear(range), ("°", 1), &[])
    }

    pub fn azimuth(&self, name: &str, default: f32) -> FloatParam {
        FloatParam::new(name, default, linear(-180.0..=180.0))
            .with_value_to_string(Arc::new(units::azimuth_text))
            .with_string_to_value(Arc::new(units::parse_azimuth))
            .with_callback(self.for_audio())
    }

    pub fn gain(&self, name: &str) -> FloatParam {
        self.number(name, 0.0, linear(-60.0..=12.0), (" dB", 1), &[("db", 1.0)])
    }

    pub fn percent(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        self.number(name, default, linear(range), ("%", 1), &[])
    }

    pub fn metres(&self, name: &str, default: f32, range: FloatRange) -> FloatParam {
        self.number(name, default, range, (" m", 2), &[("m", 1.0), ("cm", 0.01)])
    }

    pub fn seconds(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        let range =
            FloatRange::Skewed { min: *range.start(), max: *range.end(), factor: 1.0 / 3.0 };
        self.number(name, default, range, (" s", 2), &[("s", 1.0), ("sec", 1.0), ("ms", 0.001)])
    }

    /// A frequency that is Off at 0.
    pub fn cutoff(&self, name: &str, default: f32, range: RangeInclusive<f32>) -> FloatParam {
        let shown = |hz: f32| match units::short(hz, 0).as_str() {
            "0" => "Off".into(),
            hz => format!("{hz} Hz"),
        };
        let typed = |text: &str| {
            let is_off = text.trim().eq_ignore_ascii_case("off");
            is_off.then_some(0.0).or_else(|| units::parse(text, &[("hz", 1.0), ("khz", 1e3)]))
        };
        FloatParam::new(name, default, linear(range))
            .with_value_to_string(Arc::new(shown))
            .with_string_to_value(Arc::new(typed))
            .with_callback(self.for_audio())
    }

    pub fn switch(&self, name: &str, default: bool) -> BoolParam {
        BoolParam::new(name, default).with_callback(self.for_audio())
    }

    pub fn choice<T: Enum + PartialEq + 'static>(&self, name: &str, default: T) -> EnumParam<T> {
        EnumParam::new(name, default).with_callback(self.for_audio())
    }

    /// An angle that goes all the way round, so that 350 can be typed for -10.
    pub fn turn(&self, name: &str) -> FloatParam {
        self.degrees(name, 0.0, -180.0..=180.0).with_string_to_value(Arc::new(|text| {
            units::parse(text, &[]).map(auricle_engine::wrap_degrees)
        }))
    }
}

pub fn linear(range: RangeInclusive<f32>) -> FloatRange {
    FloatRange::Linear { min: *range.start(), max: *range.end() }
}
