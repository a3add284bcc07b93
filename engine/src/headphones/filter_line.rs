//! Reads what follows `Filter:`.

use super::biquad::{Filter, Kind, Width};
use super::dialect::Dialect;
use super::tokens::{Token, decimal, frequency, number, within, word};
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::RangeInclusive;

pub(super) const HZ: RangeInclusive<f64> = 1.0..=96_000.0;
pub(super) const GAIN_DB: RangeInclusive<f64> = -60.0..=40.0;
const UNITS: [&str; 5] = ["hz", "khz", "k", "db", "oct"];

pub(super) enum Line {
    Filter(Filter),
    Off,
    /// It says neither ON nor OFF.
    NotOn,
    /// Equalizer APO would skip it, for this reason.
    Unusable(&'static str),
}

/// The numbers of a filter, by name.
#[derive(Default)]
struct Values {
    hz: Option<f64>,
    gain_db: Option<f64>,
    width: Option<Width>,
}

impl Values {
    /// Other words are remarks, and are passed over with their numbers. The first of each name counts.
    fn of(mut rest: &[Token], dialect: Dialect) -> Result<Self, String> {
        let mut values = Self::default();
        while !rest.is_empty() {
            let name = word(rest.first());
            let skipped = usize::from(!name.is_empty())
                + usize::from(word(rest.get(1)) == "oct" || rest.get(1) == Some(&Token::Colon));
            let digits: Vec<&str> =
                rest.iter().skip(skipped).map_while(|token| number(Some(token))).collect();
            let unit =
                Some(word(rest.get(skipped + digits.len()))).filter(|unit| UNITS.contains(unit));
            if !digits.is_empty() && dialect == Dialect::Release02 {
                let mut later = Self::default();
                later.take(name, &digits, unit)?;
                values = later.or(values);
            } else if !digits.is_empty() {
                values.take(name, &digits, unit)?;
            }
            rest = rest
                .get((skipped + digits.len() + usize::from(unit.is_some())).max(1)..)
                .unwrap_or_default();
        }
        Ok(values)
    }

    fn or(self, other: Self) -> Self {
        Self {
            hz: self.hz.or(other.hz),
            gain_db: self.gain_db.or(other.gain_db),
            width: self.width.or(other.width),
        }
    }

    fn take(&mut self, name: &str, digits: &[&str], unit: Option<&str>) -> Result<(), String> {
        let single = if let [text] = digits[..] { decimal(text) } else { None };
        let is_hz = ["fc", "f", "freq", "frequency"].contains(&name) && self.hz.is_none();
        match (name, unit) {
            (_, Some("khz" | "k")) if is_hz => {
                self.hz = Some(1e3 * within("frequency", single, 0.0..=96.0)?)
            }
            _ if is_hz => {
                // Thousands may be set off by a space.
                let is_one = digits.iter().skip(1).all(|group| {
                    group.split([',', '.']).next().is_some_and(|whole| whole.len() == 3)
                });
                self.hz = Some(within(
                    "frequency",
                    frequency(&digits.concat()).filter(|_| is_one),
                    0.0..=*HZ.end(),
                )?);
            }
            ("gain", _) if self.gain_db.is_none() => {
                self.gain_db = Some(within("gain", single, GAIN_DB)?)
            }
            _ if self.width.is_some() || decimal(digits[0]) == Some(0.0) => {}
            ("q", _) => self.width = Some(Width::Q(within("Q", decimal(digits[0]), 0.01..=500.0)?)),
            ("bw", Some("hz" | "khz")) => {
                return Err("a bandwidth in hertz is not supported: give Q or BW Oct".into());
            }
            ("bw", _) => {
                self.width = Some(Width::Octaves(within("bandwidth", single, 0.003..=8.0)?))
            }
            ("", Some("db")) => {
                self.width = Some(Width::Slope(within("slope in dB", single, 0.1..=24.0)? / 12.0))
            }
            _ => {}
        }
        Ok(())
    }
}

/// The type's name as one word, and what follows it. Room EQ Wizard has `LS Q`, `All pass` and `HP1`.
fn kind_name(tokens: &[Token]) -> (String, &[Token]) {
    let name = word(tokens.first());
    let is_two = match (name, tokens.get(1)) {
        (_, Some(Token::Word(second))) => {
            second == "pass" || second == "q" && number(tokens.get(2)).is_none()
        }
        ("lp" | "hp", Some(Token::Number(order))) => order == "1",
        _ => false,
    };
    let second = if is_two { number(tokens.get(1)).unwrap_or(word(tokens.get(1))) } else { "" };
    ([name, second].concat(), tokens.get(1 + usize::from(is_two)..).unwrap_or_default())
}

pub(super) fn read(tokens: &[Token], dialect: Dialect) -> Result<Line, String> {
    let (name, rest) = match word(tokens.first()) {
        "off" => return Ok(Line::Off),
        "on" => kind_name(&tokens[1..]),
        "" | "none" if dialect == Dialect::Current && tokens.len() < 2 => return Ok(Line::Off),
        _ if dialect == Dialect::Current => return Ok(Line::NotOn),
        _ => kind_name(tokens),
    };
    let (shelf, gentle) = (Some(Width::Slope(0.9)), Some(Width::Q(FRAC_1_SQRT_2)));
    let (kind, usual_width) =
        match name.as_str() {
            "none" => return Ok(Line::Off),
            "pk" | "peq" | "modal" => (Kind::Peak, None),
            "ls" | "lsc" | "lsq" => (Kind::LowShelf, shelf),
            "hs" | "hsc" | "hsq" => (Kind::HighShelf, shelf),
            "lp" | "lpq" | "lowpass" => (Kind::LowPass, gentle),
            "hp" | "hpq" | "highpass" => (Kind::HighPass, gentle),
            "lp1" => (Kind::FirstOrderLowPass, gentle),
            "hp1" => (Kind::FirstOrderHighPass, gentle),
            "bp" | "bandpass" => (Kind::BandPass, gentle),
            "no" | "notch" | "notchq" => (Kind::Notch, Some(Width::Q(30.0))),
            "ap" | "allpass" => (Kind::AllPass, None),
            "iir" => return Err(
                "its coefficients hold for one sample rate alone. Remove the line to use the rest"
                    .into(),
            ),
            _ => {
                return Ok(Line::Unusable(
                    "its type is not one of PK, LS, HS, LP, HP, BP, NO, AP and their variants",
                ));
            }
        };
    let Values { hz, gain_db, width } = Values::of(rest, dialect)?;
    let is_shelf = matches!(kind, Kind::LowShelf | Kind::HighShelf);
    if matches!((width, is_shelf), (Some(Width::Slope(_)), false) | (Some(Width::Octaves(_)), true))
    {
        return Err("a shelf takes Q or a slope, and other filters Q or BW Oct".into());
    }
    let gain_db = if is_shelf || kind == Kind::Peak { gain_db } else { Some(0.0) };
    let filter = match (hz.filter(|hz| *hz != 0.0), gain_db, width.or(usual_width)) {
        (Some(hz), Some(gain_db), Some(width)) => {
            Filter { kind, hz: within("frequency", Some(hz), HZ)?, gain_db, width }
        }
        (None, ..) => return Ok(Line::Unusable("its frequency is missing, or is not a number")),
        (_, None, _) => return Ok(Line::Unusable("its gain is missing, or is not a number")),
        (.., None) => return Ok(Line::Unusable("its Q is missing or 0")),
    };
    let has_corner = matches!(name.as_str(), "ls" | "hs") && width.is_some();
    let filter = if has_corner { filter.centred_from_corner() } else { filter };
    if filter.is_possible() {
        Ok(Line::Filter(filter))
    } else {
        Err("no shelf has that gain and slope".into())
    }
}
