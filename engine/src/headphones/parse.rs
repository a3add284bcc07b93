//! Reads the commands of a correction. Errors name their line.

use super::biquad::{Filter, Kind, Width};
use super::graphic::Curve;
use super::side::Side;
use super::tokens::{Token, decimal, frequency, lines, tokens};
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::RangeInclusive;

const MAX_FILTERS: usize = 100;
const MAX_POINTS: usize = 2000;
const MAX_NOTICES: usize = 8;
const HZ: RangeInclusive<f64> = 1.0..=96_000.0;
const GAIN_DB: RangeInclusive<f64> = -60.0..=40.0;
/// Equalizer APO's commands that change the sound in ways that a curve cannot.
const BEYOND_US: [&str; 12] = [
    "include",
    "convolution",
    "copy",
    "delay",
    "if",
    "elseif",
    "else",
    "endif",
    "eval",
    "vstplugin",
    "loudnesscorrection",
    "multiconvolution",
];
/// What Room EQ Wizard and others write about a file.
const REMARKS: [&str; 6] = ["dated", "notes", "equaliser", "equalizer", "date", "source"];

fn within(what: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<f64, String> {
    let (lowest, highest) = (range.start(), range.end());
    match value {
        Some(value) if range.contains(&value) => Ok(value),
        Some(value) => Err(format!("its {what}, {value}, is not between {lowest} and {highest}")),
        None => Err(format!("its {what} is missing, or is not a number")),
    }
}

fn word(token: Option<&Token>) -> &str {
    if let Some(Token::Word(word)) = token { word } else { "" }
}

fn number(token: Option<&Token>) -> Option<&str> {
    if let Some(Token::Number(text)) = token { Some(text) } else { None }
}

/// The numbers of a filter, by name.
#[derive(Default)]
struct Values {
    hz: Option<f64>,
    gain_db: Option<f64>,
    width: Option<Width>,
}

fn values(mut rest: &[Token]) -> Result<Values, String> {
    let mut values = Values::default();
    while !rest.is_empty() {
        let name = word(rest.first());
        let skipped = usize::from(!name.is_empty())
            + usize::from(word(rest.get(1)) == "oct" || rest.get(1) == Some(&Token::Colon));
        let digits: Vec<&str> =
            rest.iter().skip(skipped).map_while(|token| number(Some(token))).collect();
        let unit = Some(word(rest.get(skipped + digits.len())))
            .filter(|unit| ["hz", "khz", "k", "db", "oct"].contains(unit));
        let single = if let [text] = digits[..] { decimal(text) } else { None };
        match (name, unit) {
            ("fc" | "f" | "freq" | "frequency", Some("khz" | "k")) => {
                values.hz = single.map(|khz| 1e3 * khz)
            }
            ("fc" | "f" | "freq" | "frequency", _) => {
                // Thousands may be set off by a space.
                let is_one = digits.iter().skip(1).all(|group| {
                    group.split([',', '.']).next().is_some_and(|whole| whole.len() == 3)
                });
                values.hz = frequency(&digits.concat()).filter(|_| is_one);
            }
            ("gain", _) => values.gain_db = single,
            ("q", _) => values.width = Some(Width::Q(within("Q", single, 0.01..=500.0)?)),
            ("bw", Some("hz" | "khz")) => {
                return Err("a bandwidth in hertz is not supported: give Q or BW Oct".into());
            }
            ("bw", _) => {
                values.width = Some(Width::Octaves(within("bandwidth", single, 0.003..=8.0)?))
            }
            ("", Some("db")) => {
                values.width = Some(Width::Slope(within("slope in dB", single, 0.1..=24.0)? / 12.0))
            }
            // Room EQ Wizard's modal filters also say what decay they were made for.
            ("t" | "target" | "ms", _) => {}
            _ => return Err("it has something other than Fc, Gain, Q, BW Oct and a slope".into()),
        }
        rest = rest
            .get((skipped + digits.len() + usize::from(unit.is_some())).max(1)..)
            .unwrap_or_default();
    }
    Ok(values)
}

/// `None` for one that is switched off.
fn filter(rest: &[Token]) -> Result<Option<Filter>, String> {
    let rest = match word(rest.first()) {
        "off" => return Ok(None),
        "on" => &rest[1..],
        _ => rest,
    };
    let (name, shelf) = (word(rest.first()), Some(Width::Slope(0.9)));
    let (kind, usual_width) =
        match name {
            "none" => return Ok(None),
            "pk" | "peq" | "modal" => (Kind::Peak, None),
            "ls" | "lsc" | "lsq" => (Kind::LowShelf, shelf),
            "hs" | "hsc" | "hsq" => (Kind::HighShelf, shelf),
            "lp" | "lpq" => (Kind::LowPass, Some(Width::Q(FRAC_1_SQRT_2))),
            "hp" | "hpq" => (Kind::HighPass, Some(Width::Q(FRAC_1_SQRT_2))),
            "bp" => (Kind::BandPass, Some(Width::Q(FRAC_1_SQRT_2))),
            "no" => (Kind::Notch, Some(Width::Q(30.0))),
            "ap" => (Kind::AllPass, None),
            _ => return Err(
                "its type is not one of PK, PEQ, LS, LSC, HS, HSC, LP, LPQ, HP, HPQ, BP, NO and AP"
                    .into(),
            ),
        };
    let Values { hz, gain_db, width } = values(&rest[1..])?;
    let is_shelf = matches!(kind, Kind::LowShelf | Kind::HighShelf);
    if matches!((width, is_shelf), (Some(Width::Slope(_)), false) | (Some(Width::Octaves(_)), true))
    {
        return Err("a shelf takes Q or a slope, and other filters Q or BW Oct".into());
    }
    let filter = Filter {
        kind,
        hz: within("frequency", hz, HZ)?,
        gain_db: if is_shelf || kind == Kind::Peak {
            within("gain", gain_db, GAIN_DB)?
        } else {
            0.0
        },
        width: width.or(usual_width).ok_or("its Q is missing")?,
    };
    let filter = if matches!(name, "ls" | "hs") && width.is_some() {
        filter.centred_from_corner()
    } else {
        filter
    };
    match filter.is_possible() {
        true => Ok(Some(filter)),
        false => Err("no shelf has that gain and slope".into()),
    }
}

fn curve(rest: &[Token]) -> Result<Curve, String> {
    let texts: Vec<&str> = rest
        .iter()
        .filter(|token| !["hz", "db"].contains(&word(Some(token))))
        .map(|token| number(Some(token)))
        .collect::<Option<_>>()
        .ok_or("it has something other than numbers")?;
    let (pairs, []) = texts.as_chunks::<2>() else {
        return Err("each frequency needs one gain".into());
    };
    let mut points: Vec<[f64; 2]> = Vec::new();
    for [hz, db] in pairs {
        // Here three decimals do occur, so `1.000` is a thousand only where it must be to rise.
        let plain = decimal(hz).filter(|plain| points.last().is_none_or(|last| *plain > last[0]));
        points.push([
            within("frequency", plain.or_else(|| frequency(hz)), 0.0..=*HZ.end())?,
            within("gain", decimal(db), GAIN_DB)?,
        ]);
    }
    Curve::new(points).ok_or_else(|| "it has no points".into())
}

#[derive(Default)]
struct Reading {
    sides: [Side; 2],
    /// The sides that Channel has left out.
    deselected: [bool; 2],
    commands: usize,
    device: Option<Vec<Token>>,
}

impl Reading {
    fn apply(&mut self, change: impl Fn(&mut Side)) -> Result<Option<&'static str>, String> {
        self.commands += 1;
        self.sides
            .iter_mut()
            .zip(self.deselected)
            .filter(|(_, off)| !off)
            .for_each(|(side, _)| change(side));
        let points =
            |side: &Side| side.curves.iter().map(|curve| curve.corners_hz().count()).sum::<usize>();
        match &self.sides {
            sides if sides.iter().any(|side| side.filters.len() > MAX_FILTERS) => {
                Err(format!("there are more than {MAX_FILTERS} filters"))
            }
            sides if sides.iter().any(|side| points(side) > MAX_POINTS) => {
                Err(format!("there are more than {MAX_POINTS} points"))
            }
            _ => Ok(None),
        }
    }

    /// Returns why the line has no effect, if the user should know.
    fn line(&mut self, tokens: &[Token]) -> Result<Option<&'static str>, String> {
        let command = word(tokens.first());
        let numbered = usize::from(command == "filter" && number(tokens.get(1)).is_some());
        let has_colon = tokens.get(1 + numbered) == Some(&Token::Colon);
        let rest = tokens.get(1 + numbered + usize::from(has_colon)..).unwrap_or_default();
        let has = |wanted: &str| tokens.iter().any(|token| word(Some(token)) == wanted);
        let has_value = |name: &str| {
            tokens
                .windows(2)
                .any(|pair| word(pair.first()) == name && number(pair.get(1)).is_some())
        };
        match command {
            _ if tokens.is_empty() => Ok(None),
            "preamp" if has_colon || number(rest.first()).is_some() => {
                let is_plain = rest.len() == 1 || rest.len() == 2 && word(rest.last()) == "db";
                let db = within("gain", number(rest.first()).and_then(decimal).filter(|_| is_plain), GAIN_DB)?;
                self.apply(|side| side.preamp_db += db)
            }
            "filter" if has_colon || has_value("fc") => match filter(rest)? {
                Some(filter) => self.apply(|side| side.filters.push(filter)),
                None => Ok(None),
            },
            "graphiceq" if has_colon => curve(rest).and_then(|curve| self.apply(|side| side.curves.push(curve.clone()))),
            "channel" if has_colon => {
                let names = |letter: &str, name: &str, index: &str| has("all") || has(letter) || has(name) || rest.iter().any(|token| number(Some(token)).is_some_and(|list| list.split(',').any(|each| each == index)));
                self.deselected = [!names("l", "left", "1"), !names("r", "right", "2")];
                Ok((self.deselected == [true; 2]).then_some("headphones have no such channel, so what follows it is left out"))
            }
            "device" if has_colon && rest.len() == 1 && has("all") => Ok(None),
            "device" if has_colon => match self.device.get_or_insert(rest.to_vec()) == rest {
                true => Ok(Some("Auricle cannot tell devices apart, and applies the correction whichever plays")),
                false => Err("the file is for several devices. Keep the lines for your headphones alone".into()),
            },
            _ if has_colon && BEYOND_US.contains(&command) => Err(match command {
                "include" => "Auricle does not follow Include. Choose the included file itself, or paste its lines here".into(),
                _ => "Auricle cannot do what this command does. Remove the line to use the rest".into(),
            }),
            _ if has_colon && REMARKS.contains(&command) => Ok(None),
            _ if has_value("fc") => Err("it looks like a filter, but does not begin with \"Filter:\"".into()),
            _ if self.commands == 0 && !(tokens.contains(&Token::Colon) && has("db")) && command != "stage" => Ok(None),
            _ => Ok(Some("it is no command that Auricle knows, and is left out")),
        }
    }
}

pub(super) fn read(text: &str) -> Result<([Side; 2], Vec<String>), String> {
    let (mut reading, mut notices) = (Reading::default(), Vec::new());
    let lines = lines(text);
    let mut all =
        lines.iter().enumerate().map(|(index, line)| (index + 1, line, tokens(line))).peekable();
    while let Some((place, line, mut tokens)) = all.next() {
        // An editor may have wrapped the one long line of a graphic correction.
        let only_numbers = |(_, _, next): &(usize, &String, Vec<Token>)| {
            next.iter().all(|token| number(Some(token)).is_some())
        };
        while let Some((_, _, more)) =
            all.next_if(|next| word(tokens.first()) == "graphiceq" && only_numbers(next))
        {
            tokens.extend(more);
        }
        let quote = |what: &str| {
            format!(
                "line {place}, \"{}\": {what}.",
                line.trim().chars().take(60).collect::<String>()
            )
        };
        notices.extend(reading.line(&tokens).map_err(|what| quote(&what))?.map(quote));
    }
    if notices.len() > MAX_NOTICES {
        let more = notices.split_off(MAX_NOTICES).len();
        notices.push(format!("{more} more lines like these."));
    }
    match reading.commands {
        0 => Err("it has no Filter, GraphicEQ or Preamp line. Choose AutoEq's ParametricEQ.txt or GraphicEQ.txt, \
                  or filters saved as text by Equalizer APO or Room EQ Wizard.".into()),
        _ => Ok((reading.sides, notices)),
    }
}
